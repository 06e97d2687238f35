//! Branch and bound over the sides of the followers' conditions and over whole numbers. Where a follower would deviate from
//! a solution, a cut says that it earns no less than by that deviation.
//! References: Bard and Moore, "A branch and bound algorithm for the bilevel programming problem", 1990; Mitsos, Lemonidis
//! and Barton, "Global solution of bilevel programs with a nonconvex inner program", 2008.

use super::branch::MARGIN;
use super::piece::{Piece, REACH, SingleLevel};
use super::threat::Threat;
use crate::equilibrium::typed::{Conditions, Nash, STATIONARY, Side};
use crate::formula::program::{Scratch, Term};
use crate::game::Scales;
use crate::response::{Deviation, Replies};
use crate::resumable::pause;
use crate::vector::CompactSort;

/// The most cuts in one piece. Each usually doubles the digits of a tie.
const MAX_CUTS: usize = 14;
/// A piece must beat the best so far by this share of the objective's unit.
const WORTHWHILE: f64 = 1e-7;

/// A strategy, with a true equilibrium of it.
#[derive(Clone)]
pub struct Candidate {
    pub piece: Piece,
    pub value: f64,
    /// Feasible ones rank by value, and the others by how little they break a constraint.
    pub rank: (bool, f64),
    /// Whether it solves its piece, as opposed to only lying in it.
    pub solved: bool,
}

pub struct Tree<'a> {
    pub game: &'a Nash,
    pub conditions: &'a Conditions,
    pub program: &'a SingleLevel,
    pub scales: &'a Scales,
    pub found: Vec<Candidate>,
    /// Whether the last search ended with no piece left.
    pub exhausted: bool,
}

impl<'a> Tree<'a> {
    pub fn new(game: &'a Nash, program: &'a SingleLevel) -> Self {
        Self {
            game,
            program,
            conditions: game.conditions(),
            scales: game.scales(),
            found: Vec::new(),
            exhausted: false,
        }
    }

