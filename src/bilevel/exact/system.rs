//! The followers' KKT conditions in a linear-quadratic game. They are linear but for the pairs, in each of which a
//! constraint is tight or its price is 0.

use super::columns::{Columns, with_others_as};
use super::player::{Player, beyond};
use crate::formula::Comparison;
use crate::model::Model;
use crate::numerics::branch_and_bound::{Constraint, Program, Relaxation, is_resolved};
use crate::numerics::factors::is_definite;
use crate::numerics::polynomial::{ONE, Quadratic};
use crate::vector::largest;

/// The most variables and constraints. A pivot takes time in their square.
const MAX_SIZE: usize = 400;
/// What an equation's square counts for, beside the payoffs' curvature, in the test of a unique equilibrium.
const EQUATION_WEIGHT: f64 = 1e3;

pub struct System {
    pub columns: Columns,
    pub players: Vec<Player>,
    pub program: Program,
    pub root: Relaxation,
    /// The leader's objective and constraints, or what is not linear or quadratic in them.
    pub leader: Result<Leader, String>,
    /// The duality gap of each group of choices that share prices. It is never below 0, and is 0 at an equilibrium.
    pub gaps: Vec<Quadratic>,
    pub equilibria: Equilibria,
}

pub struct Leader {
    pub objective: Quadratic,
    pub constraints: Vec<Constraint>,
}

/// What is proved of the set of equilibria at each strategy.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Equilibria {
    AtMostOne,
    Convex,
    /// They are the points of a convex set whose numbers are whole.
    WholeInConvex,
    Unknown,
}

impl System {
    /// With a `given` strategy, the formulas may be anything in that. The error says why the game has no such system.
    pub fn new(game: &Model, given: Option<&[f64]>) -> Result<Self, String> {
        let mut alike: Vec<bool> = (0..game.followers.len()).map(|role| game.has_like_members(role)).collect();
        loop {
            let columns = Columns::new(game, given, &alike);
            let first = |role: usize| Player::new(game, &columns, game.followers[role].first_member);
            let mut players: Vec<Player> = (0..alike.len()).map(first).collect::<Result<_, _>>()?;
            let differ = |player: &&Player| !player.is_symmetric() && !player.may_be_averaged(game);
            if let Some(player) = players.iter().filter(|player| alike[player.role]).find(differ) {
                alike[player.role] = false;
                continue;
            }
            let rows = |player: &Player| columns.members(game, player.role).len() * player.rows.len();
            let size = columns.len() + game.relations.len() + players.iter().map(rows).sum::<usize>();
            if size > MAX_SIZE {
                return Err(format!(
                    "it has {size} variables and constraints, and the limit for a proof is {MAX_SIZE}"
                ));
            }
            for member in (0..alike.len()).flat_map(|role| columns.members(game, role).skip(1)) {
                players.push(Player::new(game, &columns, member)?);
            }
            return Self::of(game, columns, players);
        }
    }

    fn of(game: &Model, mut columns: Columns, mut players: Vec<Player>) -> Result<Self, String> {
        let leader = leader(game, &columns);
        columns.fit_units(game, &balances(&players, leader.as_ref().ok(), columns.len()));
        let in_units = |function: &Quadratic| columns.in_units(function);
        for player in &mut players {
            player.payoff = in_units(&player.payoff);
            player.rows.iter_mut().for_each(|row| row.constraint = row.constraint.map(in_units));
            if !player.is_resolved() {
                let name = &game.followers[player.role].name;
                return Err(format!("the coefficients of {name} differ too much in size"));
            }
        }
        let leader = leader.and_then(|Leader { objective, constraints }| {
            let constraints: Vec<_> = constraints.iter().map(|constraint| constraint.map(in_units)).collect();
            match constraints.iter().map(Constraint::excess).all(is_resolved) {
                true => Ok(Leader { objective: in_units(&objective), constraints }),
                false => Err("the coefficients of a constraint of the leader differ too much in size".into()),
            }
        });
        let mut writer =
            Writer { program: columns.program(game), parts: Vec::new(), shared: vec![None; game.shared.len()] };
        let steepness = |player: &Player| player.payoff.steepest().max(f64::MIN_POSITIVE);
        // A price that is shared needs one unit of money.
        let common = (!game.shared.is_empty()).then(|| largest(players.iter().map(steepness)));
        for player in &mut players {
            writer.add(player, common.unwrap_or(steepness(player)));
        }
        let (gaps, program) = (writer.gaps(&players, columns.len()), writer.program);
        let equilibria = equilibria(&players, columns.leading, &program.whole);
        Ok(Self { root: Relaxation::new(&program), columns, players, program, leader, gaps, equilibria })
    }

