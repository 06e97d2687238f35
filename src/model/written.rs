//! A typed game's formulas with their sums written out, over one input for each entry of the strategy and the profile.

use super::Model;
use crate::formula::{Comparison, Formula};
use crate::{Error, Result};

/// With each of several like followers counted.
const MAX_OPERATIONS: usize = 50_000;

/// One player's formulas.
#[derive(Clone)]
pub struct Written {
    /// To be maximised.
    pub payoff: Formula,
    /// Each one's excess, and whether it is an equation.
    pub constraints: Vec<(Formula, bool)>,
}

impl Written {
    pub fn map(&self, change: &dyn Fn(&Formula) -> Formula) -> Self {
        let constraints = self.constraints.iter().map(|(excess, equality)| (change(excess), *equality));
        Self { payoff: change(&self.payoff), constraints: constraints.collect() }
    }
}

pub struct WrittenOut {
    pub leader: Written,
    pub members: Vec<Written>,
    pub shared: Vec<(Formula, bool)>,
    /// One of each for every input.
    pub names: Vec<String>,
    pub bounds: Vec<(f64, f64)>,
}

impl Model {
    pub fn written_out(&self) -> Result<WrittenOut> {
        let mut writer = Writer { game: self, sums: Vec::new(), operations_left: MAX_OPERATIONS };
        for sum in &self.slots.sums {
            let terms = self.followers[sum.family].members().map(|member| writer.written(&sum.term, member));
            let total = Formula::total(terms.collect::<Result<_>>()?);
            writer.sums.push(total);
        }
        let mut all = WrittenOut {
            leader: Written { payoff: writer.written(&self.objective, 0)?, constraints: Vec::new() },
            members: Vec::new(),
            shared: Vec::new(),
            names: self.slots.names[..self.slots.leading].to_vec(),
            bounds: self.layout.lower().iter().copied().zip(self.layout.upper().iter().copied()).collect(),
        };
        for relation in &self.relations {
            let excess = writer.written(&relation.excess(), 0)?;
            all.leader.constraints.push((excess, relation.comparison == Comparison::Equal));
        }
        for (excess, equality) in &self.shared {
            all.shared.push((writer.written(excess, 0)?, *equality));
        }
        for member in 0..self.layout.followers() {
            let follower = self.follower_of(member);
            let mut written = |formula: &Formula| writer.written(&follower.in_totals(formula, &self.slots), member);
            let (payoff, mut constraints) = (written(&follower.objective)?, Vec::new());
            for own in follower.constraints.iter().filter(|constraint| constraint.shared.is_none()) {
                constraints.push((written(&own.excess)?, own.equality));
            }
            all.members.push(Written { payoff, constraints });
            all.names.extend_from_slice(&self.slots.names[follower.own.clone()]);
            all.bounds.extend(follower.bounds());
        }
        Ok(all)
    }
}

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
            None if slots.traits().contains(&slot) => Some(Formula::number(game.trait_of(slot, member))),
            None => {
                let (owner, place) = game.owner_of(slot, member);
                Some(Formula::input(slots.leading + layout.range(owner).start + place))
            }
        }))
    }
}
