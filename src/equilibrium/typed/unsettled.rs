//! Why typed followers do not settle.

use super::Nash;
use crate::response::Replies;
use crate::vector::{distance, largest};

/// The followers are watched for so many short steps, to see why they do not settle.
const WATCHED_STEPS: usize = 200;
/// The share of the way to their replies that one of those goes.
const WATCHED_SHARE: f64 = 0.02;
/// A reply jumps if it moves this many times as far as the choices that it answers.
const JUMP: f64 = 10.0;
/// A change below this share of its unit is hardly one.
const HARDLY: f64 = 1e-3;

impl Nash {
    /// A sentence on what keeps them moving near `profile`.
    pub fn why_unsettled(&self, strategy: &[f64], profile: &[f64]) -> Option<String> {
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
}

/// To three digits.
fn rounded(values: &[f64]) -> Vec<f64> {
    values.iter().map(|&value| format!("{value:.2e}").parse().unwrap_or(value)).collect()
}
