//! Checks a formula game's data, and builds the game from it.

use std::ops::Range;
use std::rc::Rc;

use super::Formulas;
use super::data::{Count, FormulaGame, Player, Variable};
use crate::bilevel::obstacle;
use crate::error::quoted;
use crate::formula::{Comparison, Formula, Names, Relation, Workspace, check_definitions};
use crate::game::Layout;
use crate::games::GameData;
use crate::input::check::{self, Sign};
use crate::input::limits::NAME_CHARS;
use crate::input::number::Parameters;
use crate::model::{Follower, Model, Seat, Slots, Sum};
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

/// The players' variables, as declared.
#[derive(Default)]
struct Declared {
    names: Vec<String>,
    bounds: Vec<(f64, f64)>,
    /// The slots of the whole numbers.
    whole: Vec<usize>,
}

impl FormulaGame {
    pub fn compile(&self) -> Result<Formulas> {
        self.check_sizes()?;
        let (mut names, mut declared) = (parameter_names(&self.parameters)?, Declared::default());
        let leading = match &self.leader {
            Some(Player { count: Some(_), .. }) => {
                return Err(Error::new("leader.count", "is for followers; there is one leader"));
            }
            Some(leader) => leader.declare(0, &self.parameters, &mut names, &mut declared).within("leader")?.len(),
            None => 0,
        };
        let seats = self.seats(&mut names, &mut declared)?;
        if seats.iter().any(|seat| seat.is_family) {
            names.allow_sums();
        }
        for (name, text) in &self.define {
            check::text("define", Some(name), NAME_CHARS)?;
            names.add_definition(name, text).within(format_args!("define.{name}"))?;
        }
        check_definitions(&names).within("define")?;

        let leader = self.leader.as_ref().map(|leader| leader.read(&names).within("leader")).transpose()?;
        let read = |(k, follower): (usize, &Player)| follower.read(&names).within(format_args!("followers[{k}]"));
        let typed: Vec<Typed> = self.followers.iter().enumerate().map(read).collect::<Result<_>>()?;
        let shared = relations("shared", &self.shared, &names)?;
        let mut named: Vec<(String, Formula)> = self
            .define
            .iter()
            .filter_map(|(name, text)| Some((name.clone(), Formula::parse(text, &names).ok()?)))
            .collect();
        let scope = Scope::new(leading, &declared, &seats, names.into_sums())?;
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
        Ok(Formulas::new(model))
    }

