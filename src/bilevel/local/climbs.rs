//! Candidates for the leader's best strategy. A gradient does not lead to where a follower's space ends or its reply jumps,
//! so they come from the single-level program: first from the pieces that sampled strategies lie in, then from all pieces.

use super::branch::{Guard, MARGIN};
use super::piece::Piece;
use super::tree::{Candidate, Tree};
use crate::equilibrium::typed::{STATIONARY, Side};
use crate::formula::Formula;
use crate::formula::program::{Scratch, Term};
use crate::game::{Hint, HintSender, Proof, latin_hypercube};
use crate::response::Replies;
use crate::resumable::pause;
use crate::vector::CompactSort;
use crate::{Random, Result};

/// Sampled strategies.
const SAMPLES: usize = 12;
/// More, for each of the leader's first few variables.
const SAMPLES_PER_VARIABLE: usize = 8;
/// How many of those that leave a follower no choice are moved to where it has one.
const MOST_MOVED: usize = 8;
/// After this many samples at which the followers do not settle, and none at which they do, there are no candidates.
const MOST_UNSETTLED: usize = 6;
const CLIMBS: usize = 16;
const CLIMBS_PER_PIECE: usize = 5;
/// Samples this near, in units, would climb to the same end.
const NEAR: f64 = 0.15;
/// The pieces that one climb may go through.
const CLIMB_STEPS: usize = 20;
/// The programs that one step of a climb may solve.
const PROGRAMS_PER_STEP: usize = 20;
/// The same for the search of all pieces.
const PROGRAMS_IN_ALL_PIECES: usize = 200;
/// The search of all pieces gets fewer programs where they have more columns than this.
const SMALL: usize = 24;
/// Starts from which the leader chooses for the followers too.
const RELAXATIONS: usize = 4;
/// How often the search is made again, once a proof has found a reply that it missed.
const ROUNDS: usize = 4;
/// The conditions whose other side is tried.
const MOST_EDGES: usize = 16;
const MOST_HINTS: usize = 4;

pub async fn suggest(mut tree: Tree<'_>, sender: &HintSender) {
    let game = tree.game;
    for _ in 0..ROUNDS {
        tree.found.clear();
        if !sample(&mut tree, sender).await {
            return;
        }
        search(&mut tree).await;
        if let Some(best) = tree.found.first().map(|best| best.piece.clone()).filter(|best| best.branch.is_some()) {
            cross_edges(&mut tree, &best, f64::INFINITY);
            search(&mut tree).await;
        }
        let best =
            tree.found.first().map(|best| game.certify(tree.strategy(&best.piece), tree.profile(&best.piece), 0.0));
        if best != Some(Proof::Refuted) {
            break;
        }
    }
    // Past a kink or the end of the search, there may be better.
    let trusted = game.is_smooth() && !tree.found.first().is_some_and(|best| tree.has_run_away(&best.piece));
    let mut given: Vec<&Piece> = Vec::new();
    for Candidate { piece, value, .. } in tree.found.iter().filter(|found| found.rank.0) {
        if given.len() == MOST_HINTS || given.iter().any(|known| separation(&tree, known, piece) < STATIONARY.sqrt()) {
            continue;
        }
        given.push(piece);
        for (piece, attained) in [(piece.clone(), !piece.is_beside_edge(tree.conditions))]
            .into_iter()
            .chain(tree.safe_sides(piece).map(|piece| (piece, false)))
        {
            let (strategy, profile) = (tree.strategy(&piece).to_vec(), tree.profile(&piece).to_vec());
            sender.give(Hint::Equilibrium { strategy, profile, promise: trusted.then_some(*value), attained }).await;
        }
    }
}

fn separation(tree: &Tree, a: &Piece, b: &Piece) -> f64 {
    let gap = |k: usize| (a.point[k] - b.point[k]).abs() / tree.conditions.units[k].max(a.point[k].abs());
    (0..tree.conditions.profile.end).map(gap).fold(0.0, f64::max)
}

