//! A study's settings with their defaults filled in, and the jobs that they ask for.

use serde::Serialize;

use super::{Job, PaperGame, StudySettings};
use crate::Result;
use crate::leader::{Method, check_size};

/// How many of the seeds are timed.
const TIMED_SEEDS: usize = 3;

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub struct Plan {
    pub game: PaperGame,
    pub size: usize,
    pub seeds: Vec<u32>,
    pub sweep: Vec<f64>,
    /// Those that were asked for, refused or not.
    pub methods: Vec<Method>,
    /// The methods that cannot take this size, each with its reason.
    pub refusals: Vec<(Method, String)>,
    pub timed_sizes: Vec<usize>,
    pub paper_size: usize,
    /// Whether the seeds are exactly those of the published results.
    pub paper_seeds: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub steps: Option<usize>,
}

impl Plan {
    pub(super) fn new(game: PaperGame, settings: &StudySettings) -> Result<Self> {
        settings.check(game)?;
        let design = game.design();
        let size = settings.size.unwrap_or(design.size);
        let (first, count) = (settings.first_seed.unwrap_or(design.first_seed), settings.seeds.unwrap_or(design.seeds));
        let methods = settings.methods.clone().unwrap_or_else(|| Method::ALL.into());
        let instance = game.instance(size, first, 0.0)?;
        let refusal = |&method: &Method| Some((method, check_size(method, instance.layout()).err()?.message));
        let mut timed_sizes = design.timed_sizes.to_vec();
        if !timed_sizes.contains(&size) {
            timed_sizes.insert(timed_sizes.partition_point(|&timed| timed < size), size);
        }
        Ok(Self {
            game,
            size,
            seeds: (first..).filter(|seed| !design.skipped_seeds.contains(seed)).take(count).collect(),
            sweep: settings.sweep.clone().unwrap_or_else(|| design.sweep.to_vec()),
            refusals: methods.iter().filter_map(refusal).collect(),
            methods,
            timed_sizes,
            paper_size: design.size,
            paper_seeds: (first, count) == (design.first_seed, design.seeds),
            steps: settings.steps,
        })
    }

    /// Seed by seed, so that every plot fills early and the time so far foretells the rest.
    pub(super) fn jobs(&self) -> Vec<Job> {
        let mut jobs = Vec::new();
        for (k, &seed) in self.seeds.iter().enumerate() {
            let job = |method, size, value| Job { game: self.game, size, seed, value, method, steps: self.steps };
            for &value in &self.sweep {
                let able = self.methods.iter().filter(|method| self.refusals.iter().all(|(other, _)| other != *method));
                jobs.extend(able.map(|&method| job(Some(method), self.size, value)));
            }
            if k < TIMED_SEEDS {
                jobs.extend(self.timed_sizes.iter().map(|&size| job(None, size, self.sweep[self.sweep.len() - 1])));
            }
        }
        jobs
    }
}
