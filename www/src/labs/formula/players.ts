import { html, nothing, type PropertyValues, type TemplateResult } from "lit";
import { state } from "lit/decorators.js";
import type { Problem } from "../../engine/problem";
import { sameJson } from "../../state/scenario";
import { whenChecked } from "../../state/store";
import { formulaField } from "../../ui/formula-field";
import { menu } from "../../ui/menu";
import type { Content } from "../../ui/parts";
import { element, fieldOf } from "../../ui/view";
import { LabView } from "../lab-view";
import {
  declaredIn,
  type FormulaScenario,
  fieldOfPlayer,
  fromDraft,
  type GameDraft,
  type PlayerDraft,
  rename,
  toDraft,
} from "./draft";
import { playerName } from "./players-of";
import { addFollower, additions, type Change, playerChanges } from "./structure";

const SUBJECTS: Record<string, string> = {
  min: "The least value",
  max: "The greatest value",
  name: "The name",
  count: "Their number",
};

/** A draft that makes no valid game. */
interface SetAside {
  /** What the game has in its place. */
  source: GameDraft;
  draft: GameDraft;
  beforeTyping?: GameDraft;
}

/** The players' variables and formulas. What is typed stays here until it makes a valid game, which then goes to the store. */
@element("sp-players")
export class Players extends LabView<FormulaScenario> {
  @state() private problem?: Problem;
  private draft!: GameDraft;
  /** The game that the draft began as, to notice an undo. */
  private source?: GameDraft;
  /** Half a formula may be valid and reach the game, so Discard goes back to this. */
  private beforeTyping?: GameDraft;
  /** Parameters that come with the draft, and wait with it while it is not valid. */
  private added: Record<string, number> = {};
  /** Whether the draft was set aside earlier, and has not been checked since. */
  private recalled = false;
  /** Whether the problem has been shown beside its cause in this render. */
  private placed = false;

  private get stored(): GameDraft {
    return toDraft(this.store.scenario.game);
  }

  private get declared(): string[] {
    return declaredIn(this.draft, { ...this.scenario.game.parameters, ...this.added });
  }

  protected override willUpdate(changed: PropertyValues<this>): void {
    if (!changed.has("scenario") || sameJson(this.stored, this.source)) return;
    const earlier = this.store.extra<SetAside>("draft:players");
    this.source = this.stored;
    this.recalled = sameJson(earlier?.source, this.source);
    this.draft = earlier && this.recalled ? structuredClone(earlier.draft) : this.stored;
    this.beforeTyping = this.recalled ? earlier?.beforeTyping : undefined;
    this.problem = undefined;
    this.added = {};
  }

  /** A new parameter may be just what the draft was missing. */
  protected override updated(changed: PropertyValues<this>): void {
    if (this.recalled || (changed.has("scenario") && this.problem)) this.commit();
  }

  /** Quick changes in one `field` are undone together. */
  private commit(field?: string): void {
    const apply = ({ game }: FormulaScenario): void => {
      Object.assign(game, fromDraft(this.draft), { parameters: { ...this.added, ...game.parameters } });
    };
    this.recalled = false;
    whenChecked(this.store.edit(apply, field), (problem) => {
      this.problem = problem;
      if (!problem) [this.source, this.added] = [this.stored, {}];
      const setAside = { source: this.source, draft: structuredClone(this.draft), beforeTyping: this.beforeTyping };
      this.store.setExtra("draft:players", problem && setAside);
      this.requestUpdate();
    });
  }

  private readonly noteStart = (): void => {
    if (!this.problem) this.beforeTyping = this.stored;
  };

  private readonly discard = (): void => {
    this.draft = this.beforeTyping ?? this.stored;
    this.beforeTyping = undefined;
    this.added = {};
    this.commit();
  };

  private make({ apply }: Pick<Change, "apply">, field?: string): void {
    apply(this.added);
    this.commit(field);
  }

  private changesMenu(label: string, changes: Change[], text?: string): Content {
    const items = changes.map((change) => ({ name: change.name, act: () => this.make(change) }));
    return this.gameLocked ? nothing : menu(label, items, text);
  }

