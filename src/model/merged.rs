//! All of a typed game's players as one, who makes every choice and earns the sum of their payoffs.

use super::written::WrittenOut;
use super::{Follower, Model, Seat, Slots};
use crate::formula::Formula;
use crate::game::Layout;
use crate::{Error, Result};

/// With each of several like followers counted.
const MAX_VARIABLES: usize = 100;

impl Model {
    /// A game whose one follower chooses this one's strategy and profile, end to end, under everyone's constraints. Its
    /// leader chooses nothing, and likes choices near to `favourite`. A leader that only keeps the score is no player.
    pub fn merged(&self, favourite: &dyn Fn(usize) -> f64) -> Result<Self> {
        let count = self.slots.leading + self.layout.profile_len();
        if count > MAX_VARIABLES {
            return Err(Error::plain(format!("they have {count} variables, and the limit is {MAX_VARIABLES}")));
        }
        let WrittenOut { leader, members, shared, names, bounds } = self.written_out()?;
        let mut payoffs = Vec::from_iter((self.slots.leading > 0).then_some(leader.payoff));
        let mut constraints = [leader.constraints, shared].concat();
        for (member, written) in members.into_iter().enumerate() {
            payoffs.extend((!self.follower_of(member).is_later_move).then_some(written.payoff));
            constraints.extend(written.constraints);
        }
        let (slots, seat) = (Slots { names, ..Slots::default() }, Seat::single("the group", 0..count, 0));
        let mut group =
            Follower::new(seat, &slots, Vec::new(), &bounds, self.whole_columns(), &Formula::total(payoffs));
        constraints.iter().for_each(|(excess, equality)| group.constrain(&slots, excess, *equality, None));
        let offsets = (0..count).map(|k| Formula::input(k).minus(&Formula::number(favourite(k))));
        let nearness = Formula::total(offsets.map(|offset| offset.times(&offset)).collect()).negated();
        Ok(Self::new(Layout::new([count], [], 0), slots, (nearness, Vec::new()), vec![group], Vec::new()))
    }
}

#[cfg(test)]
mod tests {
    use crate::games::formula::tests::taxed_market;

    #[test]
    fn the_group_earns_what_its_players_do_between_them() {
        let (game, choices) = (taxed_market(3), [2.0, 1.0, 2.0, 3.0]);
        let apart =
            game.outcome(&[2.0], &choices[1..]).objective + game.payoffs(&[2.0], &choices[1..]).iter().sum::<f64>();
        assert_eq!((game.merged(&|_| 0.0).unwrap().payoff(0, &[], &choices), apart), (36.0, 36.0));
    }

    #[test]
    fn a_large_group_is_refused() {
        let refusal = taxed_market(100).merged(&|_| 0.0).err().unwrap();
        assert_eq!(refusal.message, "they have 101 variables, and the limit is 100");
    }
}
