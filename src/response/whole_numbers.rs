//! The best whole numbers of a follower with any payoff. Few combinations are all tried. More are searched by branch and bound, with the best
//! fractional choice as the bound.
//! Reference: Dakin, "A tree-search algorithm for mixed integer programming problems", 1965.

use std::borrow::Cow;

use super::maxima::{Climber, Maxima, Region};
use crate::game::Polytope;
use crate::numerics::line_search::End;

const MOST_ENUMERATED: f64 = 32.0;
const MAX_BRANCHES: usize = 20_000;

/// The part of `space` in which the whole numbers are those nearest to `point`.
pub fn nearest_whole(climber: &Climber, space: &Polytope, point: &[f64]) -> Option<Region<'static>> {
    let mut space = space.clone();
    for &k in &climber.follower.whole {
        let whole =
            ((point[k] * climber.units[k]).round() / climber.units[k] + 0.0).max(space.lower[k]).min(space.upper[k]);
        (space.lower[k], space.upper[k]) = (whole, whole);
    }
    Region::new(Cow::Owned(space))
}

/// Adds the best choice in `space`, and with `all_ties` every one that is as good. Returns false if the work ran out.
pub fn explore(climber: &mut Climber, space: &Polytope, present: &[f64], all_ties: bool, maxima: &mut Maxima) -> bool {
    let (whole, units) = (&climber.follower.whole, climber.units);
    let mut open = vec![space.clone()];
    for _ in 0..MAX_BRANCHES {
        let Some(space) = open.pop() else { return true };
        let Some(mut region) = Region::new(Cow::Borrowed(&space)) else { continue };
        let choices = |k: usize| (space.upper[k] - space.lower[k]) * units[k] + 1.0;
        let undecided = || whole.iter().copied().filter(|&k| choices(k) > 1.0);
        let Some(first) = undecided().next() else {
            climber.explore(&mut region, present, maxima);
            maxima.drop_the_beaten();
            continue;
        };
        let mut relaxed = Maxima::default();
        if undecided().map(choices).product::<f64>() > MOST_ENUMERATED {
            climber.explore(&mut region, present, &mut relaxed);
        }
        let (k, at) = match relaxed.0.into_iter().next() {
            Some(best) if !maxima.is_tied_with_best(best.value) => continue,
            Some(best) if best.end == End::Unbounded && undecided().any(|k| choices(k).is_infinite()) => {
                maxima.add(best);
                return true;
            }
            Some(best) => {
                let off = |k: &usize| (best.at[*k] * units[*k] - (best.at[*k] * units[*k]).round()).abs();
                let k = undecided().max_by(|a, b| off(a).total_cmp(&off(b))).unwrap_or(first);
                // Where the best is whole already, any others only tie with it.
                if off(&k) == 0.0
                    && !all_ties
                    && let Some(mut leaf) = nearest_whole(climber, &space, &best.at)
                {
                    climber.explore(&mut leaf, &best.at, maxima);
                    continue;
                }
                (k, best.at[k])
            }
            None if undecided().any(|k| choices(k).is_infinite()) => continue,
            None => (first, space.lower[first].midpoint(space.upper[first])),
        };
        let below = (at * units[k]).floor().min(space.upper[k] * units[k] - 1.0);
        let (mut lower, mut upper) = (space.clone(), space.clone());
        (lower.upper[k], upper.lower[k]) = (below / units[k], (below + 1.0) / units[k]);
        open.extend(if at * units[k] - below < 0.5 { [upper, lower] } else { [lower, upper] });
    }
    false
}