/// Keeps the equilibria of strategies that are spread over the leader's box. Returns false if the followers never settle.
async fn sample(tree: &mut Tree<'_>, sender: &HintSender) -> bool {
    let (game, units, mut random) = (tree.game, tree.scales.strategy.clone(), Random::new(0));
    let count = SAMPLES + SAMPLES_PER_VARIABLE * game.slots.leading.min(5);
    let (mut moved, mut unsettled) = (0, 0);
    for (k, mut strategy) in [game.layout.idle_strategy()]
        .into_iter()
        .chain(latin_hypercube(&game.layout, &units, Random::new(1), count))
        .enumerate()
    {
        game.layout.project(&mut strategy);
        let start = game.random_start(&strategy, &mut random);
        let settled = match settle(tree, &strategy, &start) {
            Ok(settled) => Some(settled),
            Err(error) => {
                sender.give(Hint::Skipped(error)).await;
                None
            }
        };
        unsettled += usize::from(settled == Some(false));
        if unsettled == MOST_UNSETTLED && tree.found.is_empty() {
            return false;
        }
        let strays = settled.is_none() && moved < MOST_MOVED;
        moved += usize::from(strays);
        let goals =
            [strays.then(|| nearness(&strategy, &units)), (k < RELAXATIONS).then(|| tree.program.objective.clone())];
        for goal in goals.into_iter().flatten() {
            settle_at_best(tree, relaxation(tree, &strategy, &start), &goal);
        }
        pause().await;
    }
    true
}

/// Keeps the equilibria at a strategy. Returns whether the followers settle, or why the game is undefined there.
fn settle(tree: &mut Tree, strategy: &[f64], start: &[f64]) -> Result<bool> {
    let mut profiles = vec![start.to_vec()];
    if tree.game.layout.followers() == 1 {
        let mut replies = Replies::new(tree.game, strategy);
        replies.all(start, &mut profiles[0])?;
        let others: Vec<Vec<f64>> =
            replies.responders[0].tied_replies().filter(|reply| *reply != profiles[0]).take(2).collect();
        profiles.extend(others);
    } else {
        let (profile, true) = tree.game.solve_directly(strategy, start)? else { return Ok(false) };
        profiles[0] = profile;
    }
    profiles.iter().for_each(|profile| _ = tree.keep(tree.piece_at(strategy, profile), false));
    Ok(true)
}

/// Keeps the equilibria just across each edge of a piece's branch that is within `reach` of its terms' size.
pub fn cross_edges(tree: &mut Tree, piece: &Piece, reach: f64) {
    let (strategy, profile) = (tree.strategy(piece), tree.profile(piece));
    for Guard { gap, .. } in piece.branch.iter().flat_map(|branch| &branch.guards).take(MOST_EDGES) {
        let (value, size) = gap.linearise(&piece.point, &tree.conditions.units, &mut Scratch::default());
        // The edge itself may be a branch of its own.
        for margin in [0.0, MARGIN * size].into_iter().filter(|_| -value <= reach * size) {
            let across = Piece { cuts: vec![(gap.negated(), margin)], ..relaxation(tree, strategy, profile) };
            settle_at_best(tree, across, &nearness(strategy, &tree.scales.strategy));
        }
    }
}

/// Keeps the equilibria at the strategy where a piece is best for some goal.
fn settle_at_best(tree: &mut Tree, mut piece: Piece, goal: &Term) {
    if tree.program.maximise(tree.conditions, goal, 1.0, &mut piece).is_some() && !tree.has_run_away(&piece) {
        let mut strategy = tree.strategy(&piece).to_vec();
        tree.game.layout.project(&mut strategy);
        _ = settle(tree, &strategy, &piece.point[tree.conditions.profile.clone()]);
    }
}

/// Minus the squared distance from a strategy.
fn nearness(strategy: &[f64], units: &[f64]) -> Term {
    let offset = |k: usize| {
        Formula::input(k)
            .minus(&Formula::number(strategy[k]))
            .times(&Formula::number(1.0 / units[k].max(strategy[k].abs())))
    };
    Term::new((0..strategy.len()).fold(Formula::number(0.0), |sum, k| sum.minus(&offset(k).times(&offset(k)))))
}

