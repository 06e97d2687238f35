//! The followers' KKT conditions in a linear-quadratic game. They are linear but for the pairs, in each of which a
//! constraint is tight or its price is 0.

use super::columns::{Columns, with_others_as};
use super::player::{Player, beyond};
use crate::formula::Comparison;
use crate::model::Model;
use crate::numerics::branch_and_bound::{Constraint, Program, Relaxation};
use crate::numerics::factors::is_definite;
use crate::numerics::polynomial::Quadratic;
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
    /// For each pair and equation: a column of the player whose it is, and its part of that player's duality gap.
    pub gaps: Vec<(usize, Quadratic)>,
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
            if let Some(player) = players.iter().find(|player| alike[player.role] && !player.is_symmetric()) {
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
            return Ok(Self::of(game, columns, players));
        }
    }

    fn of(game: &Model, columns: Columns, mut players: Vec<Player>) -> Self {
        let mut writer =
            Writer { program: columns.program(game), gaps: Vec::new(), shared: vec![None; game.shared.len()] };
        let steepness = |player: &Player| player.payoff.steepest().max(f64::MIN_POSITIVE);
        // A price that is shared needs one unit of money.
        let common = (!game.shared.is_empty()).then(|| largest(players.iter().map(steepness)));
        for player in &mut players {
            writer.add(player, common.unwrap_or(steepness(player)));
        }
        let Writer { program, gaps, .. } = writer;
        let (leader, equilibria) = (leader(game, &columns), equilibria(&players, columns.leading));
        Self { root: Relaxation::new(&program), columns, players, program, leader, gaps, equilibria }
    }

    /// Whether the program's solutions are the equilibria, with no need to check a reply.
    pub fn is_concave(&self) -> bool {
        self.players.iter().all(|player| player.is_concave)
    }
}

struct Writer {
    program: Program,
    gaps: Vec<(usize, Quadratic)>,
    /// For each shared constraint that has a price: its column, and what the row is divided by.
    shared: Vec<Option<(usize, f64)>>,
}

impl Writer {
    /// `money` is the unit of its payoff.
    fn add(&mut self, player: &mut Player, money: f64) {
        let mut slopes: Vec<Quadratic> =
            player.continuous.iter().map(|&column| player.payoff.slope(column).scaled(1.0 / money)).collect();
        for row in &mut player.rows {
            let own = row.constraint.excess().keeping(|column, _| player.continuous.contains(&column));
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
                let slope = &mut slopes[player.continuous.partition_point(|&other| other < column)];
                *slope = slope.plus(-weight / size, &Quadratic::column(price));
            }
        }
        player.stationarity = slopes.iter().map(|slope| with_others_as(slope, 1.0)).collect();
        for (&column, slope) in player.continuous.iter().zip(&player.stationarity) {
            self.stationary(column, slope, money * player.copies);
        }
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
        self.gaps.push((column, sides[0].times(&sides[1]).scaled(weight)));
        self.program.pairs.push(sides);
    }

    fn equation(&mut self, unknown: Quadratic, excess: Quadratic, (column, weight): (usize, f64)) {
        self.gaps.push((column, unknown.times(&excess).scaled(-weight)));
        self.program.constraints.push(Constraint::Equal(excess));
    }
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
fn equilibria(players: &[Player], leading: usize) -> Equilibria {
    let limits_others = |player: &Player| {
        player.rows.iter().any(|row| row.shared.is_none() && player.reads_others(row.constraint.excess(), leading))
    };
    if players.iter().any(|player| !player.is_concave || limits_others(player)) {
        return Equilibria::Unknown;
    }
    let continuous: Vec<usize> = players.iter().flat_map(|player| player.continuous.clone()).collect();
    let among_choices =
        |function: &Quadratic| with_others_as(function, 1.0).keeping(|column, _| continuous.contains(&column));
    let (mut terms, mut squares) = (Vec::new(), Vec::new());
    for player in players {
        for &column in &player.continuous {
            let slope = among_choices(&player.payoff.slope(column));
            terms.extend(slope.linear().map(|(other, own)| (column, other, player.copies * own)));
        }
        for row in player.rows.iter().filter(|row| row.constraint.is_equation()) {
            let normal = among_choices(row.constraint.excess());
            squares.extend_from_slice(normal.times(&normal).scaled(normal.steepest().powi(-2)).terms());
        }
    }
    let form: Quadratic = terms.into_iter().collect();
    let weight = EQUATION_WEIGHT * Some(form.steepest()).filter(|size| *size > 0.0).unwrap_or(1.0);
    let form = form.plus(-weight, &squares.into_iter().collect());
    match form.bending() {
        bending if bending.nrows() == continuous.len() && is_definite(bending.clone()) => Equilibria::AtMostOne,
        _ if form.is_concave() => Equilibria::Convex,
        _ => Equilibria::Unknown,
    }
}
