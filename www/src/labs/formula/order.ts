// The order of play in a typed game, and changes to it.

import type { FormulaGame, Player } from "#wasm";
import { type DraftsByKey, moveDrafts } from "../../state/work";
import { playersIn } from "./names";

export const ORDINALS = ["first", "second", "third", "fourth"];

const rankOf = (game: FormulaGame, player: Player): number => (player === game.leader ? 0 : (player.stage ?? 1));

const distinct = (ranks: number[]): number[] => [...new Set(ranks)].sort((a, b) => a - b);

/** Those who have something to choose, stage by stage. */
export function stagesOf(game: FormulaGame): Player[][] {
  const movers = playersIn(game).filter(({ variables }) => variables.length > 0);
  const ranks = distinct(movers.map((player) => rankOf(game, player)));
  return ranks.map((rank) => movers.filter((player) => rankOf(game, player) === rank));
}

/** Counted from 0. */
export const stageOf = (game: FormulaGame, player: Player): number =>
  stagesOf(game).findIndex((players) => players.includes(player));

/** Whether the followers do not all move at once. */
export const hasStages = ({ followers }: FormulaGame): boolean =>
  distinct(followers.map(({ stage = 1 }) => stage)).length > 1;

export const isLaterMove = ({ maximize, minimize }: Player): boolean => (maximize ?? minimize) === undefined;

/** The one that holds a player's payoff: itself, or the first move of the same name. */
export const earnerOf = (game: FormulaGame, player: Player): Player =>
  (isLaterMove(player) && playersIn(game).find((other) => other.name === player.name && !isLaterMove(other))) || player;

export const movesOf = (game: FormulaGame, player: Player): Player[] =>
  playersIn(game).filter((other) => earnerOf(game, other) === earnerOf(game, player));

/** Where one step earlier (−1) or later (1) takes a player: into the next stage, or out of its own into a new one. */
export function stepFrom(game: FormulaGame, player: Player, way: number): number | undefined {
  const [stages, own] = [stagesOf(game), stageOf(game, player)];
  if (stages[own]?.length !== 1) return own < 0 ? undefined : own + way / 2;
  return stages[own + way] && own + way;
}

/** A `place` between two stages makes a new one. A player who is then alone in the first of several stages is the leader. */
export function moveTo(game: FormulaGame, drafts: DraftsByKey, mover: Player, place: number): void {
  const keyOf = (player: Player): string =>
    player === game.leader ? "leader" : `followers[${game.followers.indexOf(player)}]`;
  const all = playersIn(game).map((player) => ({
    player,
    key: keyOf(player),
    place: player === mover ? place : stageOf(game, player),
  }));
  const movers = all.filter(({ player }) => player.variables.length > 0);
  const places = distinct(movers.map(({ place }) => place));
  const [first, ...fellows] = movers.filter(({ place }) => place === places[0]).map(({ player }) => player);
  const isAlone = first && fellows.length === 0 && first.count === undefined && !isLaterMove(first);
  const leads = isAlone && places.length > 1 && movers.length === all.length;
  if (movers.length === all.length) game.leader = leads ? first : undefined;
  game.followers = movers.map(({ player }) => player).filter((player) => player !== game.leader);
  for (const { player, place } of movers) {
    const stage = places.indexOf(place) + (leads ? 0 : 1);
    player.stage = stage > 1 ? stage : undefined;
  }
  moveDrafts(drafts, (old) => {
    const owner = all.find(({ key }) => old.startsWith(`${key}.`));
    return owner ? keyOf(owner.player) + old.slice(owner.key.length) : old;
  });
}