    /// Whether the program's solutions are the equilibria, with no need to check a reply.
    pub fn is_concave(&self) -> bool {
        self.players.iter().all(|player| player.is_concave)
    }

    pub fn has_open_whole_number(&self) -> bool {
        let width = |column: usize| self.program.bounds[column].1 - self.program.bounds[column].0;
        self.program.whole.iter().any(|&column| width(column).is_infinite())
    }

    /// Whether each follower's best replies depend on the leader's strategy alone.
    pub fn are_independent(&self) -> bool {
        self.players.iter().all(|player| player.is_independent(self.columns.leading))
    }
}

struct Writer {
    program: Program,
    /// For each pair and equation: a column of the player whose it is, and its part of that player's duality gap.
    parts: Vec<(usize, Quadratic)>,
    /// For each shared constraint that has a price: its column, and what the row is divided by.
    shared: Vec<Option<(usize, f64)>>,
}

impl Writer {
    /// `money` is the unit of its payoff.
    fn add(&mut self, player: &mut Player, money: f64) {
        let mut slopes: Vec<Quadratic> =
            player.marginal.iter().map(|&column| player.payoff.slope(column).scaled(1.0 / money)).collect();
        for row in &mut player.rows {
            let own = row.constraint.excess().keeping(|column, _| player.marginal.contains(&column));
            let excess = with_others_as(row.constraint.excess(), 1.0);
            let Some(anchor) = own.columns().next() else {
                self.program.constraints.push(Constraint::new(excess, row.constraint.is_equation()));
                continue;
            };
            let (price, size) = row.shared.and_then(|shared| self.shared[shared]).unwrap_or_else(|| {
                let weight = money * if row.shared.is_some() { 1.0 } else { player.copies };
                let excess = excess.scaled(1.0 / own.steepest());
                (self.priced(excess, row.constraint.is_equation(), (anchor, weight)), own.steepest())
            });
            row.shared.inspect(|&shared| self.shared[shared] = Some((price, size)));
            row.price = Some(price);
            for (column, weight) in own.linear() {
                let slope = &mut slopes[player.marginal.partition_point(|&other| other < column)];
                *slope = slope.plus(-weight / size, &Quadratic::column(price));
            }
        }
        player.stationarity = slopes.iter().map(|slope| with_others_as(slope, 1.0)).collect();
        for (&column, slope) in player.marginal.iter().zip(&player.stationarity) {
            self.stationary(column, slope, money * player.copies);
        }
    }

    /// The prices' columns begin at `first_price`.
    fn gaps(&self, players: &[Player], first_price: usize) -> Vec<Quadratic> {
        let mut groups: Vec<usize> = (0..self.program.bounds.len()).collect();
        for (&column, slope) in players.iter().flat_map(|player| player.marginal.iter().zip(&player.stationarity)) {
            for price in slope.columns().filter(|&price| price >= first_price) {
                let (kept, merged) = (groups[column].min(groups[price]), groups[column].max(groups[price]));
                if kept != merged {
                    groups.iter_mut().filter(|group| **group == merged).for_each(|group| *group = kept);
                }
            }
        }
        let mut terms = vec![Vec::new(); first_price];
        self.parts.iter().for_each(|(column, part)| terms[groups[*column]].extend_from_slice(part.terms()));
        terms.into_iter().filter(|terms| !terms.is_empty()).map(Quadratic::from_iter).collect()
    }

    /// Adds a constraint, and returns the column of its price.
    fn priced(&mut self, excess: Quadratic, is_equation: bool, owner: (usize, f64)) -> usize {
        let price = self.program.add_column((if is_equation { f64::NEG_INFINITY } else { 0.0 }, f64::INFINITY));
        match is_equation {
            true => self.equation(Quadratic::column(price), excess, owner),
            false => self.pair([excess, Quadratic::column(price).negated()], owner),
        }
        price
    }

    /// A slope is 0, or pushes its column against a bound. With two bounds, the upper one has a price.
    fn stationary(&mut self, column: usize, slope: &Quadratic, weight: f64) {
        let ((lower, upper), owner) = (self.program.bounds[column], (column, weight));
        match (lower.is_finite(), upper.is_finite()) {
            (true, true) => {
                let price = self.priced(beyond(column, 1.0, upper), false, owner);
                self.pair([beyond(column, -1.0, lower), slope.plus(-1.0, &Quadratic::column(price))], owner);
            }
            (true, false) => self.pair([beyond(column, -1.0, lower), slope.clone()], owner),
            (false, true) => self.pair([beyond(column, 1.0, upper), slope.negated()], owner),
            (false, false) => self.equation(Quadratic::column(column), slope.clone(), owner),
        }
    }

