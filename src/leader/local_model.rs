//! The leader's outcome as a plain function of its strategy: the mean over a fixed set of the followers' starts.

use super::state::{Point, RunState};
use crate::equilibrium::{Accuracy, Derivative, Oracle, OracleState, Reached, Relaxation, Sample, same_equilibrium};
use crate::game::{Game, Outcome};
use crate::random::Stream;
use crate::vector::add_scaled;
use crate::{Error, Result};

/// The most equilibria of a sample that are followed.
const MAX_FOLLOWED: usize = 16;

pub struct LocalModel<'a> {
    run: &'a RunState,
    starts: Starts,
}

enum Starts {
    /// So many calls of the run's oracle, with the same draws each time. One with a memory starts from the profile.
    Oracle(Vec<f64>, usize),
    /// Known equilibria, each followed as the strategy moves, and each keeping its share.
    Followed(Vec<(Reached, f64)>),
}

/// The model at one strategy.
#[derive(Clone)]
pub struct Evaluation {
    /// With the mean outcome, and the first equilibrium.
    pub point: Point,
    /// The different equilibria reached, each with its share of the starts.
    pub equilibria: Vec<(Vec<f64>, f64)>,
}

impl<'a> LocalModel<'a> {
    /// The run's own oracle, from `count` starts if it is the random one.
    pub fn sampling(run: &'a RunState, last_profile: Vec<f64>, count: usize) -> Self {
        if run.few_starts(count) == 1 {
            return Self { run, starts: Starts::Followed(vec![(Reached::at(last_profile), 1.0)]) };
        }
        let count = if run.solver.oracle() == Oracle::Random { run.few_starts(count) } else { 1 };
        Self { run, starts: Starts::Oracle(last_profile, count) }
    }

    /// The model that agrees with a measurement, at the strategy that was measured.
    pub fn around(run: &'a RunState, sample: &Sample) -> Self {
        let followed = sample.shares(MAX_FOLLOWED);
        match (run.solver.oracle(), &followed[..]) {
            (Oracle::Optimistic | Oracle::Pessimistic, [(reached, _)]) if !sample.uncontested => {
                Self { run, starts: Starts::Oracle(reached.profile.clone(), 1) }
            }
            _ => Self { run, starts: Starts::Followed(followed) },
        }
    }

    /// `None` where the followers do not settle, or the strategy is past the limit on numbers.
    pub fn evaluate(&self, mut strategy: Vec<f64>) -> Result<Option<Evaluation>> {
        let game = &*self.run.game;
        game.layout().project(&mut strategy);
        if game.layout().check_strategy(&strategy).is_err() {
            return Ok(None);
        }
        let mut outcome = Outcome { objective: 0.0, constraints: vec![0.0; game.layout().constraints()] };
        let mut equilibria: Vec<(Vec<f64>, f64)> = Vec::new();
        for (reached, share) in self.reach(&strategy)? {
            if !reached.settled {
                return Ok(None);
            }
            let Outcome { objective, constraints } = reached.outcome(game, &strategy)?;
            outcome.objective += share * objective;
            add_scaled(&mut outcome.constraints, share, &constraints);
            match equilibria.iter_mut().find(|(known, _)| same_equilibrium(game, known, &reached.profile)) {
                Some((_, total)) => *total += share,
                None => equilibria.push((reached.profile, share)),
            }
        }
        let (profile, _) = equilibria.first().cloned().ok_or_else(|| Error::plain("the followers had no start"))?;
        Ok(Some(Evaluation { point: Point { strategy, profile, outcome }, equilibria }))
    }

    fn reach(&self, strategy: &[f64]) -> Result<Vec<(Reached, f64)>> {
        let (run, game) = (self.run, &*self.run.game);
        match &self.starts {
            Starts::Oracle(last, count) => {
                let mut relaxation = Relaxation::new(game, strategy, Accuracy::FULL);
                let mut followers =
                    OracleState::new(run.solver.oracle(), run.random(Stream::Steps)).starting_at(last.clone());
                let reach = |_| Ok((followers.reach(&mut relaxation)?, 1.0 / *count as f64));
                let reached = (0..*count).map(reach).collect();
                run.progress.borrow_mut().oracle_calls += followers.calls;
                reached
            }
            Starts::Followed(known) => {
                let mut relaxation = Relaxation::new(game, strategy, Accuracy::NEARBY);
                run.progress.borrow_mut().oracle_calls += known.len();
                known.iter().map(|(known, share)| Ok((relaxation.follow(known)?, *share))).collect()
            }
        }
    }
}

/// The derivative of each weighted sum of the objective and the constraints, as a mean over `equilibria` by their shares.
pub fn mean_gradients(
    game: &dyn Game,
    strategy: &[f64],
    equilibria: &[(Vec<f64>, f64)],
    sums: &[Outcome],
) -> Result<Vec<Vec<f64>>> {
    let mut means = vec![vec![0.0; strategy.len()]; sums.len()];
    for (profile, share) in equilibria {
        let derivative = Derivative::at(game, strategy, profile);
        for (mean, weights) in means.iter_mut().zip(sums) {
            add_scaled(mean, *share, &derivative.of_sum(weights)?);
        }
    }
    Ok(means)
}
