// The site's navigation, and the line above each lab.

import { html, nothing, type TemplateResult } from "lit";
import { guard } from "lit/directives/guard.js";
import { live } from "lit/directives/live.js";
import { ref } from "lit/directives/ref.js";
import type { Scenario } from "#wasm";
import { toReport } from "../engine/problem";
import type { Lab } from "../labs/lab";
import { examples, LAB_NAMES, LABS, labFor, modesOf, PAPER_LABS } from "../labs/labs";
import { hasSiteFiles, siteFile } from "../state/address";
import { relabelled, withChoicesOf } from "../state/examples";
import { isPaperGame, paperExample } from "../state/paper";
import { asksQuestions, hidden, type LabName, locked } from "../state/scenario";
import { menu } from "../ui/menu";
import { numberField } from "../ui/number-field";
import { type Content, toggles } from "../ui/parts";
import { fieldOf } from "../ui/view";
import { saveOptions } from "./files";
import type { Workspace } from "./workspace";

export interface SiteActions {
  share(): void;
  myGames(): void;
  present(): void;
  /** Moves the focus to a part of the lab. */
  skipTo(selector: string): void;
  open(file: File): void;
  notify(message: string): void;
  /** The leader's strategy on show, if the lab has one. */
  strategy(): number[] | undefined;
}

/** On a phone the tabs scroll, and the current one may be out of sight at first, or once the phone is turned. */
const tabStrips = new ResizeObserver((strips) => {
  for (const { target: nav } of strips) {
    const tab = nav.querySelector("[aria-current]");
    const middle = (part: Element): number => part.getBoundingClientRect().left + part.clientWidth / 2;
    if (tab) nav.scrollLeft += middle(tab) - middle(nav);
  }
});

function revealCurrent(nav: Element | undefined): void {
  if (!nav) return;
  // An observer also reports each element that it starts to watch.
  tabStrips.unobserve(nav);
  tabStrips.observe(nav);
}

export function siteHeader(workspace: Workspace, actions: SiteActions): TemplateResult {
  const tab = (lab: LabName): TemplateResult =>
    html`<button aria-current=${modesOf(lab).includes(workspace.lab) ? "page" : nothing} @click=${() => workspace.showTab(lab)}>${LABS[lab].name}</button>`;
  const tabs = html`${LAB_NAMES.filter((lab) => !PAPER_LABS.includes(lab) && modesOf(lab)[0] === lab).map(tab)}
    <div class="paper" role="group" aria-label="The paper"><span aria-hidden="true">The paper</span>${hasSiteFiles() ? html`<a href=${siteFile("paper.html")} title="The paper, explained in ten minutes">Guide</a>` : nothing}${PAPER_LABS.map(tab)}</div>`;
  const chooseFile = (event: Event): void => {
    const [file] = fieldOf(event).files ?? [];
    if (file) actions.open(file);
    fieldOf(event).value = "";
  };
  const browse = (event: Event): void => ((event.target as HTMLElement).nextElementSibling as HTMLInputElement).click();
  return html`<header class="site">
    <button class="skip" @click=${() => actions.skipTo(".answer, .outcome button")}>Skip to the answer</button>
    <button class="skip" @click=${() => actions.skipTo(".game")}>Skip to the game</button>
    <h1><svg viewBox="0 0 24 24" aria-hidden="true"><circle cx="12" cy="6" r="5" /><circle cx="5" cy="18" r="4" /><circle cx="19" cy="18" r="4" /></svg>Stackelberg Playground</h1>
    <nav aria-label="Labs" ${guard([workspace.lab], () => ref((nav) => revealCurrent(nav)))}>${tabs}</nav>
    <div class="row actions">
      ${presentButton(actions.present)}
      <button @click=${actions.myGames}>My games</button>
      <button @click=${actions.share}>Share</button>
      <button title="A scenario, a saved page, a Gambit file or a table. You can also drop one on the page." @click=${browse}>Open</button>
      <input type="file" hidden aria-label="File to open" accept=".json,.html,.nfg,.csv,.tsv,.txt,.xlsx,.ods,.tex,.md,.game,.py,.m" @change=${chooseFile} />
      ${saveMenu(workspace, actions)}
    </div>
  </header>`;
}