    fn pair(&mut self, sides: [Quadratic; 2], (column, weight): (usize, f64)) {
        self.parts.push((column, sides[0].times(&sides[1]).scaled(weight)));
        self.program.pairs.push(sides);
    }

    fn equation(&mut self, unknown: Quadratic, excess: Quadratic, (column, weight): (usize, f64)) {
        self.parts.push((column, unknown.times(&excess).scaled(-weight)));
        self.program.constraints.push(Constraint::Equal(excess));
    }
}

/// The affine functions whose terms offset each other at a solution: every constraint, and every player's slopes.
fn balances(players: &[Player], leader: Option<&Leader>, columns: usize) -> Vec<Quadratic> {
    let mut functions = Vec::new();
    for player in players {
        let slopes = player.own.clone().map(|column| player.payoff.slope(column));
        let rows = player.rows.iter().map(|row| row.constraint.excess().clone());
        functions.extend(slopes.chain(rows).map(|function| with_others_as(&function, 1.0)));
    }
    if let Some(Leader { objective, constraints }) = leader {
        functions.extend((0..columns).filter(|_| !objective.is_affine()).map(|column| objective.slope(column)));
        functions.extend(constraints.iter().map(|constraint| constraint.excess().clone()));
        // A square that offsets nothing in its own slope is weighed against the others.
        let squares = || objective.products().filter(|(first, second, _)| first == second);
        if squares().any(|(column, ..)| objective.slope(column).terms().len() == 1) {
            functions.push(squares().map(|(column, _, own)| (column, ONE, own.abs().sqrt())).collect());
        }
    }
    functions
}

fn leader(game: &Model, columns: &Columns) -> Result<Leader, String> {
    let objective = columns.expand(game, &game.objective, 0).ok_or("the leader’s payoff is not linear or quadratic")?;
    let constraints = game.relations.iter().map(|relation| {
        let excess = columns.expand(game, &relation.excess(), 0).filter(Quadratic::is_affine)?;
        Some(Constraint::new(excess, relation.comparison == Comparison::Equal))
    });
    Ok(Leader {
        objective,
        constraints: constraints.collect::<Option<_>>().ok_or("a constraint of the leader is not linear")?,
    })
}

/// By whether the followers' slopes, taken together, fall in every direction that their equations allow.
/// Reference: Rosen, "Existence and uniqueness of equilibrium points for concave n-person games", 1965.
fn equilibria(players: &[Player], leading: usize, whole: &[usize]) -> Equilibria {
    let limits_others = |player: &Player| {
        player.rows.iter().any(|row| row.shared.is_none() && player.reads_others(row.constraint.excess(), leading))
    };
    if players.iter().any(|player| !player.is_concave || limits_others(player)) {
        return Equilibria::Unknown;
    }
    let marginal: Vec<usize> = players.iter().flat_map(|player| player.marginal.clone()).collect();
    let among_choices =
        |function: &Quadratic| with_others_as(function, 1.0).keeping(|column, _| marginal.contains(&column));
    let (mut terms, mut squares) = (Vec::new(), Vec::new());
    for player in players {
        for &column in &player.marginal {
            let slope = among_choices(&player.payoff.slope(column));
            terms.extend(slope.linear().map(|(other, own)| (column, other, player.copies * own)));
        }
        for row in player.rows.iter().filter(|row| row.constraint.is_equation()) {
            let normal = among_choices(row.constraint.excess());
            squares.extend_from_slice(normal.times(&normal).scaled(normal.steepest().powi(-2)).terms());
        }
    }
    let form: Quadratic = terms.into_iter().collect();
    let weight = EQUATION_WEIGHT * form.unit();
    let form = form.plus(-weight, &squares.into_iter().collect());
    let hides_ties = players.iter().any(|player| player.copies > 1.0 && !player.is_symmetric());
    match form.bending() {
        bending if !hides_ties && bending.nrows() == marginal.len() && is_definite(bending.clone()) => {
            Equilibria::AtMostOne
        }
        _ if !form.is_concave() => Equilibria::Unknown,
        _ if marginal.iter().any(|column| whole.contains(column)) => Equilibria::WholeInConvex,
        _ => Equilibria::Convex,
    }
}
