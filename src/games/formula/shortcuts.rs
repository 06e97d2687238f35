//! What a typed game does by its own means.

use super::Formulas;
use super::branching::Tree;
use super::replies::Replies;
use super::sensitivity::Sensitivity;
use crate::Result;
use crate::game::{Game, Linearised, Proof, Shortcuts};
use crate::vector::{distance, largest};

/// The followers are watched for so many short steps, to see why they do not settle.
const WATCHED_STEPS: usize = 200;
/// The share of the way to their replies that one of those goes.
const WATCHED_SHARE: f64 = 0.02;
/// A reply jumps if it moves this many times as far as the choices that it answers.
const JUMP: f64 = 10.0;
/// A change below this share of its unit is hardly one.
const HARDLY: f64 = 1e-3;
/// Random starts that must agree: this over the squared number of followers.
const AGREEING_STARTS: usize = 1024;
const LEAST_AGREEING_STARTS: usize = 4;

impl Shortcuts for Formulas {
    fn settle(&self, strategy: &[f64], start: &[f64]) -> Option<Result<(Vec<f64>, bool)>> {
        self.needs_newton().then(|| self.solve_directly(strategy, start))
    }

    fn regret(&self, strategy: &[f64], profile: &[f64]) -> Result<f64> {
        Ok(Replies::new(self, strategy).best_deviation(profile)?.gain)
    }

    fn break_ties(&self, strategy: &[f64], profile: &[f64], sign: f64) -> Option<Vec<f64>> {
        self.extreme_tie(strategy, profile, sign)
    }

    fn prove(&self, strategy: &[f64], profile: &[f64], regret: f64) -> Proof {
        self.prove_replies(strategy, profile, regret)
    }

    fn is_local_optimum(&self, strategy: &[f64], profile: &[f64], radii: &[f64], gain: f64) -> bool {
        Tree::new(self)
            .is_some_and(|mut tree| self.is_smooth() && tree.rules_out_neighbours(strategy, profile, radii, gain))
    }

    fn linearise(&self, strategy: &[f64], profile: &[f64]) -> Option<Box<dyn Linearised>> {
        let point = self.is_beyond_polytopes().then(|| self.with_multipliers(strategy, profile))?;
        Some(Box::new(Sensitivity::new(self.conditions(), &point, &self.conditions().sides(&point))))
    }

    fn is_beyond_polytopes(&self) -> bool {
        let plain = self.followers.iter().all(|follower| follower.whole.is_empty() && !follower.is_curved());
        !plain || self.is_coupled() || self.has_families() || !self.shared.is_empty()
    }

    fn prices(&self, strategy: &[f64], profile: &[f64]) -> Vec<f64> {
        if self.shared.is_empty() {
            Vec::new()
        } else {
            self.with_multipliers(strategy, profile)[self.conditions().prices.clone()].to_vec()
        }
    }

    fn why_unsettled(&self, strategy: &[f64], profile: &[f64]) -> Option<String> {
        let (mut replies, mut profile) = (Replies::new(self, strategy), profile.to_vec());
        let deviation = replies.best_deviation(&profile).ok().filter(|_| self.layout.followers() > 1)?;
        let (follower, unit) =
            (self.follower_of(deviation.member), largest(self.units().followers.variables.iter().copied()));
        if distance(&deviation.reply, &profile[self.layout.range(deviation.member)]) < HARDLY * unit
            && deviation.gain > HARDLY * self.scales().payoff
        {
            let (name, gain) = (&follower.name, rounded(&[deviation.gain])[0]);
            return Some(format!(
                "The followers close in on a point where the payoff of {name} jumps: the least change gains it {gain}. There may be no equilibrium without mixing."
            ));
        }
        let (mut reply, mut last) = (profile.clone(), None::<(Vec<f64>, f64)>);
        for _ in 0..WATCHED_STEPS.min(100_000 / profile.len()) {
            replies.all(&profile, &mut reply).ok()?;
            if let Some((before, step)) = &last {
                let jumps = |own: &std::ops::Range<usize>| {
                    distance(&before[own.clone()], &reply[own.clone()]) > (JUMP * step).max(HARDLY * unit)
                };
                if let Some((member, own)) = self.layout.ranges().enumerate().find(|(_, own)| jumps(own)) {
                    let follower = self.follower_of(member);
                    let [from, to] = [before, &reply]
                        .map(|replies| self.slots.describe(follower.own.start, &rounded(&replies[own.clone()])));
                    return Some(format!(
                        "The best response of {} jumps from {from} to {to} when the others hardly move, so there may be no equilibrium without mixing.",
                        follower.name
                    ));
                }
            }
            last = Some((reply.clone(), WATCHED_SHARE * distance(&profile, &reply)));
            profile.iter_mut().zip(&reply).for_each(|(own, reply)| *own += WATCHED_SHARE * (reply - *own));
        }
        Some("The best responses keep moving, and Newton's method finds no point at which they all hold.".into())
    }

    fn agreeing_starts(&self) -> usize {
        (AGREEING_STARTS / self.layout.followers().pow(2)).max(LEAST_AGREEING_STARTS)
    }
}

/// To three digits.
fn rounded(values: &[f64]) -> Vec<f64> {
    values.iter().map(|&value| format!("{value:.2e}").parse().unwrap_or(value)).collect()
}