    pub fn strategy<'b>(&self, piece: &'b Piece) -> &'b [f64] {
        &piece.point[..self.conditions.profile.start]
    }

    pub fn profile<'b>(&self, piece: &'b Piece) -> &'b [f64] {
        &piece.point[self.conditions.profile.clone()]
    }

    /// Whether it has gone as far as an open end allows.
    pub fn has_run_away(&self, piece: &Piece) -> bool {
        (0..self.conditions.profile.end)
            .any(|column| piece.point[column].abs() > 0.1 * REACH * self.conditions.units[column])
    }

    /// The piece that an equilibrium lies in.
    pub fn piece_at(&self, strategy: &[f64], profile: &[f64]) -> Piece {
        self.program.piece_at(self.game, strategy, profile, Side::Loose)
    }

    /// Returns its value if it is feasible.
    pub fn keep(&mut self, piece: Piece, solved: bool) -> Option<f64> {
        let outcome = self.game.outcome(self.strategy(&piece), self.profile(&piece));
        let rank = Some(self.scales.rank(outcome.objective, &outcome.constraints))
            .filter(|rank| outcome.objective.is_finite() && rank.1.is_finite())?;
        self.found.push(Candidate { piece, value: outcome.objective, rank, solved });
        rank.0.then_some(outcome.objective)
    }

    /// Solves at most `budget` programs. Returns the best equilibrium that beats `floor`.
    pub async fn search(&mut self, root: Piece, mut floor: f64, budget: usize) -> Option<Candidate> {
        let (mut open, mut best) = (vec![(root, f64::INFINITY)], None);
        for _ in 0..budget {
            let enough = floor + WORTHWHILE * self.scales.objective.min(floor.abs().max(1e-3 * self.scales.objective));
            open.retain(|(_, bound)| *bound > enough);
            let Some((mut piece, _)) = open.pop() else { break };
            pause().await;
            let start = piece.point.clone();
            let Some(value) = self
                .program
                .maximise(self.conditions, &self.program.objective, 1.0, &mut piece)
                .filter(|value| *value > enough)
            else {
                continue;
            };
            if let Some(mut children) = self.branches(&mut piece) {
                if self.has_run_away(&piece) {
                    children.iter_mut().for_each(|child| child.point.clone_from(&start));
                }
                open.extend(children.into_iter().map(|child| (child, value)));
                continue;
            }
            let (strategy, profile) = (self.strategy(&piece).to_vec(), self.profile(&piece).to_vec());
            let Ok(deviation) = Replies::new(self.game, &strategy).best_deviation(&profile) else { continue };
            let earned = match deviation.tempting {
                false => self.keep(piece, true),
                true => {
                    open.extend(self.cut(&piece, &deviation).into_iter().map(|child| (child, value)));
                    let alone = self.game.layout.followers() == 1;
                    alone.then(|| self.keep(self.piece_at(&strategy, &deviation.reply), false)).flatten()
                }
            };
            if let Some(earned) = earned.filter(|earned| *earned > floor) {
                (floor, best) = (earned, self.found.last().cloned());
            }
        }
        self.exhausted = open.is_empty();
        best
    }

    /// The pieces that together rule out the worst fault of a solution, likeliest last. With no fault, its whole numbers
    /// are rounded.
    fn branches(&self, piece: &mut Piece) -> Option<Vec<Piece>> {
        let Conditions { bounds, units, row_units, .. } = self.conditions;
        let (point, scratch) = (&piece.point, &mut Scratch::default());
        let off = |column: usize| (point[column] - point[column].round()).abs();
        let whole = self.game.whole_columns();
        if let Some(&column) =
            whole.iter().filter(|&&column| off(column) > STATIONARY).max_by(|a, b| off(**a).total_cmp(&off(**b)))
        {
            let (mut below, mut above) = (piece.clone(), piece.clone());
            (below.bounds[column].1, above.bounds[column].0) = (point[column].floor(), point[column].ceil());
            return Some(if point[column].round() < point[column] { vec![above, below] } else { vec![below, above] });
        }
        let mut worst = (STATIONARY, None);
        for column in (0..point.len()).filter(|&column| piece.sides[column] == Side::Open) {
            let push = self.conditions.value(column, point, scratch) / row_units[column];
            let rooms =
                [point[column] - bounds[column].0, bounds[column].1 - point[column]].map(|room| room / units[column]);
            let fault = push.abs().min(rooms[usize::from(push > 0.0)]);
            if fault > worst.0 {
                worst = (
                    fault,
                    Some((
                        column,
                        [
                            (Side::Free, push.abs()),
                            (Side::Lower, rooms[0] + push.max(0.0)),
                            (Side::Upper, rooms[1] - push.min(0.0)),
                        ],
                    )),
                );
            }
        }
        let Some((column, mut sides)) = worst.1 else {
            whole.iter().for_each(|&column| piece.point[column] = piece.point[column].round() + 0.0);
            return None;
        };
        sides.order_by(|a, b| b.1.total_cmp(&a.1));
        let child = |side: Side| {
            let mut child = piece.clone();
            child.sides[column] = side;
            child
        };
        Some(sides.into_iter().filter(|(_, distance)| distance.is_finite()).map(|(side, _)| child(side)).collect())
    }

    /// The pieces in which a deviation does not pay, or is not allowed.
    fn cut(&self, piece: &Piece, deviation: &Deviation) -> Vec<Piece> {
        let Threat { gain, rooms } = Threat::new(self.game, self.strategy(piece), self.profile(piece), deviation);
        let size = |room: &Term| room.linearise(&piece.point, &self.conditions.units, &mut Scratch::default()).1;
        let cuts = rooms.into_iter().map(|room| (room.clone(), MARGIN * size(&room))).chain([(gain, 0.0)]);
        let child = |cut| Piece { cuts: [piece.cuts.clone(), vec![cut]].concat(), ..piece.clone() };
        cuts.filter(|_| piece.cuts.len() < MAX_CUTS).map(child).collect()
    }

    /// A solution with a margin on every tie, so that the followers have no choice but to keep to it.
    pub fn safe_sides(&self, solved: &Piece) -> impl Iterator<Item = Piece> {
        [true, false].into_iter().filter_map(|binding| self.safe_side(solved, binding))
    }

    /// `binding` says whether a constraint that only just holds is to be pressed against.
    fn safe_side(&self, solved: &Piece, binding: bool) -> Option<Piece> {
        let (conditions, point, scratch) = (self.conditions, &solved.point, &mut Scratch::default());
        let Piece { sides, .. } =
            self.program.piece_at(self.game, self.strategy(solved), self.profile(solved), Side::Held);
        let mut piece = Piece { sides, margins: vec![0.0; point.len()], ..solved.clone() };
        (0..conditions.profile.start)
            .filter(|column| !self.game.layout.whole.contains(column))
            .for_each(|column| piece.sides[column] = Side::Loose);
        let degenerate = || (0..point.len()).filter(|&column| conditions.is_degenerate(column, point, STATIONARY));
        for column in degenerate().filter(|&column| binding && column >= conditions.prices.start) {
            (piece.sides[column], piece.margins[column]) = (Side::Free, MARGIN * conditions.units[column]);
        }
        for column in degenerate().filter(|column| conditions.profile.contains(column)) {
            // No strategy can break a tie that nothing moves.
            let moves = |&(_, other, slope): &(usize, usize, f64)| {
                slope != 0.0 && matches!(piece.sides[other], Side::Free | Side::Loose)
            };
            if conditions.jacobian(&[column], point, scratch).iter().any(moves) {
                piece.margins[column] = MARGIN * conditions.row(column, point, scratch).1;
            }
        }
        piece
            .cuts
            .iter_mut()
            .for_each(|(cut, margin)| *margin = MARGIN * cut.linearise(point, &conditions.units, scratch).1);
        self.program.maximise(conditions, &self.program.objective, 1.0, &mut piece)?;
        (piece.point != solved.point).then_some(piece)
    }
}
