//! How a game is to be solved.

use serde::{Deserialize, Serialize};

use crate::equilibrium::Oracle;
use crate::error::check_range;
use crate::game::Game;
use crate::{Error, Result, Within};

const MAX_RATE: f64 = 1e12;
const MAX_STEPS: usize = 200_000;
const MAX_SAMPLES: usize = 100_000;

/// A scenario's `solver` section. Every field has a default.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
#[non_exhaustive]
pub struct Solver {
    /// The method. The default is `search`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub method: Option<Method>,
    /// Which equilibrium the followers reach: `tracked` for `gradient`, otherwise `random`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub oracle: Option<Oracle>,
    /// Fixes every random draw. The default is 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub seed: Option<u32>,
    /// Algorithm 1's number of steps, and a baseline's number of evaluations. The default is 5,000.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub steps: Option<usize>,
    /// Algorithm 1's step size, in the game's own units. The default is 0.01.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub learning_rate: Option<f64>,
    /// Algorithm 1's penalty weight μ, in the game's own units. The default is 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub penalty: Option<f64>,
    /// Algorithm 1's kind of step. The default is Adam.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub optimizer: Option<Optimizer>,
    /// Whether Algorithm 1 also follows the change in the equilibria's chances. This makes `random` the default oracle.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub selection_aware: Option<bool>,
    /// Whether Algorithm 1 takes the followers as fixed, which shows what their response is worth.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub ignore_response: Option<bool>,
    /// Where Algorithm 1 starts, and one of the starts of `search`. The default is the strategy nearest to 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub start: Option<Vec<f64>>,
    /// How many random starts a reported value is the mean of. The default depends on the game's size.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub samples: Option<usize>,
}

/// A way to choose the leader's strategy.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Method {
    /// Many starts, refined by gradients and scored under the oracle.
    Search,
    /// The paper's Algorithm 1.
    Gradient,
    /// A baseline: the starting strategy as it stands.
    Initial,
    /// A baseline: SLSQP with finite differences, and the equilibrium as a black box.
    Slsqp,
    /// A baseline: COBYLA, with the equilibrium as a black box.
    TrustRegion,
    /// A baseline: the optimistic program that has the followers' KKT conditions as constraints.
    Reformulation,
}

/// How a gradient becomes a step.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Optimizer {
    /// Adam, as in the paper's experiments.
    Adam,
    /// The gradient times the learning rate, as the paper prints it.
    Plain,
}

impl Method {
    pub(crate) const ALL: [Self; 6] =
        [Self::Search, Self::Gradient, Self::Slsqp, Self::TrustRegion, Self::Reformulation, Self::Initial];

    /// As a scenario spells it.
    pub(crate) fn name(self) -> String {
        serde_json::to_string(&self).unwrap_or_default().replace('"', "")
    }
}

impl Solver {
    pub(crate) fn is_default(&self) -> bool {
        *self == Self::default()
    }

    pub(crate) fn method(&self) -> Method {
        self.method.unwrap_or(Method::Search)
    }

    pub(crate) fn oracle(&self) -> Oracle {
        let tracks = self.method() == Method::Gradient && !self.selection_aware();
        self.oracle.unwrap_or(if tracks { Oracle::Tracked } else { Oracle::Random })
    }

    pub(crate) fn selection_aware(&self) -> bool {
        self.selection_aware == Some(true)
    }

    pub(crate) fn ignores_response(&self) -> bool {
        self.ignore_response == Some(true)
    }

    pub(crate) fn steps(&self) -> usize {
        self.steps.unwrap_or(5000)
    }

    pub(crate) fn seed(&self) -> u32 {
        self.seed.unwrap_or(1)
    }

    pub(crate) fn samples(&self, game: &dyn Game) -> usize {
        self.samples.unwrap_or(if game.layout().strategy_len() <= 100 { 256 } else { 32 })
    }

    pub(crate) fn check(&self, game: &dyn Game) -> Result<()> {
        let refuse = |field: &str, message: String| Err(Error::new(format!("solver.{field}"), message));
        check_range("solver.steps", self.steps(), 0, MAX_STEPS)?;
        check_range("solver.samples", self.samples(game), 2, MAX_SAMPLES)?;
        if self.selection_aware() && self.oracle() != Oracle::Random {
            return refuse(
                "oracle",
                "must be random for a selection-aware run, since only then do the equilibria have chances".into(),
            );
        }
        if self.method() == Method::Reformulation && !game.followers().are_on_polytopes() {
            return refuse("method", "the baseline reformulation needs separate followers with continuous variables and linear constraints of their own".into());
        }
        for (field, size) in [("learningRate", self.learning_rate), ("penalty", self.penalty)] {
            if size.is_some_and(|size| !(size > 0.0 && size <= MAX_RATE)) {
                return refuse(field, format!("must be above 0 and at most {MAX_RATE:e}"));
            }
        }
        self.start.as_ref().map_or(Ok(()), |start| game.layout().check_strategy(start).within("solver.start"))
    }
}
