//! All of a typed game's players as one, who makes every choice and earns the sum of their payoffs.

use super::{Follower, Model, Seat, Slots};
use crate::formula::{Comparison, Formula};
use crate::game::Layout;
use crate::{Error, Result};

/// With each of several like followers counted.
const MAX_VARIABLES: usize = 100;
const MAX_OPERATIONS: usize = 50_000;

impl Model {
    /// A game whose one follower chooses this one's strategy and profile, end to end, under everyone's constraints. Its
    /// leader chooses nothing, and likes choices near to `favourite`. A leader that only keeps the score is no player.
    pub fn merged(&self, favourite: &dyn Fn(usize) -> f64) -> Result<Self> {
        let (leading, members) = (self.slots.leading, 0..self.layout.followers());
        let count = leading + self.layout.profile_len();
        if count > MAX_VARIABLES {
            return Err(Error::plain(format!("they have {count} variables, and the limit is {MAX_VARIABLES}")));
        }
        let mut writer = Writer { game: self, sums: Vec::new(), operations_left: MAX_OPERATIONS };
        for sum in &self.slots.sums {
            let terms = self.followers[sum.family].members().map(|member| writer.written(&sum.term, member));
            let total = total(terms.collect::<Result<_>>()?);
            writer.sums.push(total);
        }
        let (mut payoffs, mut constraints) = (Vec::new(), Vec::new());
        let mut names = self.slots.names[..leading].to_vec();
        let mut bounds: Vec<_> = (0..leading).map(|k| (self.layout.lower()[k], self.layout.upper()[k])).collect();
        if leading > 0 {
            payoffs.push(writer.written(&self.objective, 0)?);
        }
        for relation in &self.relations {
            constraints.push((writer.written(&relation.excess(), 0)?, relation.comparison == Comparison::Equal));
        }
        for (excess, equality) in &self.shared {
            constraints.push((writer.written(excess, 0)?, *equality));
        }
        for member in members {
            let follower = self.follower_of(member);
            let mut written = |formula: &Formula| writer.written(&follower.in_totals(formula, &self.slots), member);
            payoffs.push(written(&follower.objective)?);
            for own in follower.constraints.iter().filter(|constraint| constraint.shared.is_none()) {
                constraints.push((written(&own.excess)?, own.equality));
            }
            names.extend_from_slice(&self.slots.names[follower.own.clone()]);
            bounds.extend(follower.bounds());
        }
        let slots = Slots { leading: 0, names, sums: Vec::new() };
        let seat = Seat { name: "the group".into(), own: 0..count, count: 1, first_member: 0, is_family: false };
        let mut group = Follower::new(seat, &slots, Vec::new(), &bounds, self.whole_columns(), &total(payoffs));
        constraints.iter().for_each(|(excess, equality)| group.constrain(&slots, excess, *equality, None));
        let offsets = (0..count).map(|k| Formula::input(k).minus(&Formula::number(favourite(k))));
        let nearness = total(offsets.map(|offset| offset.times(&offset)).collect()).negated();
        Ok(Self::new(Layout::new([count], [], 0), slots, (nearness, Vec::new()), vec![group], Vec::new()))
    }
}

fn total(terms: Vec<Formula>) -> Formula {
    terms.into_iter().reduce(|sum, term| sum.plus(&term)).unwrap_or_else(|| Formula::number(0.0))
}

/// Writes formulas with one input for each member's variable, and with their sums written out.
struct Writer<'a> {
    game: &'a Model,
    sums: Vec<Formula>,
    operations_left: usize,
}

impl Writer<'_> {
    fn written(&mut self, formula: &Formula, member: usize) -> Result<Formula> {
        let game @ Model { slots, layout, .. } = self.game;
        let in_sums: usize = formula.inputs().filter_map(|slot| slots.sum_at(slot)).map(|k| self.sums[k].size()).sum();
        self.operations_left = (self.operations_left.checked_sub(formula.size() + in_sums))
            .ok_or_else(|| Error::plain(format!("their formulas come to over {MAX_OPERATIONS} operations")))?;
        Ok(formula.substituted(&|slot| match slots.sum_at(slot) {
            Some(sum) => Some(self.sums[sum].clone()),
            None if slot < slots.leading => None,
            None if slot == slots.number() => {
                Some(Formula::number((member + 1 - game.follower_of(member).first_member) as f64))
            }
            None => {
                let (owner, place) = game.owner_of(slot, member);
                Some(Formula::input(slots.leading + layout.range(owner).start + place))
            }
        }))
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
