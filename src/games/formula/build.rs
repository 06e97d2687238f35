//! Checks a formula game's data, and builds the game from it.

use std::ops::Range;
use std::rc::Rc;

use super::Formulas;
use super::data::{Count, FormulaGame, Lists, Player, Variable};
use super::scope::{Declared, Scope, Typed, excess};
use crate::bilevel::obstacle;
use crate::error::{check_range, quoted};
use crate::formula::{Comparison, Formula, Names, Relation, Workspace, check_definitions};
use crate::game::Layout;
use crate::games::GameData;
use crate::input::check::{self, Sign};
use crate::input::limits::NAME_CHARS;
use crate::input::number::Parameters;
use crate::model::{Model, Seat};
use crate::stages::MAX_STAGES;
use crate::{Error, Game, Result, Within};

/// The most variables, the most constraints and the most parameters, each over all players as they are written.
pub const MAX_ITEMS: usize = 500;
/// With each of several like followers counted, as in the next limit.
const MAX_FOLLOWERS: usize = 5000;
const MAX_FOLLOWER_VARIABLES: usize = 10_000;
/// The most whole-number variables of one player in a linear-quadratic game, and in any other, where a best response may
/// have to try their combinations.
const MAX_WHOLE: usize = 100;
const MAX_WHOLE_ENUMERATED: usize = 12;
const MAX_LISTS: usize = 20;
/// The most named expressions.
const MAX_DEFINITIONS: usize = 50;
/// In all of them together.
const MAX_DEFINED_CHARS: usize = 20_000;
/// The most operations in all followers' formulas, with each of several like followers counted.
const MAX_OPERATIONS: usize = 3_000_000;

impl GameData for FormulaGame {
    fn numbers(&mut self) -> Vec<(&str, &mut f64)> {
        self.parameters.iter_mut().map(|(name, value)| (name.as_str(), value)).collect()
    }

    fn build(&self) -> Result<Rc<dyn Game>> {
        Ok(Rc::new(self.compile()?))
    }
}

impl FormulaGame {
    pub fn compile(&self) -> Result<Formulas> {
        self.check_sizes()?;
        let data = data_names(&self.parameters, &self.lists)?;
        let (mut names, mut declared) = (data.clone(), Declared::default());
        let leading = match &self.leader {
            Some(Player { count: Some(_), .. }) => {
                return Err(Error::new("leader.count", "is for followers; there is one leader"));
            }
            Some(Player { stage: Some(_), .. }) => {
                return Err(Error::new("leader.stage", "is for followers; the leader moves before them all"));
            }
            Some(leader) => leader.declare(0, &data, &mut names, &mut declared).within("leader")?.len(),
            None => 0,
        };
        let seats = self.seats(&data, &mut names, &mut declared)?;
        if seats.iter().any(|seat| seat.is_family) {
            names.allow_sums();
        }
        for (name, text) in &self.define {
            check::text("define", Some(name), NAME_CHARS)?;
            names.add_definition(name, text).within(format_args!("define.{name}"))?;
        }
        check_definitions(&names).within("define")?;

        let leader = self.leader.as_ref().map(|leader| leader.read(leader, &names).within("leader")).transpose()?;
        let typed = self.read_followers(&names)?;
        let shared = relations("shared", &self.shared, &names)?;
        let mut named: Vec<(String, Formula)> = self
            .define
            .iter()
            .filter_map(|(name, text)| Some((name.clone(), Formula::parse(text, &names).ok()?)))
            .collect();
        let scope = Scope::new(leading, &declared, &seats, &self.lists, names.into_sums())?;
        named.retain(|(_, formula)| scope.check_formula(formula, None).is_ok());
        leader.iter().try_for_each(|leader| scope.check(leader, None)).within("leader")?;
        let shared: Vec<(Formula, bool)> = shared.iter().map(excess).collect();
        for (c, (excess, _)) in shared.iter().enumerate() {
            scope.check_formula(excess, None).within(format_args!("shared[{c}]"))?;
        }
        let mut followers = Vec::new();
        for (k, typed) in typed.iter().enumerate() {
            scope.check(typed, Some(k)).within(format_args!("followers[{k}]"))?;
            followers.push(scope.follower(k, typed, &shared).within(format_args!("followers[{k}]"))?);
        }
        scope.check_lists(&self.lists, &followers)?;
        let operations = followers.iter().map(|follower| follower.count.saturating_mul(follower.size()));
        check::count(
            "followers",
            operations.fold(0, usize::saturating_add),
            0,
            MAX_OPERATIONS,
            "operations in all formulas",
        )?;

        let Typed { objective, sense, constraints, .. } = leader.unwrap_or_else(Typed::nobody);
        let sides = constraints.iter().map(|relation| 1 + usize::from(relation.comparison == Comparison::Equal)).sum();
        let sizes = seats.iter().flat_map(|seat| std::iter::repeat_n(seat.own.len(), seat.count));
        let mut layout = Layout::new(sizes, declared.bounds[..leading].iter().copied(), sides);
        (layout.sense, layout.whole) = (sense, declared.whole.iter().copied().filter(|&slot| slot < leading).collect());
        let mut model = Model::new(layout, scope.slots, (objective, constraints), followers, shared);
        model.named = named;
        check_whole_numbers(&model)?;
        Formulas::new(model)
    }

