import { html, nothing, type PropertyValues, type TemplateResult } from "lit";
import { state } from "lit/decorators.js";
import type { Problem } from "../../engine/problem";
import { at, sameJson } from "../../state/scenario";
import { whenChecked } from "../../state/store";
import { formulaField } from "../../ui/formula-field";
import { type MenuItem, menu } from "../../ui/menu";
import { type Content, failure } from "../../ui/parts";
import { element, fieldOf } from "../../ui/view";
import { LabView } from "../lab-view";
import {
  type FormulaScenario,
  fieldOfPlayer,
  freeName,
  fromDraft,
  type PlayerDraft,
  playerName,
  playersOf,
  renameVariable,
  toDraft,
} from "./draft";

const SUBJECTS: Record<string, string> = { min: "The least value", max: "The greatest value", name: "The name" };

/** Drafts that make no valid game. */
interface SetAside {
  /** The players that the game has in their place. */
  source: PlayerDraft[];
  drafts: PlayerDraft[];
  beforeTyping?: PlayerDraft[];
}

/** The players' variables and formulas. What is typed stays here until it makes a valid game, which then goes to the store. */
@element("sp-players")
export class Players extends LabView<FormulaScenario> {
  @state() private problem?: Problem;
  private drafts: PlayerDraft[] = [];
  /** The players that the drafts began as, to notice an undo. */
  private source: PlayerDraft[] = [];
  /** Half a formula may be valid and reach the game, so Discard goes back to these. */
  private beforeTyping?: PlayerDraft[];
  /** Whether the drafts were set aside earlier, and have not been checked since. */
  private recalled = false;

  private get stored(): PlayerDraft[] {
    return playersOf(this.store.scenario.game).map(toDraft);
  }

  protected override willUpdate(changed: PropertyValues<this>): void {
    if (!changed.has("scenario") || sameJson(this.stored, this.source)) return;
    const earlier = this.store.extra<SetAside>("draft:players");
    this.source = this.stored;
    this.recalled = sameJson(earlier?.source, this.source);
    this.drafts = earlier && this.recalled ? structuredClone(earlier.drafts) : this.stored;
    this.beforeTyping = this.recalled ? earlier?.beforeTyping : undefined;
    this.problem = undefined;
  }

  /** A new parameter may be just what the drafts were missing. */
  protected override updated(changed: PropertyValues<this>): void {
    if (this.recalled || (changed.has("scenario") && this.problem)) this.commit();
  }

  private commit(parameters: Record<string, number> = {}): void {
    const apply = ({ game }: FormulaScenario): void => {
      const [leader, ...followers] = this.drafts.map(fromDraft);
      Object.assign(game, { leader, followers, parameters: { ...game.parameters, ...parameters } });
    };
    this.recalled = false;
    whenChecked(this.store.edit(apply, "typing"), (problem) => {
      this.problem = problem;
      if (!problem) this.source = this.stored;
      const setAside: SetAside = {
        source: this.source,
        drafts: structuredClone(this.drafts),
        beforeTyping: this.beforeTyping,
      };
      this.store.setExtra("draft:players", problem && setAside);
      this.requestUpdate();
    });
  }

  private readonly noteStart = (): void => {
    if (!this.problem) this.beforeTyping = this.stored;
  };

  private discard(): void {
    this.drafts = this.beforeTyping ?? this.stored;
    this.beforeTyping = undefined;
    this.commit();
  }

  /** An event handler that changes the drafts. */
  private handler(change: (event: Event) => unknown): (event: Event) => void {
    return (event) => {
      change(event);
      this.commit();
    };
  }

  private problemIn(field: string): Problem | undefined {
    return this.problem?.field.startsWith(field) ? this.problem : undefined;
  }

  private newVariable(): PlayerDraft["variables"][number] {
    return { name: freeName("x", this.drafts, this.scenario.game.parameters ?? {}), min: "0", max: "10" };
  }

  protected override render(): Content {
    const addFollower = (): void => {
      const variable = this.newVariable();
      this.drafts.push({ name: "", variables: [variable], maximize: `-(${variable.name} - 1)^2`, constraints: [] });
    };
    const placed = /^game\.(leader|followers\[\d+\])/.test(this.problem?.field ?? "");
    return [
      this.drafts.map((draft, index) => this.player(draft, index)),
      placed ? nothing : failure(this.problem?.message),
      this.gameLocked
        ? nothing
        : html`<p class="structure"><button @click=${this.handler(addFollower)}>Add a follower</button></p>`,
    ];
  }

