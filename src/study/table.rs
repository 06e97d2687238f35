//! A study's findings as one table, with a row for each job and each refusal.

use serde::Serialize;

use super::{Finding, Study};
use crate::leader::{Method, Status};

const HEADER: &str = "game,size,method,seed,budget_or_risk,objective,gain,violation,claimed_objective,\
                      claimed_violation,seconds,forward_seconds,backward_seconds,status";

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(untagged)]
pub enum Cell<'a> {
    Text(&'a str),
    Method(Option<Method>),
    Status(Status),
    Number(Option<f64>),
}

impl Study {
    /// The first row is the header.
    pub fn rows(&self) -> Vec<Vec<Cell<'_>>> {
        let mut rows = vec![HEADER.split(',').map(Cell::Text).collect()];
        let mut add = |size: usize, method: Option<Method>, numbers: &[Option<f64>], status| {
            let game = Cell::Text(self.plan.game.design().name);
            let mut row = vec![game, Cell::Number(Some(size as f64)), Cell::Method(method)];
            row.extend((0..10).map(|k| Cell::Number(numbers.get(k).copied().flatten())));
            row.push(status);
            rows.push(row);
        };
        for (method, reason) in &self.plan.refusals {
            add(self.plan.size, Some(*method), &[], Cell::Text(reason));
        }
        for (job, finding) in self.findings() {
            let mut numbers = vec![Some(f64::from(job.seed)), Some(job.value)];
            let status = match finding {
                Finding::Trial(trial) => {
                    numbers.extend([trial.objective, trial.gain, trial.violation].map(Some));
                    numbers.extend([trial.claimed.map(|claim| claim.0), trial.claimed.map(|claim| claim.1)]);
                    numbers.push(Some(trial.seconds));
                    Cell::Status(match () {
                        () if !trial.settled => Status::Unsettled,
                        () if !trial.feasible => Status::Infeasible,
                        () => trial.status,
                    })
                }
                Finding::Timing(forward, backward) => {
                    numbers.resize(8, None);
                    numbers.extend([Some(*forward), Some(*backward)]);
                    Cell::Text("timed")
                }
                Finding::Failure(reason) => Cell::Text(reason),
            };
            add(job.size, job.method, &numbers, status);
        }
        rows
    }
}
