//! Whether any strategy close by does better. Probes cannot tell apart several jumps and edges that meet at a point, but the
//! followers' conditions can.

use super::branch::MARGIN;
use super::climbs::cross_edges;
use super::piece::Piece;
use super::tree::Tree;
use crate::equilibrium::typed::Side;
use crate::game::Neighbours;
use crate::resumable::finish;

/// The most programs that are solved from each piece.
const PROGRAMS: usize = 100;
/// A condition within this share of its terms of holding the other way too is tried both ways.
const BORDERING: f64 = 10.0 * MARGIN;

impl Tree<'_> {
    /// See [`Game::neighbours`](crate::Game::neighbours).
    pub fn neighbours(&mut self, strategy: &[f64], profile: &[f64], radii: &[f64], gain: f64) -> Neighbours {
        let (here, floor) = (self.piece_at(strategy, profile), self.game.outcome(strategy, profile).objective + gain);
        cross_edges(self, &here, BORDERING);
        let across: Vec<Piece> = self.found.drain(..).map(|found| found.piece).collect();
        let mut is_sure = true;
        for (k, mut piece) in [here].into_iter().chain(across).enumerate() {
            let is_stuck =
                |column: usize| piece.sides[column] == Side::Held && piece.bounds[column].0 < piece.bounds[column].1;
            is_sure &= !self
                .conditions
                .profile
                .clone()
                .any(|column| !self.conditions.rows[column].is_empty() && is_stuck(column));
            self.open_around(&mut piece, strategy, radii);
            // A program that fails shows nothing, so the first must at least be solved.
            is_sure &= k > 0
                || self.program.maximise(self.conditions, &self.program.objective, 1.0, &mut piece.clone()).is_some();
            if let Some(better) = finish(self.search(piece, floor, PROGRAMS)) {
                let pieces = [better.piece.clone()].into_iter().chain(self.safe_sides(&better.piece));
                return Neighbours::MayBeBetter(pieces.map(|piece| self.strategy(&piece).to_vec()).collect());
            }
            is_sure &= self.exhausted;
        }
        if is_sure && !self.game.has_kinks() { Neighbours::NoneBetter } else { Neighbours::MayBeBetter(Vec::new()) }
    }

    /// Opens the sides that a piece's point borders on, and keeps the strategy within `radii`.
    fn open_around(&self, piece: &mut Piece, strategy: &[f64], radii: &[f64]) {
        for column in 0..piece.point.len() {
            if piece.sides[column] != Side::Loose && self.conditions.is_degenerate(column, &piece.point, BORDERING) {
                piece.sides[column] = Side::Open;
            }
        }
        for (k, (&at, radius)) in strategy.iter().zip(radii).enumerate() {
            let radius = if self.game.layout.whole.contains(&k) { 0.0 } else { *radius };
            piece.bounds[k] = (piece.bounds[k].0.max(at - radius), piece.bounds[k].1.min(at + radius));
        }
    }
}