  private box(
    label: string,
    holder: Record<string, unknown> | PlayerDraft,
    key: string,
    placeholder: string,
    field?: string,
  ): TemplateResult {
    const texts = holder as Record<string, string>;
    const write = (event: Event): void => {
      const [old, text] = [texts[key] ?? "", fieldOf(event).value];
      if (field?.endsWith(".name")) renameVariable(this.drafts, old, text.trim(), this.scenario.game.parameters ?? {});
      texts[key] = text;
    };
    return html`<input type="text" class=${key} size=${(texts[key] || placeholder).length + 1} autocomplete="off" autocapitalize="off" spellcheck="false" aria-label=${label} placeholder=${placeholder}
      aria-invalid=${Boolean(field && this.problemIn(field))} ?readonly=${this.gameLocked} .value=${texts[key] ?? ""} @change=${this.handler(write)} />`;
  }

  private playerMenu(draft: PlayerDraft, index: number): Content {
    if (this.gameLocked) return nothing;
    const item = (name: string, change: () => unknown): MenuItem => ({
      name,
      act: () => {
        change();
        this.commit();
      },
    });
    const { variables, constraints } = draft;
    const name = playerName(draft.name, index);
    return menu(`Menu: ${name}`, [
      item("Add a variable", () => variables.push(this.newVariable())),
      item("Add a constraint", () => constraints.push(`${at(variables, 0).name} <= ${at(variables, 0).max || 100}`)),
      ...(variables.length > 1 ? variables : []).map((each, k) =>
        item(`Remove ${each.name}`, () => variables.splice(k, 1)),
      ),
      ...constraints.map((_, k) => item(`Remove constraint ${k + 1}`, () => constraints.splice(k, 1))),
      ...(index > 0 && this.drafts.length > 2 ? [item(`Remove ${name}`, () => this.drafts.splice(index, 1))] : []),
    ]);
  }

  private player(draft: PlayerDraft, index: number): TemplateResult {
    const [name, field] = [playerName(draft.name, index), fieldOfPlayer(index)];
    const variables = draft.variables.map((variable, k) => {
      const [own, which] = [`${field}.variables[${k}]`, `variable ${k + 1} of ${name}`];
      return html`<div class="variable">
        ${this.box(`Least value of ${which}`, variable, "min", "−∞", `${own}.min`)}≤${this.box(`Name of ${which}`, variable, "name", "x", `${own}.name`)}≤${this.box(`Greatest value of ${which}`, variable, "max", "∞", `${own}.max`)}
      </div>`;
    });
    const constraints = draft.constraints.map((text, k) =>
      this.formula(`Constraint ${k + 1} of ${name}`, text, `${field}.constraints[${k}]`, (next) =>
        draft.constraints.splice(k, 1, next),
      ),
    );
    const elsewhere = /\.(maximize|constraints\[)/.test(this.problem?.field ?? "") ? undefined : this.problemIn(field);
    return html`<div class="player" role="group" aria-label=${name} @focusin=${this.noteStart}>
      <div class="player-head">
        <div class="variables">
          <span class="who">${this.box(`Name of ${playerName("", index).toLowerCase()}`, draft, "name", playerName("", index))}<small>${index === 0 ? "first picks" : "then picks"}</small></span>
          ${variables}
        </div>
        ${this.playerMenu(draft, index)}
      </div>
      ${failure(elsewhere && `${SUBJECTS[elsewhere.field.split(".").at(-1) ?? ""] ?? "This player"}: ${elsewhere.reason.replace("min,", "the least value,")}.`)}
      <span class="note">to maximise</span>${this.formula(`Objective of ${name}`, draft.maximize, `${field}.maximize`, (maximize) => Object.assign(draft, { maximize }))}
      ${constraints.length > 0 ? html`<span class="note">subject to</span><div class="constraints">${constraints}</div>` : nothing}
    </div>`;
  }

  private formula(label: string, text: string, field: string, write: (text: string) => unknown): TemplateResult {
    const problem = this.problemIn(field);
    const word =
      problem?.position === undefined
        ? undefined
        : /^\p{L}[\p{L}\p{N}_]*/u.exec([...text].slice(problem.position).join(""))?.[0];
    const unknown = word && problem?.reason.includes("variable or parameter");
    const remedy = unknown
      ? html`<button @click=${() => this.commit({ [word]: 1 })}>Make ${word} a parameter</button>`
      : nothing;
    const change = (next: string): void => {
      write(next);
      this.commit();
    };
    return formulaField({
      label,
      text,
      problem,
      disabled: this.gameLocked,
      change,
      remedy,
      discard: problem && (() => this.discard()),
    });
  }
}
