//! The working of one step of Algorithm 1, in the game's own units and with the leader's payoff as it was typed.

use serde::Serialize;

use crate::equilibrium::{Accuracy, Derivative, Relaxation, partial_derivatives};
use crate::game::{Game, Outcome};
use crate::vector::all_finite;

/// A path has at most this many rounds, and this many numbers.
const MOST_ROUNDS: usize = 200;
const MOST_NUMBERS: usize = 100_000;

#[derive(Clone, Debug, Default, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub struct Working {
    /// Where the step begins.
    pub strategy: Vec<f64>,
    /// Flat profiles, from the followers' start to their equilibrium. The optimist's and the pessimist's has only its end.
    pub path: Vec<Vec<f64>>,
    /// They add up to `slope`. There are none where the slope is undefined, or infinite and so capped.
    pub terms: Vec<Term>,
    pub slope: Vec<f64>,
    /// The learning rate times the slope, both measured in the game's units.
    pub plain: Vec<f64>,
    /// The optimiser's move, before the bounds.
    pub proposed: Vec<f64>,
    /// Where the step ends.
    pub next: Vec<f64>,
    /// Why it stayed, if the game is undefined where it led.
    pub refused: Option<String>,
    /// What each constraint is charged in this step: its multiplier, adjusted by how far it is from holding exactly.
    pub prices: Vec<f64>,
    pub multipliers: Vec<f64>,
    pub next_multipliers: Vec<f64>,
    /// The step that next updates the multipliers, counted from 1. It may be this one.
    pub updated_at: usize,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Term {
    pub kind: TermKind,
    pub slope: Vec<f64>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "lowercase")]
pub enum TermKind {
    Direct,
    Indirect,
    Prices,
    /// In a selection-aware step: the mean of those three over several starts.
    Pathwise,
    Selection,
}

/// The terms of the slope of a weighted sum of the objective and the constraints.
pub fn terms(
    game: &dyn Game,
    strategy: &[f64],
    profile: &[f64],
    weights: &Outcome,
    responding: bool,
) -> Option<Vec<Term>> {
    let objective = Outcome { constraints: vec![0.0; weights.constraints.len()], ..*weights };
    let charged = Outcome { objective: 0.0, ..weights.clone() };
    let held = |weights: &Outcome| partial_derivatives(game, strategy, profile, weights).0;
    let mut terms = if responding {
        let derivative = Derivative::at(game, strategy, profile);
        let ((direct, indirect), prices) = (derivative.terms(&objective).ok()?, derivative.of_sum(&charged).ok()?);
        vec![(TermKind::Direct, direct), (TermKind::Indirect, indirect), (TermKind::Prices, prices)]
    } else {
        vec![(TermKind::Direct, held(&objective)), (TermKind::Prices, held(&charged))]
    };
    terms.truncate(terms.len() - usize::from(weights.constraints.is_empty()));
    terms.into_iter().map(|(kind, slope)| all_finite(&slope).then_some(Term { kind, slope })).collect()
}

