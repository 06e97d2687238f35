//! Who may use what, where some followers stand for several.

use std::ops::Range;

use super::data::Lists;
use crate::error::{entries, quoted};
use crate::formula::{Comparison, Formula, Relation};
use crate::model::{Follower, Seat, Slots, Sum};
use crate::{Error, Result, Within};

/// The players' variables, as declared.
#[derive(Default)]
pub struct Declared {
    pub names: Vec<String>,
    pub bounds: Vec<(f64, f64)>,
    /// The slots of the whole numbers.
    pub whole: Vec<usize>,
}

/// A player's formulas.
pub struct Typed {
    /// To be maximised.
    pub objective: Formula,
    pub sense: f64,
    pub field: &'static str,
    pub constraints: Vec<Relation>,
}

impl Typed {
    pub fn nobody() -> Self {
        Self { objective: Formula::number(0.0), sense: 1.0, field: "", constraints: Vec::new() }
    }
}

/// With whether it is an equation.
pub fn excess(relation: &Relation) -> (Formula, bool) {
    (relation.excess(), relation.comparison == Comparison::Equal)
}

pub struct Scope<'a> {
    pub slots: Slots,
    declared: &'a Declared,
    seats: &'a [Seat],
}

impl<'a> Scope<'a> {
    pub fn new(
        leading: usize,
        declared: &'a Declared,
        seats: &'a [Seat],
        lists: &Lists,
        terms: Vec<Formula>,
    ) -> Result<Self> {
        let (names, lists) = (declared.names.clone(), lists.values().cloned().collect());
        let mut scope = Self { slots: Slots { leading, names, lists, sums: Vec::new() }, declared, seats };
        for term in terms {
            let mut families: Vec<usize> = term.inputs().filter_map(|slot| scope.family_of(slot)).collect();
            if families.is_empty() {
                families.extend((0..seats.len()).filter(|&k| seats[k].is_family));
            }
            if families.iter().any(|&family| family != families[0]) {
                return Err(Error::new(
                    "followers",
                    "each sum must hold the variables of exactly one follower that has a count",
                ));
            }
            scope.slots.sums.push(Sum { family: families[0], term });
        }
        Ok(scope)
    }

    fn family_of(&self, slot: usize) -> Option<usize> {
        self.seats.iter().position(|seat| seat.is_family && seat.own.contains(&slot))
    }

    pub fn check(&self, typed: &Typed, owner: Option<usize>) -> Result<()> {
        self.check_formula(&typed.objective, owner).within(typed.field)?;
        let mut constraints = typed.constraints.iter().enumerate();
        constraints.try_for_each(|(c, relation)| {
            self.check_formula(&relation.excess(), owner).within(format_args!("constraints[{c}]"))
        })
    }

    pub fn check_formula(&self, formula: &Formula, owner: Option<usize>) -> Result<()> {
        for slot in formula.inputs() {
            if self.family_of(slot).is_some_and(|family| Some(family) != owner) {
                let name = &self.slots.names[slot];
                return Err(Error::plain(format!(
                    "uses {}, which each of several like followers has; write sum({name})",
                    quoted(name)
                )));
            }
            if self.slots.traits().contains(&slot) && !owner.is_some_and(|owner| self.seats[owner].is_family) {
                return Err(Error::plain(
                    "uses i, which has a meaning only inside sum or for a follower that has a count",
                ));
            }
        }
        Ok(())
    }

    /// Refuses a list that does not have one entry for each of the like followers who read their own from it.
    pub fn check_lists(&self, lists: &Lists, followers: &[Follower]) -> Result<()> {
        for (k, follower) in followers.iter().enumerate() {
            let terms = self.slots.sums.iter().filter(|sum| sum.family == k).map(|sum| &sum.term);
            let read: Vec<usize> = follower.formulas().chain(terms).flat_map(Formula::inputs).collect();
            for (slot, (name, list)) in self.slots.traits().skip(1).zip(lists) {
                if list.len() != follower.count && read.contains(&slot) {
                    let message = format!(
                        "the list {name} has {}, but {name}[i] needs one for each {}, and there are {}; add or remove its entries",
                        entries(list.len()),
                        follower.name,
                        follower.count
                    );
                    return Err(Error::new(format!("lists.{name}"), message));
                }
            }
        }
        Ok(())
    }

    /// Whether a formula changes with a follower's choice, directly or through sums.
    fn depends(&self, formula: &Formula, own: &Range<usize>) -> bool {
        let mut moved = Vec::new();
        let reads = |formula: &Formula, moved: &[bool]| {
            formula.inputs().any(|slot| own.contains(&slot) || self.slots.sum_at(slot).is_some_and(|k| moved[k]))
        };
        self.slots.sums.iter().for_each(|sum| moved.push(reads(&sum.term, &moved)));
        reads(formula, &moved)
    }

    pub fn follower(&self, k: usize, typed: &Typed, shared: &[(Formula, bool)]) -> Result<Follower> {
        let seat = &self.seats[k];
        // One that no follower moves is still a limit on the leader, so the first holds it.
        let binds = |excess: &Formula| {
            self.depends(excess, &seat.own)
                || (k == 0 && self.seats.iter().all(|other| !self.depends(excess, &other.own)))
        };
        let mut constraints: Vec<_> = typed.constraints.iter().map(|relation| (excess(relation), None)).collect();
        constraints.extend(
            shared.iter().enumerate().filter(|(_, (excess, _))| binds(excess)).map(|(c, row)| (row.clone(), Some(c))),
        );
        let mut own_sums = Vec::new();
        for slot in constraints.iter().flat_map(|((excess, _), _)| excess.inputs()).chain(typed.objective.inputs()) {
            let Some(index) = self.slots.sum_at(slot) else { continue };
            let Sum { family, term } = &self.slots.sums[index];
            let common =
                term.substituted(&|slot| (*family == k && seat.own.contains(&slot)).then(|| Formula::number(0.0)));
            if self.depends(&common, &seat.own) {
                return Err(Error::plain(
                    "has a sum in which every term depends on this follower's own choice; take that factor outside, as in P sum(q)",
                ));
            }
            if *family == k && !own_sums.contains(&index) {
                own_sums.push(index);
            }
        }
        let whole = self
            .declared
            .whole
            .iter()
            .filter(|slot| seat.own.contains(slot))
            .map(|slot| slot - seat.own.start)
            .collect();
        let mut follower = Follower::new(
            seat.clone(),
            &self.slots,
            own_sums,
            &self.declared.bounds[seat.own.clone()],
            whole,
            &typed.objective,
        );
        follower.sense = typed.sense;
        constraints
            .into_iter()
            .for_each(|((excess, equality), shared)| follower.constrain(&self.slots, &excess, equality, shared));
        Ok(follower)
    }
}
