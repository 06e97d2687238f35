//! A follower's best replies as a set, drawn against the one other choice that they answer.

use serde::Serialize;

use super::super::Formulas;
use super::graph::{AT_A_JUMP, Domain, Graph, ON_THE_EDGE, State, Window, holding, place_of, spaced, widened};
use crate::equilibrium::respond;
use crate::game::Game;
use crate::model::Frame;
use crate::numerics::trace::{Sample, intervals};
use crate::response::{Replies, tie_width};
use crate::vector::{CompactSort, largest};
use crate::{Error, Result, Within};

/// Choices at which a follower is tried for indifference. A range of replies is at least one of their cells long.
const TRIED_CHOICES: usize = 65;
const OPEN_REACH: f64 = 3.0;
/// Replies nearer than this share of their range are one.
const SAME_REPLY: f64 = 2e-3;

/// Its points are (the other choice, a reply).
#[derive(Debug, Default, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct ReplyGraph {
    /// The lowest reply and the highest.
    pub curve: Graph,
    /// The other choice, and the ends of a range in which every choice is a best reply to it.
    pub ranges: Vec<(f64, f64, f64)>,
}

/// Two followers' best replies to each other.
#[derive(Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct ResponseCurves {
    pub first: ReplyGraph,
    pub second: ReplyGraph,
    /// The ranges of the first's choice and of the second's.
    #[cfg_attr(target_arch = "wasm32", tsify(type = "[[number, number], [number, number]]"))]
    pub window: Window,
}

impl Formulas {
    /// The window holds the equilibrium. Where a follower has no best reply, its curve has a gap.
    pub fn response_curves(&self, strategy: &[f64]) -> Result<ResponseCurves> {
        let refusal = || Error::new("game.followers", "best-response curves need two followers with one variable each");
        self.layout().check_strategy(strategy).within("strategy")?;
        if let Some(stages) = &self.stages {
            return self.first_replies(stages.first_pair().ok_or_else(refusal)?, strategy);
        }
        if (self.layout().followers(), self.layout().profile_len()) != (2, 2) {
            return Err(refusal());
        }
        let mut ranges = self.solver().start_ranges(strategy);
        for response in respond(self, strategy, None).into_iter().filter(|response| response.converged) {
            ranges.iter_mut().zip(response.profile.concat()).for_each(|(range, own)| *range = holding(*range, own));
        }
        let [first, second] = [0, 1].map(|member| self.reaction(member, strategy, ranges[1 - member], ranges[member]));
        Ok(ResponseCurves { first: first?, second: second?, window: (widened(ranges[0]), widened(ranges[1])) })
    }

    /// For two members who move before the others. An open range is drawn to a few times their equilibrium.
    fn first_replies(&self, pair: [usize; 2], strategy: &[f64]) -> Result<ResponseCurves> {
        let (profile, _) = self.followers().solve_conditions(strategy, &self.centre(strategy))?;
        let entries = pair.map(|member| self.layout().range(member).start);
        let ranges = entries.map(|entry| {
            let (lower, upper) = self.model.ranges(strategy)[entry];
            let reach = OPEN_REACH * Some(profile[entry].abs()).filter(|size| *size > ON_THE_EDGE).unwrap_or(1.0);
            let (low, high) = if profile[entry] < 0.0 { (-reach, 0.0) } else { (0.0, reach) };
            let end = |bound: f64, open: f64| if bound.is_finite() { bound } else { open };
            (end(lower, low.min(upper - reach)), end(upper, high.max(lower + reach)))
        });
        let [first, second] = [0, 1].map(|k| {
            let domain =
                Domain { range: ranges[1 - k], is_whole: !self.model.follower_of(pair[1 - k]).whole.is_empty() };
            let (mut faced, mut graph) = (profile.clone(), ReplyGraph::default());
            let traced = domain.trace(&mut |x| {
                let mut reply = [0.0];
                faced[entries[1 - k]] = x;
                self.best_response(pair[k], strategy, &faced, &mut reply).ok()?;
                Some(Sample { x, y: reply[0], allowed: true, witness: Vec::new() })
            });
            graph.curve.add(&traced.stretches);
            graph
        });
        Ok(ResponseCurves { first, second, window: (widened(ranges[0]), widened(ranges[1])) })
    }

    /// One of two followers' replies in `own`, to the other's choices in `across`.
    pub(super) fn reaction(
        &self,
        member: usize,
        strategy: &[f64],
        across: (f64, f64),
        own: (f64, f64),
    ) -> Result<ReplyGraph> {
        let other = self.model.follower_of(1 - member);
        let range = other.bounds().fold(across, |across, (lower, upper)| (across.0.max(lower), across.1.min(upper)));
        let replier = Replier { game: self, member, range: own, state: &|x| (strategy.to_vec(), vec![x; 2]) };
        replier.graph(Domain { range, is_whole: !other.whole.is_empty() })
    }
}

