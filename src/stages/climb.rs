//! From one choice of an early player's to a peak of its payoff, piece by piece. The peak of each piece is a smooth program,
//! and solving the later stages afresh shows whether the piece really goes that far.

use super::induction::Induction;
use super::order::{Player, with};
use super::piece::{Problem, Row};
use super::trial::Trial;
use crate::formula::Formula;
use crate::numerics::root::bisect;
use crate::vector::{add_scaled, magnitude};

/// The most pieces that one climb visits.
const MOST_LEGS: usize = 12;
/// A peak that lies this many units away is found again in units that fit it.
const RESCALED: f64 = 8.0;
/// A piece holds where what it foretells is off by less than this share.
const FORETOLD: f64 = 1e-7;
/// Where it does not, it is taken to end once it is off by this share of that, and by no more than the next.
const ENDING: (f64, f64) = (0.05, 1e-3);
const HALVINGS: usize = 44;
/// A player stops this share of its choice short of a jump, so that rounding cannot tip it over.
const MARGIN: f64 = 1e-9;
/// A step of this share of a choice is across an edge that the player stands at.
const ACROSS: f64 = 1e-5;
/// To measure an edge's slope, each move is changed by this share, and the edge is looked for within the next.
const MEASURING: (f64, f64) = (1e-6, 1e-4);
const MEASURING_HALVINGS: usize = 36;

impl Induction<'_> {
    pub fn climb(&self, player: &Player, start: Trial) -> Trial {
        let mut best = start.clone();
        let mut pending = Vec::from_iter((!player.continuous.is_empty()).then_some((start, Vec::new())));
        for leg in 0..MOST_LEGS {
            let Some((here, mut cuts)) = pending.pop() else { break };
            let piece = self.piece(player.stage + 1, &here.moves);
            let mut problem = Problem::new(player, &piece, None);
            problem.rows.extend(cuts.iter().cloned());
            let Some((top, is_at_edge)) = problem.maximise(self) else { continue };
            let target = self.attempt(player, &top[..here.moves.len()]).ok();
            let error = self.error(&problem, Some(&top), target.as_ref());
            let mut reached = Vec::from_iter(target.clone());
            match target {
                Some(target) if error <= FORETOLD => {
                    if player.continuous.iter().any(|&place| top[place].abs() > RESCALED * piece.units[place]) {
                        pending.push((target.clone(), Vec::new()));
                    }
                    if is_at_edge && (leg == 0 || target.beats(&best, player)) {
                        pending.extend(self.across(&problem, &target).map(|beyond| (beyond, Vec::new())));
                    }
                }
                target => {
                    let way: Vec<f64> = (0..here.moves.len())
                        .map(|place| if player.own.contains(&place) { top[place] - here.moves[place] } else { 0.0 })
                        .collect();
                    let (end, is_jump) = self.end_of_piece(&problem, &here, &way, error);
                    reached.push(end.clone());
                    if let Some(target) = target.filter(|target| target.beats(&end, player)) {
                        pending.push((target, Vec::new()));
                    } else if !is_jump {
                        pending.push((end, Vec::new()));
                    } else if player.continuous.len() > 1
                        && let Some(cut) = self.cut(&problem, &end.moves, &way, &player.continuous)
                    {
                        cuts.push(cut);
                        pending.push((end, cuts));
                    }
                }
            }
            // A tie goes to the later point, which is the more exact.
            best = reached.into_iter().fold(best, |best, next| if best.beats(&next, player) { best } else { next });
        }
        best
    }

    /// How far a trial is from the point that the piece foretold, in its moves and its payoff.
    fn error(&self, problem: &Problem, foretold: Option<&[f64]>, trial: Option<&Trial>) -> f64 {
        let Some((point, trial)) = foretold.zip(trial) else { return f64::INFINITY };
        let own = &problem.rows[..problem.player.written.constraints.len()];
        let is_broken = |row: &Row| {
            row.equality || row.value(point) > FORETOLD * magnitude(&problem.piece.expand(row, point).slopes)
        };
        let in_payoff = match trial.is_allowed() {
            true => (trial.merit + problem.cost.value(point)).abs() / problem.stake.max(trial.merit.abs()),
            false if own.iter().any(is_broken) => 0.0,
            false => f64::INFINITY,
        };
        self.distance(&trial.moves, point).max(if in_payoff.is_nan() { f64::INFINITY } else { in_payoff })
    }

    /// The same after some moves, changed by `share` of a `way`.
    fn error_along(&self, problem: &Problem, from: &[f64], way: &[f64], share: f64) -> f64 {
        let moves = along(from, way, share);
        self.error(problem, problem.piece.follow(&moves).as_deref(), self.attempt(problem.player, &moves).ok().as_ref())
    }

    /// The trials just beside one that lie on other pieces.
    fn across(&self, problem: &Problem, at: &Trial) -> impl Iterator<Item = Trial> {
        let steps = problem.player.continuous.iter().flat_map(|&place| [(place, ACROSS), (place, -ACROSS)]);
        steps.filter_map(move |(place, step)| {
            let value = self.allowed(place, at.moves[place] + step * self.size(place, &at.moves));
            let beside = self.attempt(problem.player, &with(&at.moves, place, value)).ok()?;
            let foretold = problem.piece.follow(&beside.moves);
            let is_beyond = beside.regime != at.regime || beside.beats(at, problem.player);
            (is_beyond || self.error(problem, foretold.as_deref(), Some(&beside)) > FORETOLD).then_some(beside)
        })
    }

    /// The last trial on a `way` that the piece foretells, and whether the later replies or the payoff jump there.
    fn end_of_piece(&self, problem: &Problem, from: &Trial, way: &[f64], error: f64) -> (Trial, bool) {
        let most = (ENDING.0 * error).clamp(FORETOLD, ENDING.1);
        let error_at = |share: f64| self.error_along(problem, &from.moves, way, share);
        let (share, _) = bisect((0.0, 1.0), HALVINGS, |share| error_at(share) <= most);
        let end = along(&from.moves, way, share);
        let short = (share - MARGIN / self.distance(&end, &along(&end, way, 1.0))).max(0.0);
        let trial = self.attempt(problem.player, &along(&from.moves, way, short));
        (trial.unwrap_or_else(|_| from.clone()), share == 0.0 || error_at(share) < most / 2.0)
    }

    /// If the piece ends just ahead on a `way`, where none of its limits says so: that edge, as a plane in some `places`.
    pub fn cut(&self, problem: &Problem, at: &[f64], way: &[f64], places: &[usize]) -> Option<Row> {
        let length = self.distance(at, &along(at, way, 1.0));
        let error = |from: &[f64], step: f64| self.error_along(problem, from, way, step / length);
        let most = Some(error(at, ACROSS)).filter(|error| *error > 2.0 * FORETOLD)?.min(ENDING.1) / 2.0;
        let (change, reach) = MEASURING;
        let edge = |from: &[f64]| bisect((-reach, reach), MEASURING_HALVINGS, |step| error(from, step) <= most).0;
        let (here, mut terms) = (edge(at), Vec::new());
        for &place in places {
            let change = change * self.size(place, at) * if at[place] < self.bounds[place].1 { 1.0 } else { -1.0 };
            let slope = (here - edge(&with(at, place, at[place] + change))) / change;
            terms.push(Row::bound(place, slope, at[place]).formula);
        }
        Some(Row::new(Formula::total(terms), false))
    }
}

fn along(from: &[f64], way: &[f64], share: f64) -> Vec<f64> {
    let mut moves = from.to_vec();
    add_scaled(&mut moves, share, way);
    moves
}