    fn check_sizes(&self) -> Result<()> {
        let constraints = self.players().map(|player| player.constraints.len()).sum::<usize>() + self.shared.len();
        check::count("followers", self.followers.len(), 1, MAX_ITEMS, "followers")?;
        check::count("", self.players().map(|player| player.variables.len()).sum(), 0, MAX_ITEMS, "variables")?;
        check::count("", constraints, 0, MAX_ITEMS, "constraints")?;
        check::count("define", self.define.len(), 0, MAX_DEFINITIONS, "named expressions")?;
        check::count(
            "define",
            self.define.values().map(|text| text.chars().count()).sum(),
            0,
            MAX_DEFINED_CHARS,
            "characters",
        )
    }

    fn read_followers(&self, names: &Names) -> Result<Vec<Typed>> {
        let read = |(k, follower): (usize, &Player)| {
            let first = self.first_move_of(follower).and_then(|first| self.players().nth(first));
            match first {
                Some(first) if first.count.is_some() || follower.count.is_some() => Err(Error::new(
                    "count",
                    "like followers cannot have a second move; write each as a player of its own",
                )),
                _ => follower.read(first.unwrap_or(follower), names),
            }
            .within(format_args!("followers[{k}]"))
        };
        // A fault in a payoff is reported where it was typed, so later moves are read last.
        let mut typed =
            self.followers.iter().enumerate().filter(|(_, follower)| self.first_move_of(follower).is_none());
        if self.followers.iter().any(|follower| self.first_move_of(follower).is_some()) {
            typed.try_for_each(|follower| read(follower).map(drop))?;
        }
        self.followers.iter().enumerate().map(read).collect()
    }

    fn seats(&self, data: &Names, names: &mut Names, declared: &mut Declared) -> Result<Vec<Seat>> {
        let (mut seats, mut members, mut entries) = (Vec::new(), 0, 0);
        for (k, player) in self.followers.iter().enumerate() {
            let own = player.declare(1, data, names, declared).within(format_args!("followers[{k}]"))?;
            let (stage, is_later_move) = (player.stage.unwrap_or(1), self.first_move_of(player).is_some());
            check_range(&format!("followers[{k}].stage"), stage, 1, MAX_STAGES)?;
            let count = self.count_of(player).within(format_args!("followers[{k}].count"))?;
            let name = player
                .name
                .clone()
                .filter(|name| !name.trim().is_empty())
                .unwrap_or_else(|| format!("follower {}", k + 1));
            let first_member = members;
            (members, entries) = (members + count, entries + count * own.len());
            check::count("followers", members, 0, MAX_FOLLOWERS, "followers")?;
            check::count("followers", entries, 0, MAX_FOLLOWER_VARIABLES, "variables over all followers")?;
            let is_family = player.count.is_some();
            seats.push(Seat { name, place: k, own, count, first_member, is_family, stage, is_later_move });
        }
        Ok(seats)
    }

    pub fn count_of(&self, player: &Player) -> Result<usize> {
        let (count, subject) = match &player.count {
            None => return Ok(1),
            Some(Count::Number(count)) => (*count, "the number of followers".into()),
            Some(Count::Parameter(name)) => {
                let missing = || Error::plain(format!("{} is not a parameter", quoted(name)));
                (*self.parameters.get(name).ok_or_else(missing)?, format!("{name}, the number of followers,"))
            }
        };
        match count {
            _ if count > MAX_FOLLOWERS as f64 => {
                Err(Error::plain(format!("{subject} is past the limit of {MAX_FOLLOWERS}")))
            }
            _ if count >= 1.0 && count.fract() == 0.0 => Ok(count as usize),
            _ => Err(Error::plain(format!("{subject} must be a whole number from 1, but is {count}"))),
        }
    }
}

/// The names that stand for numbers, which a bound may use too.
pub fn data_names(parameters: &Parameters, lists: &Lists) -> Result<Names> {
    check::count("parameters", parameters.len(), 0, MAX_ITEMS, "parameters")?;
    let mut names = Names::default();
    for (name, &value) in parameters {
        check::text("parameters", Some(name), NAME_CHARS)?;
        let field = format!("parameters.{name}");
        check::number(&field, value, Sign::Any)?;
        names.add_constant(name, value).within(field)?;
    }
    check::count("lists", lists.len(), 0, MAX_LISTS, "lists")?;
    for (name, entries) in lists {
        check::text("lists", Some(name), NAME_CHARS)?;
        let field = format!("lists.{name}");
        check::count(&field, entries.len(), 1, MAX_FOLLOWERS, "entries")?;
        check::numbers(&field, entries, Sign::Any)?;
        names.add_list(name, entries).within(field)?;
    }
    Ok(names)
}

