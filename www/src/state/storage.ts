// All that is kept in the browser: the user's games, results, attempts at exercises, and marking lists. Storage may be missing, full or
// forbidden, and other tabs write to it too.

import build from "inline:build";
import type { Scenario } from "#wasm";
import { catchProblem, tryTo } from "../engine/problem";
import { isLarge } from "../engine/size";
import { checkScenario, toLink } from "../engine/solver";
import { workFromOneGamePerLab } from "./migration";
import { isTeachers, labOf } from "./scenario";
import type { KeptOpening, Work } from "./work";

const PREFIX = "stackelberg-playground:";
/** Larger results are left out. */
const MOST_RESULT_CHARACTERS = 1e6;

type Area = "localStorage" | "sessionStorage";

const read = (name: string, area: Area = "localStorage"): string | undefined =>
  tryTo(() => window[area].getItem(PREFIX + name)).value ?? undefined;

const parsed = <T>(name: string, area?: Area): T | undefined => tryTo(() => JSON.parse(read(name, area) ?? "")).value;

const remove = (name: string, area: Area = "localStorage"): unknown =>
  tryTo(() => window[area].removeItem(PREFIX + name));

const names = (start: string): string[] =>
  (tryTo(() => Object.keys(localStorage)).value ?? [])
    .filter((key) => key.startsWith(PREFIX + start))
    .map((key) => key.slice(PREFIX.length));

const put = (name: string, text: string, area: Area = "localStorage"): boolean =>
  !catchProblem(() => window[area].setItem(PREFIX + name, text));

/** Returns whether the text was kept. Where there is no room, it takes that of results. */
function write(name: string, text: string): boolean {
  if (put(name, text)) return true;
  for (const results of names("results:")) remove(results);
  return put(name, text);
}

/** One of the user's games. */
export interface StoredGame extends Work {
  id: string;
  /** New at each write. */
  revision: string;
  /** In milliseconds since 1970. */
  editedAt: number;
}

const freshName = (): string => crypto.getRandomValues(new BigUint64Array(1))[0]?.toString(36) ?? "";

/** The last edited first. Their scenarios are not checked yet. */
export const storedGames = (): StoredGame[] =>
  names("game:")
    .map((name) => ({ ...parsed<StoredGame>(name), id: name.slice("game:".length) }) as StoredGame)
    .filter(({ scenario }) => scenario?.game)
    .sort((a, b) => b.editedAt - a.editedAt);

/** Throws if this release cannot read it. It stays stored even so. */
export const checked = (game: StoredGame): StoredGame => ({ ...game, scenario: checkScenario(game.scenario) });

type Test = (game: StoredGame) => boolean;

/** The last edited of the games that pass a quick test as they are stored, and another once they are checked. */
export function findGame(quickly: Test, fully: Test = () => true): StoredGame | undefined {
  for (const stored of storedGames().filter(quickly)) {
    const game = tryTo(() => checked(stored)).value;
    if (game && fully(game)) return game;
  }
  return undefined;
}

type Place = Pick<KeptOpening, "id" | "revision">;

const isChangedElsewhere = ({ id, revision }: Place): boolean =>
  read(`game:${id}`)?.startsWith(`{"revision":"${revision}"`) === false;

/**
 * Writes work to its `place`, or to a new one if it has none or another tab has written there since. A large scenario
 * comes with its `json`. Returns whether there was room.
 */
export function storeGame(
  place: Place,
  { scenario, drafts, aside, editedAt = Date.now() }: Work & { editedAt?: number },
  json = JSON.stringify(scenario),
): boolean {
  const [id, revision] = [(!isChangedElsewhere(place) && place.id) || freshName(), freshName()];
  const head = JSON.stringify({ revision, editedAt, drafts, aside }).slice(0, -1);
  const isStored = write(`game:${id}`, `${head},"scenario":${json}}`);
  if (isStored) Object.assign(place, { id, revision });
  return isStored;
}

