//! A follower's deviation, continued to the points around it: it moves along with the edges that it is up against.

use crate::equilibrium::typed::{Nash, STATIONARY};
use crate::formula::program::Term;
use crate::formula::{Formula, Workspace};
use crate::game::DMatrix;
use crate::model::Frame;
use crate::numerics::pseudo_inverse::pseudo_inverse;
use crate::response::Deviation;

pub struct Threat {
    /// What the follower would gain by it.
    pub gain: Term,
    /// It ends where one of these is below 0, since it breaks a constraint there or falls in another branch.
    pub rooms: Vec<Term>,
}

impl Threat {
    pub fn new(game: &Nash, strategy: &[f64], profile: &[f64], Deviation { member, reply, .. }: &Deviation) -> Self {
        let (follower, mut frame) = (game.follower_of(*member), Frame::new(game, strategy, profile));
        frame.enter(*member, profile);
        let (mut inputs, mut work) = (frame.inputs, Workspace::default());
        inputs[follower.own.clone()].copy_from_slice(reply);
        work.input_units = follower.direction(&game.units().followers.variables[game.layout.range(*member)]);

        let (payoff, guards) = follower.objective.branch_at(&inputs);
        let moving = follower.constraints.iter().filter(|constraint| constraint.moves && !constraint.equality);
        let mut is_tight = |edge: &Formula| edge.linearise(&inputs, &mut work) >= -STATIONARY * work.size_of_terms();
        let (tight, loose): (Vec<Formula>, Vec<Formula>) =
            guards.into_iter().map(|guard| guard.gap).partition(&mut is_tight);
        // A continuous choice on a constraint would only move along with it.
        let limits = moving
            .map(|constraint| &constraint.excess)
            .filter(|excess| !follower.whole.is_empty() || !is_tight(excess));
        let limits: Vec<Formula> = limits.cloned().collect();

        let is_free = |(k, (lower, upper)): &(usize, (f64, f64))| {
            !follower.whole.contains(k) && *lower < reply[*k] && reply[*k] < *upper
        };
        let free: Vec<usize> =
            follower.bounds().enumerate().filter(is_free).map(|(k, _)| follower.own.start + k).collect();
        let (followed, stuck): (Vec<_>, Vec<_>) =
            tight.into_iter().partition(|edge| edge.inputs().any(|slot| free.contains(&slot)));
        let rates = rates(&followed, &free, &inputs);
        let choice = |slot: usize| {
            let given = (0..inputs.len()).filter(|other| !follower.own.contains(other));
            let row = free.iter().position(|&own| own == slot).zip(rates.as_ref());
            let moves = given.filter_map(|other| {
                row.map(|(row, rates)| (other, rates[(row, other)])).filter(|(_, rate)| *rate != 0.0)
            });
            let change = |(other, rate): (usize, f64)| {
                Formula::input(other).minus(&Formula::number(inputs[other])).times(&Formula::number(rate))
            };
            moves.map(change).fold(Formula::number(inputs[slot]), |sum, change| sum.plus(&change))
        };
        let deviated =
            |formula: &Formula| formula.substituted(&|slot| follower.own.contains(&slot).then(|| choice(slot)));
        let room = |edge: &Formula| term_of(game, *member, &deviated(edge).negated());
        let others_move = |edge: &&Formula| edge.inputs().any(|slot| !follower.own.contains(&slot));
        Self {
            gain: term_of(game, *member, &deviated(&payoff).minus(&follower.objective)),
            rooms: limits.iter().chain(&loose).chain(&stuck).filter(others_move).map(room).collect(),
        }
    }
}

/// How each of the `free` slots moves with every slot, by the least change that keeps the `edges` as they are.
fn rates(edges: &[Formula], free: &[usize], inputs: &[f64]) -> Option<DMatrix<f64>> {
    let (mut normals, work) = (DMatrix::zeros(inputs.len(), edges.len()), &mut Workspace::default());
    for (edge, normal) in edges.iter().zip(normals.as_mut_slice().chunks_mut(inputs.len())) {
        edge.linearise(inputs, work);
        edge.add_gradient(work, 1.0, normal);
    }
    let own = DMatrix::from_fn(edges.len(), free.len(), |r, c| -normals[(free[c], r)]);
    Some(pseudo_inverse(&own)? * normals.transpose())
}

/// A formula in a member's own view, as a term over the conditions' columns.
pub fn term_of(game: &Nash, member: usize, formula: &Formula) -> Term {
    game.conditions().placed(game, &Term::new(game.follower_of(member).in_totals(formula, &game.slots)), member)
}