pub fn check_whole_numbers(model: &Model) -> Result<()> {
    let followers =
        model.followers.iter().enumerate().map(|(k, follower)| (format!("followers[{k}]"), follower.whole.len()));
    let mut players = [("leader".into(), model.layout.whole.len())].into_iter().chain(followers);
    let Some((player, count)) = players.find(|(_, count)| *count > MAX_WHOLE_ENUMERATED) else { return Ok(()) };
    let Some(obstacle) = obstacle(model) else { return Ok(()) };
    let message = format!(
        "has {count} whole-number variables; the limit is {MAX_WHOLE_ENUMERATED} rather than {MAX_WHOLE}, since {obstacle}"
    );
    Err(Error::new(format!("{player}.variables"), message))
}

fn relations(field: &str, texts: &[String], names: &Names) -> Result<Vec<Relation>> {
    texts
        .iter()
        .enumerate()
        .map(|(c, text)| Relation::parse(text, names).within(format_args!("{field}[{c}]")))
        .collect()
}

impl Player {
    /// Returns its variables' slots, of which it must have `least`.
    fn declare(&self, least: usize, data: &Names, names: &mut Names, declared: &mut Declared) -> Result<Range<usize>> {
        check::text("name", self.name.as_deref(), NAME_CHARS)?;
        check::count("variables", self.variables.len(), least, MAX_ITEMS, "variables")?;
        let whole = self.variables.iter().filter(|variable| variable.integer).count();
        check::count("variables", whole, 0, MAX_WHOLE, "whole-number variables")?;
        let first = declared.names.len();
        for (k, variable) in self.variables.iter().enumerate() {
            declared.bounds.push(variable.declare(data, names).within(format_args!("variables[{k}]"))?);
            declared.names.push(variable.name.clone());
            declared.whole.extend(variable.integer.then_some(first + k));
        }
        Ok(first..declared.names.len())
    }

    /// `earner` holds its payoff.
    fn read(&self, earner: &Self, names: &Names) -> Result<Typed> {
        let (text, field, sense) = match (&earner.maximize, &earner.minimize) {
            (Some(text), None) => (text, "maximize", 1.0),
            (None, Some(text)) => (text, "minimize", -1.0),
            (None, None) => return Err(Error::new("maximize", "is missing; give maximize or minimize")),
            _ => return Err(Error::new("minimize", "cannot stand beside maximize; give one of them")),
        };
        let objective = Formula::parse(text, names).within(field)?;
        let constraints = relations("constraints", &self.constraints, names)?;
        Ok(Typed { objective: if sense < 0.0 { objective.negated() } else { objective }, sense, field, constraints })
    }
}

impl Variable {
    /// Returns its bounds.
    fn declare(&self, data: &Names, names: &mut Names) -> Result<(f64, f64)> {
        check::text("name", Some(&self.name), NAME_CHARS)?;
        names.add_variable(&self.name).within("name")?;
        let bound = |field: &str, number: Option<f64>, formula: &Option<String>| match (number, formula) {
            (Some(_), Some(_)) => Err(Error::new(format!("{field}Formula"), format!("cannot stand beside {field}"))),
            (_, Some(text)) => bound_value(text, data).within(format_args!("{field}Formula")).map(Some),
            (_, None) => check::number(field, number.unwrap_or(0.0), Sign::Any).map(|_| number),
        };
        let min = bound("min", self.min, &self.min_formula)?.unwrap_or(f64::NEG_INFINITY);
        let (max, name) = (bound("max", self.max, &self.max_formula)?.unwrap_or(f64::INFINITY), &self.name);
        match if self.integer { (min.ceil() + 0.0, max.floor()) } else { (min, max) } {
            _ if min > max => {
                Err(Error::new("max", format!("the range of {name} is empty: it would run from {min} down to {max}")))
            }
            (least, most) if least > most => {
                Err(Error::new("max", format!("leaves {name} no whole number from {min} to {max}")))
            }
            bounds => Ok(bounds),
        }
    }
}

/// A bound that is a formula of the parameters.
pub fn bound_value(text: &str, data: &Names) -> Result<f64> {
    let formula = Formula::parse(text, data).map_err(|error| match text.contains("[i]") {
        true => Error::plain("is the same for all like followers; give each its own in a constraint, as in q <= k[i]"),
        false => error,
    })?;
    let value = formula.value(&[], &mut Workspace::default());
    check::number("", value, Sign::Any).map(|_| value)
}
