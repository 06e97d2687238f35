//! The leader's best and worst among all the equilibria at one strategy.

use super::deviation::Deviations;
use super::duality::linear_if_possible;
use super::player::{Player, beyond};
use super::rival::{Rival, cuts_off};
use super::system::{Equilibria, Leader, System};
use crate::numerics::branch_and_bound::{Constraint, Leaf, Limit, Maximum, Relaxation, TOLERANCE, maximise};
use crate::numerics::polynomial::Quadratic;
use crate::numerics::simplex::Solved;

/// About a second's work.
const BUDGET: u64 = 1_000_000_000;

impl System {
    /// The equilibrium with the highest `objective` among those that meet the `constraints`, or the only one, where the
    /// leader's columns have the values in `strategy`.
    pub fn highest(
        &self,
        strategy: &[f64],
        objective: &Quadratic,
        constraints: &[Constraint],
        work: &mut u64,
    ) -> Maximum {
        let (mut root, strategy) = (self.root.clone(), &strategy[..self.columns.leading]);
        strategy.iter().enumerate().for_each(|(column, &value)| root.fix(column, value));
        let given = |function: &Quadratic| {
            function.substituted(&|column| strategy.get(column).map(|&value| Quadratic::constant(value)))
        };
        if self.equilibria != Equilibria::Unknown {
            let gaps: Quadratic = self.gaps.iter().flat_map(Quadratic::terms).copied().collect();
            if narrow_to_equilibria(&mut root, &given(&gaps)) && self.equilibria == Equilibria::AtMostOne {
                *work += root.tableau.work;
                return Maximum::At(root.tableau.values[..root.margin].to_vec());
            }
        }
        constraints.iter().for_each(|constraint| root.constrain(constraint));
        let mut referee = Deviations::new(self, &root);
        maximise(root, &given(objective), &mut referee, BUDGET, work)
    }

    /// For a `sign` of 1 it is the best, and keeps to the leader's constraints if any does. For −1 it is the worst.
    pub fn extreme(&self, leader: &Leader, strategy: &[f64], sign: f64, work: &mut u64) -> Maximum {
        let (objective, constraints) =
            (leader.objective.clone().scaled(sign), if sign > 0.0 { &leader.constraints[..] } else { &[] });
        match self.highest(strategy, &objective, constraints, work) {
            Maximum::Empty if !constraints.is_empty() => self.highest(strategy, &objective, &[], work),
            found => found,
        }
    }

    /// What rules out a leaf for a pessimist, who fears the `worst` equilibrium at its strategy: the escapes from that, and
    /// the cut which says that the leader otherwise earns no more than there. `None` if those cannot be written down.
    pub fn feared(&self, objective: &Quadratic, worst: &[f64], leaf: &Leaf) -> Option<(Vec<Quadratic>, Quadratic)> {
        let (leading, point) = (self.columns.leading, &leaf.point.columns);
        let with_cut = |escapes: Vec<Quadratic>, feared: &Quadratic| {
            let cut = linear_if_possible(self, objective.plus(-1.0, feared));
            cuts_off(&cut, point).then_some((escapes, cut))
        };
        if self.are_independent() {
            // A tied reply stays a best one for as long as it is open and earns as much.
            let of_players = |players: &[&Player]| {
                let rival = Rival::of_players(self, players, worst, leaf.bounds());
                let gain =
                    |player: &Player| linear_if_possible(self, player.payoff.plus(-1.0, &rival.of(&player.payoff)));
                let escapes = players.iter().flat_map(|player| rival.limits(self, player).chain([gain(player)]));
                with_cut(escapes.collect(), &rival.of(objective))
            };
            let differs = |player: &&Player| worst[player.own.clone()] != point[player.own.clone()];
            let tied: Vec<&Player> = self.players.iter().filter(differs).collect();
            return tied.chunks(1).chain([&tied[..]]).find_map(of_players);
        }
        if self.is_concave() {
            let (rival, escapes) = Rival::of_equilibrium(self, worst);
            return with_cut(escapes, &rival.of(objective));
        }
        let open = (0..leading).filter(|&column| leaf.bounds()[column].0 < leaf.bounds()[column].1);
        let elsewhere = open.clone().flat_map(|column| [1.0, -1.0].map(|sign| beyond(column, sign, worst[column])));
        let is_countable = open.clone().all(|column| self.program.whole.contains(&column));
        is_countable.then(|| with_cut(elsewhere.collect(), &Quadratic::constant(objective.value(worst))))?
    }
}

/// For followers whose total duality `gap` is convex, so that one program finds an equilibrium. What is slack or has a price
/// there decides the pair for every other. Returns whether one was found.
/// Reference: Cottle, Pang and Stone, "The Linear Complementarity Problem", 1992, section 3.1.
fn narrow_to_equilibria(root: &mut Relaxation, gap: &Quadratic) -> bool {
    let Solved::Optimum { .. } = root.maximise(&gap.negated()) else { return false };
    let broken = |sides: &[Limit; 2]| sides.map(|side| side.excess(&root.tableau.values) > TOLERANCE);
    if root.choices.iter().any(|sides| broken(sides) == [true; 2]) {
        return false;
    }
    let held =
        root.choices.iter().filter_map(|sides| Some(sides[1 - broken(sides).iter().position(|broken| *broken)?]));
    held.collect::<Vec<_>>().into_iter().for_each(|side| root.impose(side));
    true
}
