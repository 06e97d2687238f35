//! A study's means and standard errors, beside the published ones.

use serde::Serialize;

use super::{Finding, Plan, Study, Trial};
use crate::leader::{Method, Status};
use crate::numerics::statistics::mean_and_error;

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Report {
    pub plan: Plan,
    /// For each method and sweep value that has a result.
    pub means: Vec<Means>,
    /// Wang et al.'s means for the plan's methods. Empty unless the size is the paper's.
    pub published: Vec<Means>,
    pub timings: Vec<Timing>,
    /// Why jobs gave no result, one reason for each.
    pub failures: Vec<String>,
}

/// One method at one sweep value. Each pair is a mean over the seeds and its standard error.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Means {
    pub method: Method,
    pub value: f64,
    pub seeds: usize,
    pub objective: (f64, f64),
    pub gain: (f64, f64),
    pub violation: (f64, f64),
    /// The mean objective and violation that the method itself expected.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub claimed: Option<(f64, f64)>,
    /// Of this study's runs: how many broke a constraint.
    pub infeasible: usize,
    /// In how many the followers did not always reach an equilibrium.
    pub unsettled: usize,
    /// How many of the others did not converge.
    pub unfinished: usize,
    /// Their mean time.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub seconds: Option<f64>,
}

/// The mean seconds for each pass at one size, with standard errors.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Timing {
    pub size: usize,
    pub forward: (f64, f64),
    pub backward: (f64, f64),
}

impl Study {
    pub fn report(&self) -> Report {
        let plan = self.plan.clone();
        let mut means = Vec::new();
        for &method in &plan.methods {
            means.extend(plan.sweep.iter().filter_map(|&value| self.means(method, value)));
        }
        let failures = self.findings().filter_map(|(_, finding)| match finding {
            Finding::Failure(reason) => Some(reason.clone()),
            _ => None,
        });
        Report {
            means,
            published: include_str!("published.csv").lines().filter_map(|line| published(&plan, line)).collect(),
            timings: plan.timed_sizes.iter().filter_map(|&size| self.timing(size)).collect(),
            failures: failures.collect(),
            plan,
        }
    }

    fn means(&self, method: Method, value: f64) -> Option<Means> {
        let own = self.findings().filter(|(job, _)| job.method == Some(method) && job.value == value);
        let trials: Vec<&Trial> = own
            .filter_map(|(_, finding)| if let Finding::Trial(trial) = finding { Some(trial) } else { None })
            .collect();
        let mean = |read: fn(&Trial) -> f64| mean_and_error(trials.iter().map(|trial| read(trial)));
        let count = |holds: fn(&Trial) -> bool| trials.iter().filter(|trial| holds(trial)).count();
        let claimed = trials.first()?.claimed.map(|_| {
            (mean(|trial| trial.claimed.unwrap_or_default().0).0, mean(|trial| trial.claimed.unwrap_or_default().1).0)
        });
        Some(Means {
            method,
            value,
            seeds: trials.len(),
            objective: mean(|trial| trial.objective),
            gain: mean(|trial| trial.gain),
            violation: mean(|trial| trial.violation),
            claimed,
            infeasible: count(|trial| !trial.feasible),
            unsettled: count(|trial| !trial.settled),
            unfinished: count(|trial| trial.feasible && trial.settled && trial.status != Status::Converged),
            seconds: Some(mean(|trial| trial.seconds).0),
        })
    }

    fn timing(&self, size: usize) -> Option<Timing> {
        let passes = self.findings().filter_map(|(job, finding)| match *finding {
            Finding::Timing(forward, backward) if job.size == size => Some([forward, backward]),
            _ => None,
        });
        let passes: Vec<[f64; 2]> = passes.collect();
        let mean = |pass: usize| mean_and_error(passes.iter().map(|both| both[pass]));
        (!passes.is_empty()).then(|| Timing { size, forward: mean(0), backward: mean(1) })
    }
}

/// A line of the published means, if it belongs beside the plan's results.
fn published(plan: &Plan, line: &str) -> Option<Means> {
    let mut fields = line.split(',');
    let (game, name) = (fields.next()?, fields.next()?);
    let &method = plan.methods.iter().find(|method| method.name() == name)?;
    if game != plan.game.design().name || plan.size != plan.paper_size {
        return None;
    }
    let mut number = || fields.next()?.parse::<f64>().ok();
    Some(Means {
        method,
        value: number()?,
        seeds: number()? as usize,
        objective: (number()?, number()?),
        gain: (number()?, number()?),
        violation: (number()?, number()?),
        claimed: None,
        infeasible: 0,
        unsettled: 0,
        unfinished: 0,
        seconds: None,
    })
}