    fn check_sizes(&self) -> Result<()> {
        let players = || self.leader.iter().chain(&self.followers);
        let constraints = players().map(|player| player.constraints.len()).sum::<usize>() + self.shared.len();
        check::count("followers", self.followers.len(), 1, MAX_ITEMS, "followers")?;
        check::count("", players().map(|player| player.variables.len()).sum(), 0, MAX_ITEMS, "variables")?;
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

    fn seats(&self, names: &mut Names, declared: &mut Declared) -> Result<Vec<Seat>> {
        let (mut seats, mut members, mut entries) = (Vec::new(), 0, 0);
        for (k, player) in self.followers.iter().enumerate() {
            let own = player.declare(1, &self.parameters, names, declared).within(format_args!("followers[{k}]"))?;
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
            seats.push(Seat { name, own, count, first_member, is_family: player.count.is_some() });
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

fn parameter_names(parameters: &Parameters) -> Result<Names> {
    check::count("parameters", parameters.len(), 0, MAX_ITEMS, "parameters")?;
    let mut names = Names::default();
    for (name, &value) in parameters {
        check::text("parameters", Some(name), NAME_CHARS)?;
        let field = format!("parameters.{name}");
        check::number(&field, value, Sign::Any)?;
        names.add_constant(name, value).within(field)?;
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

/// A player's formulas.
struct Typed {
    /// To be maximised.
    objective: Formula,
    sense: f64,
    field: &'static str,
    constraints: Vec<Relation>,
}

impl Typed {
    fn nobody() -> Self {
        Self { objective: Formula::number(0.0), sense: 1.0, field: "", constraints: Vec::new() }
    }
}

fn relations(field: &str, texts: &[String], names: &Names) -> Result<Vec<Relation>> {
    texts
        .iter()
        .enumerate()
        .map(|(c, text)| Relation::parse(text, names).within(format_args!("{field}[{c}]")))
        .collect()
}

/// With whether it is an equation.
fn excess(relation: &Relation) -> (Formula, bool) {
    (relation.excess(), relation.comparison == Comparison::Equal)
}

impl Player {
    /// Returns its variables' slots, of which it must have `least`.
    fn declare(
        &self,
        least: usize,
        parameters: &Parameters,
        names: &mut Names,
        declared: &mut Declared,
    ) -> Result<Range<usize>> {
        check::text("name", self.name.as_deref(), NAME_CHARS)?;
        check::count("variables", self.variables.len(), least, MAX_ITEMS, "variables")?;
        let whole = self.variables.iter().filter(|variable| variable.integer).count();
        check::count("variables", whole, 0, MAX_WHOLE, "whole-number variables")?;
        let first = declared.names.len();
        for (k, variable) in self.variables.iter().enumerate() {
            declared.bounds.push(variable.declare(parameters, names).within(format_args!("variables[{k}]"))?);
            declared.names.push(variable.name.clone());
            declared.whole.extend(variable.integer.then_some(first + k));
        }
        Ok(first..declared.names.len())
    }

    fn read(&self, names: &Names) -> Result<Typed> {
        let (text, field, sense) = match (&self.maximize, &self.minimize) {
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
    fn declare(&self, parameters: &Parameters, names: &mut Names) -> Result<(f64, f64)> {
        check::text("name", Some(&self.name), NAME_CHARS)?;
        names.add_variable(&self.name).within("name")?;
        let bound = |field: &str, number: Option<f64>, formula: &Option<String>| match (number, formula) {
            (Some(_), Some(_)) => Err(Error::new(format!("{field}Formula"), format!("cannot stand beside {field}"))),
            (_, Some(text)) => bound_value(text, parameters).within(format_args!("{field}Formula")).map(Some),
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
pub fn bound_value(text: &str, parameters: &Parameters) -> Result<f64> {
    let value = Formula::parse(text, &parameter_names(parameters)?)?.value(&[], &mut Workspace::default());
    check::number("", value, Sign::Any).map(|_| value)
}

/// Who may use what, where some followers stand for several.
struct Scope<'a> {
    slots: Slots,
    declared: &'a Declared,
    seats: &'a [Seat],
}

impl<'a> Scope<'a> {
    fn new(leading: usize, declared: &'a Declared, seats: &'a [Seat], terms: Vec<Formula>) -> Result<Self> {
        let mut scope =
            Self { slots: Slots { leading, names: declared.names.clone(), sums: Vec::new() }, declared, seats };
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

    fn check(&self, typed: &Typed, owner: Option<usize>) -> Result<()> {
        self.check_formula(&typed.objective, owner).within(typed.field)?;
        let mut constraints = typed.constraints.iter().enumerate();
        constraints.try_for_each(|(c, relation)| {
            self.check_formula(&relation.excess(), owner).within(format_args!("constraints[{c}]"))
        })
    }

    fn check_formula(&self, formula: &Formula, owner: Option<usize>) -> Result<()> {
        for slot in formula.inputs() {
            if self.family_of(slot).is_some_and(|family| Some(family) != owner) {
                let name = &self.slots.names[slot];
                return Err(Error::plain(format!(
                    "uses {}, which each of several like followers has; write sum({name})",
                    quoted(name)
                )));
            }
            if slot == self.slots.number() && !owner.is_some_and(|owner| self.seats[owner].is_family) {
                return Err(Error::plain(
                    "uses i, which has a meaning only inside sum or for a follower that has a count",
                ));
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

    fn follower(&self, k: usize, typed: &Typed, shared: &[(Formula, bool)]) -> Result<Follower> {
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