/// The piece in which the followers keep to their constraints, and to nothing else.
fn relaxation(tree: &Tree, strategy: &[f64], profile: &[f64]) -> Piece {
    let conditions = tree.conditions;
    let side = |column: usize| match conditions.bounds[column] {
        _ if column < conditions.profile.end => Side::Loose,
        (lower, upper) if lower == upper => Side::Held,
        (0.0, _) => Side::Lower,
        _ => Side::Free,
    };
    Piece::new(conditions, conditions.point(strategy, profile), (0..conditions.bounds.len()).map(side).collect())
}

/// Leaves the candidates with the best first.
async fn search(tree: &mut Tree<'_>) {
    let by_rank = |a: &Candidate, b: &Candidate| (b.rank.0.cmp(&a.rank.0)).then(b.rank.1.total_cmp(&a.rank.1));
    let mut tried: Vec<Piece> = Vec::new();
    for climb_count in 0..CLIMBS + 2 {
        tree.found.order_by(by_rank);
        if climb_count == CLIMBS {
            search_all_pieces(tree).await;
            tree.found.order_by(by_rank);
        }
        // Pieces that have not been climbed in come first.
        let visits = |piece: &Piece| tried.iter().filter(|known| known.is_like(piece)).count();
        let is_new = |piece: &Piece| {
            visits(piece) < CLIMBS_PER_PIECE
                && tried.iter().all(|known| !known.is_like(piece) || separation(tree, known, piece) > NEAR)
        };
        let mut starts = tree.found.iter().filter(|found| !found.solved && is_new(&found.piece));
        let start = if climb_count < CLIMBS {
            starts.min_by_key(|found| visits(&found.piece).min(1))
        } else {
            starts.next().filter(|start| start.rank == tree.found[0].rank)
        };
        let Some(start) = start.map(|start| start.piece.clone()) else { continue };
        tried.push(start.clone());
        climb(tree, start).await;
    }
    tree.found.order_by(by_rank);
}

/// Solves a piece, and goes on into any better one that its solution borders on.
async fn climb(tree: &mut Tree<'_>, mut piece: Piece) {
    let mut floor = f64::NEG_INFINITY;
    for _ in 0..CLIMB_STEPS {
        let known = tree.found.len();
        let Some(best) = tree.search(piece, floor, PROGRAMS_PER_STEP).await else { return };
        if tree.found[..known]
            .iter()
            .any(|other| other.solved && separation(tree, &other.piece, &best.piece) < STATIONARY)
        {
            return;
        }
        (floor, piece) = (best.value, best.piece);
        let bordering: Vec<usize> = (0..piece.point.len())
            .filter(|&column| tree.conditions.is_degenerate(column, &piece.point, STATIONARY))
            .collect();
        if bordering.is_empty() && best.solved {
            return;
        }
        bordering.into_iter().for_each(|column| piece.sides[column] = Side::Open);
    }
}

async fn search_all_pieces(tree: &mut Tree<'_>) {
    let (game, conditions) = (tree.game, tree.conditions);
    let best = tree.found.first();
    let idle = game.layout.idle_strategy();
    let point = best.map_or_else(|| conditions.point(&idle, &game.centre(&idle)), |best| best.piece.point.clone());
    let side = |column: usize| {
        if conditions.rows[column].is_empty() || conditions.bounds[column].0 == conditions.bounds[column].1 {
            Side::Loose
        } else {
            Side::Open
        }
    };
    let (sides, floor) = (
        (0..point.len()).map(side).collect(),
        best.filter(|best| best.rank.0).map_or(f64::NEG_INFINITY, |best| best.value),
    );
    let budget = PROGRAMS_IN_ALL_PIECES * SMALL / point.len().max(SMALL);
    tree.search(Piece::new(conditions, point, sides), floor, budget).await;
}
