//! The points that break a game's constraints least, for a game in which none meets them all.

use super::columns::{Columns, with_others_as};
use super::deviation::Deviations;
use super::system::{Leader, System};
use crate::model::Model;
use crate::numerics::branch_and_bound::{Constraint, MARGIN, Maximum, Program, Relaxation, maximise};
use crate::numerics::polynomial::Quadratic;

/// A fraction of a second's work.
const BUDGET: u64 = 200_000_000;
/// The most variables and constraints. A pivot takes time in their square.
const MAX_SIZE: usize = 1000;

/// A game in which, whatever the leader does, some follower has no choice.
pub struct NoChoice {
    pub strategy: Vec<f64>,
    pub profile: Vec<f64>,
    /// The name of the follower whose constraints are broken most.
    pub follower: String,
}

/// Loosens each of the `limits` by one more column, and returns the objective that keeps that least.
fn loosen<'a>(program: &mut Program, limits: impl Iterator<Item = &'a Quadratic>) -> Quadratic {
    let excess = Quadratic::column(program.add_column((0.0, f64::INFINITY)));
    program.constraints.extend(limits.map(|limit| Constraint::AtMost(limit.plus(-limit.unit(), &excess))));
    excess.negated()
}

/// Proves that the followers' constraints cannot all hold, from those that are linear or quadratic. The payoffs may be anything.
pub fn no_choice(game: &Model) -> Option<NoChoice> {
    let is_convex = |role: usize| game.has_like_members(role) && !game.followers[role].is_curved();
    let mut columns = Columns::new(game, None, &(0..game.followers.len()).map(is_convex).collect::<Vec<_>>());
    let members = || (0..game.followers.len()).flat_map(|role| columns.members(game, role));
    if columns.len() + members().map(|member| game.follower_of(member).constraints.len()).sum::<usize>() > MAX_SIZE {
        return None;
    }
    let mut limits = Vec::new();
    for member in members() {
        for constraint in &game.follower_of(member).constraints {
            let excess =
                columns.expand_own(game, &constraint.excess, member, false).map(|own| with_others_as(&own, 1.0));
            let sides = excess.into_iter().flat_map(|excess| Constraint::new(excess, constraint.equality).sides());
            limits.extend(sides.map(|side| (member, side)));
        }
    }
    let straight = limits.iter().map(|(_, limit)| limit).filter(|limit| limit.is_affine());
    columns.fit_units(game, &straight.cloned().collect::<Vec<_>>());
    limits.iter_mut().for_each(|(_, limit)| *limit = columns.in_units(limit));
    let (mut program, mut as_typed) = (columns.program(game), columns.program(game));
    as_typed.constraints.extend(limits.iter().map(|(_, limit)| Constraint::AtMost(limit.clone())));
    let solve = |program: &Program, objective| maximise(Relaxation::new(program), objective, &mut (), BUDGET, &mut 0);
    let (objective, any) = (loosen(&mut program, limits.iter().map(|(_, limit)| limit)), Quadratic::default());
    let point = match solve(&program, &objective) {
        Maximum::At(point) => point,
        // Along open ranges the least excess is never proved, but rounding the rows may show that it is not 0.
        Maximum::Unfinished(Some(point)) if solve(&as_typed, &any) == Maximum::Empty => point,
        _ => return None,
    };
    let broken = limits.iter().map(|(member, limit)| (member, limit.value(&point) / limit.unit()));
    let (&member, _) = broken.max_by(|a, b| a.1.total_cmp(&b.1)).filter(|(_, excess)| *excess > MARGIN)?;
    let follower = game.follower_of(member).name.clone();
    Some(NoChoice { strategy: columns.strategy(game, &point), profile: columns.profile(game, &point), follower })
}

/// The equilibrium, over all strategies, that is nearest to meeting the leader's constraints.
pub fn nearest_equilibrium(system: &System, leader: &Leader) -> Option<Vec<f64>> {
    let mut program = system.program.clone();
    let limits: Vec<Quadratic> = leader.constraints.iter().flat_map(Constraint::sides).collect();
    let (objective, root) = (loosen(&mut program, limits.iter()), Relaxation::new(&program));
    let mut referee = Deviations::new(system, &root);
    match maximise(root, &objective, &mut referee, BUDGET, &mut 0) {
        Maximum::At(point) | Maximum::Unfinished(Some(point)) => Some(point),
        _ => None,
    }
}
