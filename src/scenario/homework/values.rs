//! The numbers of one outcome by name, and a question's formula worked out from them.

use std::collections::BTreeMap;

use serde::Serialize;

use crate::Result;
use crate::formula::{Formula, Names, Workspace};

/// Numbers that differ by less than this share are the same but for the solver's rounding.
const SAME: f64 = 2e-6;
const MOST_NOISE: f64 = 0.01;
/// A list offers a name for this many of its entries.
const MOST_NUMBERED: usize = 200;

/// A name that a formula may use.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Offered {
    pub name: String,
    pub meaning: String,
    pub role: Role,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "lowercase")]
pub enum Role {
    /// It may be varied.
    Parameter,
    /// A part of the leader's move. It may be given.
    Move,
    Reply,
    Result,
}

#[derive(Clone, Default)]
pub struct Values {
    pub offered: Vec<Offered>,
    names: Names,
    /// For each variable: its value, or that of each of several like followers.
    inputs: Vec<Vec<f64>>,
    lists: Vec<Vec<f64>>,
    /// The number of like followers that a sum goes over, if its term does not tell.
    members: Option<usize>,
}

impl Values {
    /// A name that is taken keeps its first meaning.
    pub fn add_each(&mut self, name: &str, meaning: &str, values: Vec<f64>, role: Role) {
        if self.names.add_variable(name).is_ok() {
            self.inputs.push(values);
            self.offered.push(Offered { name: name.into(), meaning: meaning.into(), role });
        }
    }

    pub fn add(&mut self, name: &str, meaning: &str, value: f64) {
        self.add_each(name, meaning, vec![value], Role::Result);
    }

    /// `stem` and `meaning` each get an entry's number, from 1.
    pub fn add_list(&mut self, stem: &str, meaning: &str, values: &[f64], role: Role) {
        for (k, &value) in (1..=MOST_NUMBERED).zip(values) {
            self.add_each(&format!("{stem}{k}"), &format!("{meaning} {k}"), vec![value], role);
        }
    }

    /// One of a typed game's lists.
    pub fn add_data(&mut self, name: &str, entries: &[f64]) {
        if self.names.add_list(name, entries).is_ok() {
            self.lists.push(entries.into());
            let meaning = format!("the first entry of the list {name}");
            self.offered.push(Offered { name: format!("{name}[1]"), meaning, role: Role::Result });
        }
    }

    pub fn define(&mut self, definitions: &BTreeMap<String, String>) {
        for (name, text) in definitions {
            if self.names.add_definition(name, text).is_ok() {
                self.offered.push(Offered { name: name.clone(), meaning: text.clone(), role: Role::Result });
            }
        }
    }

    pub fn allow_sums(&mut self, members: usize) {
        self.members = Some(members);
    }

    /// NaN where it is undefined, or differs between like followers. An error if it cannot be read.
    pub fn of(&self, text: &str) -> Result<f64> {
        let mut names = self.names.clone();
        self.members.iter().for_each(|_| names.allow_sums());
        let (formula, work) = (Formula::parse(text, &names)?, &mut Workspace::default());
        let mut inputs: Vec<f64> = self.inputs.iter().map(|values| common(values)).collect();
        inputs.resize(inputs.len() + 1 + self.lists.len(), f64::NAN);
        for term in names.into_sums() {
            let lengths = term.inputs().filter_map(|input| Some(self.inputs.get(input)?.len()));
            let (count, mut own) = (lengths.max().filter(|&count| count > 1).or(self.members), inputs.clone());
            let of_member = |member: usize| {
                for input in term.inputs().filter(|&input| input < self.inputs.len()) {
                    own[input] = self.inputs[input].get(member).copied().unwrap_or(inputs[input]);
                }
                own[self.inputs.len()] = (member + 1) as f64;
                for (entry, list) in own[self.inputs.len() + 1..].iter_mut().zip(&self.lists) {
                    *entry = list.get(member).copied().unwrap_or(f64::NAN);
                }
                term.value(&own, work)
            };
            let total = (0..count.unwrap_or(0)).map(of_member).sum();
            inputs.push(total);
        }
        let value = formula.value(&inputs, work);
        // What rounding leaves of 0 changes sign when an input moves by its own error.
        let mut moved = |input: usize, by: f64| {
            let mut inputs = inputs.clone();
            inputs[input] *= 1.0 + by;
            formula.value(&inputs, work)
        };
        let is_noise =
            value.abs() < MOST_NOISE && formula.inputs().any(|input| moved(input, SAME) * moved(input, -SAME) < 0.0);
        Ok(if is_noise { 0.0 } else { tidied(value) })
    }
}

/// The short decimal that a value is, but for the solver's rounding, so that a formula can compare two of them.
fn tidied(value: f64) -> f64 {
    let short: f64 = format!("{value:.3e}").parse().unwrap_or(value);
    if (value - short).abs() <= SAME * value.abs() { short + 0.0 } else { value }
}

fn common(values: &[f64]) -> f64 {
    let first = values.first().copied().unwrap_or(f64::NAN);
    if values.iter().all(|value| (value - first).abs() <= SAME * first.abs()) { tidied(first) } else { f64::NAN }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_formula_sees_through_the_solvers_rounding() {
        let mut values = Values::default();
        values.add_list("q", "", &[48.000_000_1, 47.999_999_9, 1.0 / 3.0, 2.0 / 3.0 + 1e-9, 1e-5], Role::Reply);
        let found = ["if(q1 > q2, 2, 1)", "q4 - 2 q3", "q1", "q5"].map(|text| values.of(text).unwrap());
        assert_eq!(found, [1.0, 0.0, 48.0, 1e-5]);
    }

    #[test]
    fn like_followers_have_one_value_only_where_they_agree() {
        let mut values = Values::default();
        values.add_each("q", "", vec![2.0; 3], Role::Reply);
        values.add_each("e", "", vec![1.0, 2.0, 4.0], Role::Reply);
        values.allow_sums(3);
        assert_eq!(["q", "sum(i e) + sum(q)"].map(|text| values.of(text).unwrap()), [2.0, 23.0]);
        assert!(values.of("e").unwrap().is_nan());
    }
}