  private problemIn(field: string): Problem | undefined {
    const at = this.problem?.field;
    return at === field || at?.startsWith(`${field}.`) ? this.problem : undefined;
  }

  /** The problem in `field`, unless it has been shown nearer its cause. */
  private unplaced(field: string, say: (problem: Problem) => string): Content {
    if (this.placed || !this.problem?.field.startsWith(field)) return nothing;
    this.placed = true;
    return html`<div class="failure" role="alert"><p>${say(this.problem)}</p>
      <p class="row"><span>Kept as a draft.</span><button @click=${this.discard}>Discard the draft</button></p></div>`;
  }

  protected override render(): Content {
    const { leader, followers } = this.draft;
    this.placed = false;
    return [
      leader ? this.player(leader, 0) : nothing,
      followers.map((follower, k) => this.player(follower, k + 1)),
      this.sharedConstraints(),
      this.definitions(),
      this.unplaced("", ({ message }) => message),
      this.gameLocked
        ? nothing
        : html`<div class="row structure" @focusin=${this.noteStart}>
            <button @click=${() => this.make(addFollower(this.draft, this.declared))}>Add a follower</button>
            ${this.changesMenu("Add more", additions(this.draft, this.declared), "Add more")}
          </div>`,
    ];
  }

  /** `field` is where its errors are. A name that has one is carried into the formulas. */
  private box<Key extends string>(
    label: string,
    holder: { [key in Key]?: string },
    key: Key,
    placeholder: string,
    field?: string,
  ): TemplateResult {
    const write = (event: Event): void => {
      const text = fieldOf(event).value;
      if (field?.endsWith(".name")) rename(this.draft, holder[key]?.trim() ?? "", text.trim(), this.declared);
      holder[key] = text;
      this.commit();
    };
    return html`<input type="text" class=${key} size=${(holder[key] || placeholder).length + 1} autocomplete="off" autocapitalize="off" spellcheck="false" aria-label=${label} placeholder=${placeholder}
      aria-invalid=${Boolean(field && this.problemIn(field))} ?readonly=${this.gameLocked} .value=${holder[key] ?? ""} @change=${write} />`;
  }

  private sense(player: PlayerDraft, name: string): TemplateResult {
    const words = { maximize: "to maximise", minimize: "to minimise" };
    if (this.gameLocked) return html`<span class="note">${words[player.sense]}</span>`;
    const pick = (event: Event): void =>
      this.make({ apply: () => Object.assign(player, { sense: fieldOf(event).value }) });
    return html`<select class="sense" aria-label="Aim of ${name}" @change=${pick}>
      ${Object.entries(words).map(([sense, text]) => html`<option value=${sense} .selected=${sense === player.sense}>${text}</option>`)}
    </select>`;
  }

