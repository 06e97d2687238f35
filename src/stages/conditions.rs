//! The KKT conditions of the stages, written from the last one back. Each player maximises subject to the later stages'
//! conditions, so its own hold their second derivatives. This is the paper's derivative, applied stage by stage.

use super::induction::Induction;
use super::order::Player;
use super::piece::{Condition, Piece, Problem, Row};
use crate::equilibrium::typed::{Free, Role, Sensitivity};
use crate::formula::Formula;
use crate::game::DMatrix;
use crate::numerics::factors::Factors;
use crate::numerics::quadratic_program::projection_multipliers;
use crate::vector::{CompactSort, add_scaled, magnitude};

/// A multiplier or a slope below this share of what is at stake is 0.
const NEGLIGIBLE: f64 = 1e-10;
/// A player whose slope is above this share has been stopped by something that its piece does not show.
const RISING: f64 = 1e-6;

/// Where one of a player's rows comes from.
#[derive(Clone, Copy)]
enum Source {
    /// The later stages' condition for this unknown.
    Condition(usize),
    /// The later stages' limit of this index.
    Limit(usize),
    Own(Role),
    /// On a move, with the sign of the way out.
    Bound(usize, f64),
}

struct Multiplier {
    value: f64,
    unit: f64,
}

impl Induction<'_> {
    /// The piece that a play lies on, from a stage to the last.
    pub fn piece(&self, first: usize, moves: &[f64]) -> Piece {
        let mut piece = Piece::at(self, moves);
        for stage in (first..=self.last()).rev() {
            let charge = if stage == self.last() { self.price_shared(&mut piece) } else { None };
            let mut later = piece.clone();
            if stage == self.last() {
                (later.conditions, later.limits) = Default::default();
            }
            let mut reached = Vec::new();
            for player in self.stage(stage) {
                self.add_player(&mut piece, Problem::new(player, &later, charge.as_ref()), &mut reached);
            }
            // These are equations now.
            reached.order_by(|a, b| b.cmp(a));
            reached.into_iter().for_each(|limit| _ = piece.limits.remove(limit));
        }
        let Piece { limits, point, .. } = &mut piece;
        limits.retain(|limit| limit.value(point).is_finite());
        piece
    }

    /// Adds the prices of the shared constraints, and returns what those charge each player.
    fn price_shared(&self, piece: &mut Piece) -> Option<Formula> {
        let (earlier, profile) = piece.point.split_at(self.places_of(self.last()).start);
        let mut charges = Vec::new();
        for (k, price) in self.last_game().prices(earlier, profile).into_iter().enumerate() {
            let row = Row::new(self.shared[k].0.clone(), self.shared[k].1);
            if price == 0.0 && !row.equality {
                piece.limits.push(row);
            } else {
                let multiplier = Multiplier { value: price, unit: if price == 0.0 { 1.0 } else { price.abs() } };
                charges.push(add_multiplier(piece, &multiplier, &row));
                add_equation(piece, piece.point.len() - 1, row.formula, Some(Role::Price(k)));
            }
        }
        (!charges.is_empty()).then(|| Formula::total(charges))
    }

    /// `reached` gains the later limits that hold the player.
    fn add_player(&self, piece: &mut Piece, problem: Problem, reached: &mut Vec<usize>) {
        let (player, member) = (problem.player, problem.player.first_member);
        let mut rows = self.rows_of(&problem);
        let (mut multipliers, rise) = fit(&problem, &rows);
        if player.stage < self.last() && magnitude(&rise[player.own.clone()]) > RISING {
            let moves = &problem.piece.point[..self.units.len()];
            let step = |place: usize| if player.own.contains(&place) { rise[place] * piece.units[place] } else { 0.0 };
            let seen = self.players.iter().filter(|other| other.stage <= player.stage);
            let places: Vec<usize> = seen.flat_map(|other| other.continuous.clone()).collect();
            if let Some(cut) = self.cut(&problem, moves, &Vec::from_iter((0..moves.len()).map(step)), &places) {
                rows.push((cut, Source::Own(Role::Edge(member))));
                multipliers = fit(&problem, &rows).0;
            }
        }

        let (mut lagrangian, mut foreseen, mut pressed) = (problem.cost.formula.clone(), Vec::new(), Vec::new());
        for ((row, source), multiplier) in rows.into_iter().zip(&multipliers) {
            let binds = row.equality || multiplier.value > NEGLIGIBLE * multiplier.unit;
            match source {
                Source::Limit(_) if !binds => {}
                Source::Bound(..) | Source::Own(_) if !binds => piece.limits.push(row),
                Source::Bound(place, sign) => pressed.push((place, sign)),
                _ => {
                    lagrangian = lagrangian.plus(&add_multiplier(piece, multiplier, &row));
                    let unknown = piece.point.len() - 1;
                    match source {
                        Source::Condition(later) => foreseen.push((unknown, later)),
                        Source::Own(role) => add_equation(piece, unknown, row.formula, Some(role)),
                        _ => add_equation(piece, unknown, row.formula, Some(Role::Edge(member))),
                    }
                    if let Source::Limit(limit) = source
                        && !reached.contains(&limit)
                    {
                        reached.push(limit);
                    }
                }
            }
        }
        foreseen
            .into_iter()
            .for_each(|(unknown, later)| add_equation(piece, unknown, lagrangian.derivative(later), None));
        for &place in &player.continuous {
            let slope = lagrangian.derivative(place);
            match pressed.iter().find(|(own, _)| *own == place) {
                Some((_, sign)) => piece.limits.push(Row::new(slope.times(&Formula::number(*sign)), false)),
                None => add_equation(piece, place, slope.negated(), Some(self.role_of(place))),
            }
        }
    }

    fn role_of(&self, place: usize) -> Role {
        Role::Variable(self.places[self.slots.leading..].iter().position(|&own| own == place).unwrap_or_default())
    }

    fn rows_of(&self, Problem { player, piece, rows, .. }: &Problem) -> Vec<(Row, Source)> {
        let Player { written, continuous, .. } = player;
        let equations = piece.conditions.iter().map(|later| (later.row.clone(), Source::Condition(later.unknown)));
        let mut all: Vec<(Row, Source)> = equations.collect();
        for (&place, (sign, end)) in continuous.iter().flat_map(|place| {
            let (lower, upper) = self.bounds[*place];
            [(place, (-1.0, lower)), (place, (1.0, upper))]
        }) {
            all.extend(end.is_finite().then(|| (Row::bound(place, sign, end), Source::Bound(place, sign))));
        }
        let member = player.first_member;
        for (constraint, row) in rows.iter().enumerate() {
            let is_typed = constraint < written.constraints.len();
            let role = if is_typed { Role::Multiplier { member, constraint } } else { Role::Edge(member) };
            all.push((row.clone(), Source::Own(role)));
        }
        all.extend(piece.limits.iter().enumerate().map(|(k, limit)| (limit.clone(), Source::Limit(k))));
        all
    }

    /// How the followers' moves change with the leader's. The multipliers of foresight are eliminated, which leaves one row
    /// for each free choice and each binding constraint.
    pub fn sensitivity(&self, moves: &[f64]) -> Sensitivity {
        let piece = self.piece(1, moves);
        let (mut kept, foresight): (Vec<_>, Vec<_>) = piece.conditions.iter().partition(|own| own.role.is_some());
        kept.order_by(|a, b| a.unknown.cmp(&b.unknown));
        let scaled = |condition: &&Condition| {
            let mut slopes = piece.expand(&condition.row, &piece.point).slopes;
            let unit = Some(magnitude(&slopes)).filter(|unit| unit.is_normal()).unwrap_or(1.0);
            slopes.iter_mut().for_each(|slope| *slope /= unit);
            (slopes, unit)
        };
        let (others, size) = (Vec::from_iter(foresight.iter().map(scaled)), foresight.len());
        let block = DMatrix::from_fn(size, size, |r, c| others[c].0[foresight[r].unknown]);
        let factors = Factors::regular(block.clone(), 0.0).unwrap_or_else(|| Factors::singular(&block));
        let (mut free, mut transposed, mut by_strategy) = (Vec::new(), Vec::new(), Vec::new());
        for (row, condition) in kept.iter().enumerate() {
            let (mut slopes, row_unit) = scaled(condition);
            let weights = factors.solve(foresight.iter().map(|other| slopes[other.unknown]).collect());
            others
                .iter()
                .zip(weights.unwrap_or_default())
                .for_each(|((other, _), weight)| add_scaled(&mut slopes, -weight, other));
            transposed.extend(kept.iter().enumerate().map(|(column, other)| (column, row, slopes[other.unknown])));
            by_strategy.extend((0..self.slots.leading).map(|entry| (row, entry, slopes[entry] / piece.units[entry])));
            free.extend(condition.role.map(|role| Free { role, unit: piece.units[condition.unknown], row_unit }));
        }
        Sensitivity::of(free, &vec![None; kept.len()], transposed, by_strategy)
    }
}