/// A follower with one variable.
pub struct Replier<'a> {
    pub game: &'a Formulas,
    pub member: usize,
    /// Of the choices that are drawn.
    pub range: (f64, f64),
    /// The strategy and the profile that it faces at each value of the other choice.
    pub state: &'a dyn Fn(f64) -> State,
}

impl Replier<'_> {
    /// An error if there is never a best reply.
    pub fn graph(&self, domain: Domain) -> Result<ReplyGraph> {
        let (mut graph, mut failure, same) = (ReplyGraph::default(), None, SAME_REPLY * (self.range.1 - self.range.0));
        let mut is_a_set = false;
        for is_highest in [false, true] {
            if is_highest && !is_a_set {
                break;
            }
            let traced = domain.trace(&mut |x| {
                let best = self.best(x, &[], 0.0).map_err(|error| failure = Some(error)).ok()?;
                let (lowest, highest) = (best.first()?.0, best.last()?.1);
                is_a_set |= highest > lowest;
                let witness = best.into_iter().flat_map(|(low, high)| [low, high]).collect();
                Some(Sample { x, y: if is_highest { highest } else { lowest }, allowed: true, witness })
            });
            graph.curve.add(&traced.stretches);
            let inside = traced.stretches.iter().flat_map(|stretch| match &stretch[..] {
                [_, inside @ .., _] => inside,
                all => all,
            });
            for Sample { x, witness, .. } in inside.filter(|_| !is_highest) {
                let is_drawn = |k: usize, ends: &[f64]| ends[0] == ends[1] && (k == 0 || 2 * k + 2 == witness.len());
                let others = witness.chunks(2).enumerate().filter(|(k, ends)| !is_drawn(*k, ends));
                graph.ranges.extend(others.map(|(_, ends)| (*x, ends[0], ends[1])));
            }
            for jump in &traced.jumps {
                let x = place_of(jump, &self.game.model, &|sample| self.facing(sample.x, sample.y));
                let beside: Vec<f64> = jump.limits.iter().chain(&jump.between).map(|sample| sample.y).collect();
                let best = self.best(x, &beside, AT_A_JUMP).unwrap_or_default();
                let is_new = |range: &(f64, f64, f64)| range.2 > range.1 && !graph.ranges.contains(range);
                let ranges: Vec<_> = best.iter().map(|&(low, high)| (x, low, high)).filter(is_new).collect();
                graph.ranges.extend(ranges);
                let is_taken = |y: &f64| best.iter().any(|(low, high)| (low - same..=high + same).contains(y));
                let limits = jump.limits.iter().map(|limit| limit.y).filter(is_taken);
                let taken = limits.chain(best.iter().flat_map(|&(low, high)| [low, high]));
                graph.curve.mark(x, &taken.collect::<Vec<_>>(), &jump.limits, same);
            }
        }
        failure.filter(|_| graph.curve.stretches.is_empty()).map_or(Ok(graph), Err)
    }

    fn facing(&self, x: f64, own: f64) -> State {
        let (strategy, mut profile) = (self.state)(x);
        profile[self.member] = own;
        (strategy, profile)
    }

    /// The best replies to `x`, as rising intervals. Each of `rivals` counts too, if it loses no more than `slack` units.
    fn best(&self, x: f64, rivals: &[f64], slack: f64) -> Result<Vec<(f64, f64)>> {
        let (model, (strategy, mut profile)) =
            (self.game.solver(), self.facing(x, self.range.0.midpoint(self.range.1)));
        let (follower, unit) = (model.follower_of(self.member), model.units().followers.payoffs[self.member]);
        let (mut replies, mut reply) = (Replies::listing_ties(model, &strategy), [0.0]);
        replies.frame.load(&profile);
        replies.reply_of(self.member, &profile, &mut reply)?;
        let tied = replies.responders[model.roles[self.member]].tied_replies().flatten();
        let mut peaks: Vec<f64> = reply.into_iter().chain(tied).collect();
        let mut frame = Frame::new(model, &strategy, &profile);
        let mut earned = |own: f64| {
            profile[self.member] = own;
            frame.load(&profile);
            frame.enter(self.member, &profile);
            (frame.value(&follower.objective) / unit, frame.allows(self.member, slack.max(ON_THE_EDGE)))
        };
        let most = largest(peaks.iter().map(|&peak| earned(peak).0));
        let mut is_best = |own: f64| matches!(earned(own), (value, true) if value >= most - slack - tie_width(most));
        peaks.extend(rivals.iter().filter(|&&rival| is_best(rival)));
        let (width, tried) = (self.range.1 - self.range.0, spaced(self.range, TRIED_CHOICES));
        let mut best = if follower.whole.is_empty() { intervals(&tried, &mut is_best) } else { Vec::new() };
        best.retain(|(low, high)| high - low >= width / (TRIED_CHOICES - 1) as f64);
        for peak in peaks {
            if best.iter().all(|(low, high)| (low - peak).max(peak - high) > SAME_REPLY * width) {
                best.push((peak, peak));
            }
        }
        best.order_by(|a, b| a.0.total_cmp(&b.0));
        Ok(best)
    }
}
