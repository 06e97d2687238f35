//! All followers' best responses at one strategy.

use super::best_response::BestResponder;
use super::maxima::tie_width;
use crate::game::relative_distance;
use crate::model::{Frame, Model};
use crate::{Error, Result};

/// What each member adds to the rounding of a total, as a gain in the payoff's unit.
const SLIVER: f64 = 1e-13;

pub struct Replies<'a> {
    game: &'a Model,
    pub frame: Frame<'a>,
    /// One for each follower as written.
    pub responders: Vec<BestResponder<'a>>,
}

/// What one follower would do instead.
pub struct Deviation {
    pub member: usize,
    pub reply: Vec<f64>,
    pub gain: f64,
    /// Whether the gain is more than a tie.
    pub tempting: bool,
}

impl<'a> Replies<'a> {
    pub fn new(game: &'a Model, strategy: &[f64]) -> Self {
        Self {
            game,
            frame: Frame::empty(game, strategy),
            responders: (0..game.followers.len()).map(|index| BestResponder::new(game, index)).collect(),
        }
    }

    /// The same, but slower, since it keeps every tied choice of whole numbers.
    pub fn listing_ties(game: &'a Model, strategy: &[f64]) -> Self {
        let mut replies = Self::new(game, strategy);
        replies.responders.iter_mut().for_each(|responder| responder.lists_ties = true);
        replies
    }

    /// The known best replies of one member to a profile.
    pub fn tied_with(&mut self, member: usize, profile: &[f64]) -> Vec<Vec<f64>> {
        self.frame.load(profile);
        let found = self.reply_of(member, profile, &mut vec![0.0; self.game.layout.range(member).len()]);
        found.map_or(Vec::new(), |()| self.responders[self.game.roles[member]].tied_replies().collect())
    }

    /// To the profile that the frame has loaded.
    pub fn reply_of(&mut self, member: usize, profile: &[f64], reply: &mut [f64]) -> Result<()> {
        self.frame.enter(member, profile);
        self.responders[self.game.roles[member]].reply(&self.frame.inputs, reply)
    }

    pub fn all(&mut self, profile: &[f64], replies: &mut [f64]) -> Result<()> {
        self.frame.load(profile);
        self.game
            .layout
            .ranges()
            .enumerate()
            .try_for_each(|(member, own)| self.reply_of(member, profile, &mut replies[own]))
    }

    /// The followers reply in turn. Returns how far they moved. One whom the others leave no choice waits for its next
    /// turn, and the error comes at the end.
    pub fn sweep(&mut self, profile: &mut [f64]) -> Result<f64> {
        let (game, before, mut failure) = (self.game, profile.to_vec(), None);
        for (index, follower) in game.followers.iter().enumerate() {
            if index == 0 || !game.slots.sums.is_empty() {
                self.frame.load(profile);
            }
            let mut reply = vec![0.0; follower.own.len()];
            for member in follower.members() {
                match self.reply_of(member, profile, &mut reply) {
                    Ok(()) => profile[game.layout.range(member)].copy_from_slice(&reply),
                    Err(error) if follower.is_coupled() => failure = failure.or(Some(error)),
                    Err(error) => return Err(error),
                }
                self.frame.update(member, profile);
            }
        }
        failure.map_or_else(|| Ok(relative_distance(game.follower_units(), &before, profile)), Err)
    }

    /// That of the follower who gains most by deviating alone, among any who are tempted.
    pub fn best_deviation(&mut self, profile: &[f64]) -> Result<Deviation> {
        let (game, mut reply) = (self.game, Vec::new());
        let mut best = Deviation { member: 0, reply: Vec::new(), gain: 0.0, tempting: false };
        // Rounding in a crowd's total leaves a sliver of room under a shared constraint, and each member would take it.
        let sliver = if game.shared.is_empty() { 0.0 } else { SLIVER * game.layout.followers() as f64 };
        self.frame.load(profile);
        for (member, own) in game.layout.ranges().enumerate() {
            let (follower, unit) = (game.follower_of(member), game.units().followers.payoffs[member]);
            reply.resize(own.len(), 0.0);
            self.reply_of(member, profile, &mut reply)?;
            let earned = self.frame.value(&follower.objective);
            self.frame.inputs[follower.own.clone()].copy_from_slice(&reply);
            let gain = self.frame.value(&follower.objective) - earned;
            self.frame.inputs[follower.own.clone()].copy_from_slice(&profile[own]);
            if !gain.is_finite() {
                return Err(Error::plain(format!(
                    "{}'s payoff is undefined where the followers end up",
                    follower.name
                )));
            }
            let tempting = gain > unit * (tie_width(earned / unit) + sliver);
            if (tempting, gain) > (best.tempting, best.gain) {
                best = Deviation { member, reply: reply.clone(), gain, tempting };
            }
        }
        Ok(best)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::games::formula::tests::{model, player, taxed_market};

    #[test]
    fn the_follower_who_gains_most_is_named_with_its_gain() {
        // Against 3 the best is 3, which earns 9 rather than 5. The other firm would gain only 1.
        let deviation = Replies::new(&taxed_market(2), &[3.0]).best_deviation(&[3.0, 1.0]).unwrap();
        assert!(deviation.member == 1 && deviation.tempting);
        assert!((deviation.reply[0] - 3.0).abs() < 1e-9 && (deviation.gain - 4.0).abs() < 1e-9);
        assert!(!Replies::new(&taxed_market(2), &[3.0]).best_deviation(&[3.0, 3.0]).unwrap().tempting);
    }

    #[test]
    fn ties_are_listed_on_both_sides_of_a_jump() {
        let game = model(player("x", 1.0, "y"), &[player("y", 8.0, "y - y^2/2 + if(y >= 3, 2, 0)")]);
        let tied = Replies::listing_ties(&game, &[0.0]).tied_with(0, &[0.0]).concat();
        let is_near = |reply: f64, wanted: f64| (reply - wanted).abs() < 1e-6;
        assert!([1.0, 3.0].iter().all(|&wanted| tied.iter().any(|&reply| is_near(reply, wanted))), "{tied:?}");
        assert!(tied.iter().all(|&reply| is_near(reply, 1.0) || is_near(reply, 3.0)), "{tied:?}");
    }
}