/** Unless another tab has written there since. */
export function removeGame(place: Place): void {
  if (place.id && !isChangedElsewhere(place)) for (const kind of ["game", "results"]) remove(`${kind}:${place.id}`);
  place.id = undefined;
}

/** Moves what the earlier releases stored, which was one game for each lab, into the list. */
export function migrate(labs: string[], isExample: (work: Work) => boolean): void {
  for (const lab of labs) {
    const [json, scenario] = [read(lab), tryTo(() => checkScenario(parsed<Scenario>(lab) as Scenario)).value];
    if (!json || !scenario) continue;
    const work = workFromOneGamePerLab(scenario, parsed(`${lab}:extras`));
    // There may be room for the game only once.
    remove(lab);
    if (isExample(work) || storeGame({}, { ...work, editedAt: Date.now() - Number(lab !== read("lab")) * 1000 }))
      remove(`${lab}:extras`);
    else put(lab, json);
  }
}

/** A game that there was no room to move. */
export const unmovedGame = (lab: string): Scenario | undefined =>
  tryTo(() => checkScenario(parsed<Scenario>(lab) as Scenario)).value;

/** A reload goes to the address as it was before the page's last edit, so the tab notes which game it was left on. */
export const storeLeftGame = (id: string | undefined): unknown =>
  id ? put("left", id, "sessionStorage") : remove("left", "sessionStorage");

export function reloadedGame(): string | undefined {
  const [arrival] = performance.getEntriesByType("navigation") as PerformanceNavigationTiming[];
  const id = arrival?.type === "reload" && read("left", "sessionStorage");
  storeLeftGame(undefined);
  return id || undefined;
}

interface StoredResults {
  /** Of the scenario that they belong to. */
  link: string;
  /** Results of another build of the page are computed again, not shown. */
  build: string;
  results: KeptOpening["results"];
}

/** A teacher's page stores no results, and a large game's link is slow to make. */
const identify = (scenario: Scenario): string | undefined =>
  isTeachers(scenario) || isLarge(scenario) ? undefined : tryTo(() => toLink(scenario)).value;

/** They are kept for this tab and, if they were asked for, for later visits. */
export function storeResults(scenario: Scenario, { id, results, hasWantedResults }: KeptOpening): void {
  const link = identify(scenario);
  const text = link && JSON.stringify({ link, build, results } satisfies StoredResults);
  if (!text || text.length > MOST_RESULT_CHARACTERS) return;
  put(`results:${labOf(scenario)}`, text, "sessionStorage");
  if (hasWantedResults) put(`results:${id ?? labOf(scenario)}`, text);
}

export function storedResults(scenario: Scenario, id?: string): KeptOpening["results"] {
  const lab = labOf(scenario);
  const kept = [
    parsed<StoredResults>(`results:${lab}`, "sessionStorage"),
    parsed<StoredResults>(`results:${id ?? lab}`),
  ];
  return kept.find((stored) => stored?.build === build && stored.link === identify(scenario))?.results ?? {};
}

/** The 64-bit FNV-1a hash of plain data. */
export function fingerprint(data: unknown): string {
  let hash = 0xcbf29ce484222325n;
  for (const byte of new TextEncoder().encode(JSON.stringify(data)))
    hash = BigInt.asUintN(64, (hash ^ BigInt(byte)) * 0x100000001b3n);
  return hash.toString(36);
}

/** Texts of one kind, by name. */
class Shelf {
  constructor(private readonly kind: string) {}

  read(name: string): string | undefined {
    return read(`${this.kind}:${name}`);
  }

  parsed<T>(name: string): T | undefined {
    return parsed(`${this.kind}:${name}`);
  }

  /** Returns whether there was room. */
  write(name: string, text: string): boolean {
    return write(`${this.kind}:${name}`, text);
  }

  remove(name: string): void {
    remove(`${this.kind}:${name}`);
  }

  /** For a storage event. */
  isKey(name: string, key: string | null): boolean {
    return key === `${PREFIX}${this.kind}:${name}`;
  }
}

export const attempts = new Shelf("attempt");
export const markingLists = new Shelf("marking");
