//! From what the leader gets when ties go its way to what it can count on. Often a slight change of strategy ends the ties.

use super::ray::Ray;
use super::rival::is_tight;
use super::search::{Candidate, Problem, Search};
use super::system::Equilibria;
use crate::numerics::branch_and_bound::{Constraint, Point, Relaxation, TOLERANCE};
use crate::numerics::polynomial::Quadratic;
use crate::numerics::simplex::Solved;

/// A few hundredths of a second's work.
const BUDGET: u64 = 50_000_000;

impl Problem<'_> {
    /// The strategy near a favoured one whose worst equilibrium is best, with the followers doing much as they do there.
    pub fn safe_side(&self, Candidate { point, value }: &Candidate, work: &mut u64) -> Option<Candidate> {
        let worst =
            self.worst(&point.columns, work).and_then(|columns| self.candidate(Point { columns, ..point.clone() }));
        let noise = TOLERANCE * self.leader.objective.size(&point.columns);
        if worst.as_ref().is_some_and(|worst| worst.value >= value - noise) {
            return worst;
        }
        let mut search = Search::new(self, self.without_ties(&point.columns, work), true);
        search.keep(worst);
        while search.tree.work < BUDGET && search.advance() {}
        *work += search.tree.work;
        search.best
    }

    /// A point's piece, in which each tight constraint has a price above 0 if it can have one.
    fn without_ties(&self, point: &[f64], work: &mut u64) -> Relaxation {
        let (program, mut piece) = (&self.system.program, self.piece_of(point));
        for [_, price] in program.pairs.iter().filter(|[excess, _]| is_tight(excess, point)) {
            let mut priced = piece.clone();
            priced.constrain(&Constraint::Below(price.clone()));
            let is_possible = matches!(priced.maximise(&Quadratic::default()), Solved::Optimum { .. });
            *work += priced.tableau.work - piece.tableau.work + priced.tableau.size() as u64;
            piece = if is_possible { priced } else { piece };
        }
        piece
    }

    /// Whether the leader's worst equilibria rise without end too, along a ray on which some do. Where the equilibria form
    /// convex sets, the worst of a linear payoff is convex along it, so one rise is proof.
    pub fn rises_with_any_ties(&self, ray: &Ray) -> bool {
        let (system, objective) = (self.system, &self.leader.objective);
        let worst_at = |reach: f64| {
            self.worst(&ray.at(reach), &mut 0).map(|worst| (objective.value(&worst), objective.size(&worst)))
        };
        objective.is_affine()
            && !self.constrains_replies()
            && match system.equilibria {
                Equilibria::Unknown | Equilibria::WholeInConvex => {
                    system.are_independent() && ray.has_bounded_ties(system, objective)
                }
                _ => {
                    worst_at(1e3).zip(worst_at(2e3)).is_some_and(|(near, far)| far.0 - near.0 > 1e3 * TOLERANCE * far.1)
                }
            }
    }

    /// Whether the best equilibrium that meets the leader's constraints also bounds a mean over equilibria that meet them
    /// on average. It does if their mean is an equilibrium too, and earns no less.
    pub fn bounds_a_mean(&self) -> bool {
        let is_reply = |first: usize, _| first >= self.system.columns.leading;
        !self.constrains_replies()
            || self.system.equilibria == Equilibria::Convex && self.leader.objective.keeping(is_reply).is_concave()
    }

    fn constrains_replies(&self) -> bool {
        let mut columns = self.leader.constraints.iter().flat_map(|constraint| constraint.excess().columns());
        columns.any(|column| column >= self.system.columns.leading)
    }
}
