//! The paper's study: each method on each random instance at each budget or risk aversion, and the time
//! of an equilibrium and of its gradient against size. Jobs are independent, so a driver may spread them over threads.

mod job;
mod plan;
mod report;
mod table;

pub use crate::scenario::paper::PaperGame;
pub use crate::scenario::view::StudySettings;
pub use job::{Finding, Job, RunningJob, Trial};
pub use plan::Plan;
pub use report::{Means, Report, Timing};
pub use table::Cell;

use crate::{Error, Result};

/// A plan, with what its jobs have found so far.
pub struct Study {
    plan: Plan,
    jobs: Vec<(Job, Option<Finding>)>,
}

impl Study {
    pub fn new(game: PaperGame, settings: &StudySettings) -> Result<Self> {
        let plan = Plan::new(game, settings)?;
        Ok(Self { jobs: plan.jobs().into_iter().map(|job| (job, None)).collect(), plan })
    }

    pub fn job_count(&self) -> usize {
        self.jobs.len()
    }

    /// Starts a job. Any copy of the study may do its work.
    pub fn start(&self, index: usize) -> Result<RunningJob> {
        RunningJob::new(&self.jobs.get(index).ok_or_else(no_such_job)?.0)
    }

    pub fn record(&mut self, index: usize, finding: Finding) -> Result<()> {
        self.jobs.get_mut(index).ok_or_else(no_such_job)?.1 = Some(finding);
        Ok(())
    }

    fn findings(&self) -> impl Iterator<Item = (&Job, &Finding)> {
        self.jobs.iter().filter_map(|(job, finding)| Some((job, finding.as_ref()?)))
    }
}

fn no_such_job() -> Error {
    Error::new("job", "must be below the number of jobs")
}
