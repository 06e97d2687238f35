//! The joint optimum: the choices that earn all the players the most between them.

use std::collections::BTreeMap;
use std::rc::Rc;

use serde::Serialize;

use super::Formulas;
use super::build::check_whole_numbers;
use crate::equilibrium::{Estimate, Oracle};
use crate::leader::score;
use crate::vector::{irregular, magnitude};
use crate::{Error, Result, Solver};

/// Choices that differ by less than this share of the largest are the same.
const SAME: f64 = 1e-3;

/// Of several, it is the one nearest to 0, which treats like players alike.
#[derive(Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub struct JointOptimum {
    pub strategy: Vec<f64>,
    pub profile: Vec<Vec<f64>>,
    pub objective: f64,
    pub payoffs: Vec<f64>,
    #[cfg_attr(target_arch = "wasm32", tsify(type = "Record<string, number>"))]
    pub values: BTreeMap<String, f64>,
    /// Whether it is proved that no choices earn more.
    pub proved: bool,
    /// Whether other choices were found that earn as much.
    pub has_rivals: bool,
}

impl Formulas {
    pub fn joint_optimum(&self) -> Result<JointOptimum> {
        let model = &self.model;
        let best = self.best_choices(&|_| 0.0)?;
        let choices = best.profile.concat();
        let size = Some(magnitude(&choices)).filter(|size| *size > 0.0).unwrap_or(1.0);
        let rival = self.best_choices(&|k| choices[k] + size * (0.1 + irregular(k)));
        let is_apart = |(own, other): (&f64, f64)| (own - other).abs() > SAME * size;
        let (strategy, profile) = choices.split_at(model.slots.leading);
        Ok(JointOptimum {
            objective: model.layout.as_typed(model.outcome(strategy, profile).objective),
            payoffs: model.earnings(strategy, profile),
            values: model.values(strategy, profile),
            strategy: strategy.to_vec(),
            profile: model.layout.split(profile),
            proved: best.certified,
            has_rivals: rival.is_ok_and(|rival| choices.iter().zip(rival.profile.concat()).any(is_apart)),
        })
    }

    /// They are the group's best reply, with its ties broken towards `favourite`.
    fn best_choices(&self, favourite: &dyn Fn(usize) -> f64) -> Result<Estimate> {
        let group = self.model.merged(favourite)?;
        check_whole_numbers(&group).map_err(|error| Error::plain(format!("the group {}", error.message)))?;
        let solver = Solver { oracle: Some(Oracle::Optimistic), ..Solver::default() };
        let best = score(Rc::new(Self::new(group)?), &solver, &[]).map_err(|error| Error::plain(error.message))?;
        if best.unsettled > 0 { Err(Error::plain("the search for it did not settle")) } else { Ok(best) }
    }
}