function saveMenu({ store }: Workspace, actions: SiteActions): Content {
  const items = saveOptions(store.scenario).map(({ save, ...words }) => {
    const act = (): unknown =>
      save(relabelled(store.scenario), actions.strategy()).then(
        () => store.drafts.caveat && actions.notify(`The file is not all that you see. ${store.drafts.caveat}`),
        (thrown) => actions.notify(`Nothing was saved: ${toReport(thrown).message}.`),
      );
    return { ...words, act };
  });
  return menu("Save", items, "Save");
}

const presentButton = (present: () => void): TemplateResult =>
  html`<button class="present" title="Large type, with only the game and its answer" @click=${present}>Present</button>`;

/** `heading` is the level of the title, which an embed shows in place of the site's name. The site prints it. */
export function labHeader(
  workspace: Workspace,
  heading: "h1" | "h2" | undefined,
  present?: () => void,
): TemplateResult {
  const scenario = relabelled(workspace.store.scenario);
  const lab = labFor(scenario);
  const title = scenario.title ?? lab.name;
  const { prompt, exercise } = scenario.view ?? {};
  const restricted = (["game", "sliders", "strategy", "run"] as const).some(
    (part) => hidden(scenario, part) || locked(scenario, part),
  );
  return html`<div class="intro">
    <div>
      ${heading ? (heading === "h1" ? html`<h1>${title}</h1>` : html`<h2>${title}</h2>`) : html`<h1 class="printed">${title}</h1>`}
      <p class="prompt">${prompt ?? [lab.intro, " ", exercise ? (asksQuestions(scenario) ? "" : lab.task) : restricted ? "" : html`<span class="invitation">${lab.invitation}</span>`]}${heading || restricted || exercise ? nothing : firstStep(workspace, lab)}</p>
    </div>
    ${heading || exercise ? nothing : modeSwitch(workspace)}${lab.viewSwitch?.(workspace.store)}
    ${hidden(scenario, "examples") ? nothing : examplePicker(workspace, scenario)}
    ${present && presentButton(present)}
  </div>`;
}

function modeSwitch(workspace: Workspace): Content {
  const modes = modesOf(workspace.lab).map((lab): [LabName, string] => [lab, LABS[lab].mode ?? ""]);
  return modes.length > 1 ? toggles("The game", workspace.lab, modes, (lab) => workspace.show(lab)) : nothing;
}

function firstStep(workspace: Workspace, { startWith }: Lab): Content {
  const example = startWith && examples(startWith.lab).find(({ title }) => title === startWith.example);
  return example
    ? html` <span class="screen-only">New to this? Start with <button class="link" @click=${() => workspace.open(example.make())}>${example.title}</button>.</span>`
    : nothing;
}

function examplePicker(workspace: Workspace, scenario: Scenario): Content {
  const { lab, store } = workspace;
  const [offered, { blank }] = [examples(lab), LABS[lab]];
  if (offered.length < 2) return nothing;
  const pick = (event: Event): void => {
    const example = offered[(event.target as HTMLSelectElement).selectedIndex - 1];
    if (example) workspace.open(withChoicesOf(scenario, example.make()));
  };
  const seed =
    scenario.paperSeed !== undefined && isPaperGame(lab)
      ? numberField(store, {
          label: "Seed",
          key: "paperSeed",
          value: scenario.paperSeed,
          // Another instance is other work, so this edit itself changes nothing.
          write: (_, value) => {
            const instance = withChoicesOf(scenario, paperExample(lab, value));
            queueMicrotask(() => workspace.open(instance));
          },
        })
      : nothing;
  // The first entry stands for the work on show, so that picking its own example again starts it afresh.
  return html`<div class="row examples">
    <label class="choice"><span>Example</span>
      <select .selectedIndex=${live(0)} @change=${pick}>
        <option hidden selected>${scenario.title ?? (scenario.paperSeed === undefined ? "Your own game" : "The paper’s instance")}</option>
        ${offered.map(({ title }) => html`<option>${title}</option>`)}
      </select>
    </label>
    ${seed}
    ${blank && html`<button @click=${() => workspace.open(withChoicesOf(scenario, blank))}>Blank game</button>`}
  </div>`;
}
