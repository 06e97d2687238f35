//! The formula game as a scenario holds it.

use std::ops::Range;
use std::rc::Rc;

use serde::{Deserialize, Serialize};

use super::{Follower, Formulas};
use crate::error::quoted;
use crate::formula::{Comparison, Formula, Names, Relation};
use crate::games::GameData;
use crate::input::check::{self, Sign};
use crate::input::limits::NAME_CHARS;
use crate::input::number::Parameters;
use crate::{Error, Game, Result, Within};

/// The most variables, the most constraints and the most parameters, each over all players.
pub const MAX_ITEMS: usize = 500;

/// A game that is typed as formulas.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(deny_unknown_fields)]
pub struct FormulaGame {
    /// Named numbers that any formula may use.
    #[serde(default)]
    #[cfg_attr(target_arch = "wasm32", tsify(type = "Record<string, number>"))]
    pub parameters: Parameters,
    pub leader: Player,
    pub followers: Vec<Player>,
}

/// The leader or a follower of a formula game.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(deny_unknown_fields)]
pub struct Player {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    pub variables: Vec<Variable>,
    pub maximize: String,
    /// Relations such as "x + y <= 1". A follower's are linear in its own variables.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub constraints: Vec<String>,
}

/// A number that a player chooses. A bound that is left out is infinite.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(deny_unknown_fields)]
pub struct Variable {
    pub name: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub min: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max: Option<f64>,
}

impl GameData for FormulaGame {
    fn build(&self) -> Result<Rc<dyn Game>> {
        Ok(Rc::new(self.compile()?))
    }
}

impl FormulaGame {
    pub fn compile(&self) -> Result<Formulas> {
        let players = || [&self.leader].into_iter().chain(&self.followers);
        check::count("followers", self.followers.len(), 1, MAX_ITEMS, "followers")?;
        check::count("", players().map(|player| player.variables.len()).sum(), 0, MAX_ITEMS, "variables")?;
        check::count("", players().map(|player| player.constraints.len()).sum(), 0, MAX_ITEMS, "constraints")?;
        let (mut names, mut bounds) = (self.parameter_names()?, Vec::new());
        let place = |k: usize| if k == 0 { "leader".into() } else { format!("followers[{}]", k - 1) };
        for (k, player) in players().enumerate() {
            check::count("variables", player.variables.len(), k.min(1), MAX_ITEMS, "variables").within(place(k))?;
            player.declare(&mut names, &mut bounds).within(place(k))?;
        }
        let variables: Vec<String> =
            players().flat_map(|player| &player.variables).map(|variable| variable.name.clone()).collect();
        let (objective, relations) = self.leader.read(&names).within("leader")?;

        let (mut followers, leading) = (Vec::new(), self.leader.variables.len());
        let mut own = 0..leading;
        for (k, player) in (1..).zip(&self.followers) {
            own = own.end..own.end + player.variables.len();
            let (objective, relations) = player.read(&names).within(place(k))?;
            let row = |(c, relation): (usize, &Relation)| {
                let excess = relation.excess();
                check_row(&excess, leading, &own, &variables).within(format_args!("{}.constraints[{c}]", place(k)))?;
                Ok((excess, relation.comparison == Comparison::Equal))
            };
            let rows = relations.iter().enumerate().map(row).collect::<Result<_>>()?;
            let name =
                player.name.clone().filter(|name| !name.trim().is_empty()).unwrap_or_else(|| format!("follower {k}"));
            followers.push(Follower::new(name, own.start, &bounds[own.clone()], objective, rows));
        }
        Ok(Formulas::new(variables, &bounds, objective, relations, followers))
    }

    fn parameter_names(&self) -> Result<Names> {
        check::count("parameters", self.parameters.len(), 0, MAX_ITEMS, "parameters")?;
        let mut names = Names::default();
        for (name, &value) in &self.parameters {
            check::text("parameters", Some(name), NAME_CHARS)?;
            let field = format!("parameters.{name}");
            check::number(&field, value, Sign::Any)?;
            names.add_constant(name, value).within(field)?;
        }
        Ok(names)
    }
}

impl Player {
    fn declare(&self, names: &mut Names, bounds: &mut Vec<(f64, f64)>) -> Result<()> {
        check::text("name", self.name.as_deref(), NAME_CHARS)?;
        for (k, variable) in self.variables.iter().enumerate() {
            bounds.push(variable.declare(names).within(format_args!("variables[{k}]"))?);
        }
        Ok(())
    }

    fn read(&self, names: &Names) -> Result<(Formula, Vec<Relation>)> {
        let objective = Formula::parse(&self.maximize, names).within("maximize")?;
        let relation =
            |(c, text): (usize, &String)| Relation::parse(text, names).within(format_args!("constraints[{c}]"));
        Ok((objective, self.constraints.iter().enumerate().map(relation).collect::<Result<_>>()?))
    }
}

impl Variable {
    /// Returns its bounds.
    fn declare(&self, names: &mut Names) -> Result<(f64, f64)> {
        check::text("name", Some(&self.name), NAME_CHARS)?;
        names.add_variable(&self.name).within("name")?;
        check::number("min", self.min.unwrap_or(0.0), Sign::Any)?;
        check::number("max", self.max.unwrap_or(0.0), Sign::Any)?;
        let (min, max) = (self.min.unwrap_or(f64::NEG_INFINITY), self.max.unwrap_or(f64::INFINITY));
        if min > max {
            return Err(Error::new(
                "max",
                format!("must be at least min, {min}, but is {max}; the range of {} is empty", self.name),
            ));
        }
        Ok((min, max))
    }
}

/// A follower's constraint. The first `leading` of the `variables` are the leader's.
fn check_row(excess: &Formula, leading: usize, own: &Range<usize>, variables: &[String]) -> Result<()> {
    let rival = excess.inputs().find(|input| *input >= leading && !own.contains(input));
    Err(Error::plain(match (rival, excess.degree(own.clone())) {
        (Some(rival), _) => format!(
            "uses {}, which another follower chooses; it must be linear in this follower's own variables, and may use parameters and the leader's",
            quoted(&variables[rival])
        ),
        (_, 0) => {
            "uses none of this follower's own variables; a limit on the leader belongs in the leader's constraints"
                .into()
        }
        (_, 1) => return Ok(()),
        _ => "must be linear in this follower's own variables, as in 2x + y <= 1".into(),
    }))
}