/// Relaxation is repeatable, so its rounds are found again rather than kept.
pub fn path(game: &dyn Game, strategy: &[f64], start: Option<&[f64]>, end: &[f64]) -> Vec<Vec<f64>> {
    let mut path: Vec<Vec<f64>> = start.iter().map(|start| start.to_vec()).collect();
    if let Some(start) = start {
        let (most, mut rounds) = (MOST_ROUNDS.min(MOST_NUMBERS / end.len().max(1)), 0);
        _ = Relaxation::new(game, strategy, Accuracy::STEP).settle_unless(start.to_vec(), |profile, _| {
            path.extend((rounds > 0).then(|| profile.to_vec()));
            rounds += 1;
            rounds >= most
        });
    }
    path.push(end.to_vec());
    path
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::leader::{Method, Optimizer, Run, Solver};
    use crate::vector::{add_scaled, distance, magnitude};
    use crate::{Scenario, equilibrium::Oracle};

    /// Each example that Algorithm 1 can run on, under some changes to its settings.
    fn runs(change: impl Fn(&mut Solver)) -> Vec<(&'static str, Scenario)> {
        let mut examples = Scenario::examples().unwrap();
        examples.retain(|(_, example)| example.game().is_ok_and(|game| game.layout().strategy_len() > 0));
        for (_, example) in &mut examples {
            example.solver.method = Some(Method::Gradient);
            change(&mut example.solver);
        }
        examples
    }

    #[test]
    fn the_terms_add_up_to_the_step_that_an_unwatched_run_takes() {
        let settings: [fn(&mut Solver); 4] = [
            |_| {},
            |solver| (solver.optimizer, solver.oracle) = (Some(Optimizer::Plain), Some(Oracle::Random)),
            |solver| solver.ignore_response = Some(true),
            |solver| (solver.selection_aware, solver.oracle) = (Some(true), None),
        ];
        for (name, example) in settings.into_iter().flat_map(runs) {
            let (game, [mut watched, mut unwatched]) =
                (example.game().unwrap(), [(); 2].map(|()| example.run().unwrap()));
            for _ in 0..4 {
                let (before, working) = (unwatched.snapshot(), watched.explained_step().unwrap().unwrap());
                unwatched.step().unwrap();
                assert_eq!(
                    (&working.strategy, &working.next),
                    (&before.strategy, &unwatched.snapshot().strategy),
                    "{name}"
                );
                assert_eq!(working.path.last(), Some(&before.profile.concat()), "{name}");

                let mut total = vec![0.0; working.slope.len()];
                working.terms.iter().for_each(|term| add_scaled(&mut total, 1.0, &term.slope));
                let size = working.terms.iter().map(|term| magnitude(&term.slope)).fold(0.0, f64::max);
                assert!(
                    working.terms.is_empty() || distance(&total, &working.slope) <= 1e-8 * size,
                    "{name}: {working:?}"
                );
                if example.solver.optimizer == Some(Optimizer::Plain) {
                    assert!(
                        distance(&working.plain, &working.proposed) <= 1e-12 * (1.0 + magnitude(&working.next)),
                        "{name}"
                    );
                }
                let mut next = working.strategy.clone();
                add_scaled(&mut next, 1.0, &working.proposed);
                game.layout().project(&mut next);
                game.layout().normalise(&mut next);
                assert!(
                    working.refused.is_some() || distance(&next, &working.next) <= 1e-12 * magnitude(&next),
                    "{name}"
                );
            }
        }
    }

    fn capped_tax(sense: &str, payoff: &str) -> Run {
        let text = format!(
            r#"{{"version": 1, "solver": {{"method": "gradient", "start": [3]}}, "game": {{"kind": "formula",
            "leader": {{"variables": [{{"name": "t", "min": 0, "max": 10}}], "{sense}": "{payoff}", "constraints": ["t <= 2"]}},
            "followers": [{{"variables": [{{"name": "q", "min": 0}}], "maximize": "(10 - t - q) q"}}]}}}}"#
        );
        Scenario::from_json(&text).unwrap().run().unwrap()
    }

    #[test]
    fn a_tax_earns_its_base_and_loses_what_the_firm_cuts_back() {
        // At t = 3 the firm makes 3.5, and half a unit less for each unit of tax.
        for (sign, mut run) in [(1.0, capped_tax("maximize", "t q")), (-1.0, capped_tax("minimize", "-t q"))] {
            let Working { terms, prices, .. } = run.explained_step().unwrap().unwrap();
            let slopes: Vec<f64> = terms.iter().map(|term| sign * term.slope[0]).collect();
            assert!(prices[0] > 0.0 && distance(&slopes, &[3.5, -1.5, -prices[0]]) < 1e-6, "{slopes:?}");
        }
    }

    #[test]
    fn the_hundredth_step_moves_the_multiplier_to_the_price() {
        let mut run = capped_tax("maximize", "t q");
        let mut steps: Vec<Working> = (0..101).map(|_| run.explained_step().unwrap().unwrap()).collect();
        let (after, update) = (steps.pop().unwrap(), steps.pop().unwrap());
        assert!(steps.iter().all(|step| step.next_multipliers == [0.0] && step.updated_at == 100));
        assert!(update.updated_at == 100 && update.next_multipliers[0] > 0.0);
        assert_eq!((after.updated_at, &after.multipliers), (200, &update.next_multipliers));
        // With λ = μ g and the same g, the price λ + μ g is twice that.
        assert!(distance(&after.prices, &[2.0 * after.multipliers[0]]) < 1e-9);
    }
}
