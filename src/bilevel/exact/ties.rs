//! The leader's best and worst among all the equilibria at one strategy.

use super::deviation::Deviations;
use super::player::beyond;
use super::rival::Rival;
use super::system::{Leader, System};
use crate::numerics::branch_and_bound::{Constraint, Leaf, Maximum, TOLERANCE, maximise};
use crate::numerics::polynomial::Quadratic;

/// About a second's work.
const BUDGET: u64 = 1_000_000_000;

impl System {
    /// The equilibrium with the highest `objective` among those that meet the `constraints`, where the leader's columns
    /// have the values in `strategy`.
    pub fn highest(
        &self,
        strategy: &[f64],
        objective: &Quadratic,
        constraints: &[Constraint],
        work: &mut u64,
    ) -> Maximum {
        let (mut root, strategy) = (self.root.clone(), &strategy[..self.columns.leading]);
        strategy.iter().enumerate().for_each(|(column, &value)| root.fix(column, value));
        constraints.iter().for_each(|constraint| root.constrain(constraint));
        let objective = objective.substituted(&|column| strategy.get(column).map(|&value| Quadratic::constant(value)));
        let mut referee = Deviations::new(self, &root);
        maximise(root, &objective, &mut referee, BUDGET, work)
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

    /// An equilibrium, continued to other strategies, and the functions of which one is above 0 wherever it is one no
    /// longer. `None` if those cannot be written down.
    pub fn continued(&self, equilibrium: &[f64], leaf: &Leaf) -> Option<(Rival, Vec<Quadratic>)> {
        let (leading, program) = (self.columns.leading, &self.program);
        let is_zero = |side: &Quadratic| side.value(equilibrium) >= -TOLERANCE * side.size(equilibrium);
        let (tied, decided): (Vec<_>, Vec<_>) = program.pairs.iter().partition(|pair| pair.iter().all(is_zero));
        let zeros = decided.iter().chain(&tied).map(|pair| &pair[usize::from(!is_zero(&pair[0]))]);
        let equations =
            program.constraints.iter().filter(|constraint| constraint.is_equation()).map(Constraint::excess);
        let own: Vec<usize> = (leading..equilibrium.len()).collect();
        let is_continuous = |column: &usize| !program.whole.contains(column) && !self.root.tableau.is_fixed(*column);
        let moving: Vec<usize> = own.iter().copied().filter(is_continuous).collect();
        let rival = Rival::new(equilibrium, &own, &moving, equations.chain(zeros.clone()).cloned());

        let checked = || self.players.iter().filter(|player| !player.is_concave);
        if checked().all(|player| player.is_independent(leading)) {
            let limits =
                program.constraints.iter().flat_map(Constraint::sides).chain(program.pairs.iter().flatten().cloned());
            let limits = limits.chain(zeros.map(Quadratic::negated)).map(|limit| rival.of(&limit));
            // Such a follower's reply stays a best one for as long as no other earns more.
            let gains = checked().map(|player| player.payoff.plus(-1.0, &rival.of(&player.payoff)));
            let escapes = limits.chain(gains).collect();
            return Some((rival, escapes));
        }
        let open = (0..leading).filter(|&column| leaf.bounds()[column].0 < leaf.bounds()[column].1);
        let elsewhere =
            open.clone().flat_map(|column| [1.0, -1.0].map(|sign| beyond(column, sign, equilibrium[column])));
        open.clone().all(|column| program.whole.contains(&column)).then(|| (rival, elsewhere.collect()))
    }
}
