import type { FormulaGame } from "#wasm";
import { continuousLab } from "../continuous/lab";
import type { Lab } from "../lab";
import { isPlanar } from "./diagram";
import capAndTrade from "./lessons/cap-and-trade.json";
import duopoly from "./lessons/duopoly.json";
import entry from "./lessons/entry.json";
import exportSubsidies from "./lessons/export-subsidies.json";
import listedCosts from "./lessons/listed-costs.json";
import manyFirms from "./lessons/many-firms.json";
import supplyChain from "./lessons/supply-chain.json";
import tax from "./lessons/tax.json";
import threeFirms from "./lessons/three-firms.json";
import { playersIn } from "./names";
import { hasStages, stagesOf } from "./order";
import { parts } from "./parts";
import { leaderVariables, minimizes } from "./players-of";

const usual: Lab = {
  name: "Your game",
  intro: "Formulas say what the leader and each follower choose and want.",
  invitation: "Click one to change it.",
  task: "Set the leader’s variables for its highest payoff, within its constraints.",
  view: continuousLab(parts),
  lesson: tax,
  blank: {
    version: 1,
    game: {
      kind: "formula",
      parameters: {},
      leader: { variables: [{ name: "x" }], maximize: "0" },
      followers: [{ variables: [{ name: "y" }], maximize: "0" }],
    },
  },
};

/** The lesson on the rarest thing that the game uses. Two examples have the same shape, and go by their titles. */
function lessonFor(game: FormulaGame, title = ""): Lab["lesson"] {
  const { followers, shared = [], lists = {} } = game;
  if (hasStages(game) && stagesOf(game)[0]?.length !== 1) return exportSubsidies;
  if (hasStages(game)) return title.startsWith(supplyChain.example) ? supplyChain : threeFirms;
  if (Object.keys(lists).length > 0) return listedCosts;
  if (shared.length > 0) return capAndTrade;
  if (followers.some(({ variables }) => variables.some(({ integer }) => integer))) return entry;
  if (followers.some(({ count }) => count !== undefined)) return manyFirms;
  return isPlanar(game) ? duopoly : tax;
}

function variant(game: FormulaGame, title?: string): Lab {
  const lab = { ...usual, lesson: lessonFor(game, title) };
  if (playersIn(game).some(({ maximize }) => maximize === "0"))
    lab.invitation = "Put each player’s payoff in place of its 0, such as (10 − x − y) y.";
  if (leaderVariables(game).length === 0)
    return {
      ...lab,
      intro: `Formulas say what each player chooses and wants. ${hasStages(game) ? "They move in stages" : "No one moves first"}.`,
      task: undefined,
    };
  return minimizes(game)
    ? { ...lab, task: "Set the leader’s variables for its lowest cost, within its constraints." }
    : lab;
}

export const formula: Lab = {
  ...usual,
  variant: ({ game, title }) => (game.kind === "formula" ? variant(game, title) : usual),
};