  private player(player: PlayerDraft, index: number): TemplateResult {
    const [name, field] = [playerName(player.name, index), fieldOfPlayer(index)];
    const variables = player.variables.map((variable, k) => {
      const [own, which] = [`${field}.variables[${k}]`, `variable ${k + 1} of ${name}`];
      const kind = variable.min === "0" && variable.max === "1" ? "yes or no" : "whole";
      return html`<div class="variable">
        ${this.box(`Least value of ${which}`, variable, "min", "−∞", `${own}.min`)}≤${this.box(`Name of ${which}`, variable, "name", "x", `${own}.name`)}≤${this.box(`Greatest value of ${which}`, variable, "max", "∞", `${own}.max`)}
        ${variable.integer ? html`<span class="kind">${kind}</span>` : nothing}
      </div>`;
    });
    const objective = this.formula(`Objective of ${name}`, player.objective, `${field}.${player.sense}`, (text) =>
      Object.assign(player, { objective: text }),
    );
    const constraints = this.relations(player.constraints, (k) => `Constraint ${k} of ${name}`, `${field}.constraints`);
    const count =
      player.count === undefined
        ? nothing
        : html`<span class="variable">×${this.box(`Number of ${name}`, player, "count", "n", `${field}.count`)}</span>`;
    const [when, picks] = [
      this.draft.leader ? (index === 0 ? "first " : "then ") : "",
      player.count === undefined ? "picks" : "each picks",
    ];
    return html`<div class="player" role="group" aria-label=${name} @focusin=${this.noteStart}>
      <div class="player-head">
        <div class="variables">
          <span class="who">${this.box(`Name of ${playerName("", index).toLowerCase()}`, player, "name", playerName("", index))}${count}<small>${variables.length > 0 ? when + picks : "only keeps the score"}</small></span>
          ${variables}
        </div>
        ${this.changesMenu(`Menu: ${name}`, playerChanges(this.draft, player, name, this.declared))}
      </div>
      ${this.unplaced(field, ({ field, reason }) => `${SUBJECTS[field.split(".").at(-1) ?? ""] ?? "This player"}: ${reason.replace("min,", "the least value,")}.`)}
      ${this.sense(player, name)}${objective}
      ${constraints ? html`<span class="note">subject to</span>${constraints}` : nothing}
    </div>`;
  }

  private relations(texts: string[], label: (number: number) => string, field: string): TemplateResult | undefined {
    const fields = texts.map((text, k) =>
      this.formula(label(k + 1), text, `${field}[${k}]`, (next) => texts.splice(k, 1, next)),
    );
    return fields.length > 0 ? html`<div class="constraints">${fields}</div>` : undefined;
  }

  /** Formulas that belong to no one player. */
  private common(title: string, lead: string, body: Content, removals: Change[]): Content {
    if (removals.length === 0) return nothing;
    return html`<div class="player common" role="group" aria-label=${title} @focusin=${this.noteStart}>
      <span class="note">${lead}</span>${body}${this.changesMenu(`Menu: ${title}`, removals)}
    </div>`;
  }

  private sharedConstraints(): Content {
    const { shared } = this.draft;
    const removals = shared.map((_, k) => ({ name: `Remove constraint ${k + 1}`, apply: () => shared.splice(k, 1) }));
    return this.common(
      "Shared constraints",
      "all share",
      this.relations(shared, (k) => `Shared constraint ${k}`, "game.shared") ?? nothing,
      removals,
    );
  }

  private definitions(): Content {
    const { define } = this.draft;
    const rows = define.map((each, k) => {
      const field = `game.define.${each.name.trim()}`;
      return html`<div class="definition">
        <span class="variables"><span class="variable">${this.box(`Name of expression ${k + 1}`, each, "name", "P", `${field}.name`)}=</span></span>
        ${this.formula(`Expression ${each.name}`, each.text, field, (text) => Object.assign(each, { text }))}
      </div>`;
    });
    const removals = define.map(({ name }, k) => ({ name: `Remove ${name}`, apply: () => define.splice(k, 1) }));
    return this.common("Named expressions", "where", html`<div class="constraints">${rows}</div>`, removals);
  }

  private formula(label: string, text: string, field: string, write: (text: string) => unknown): TemplateResult {
    const problem = this.problemIn(field);
    this.placed ||= Boolean(problem);
    const word =
      problem?.position === undefined
        ? undefined
        : /^\p{L}[\p{L}\p{N}_]*/u.exec([...text].slice(problem.position).join(""))?.[0];
    // A word before a bracket is more likely a function that was misspelt.
    const unknown =
      word && problem?.reason.includes("variable or parameter") && !/function.*did you mean/.test(problem.reason);
    const remedy = unknown
      ? html`<button @click=${() => this.make({ apply: (parameters) => Object.assign(parameters, { [word]: 1 }) })}>Make ${word} a parameter</button>`
      : nothing;
    return formulaField({
      label,
      text,
      declared: this.declared,
      problem,
      disabled: this.gameLocked,
      change: (next) => this.make({ apply: () => write(next) }, field),
      remedy,
      discard: problem && this.discard,
    });
  }
}