/// Returns the new unknown times its row.
fn add_multiplier(piece: &mut Piece, Multiplier { value, unit }: &Multiplier, row: &Row) -> Formula {
    let unknown = Formula::input(piece.point.len());
    piece.point.push(*value);
    piece.units.push(unit.max(value.abs()));
    piece.limits.extend((!row.equality).then(|| Row::new(unknown.clone().negated(), false)));
    unknown.times(&row.formula)
}

fn add_equation(piece: &mut Piece, unknown: usize, formula: Formula, role: Option<Role>) {
    piece.conditions.push(Condition { unknown, row: Row::new(formula, true), role });
}

/// The multipliers that best balance a player's slope, and what is left of that slope in each column.
fn fit(Problem { player, piece, cost, stake, .. }: &Problem, rows: &[(Row, Source)]) -> (Vec<Multiplier>, Vec<f64>) {
    let varies = |column: usize| {
        player.continuous.contains(&column) || piece.conditions.iter().any(|later| later.unknown == column)
    };
    let among_varying = |slopes: &[f64], unit: f64| -> Vec<f64> {
        slopes.iter().enumerate().map(|(column, slope)| if varies(column) { slope / unit } else { 0.0 }).collect()
    };
    let mut rise = among_varying(&piece.expand(cost, &piece.point).slopes, -stake);
    let (mut multipliers, mut tight) = (Vec::new(), Vec::new());
    for (k, (row, _)) in rows.iter().enumerate() {
        let expanded = piece.expand(row, &piece.point);
        let unit = Some(magnitude(&expanded.slopes)).filter(|unit| unit.is_normal()).unwrap_or(1.0);
        multipliers.push(Multiplier { value: 0.0, unit: stake / unit });
        tight.extend(expanded.is_tight.then(|| (k, among_varying(&expanded.slopes, unit))));
    }
    let cone = tight.iter().map(|(k, normal)| (&normal[..], rows[*k].0.equality));
    for ((k, normal), share) in tight.iter().zip(projection_multipliers(&rise, cone, NEGLIGIBLE).unwrap_or_default()) {
        multipliers[*k].value = share * multipliers[*k].unit;
        add_scaled(&mut rise, -share, normal);
    }
    (multipliers, rise)
}
