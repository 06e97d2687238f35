//! Where to split a node: on a whole number or a pair that its solution breaks, and otherwise on a factor of a product.
//! Reference: Achterberg, Koch and Martin, "Branching rules revisited", 2005.

use super::node::{Context, Outcome, Relaxed};
use super::relaxation::{Limit, Relaxation, TOLERANCE};
use crate::numerics::polynomial::Quadratic;
use crate::vector::CompactSort;

/// A split is tried out until each of its sides has been seen so often.
const RELIABLE: f64 = 2.0;
/// The most that are tried out at one node.
const MOST_TRIED: usize = 6;
/// A side that loses nothing counts as losing this share of the mean.
const LEAST_LOSS: f64 = 0.05;
/// A factor is split no nearer to an end than this share of its range, and no further out than that number.
const LEAST_SHARE: f64 = 0.1;
pub const FARTHEST: f64 = 1e9;
/// A whole number may be off by this share. It is far below the tolerance, since a "big M" multiplies it.
const FRACTION: f64 = 1e-3 * TOLERANCE;

/// Two limits, of which every solution meets one.
#[derive(Clone, Copy)]
pub struct Split {
    pub sides: [Limit; 2],
    /// Its number among the pairs and then the whole numbers. `None` for a factor.
    pub index: Option<usize>,
}

impl Split {
    pub fn at(variable: usize, below: f64, above: f64, index: Option<usize>) -> Self {
        Self {
            sides: [Limit { variable, sign: 1.0, level: below }, Limit { variable, sign: -1.0, level: above }],
            index,
        }
    }
}

/// What each side of each split has cost the relaxation's value, as a sum and a count.
pub struct Losses(Vec<[(f64, f64); 2]>);

impl Losses {
    pub fn new(root: &Relaxation) -> Self {
        Self(vec![[(0.0, 0.0); 2]; root.choices.len() + root.whole.len()])
    }

    /// A side that is empty, or worse than `enough`, loses just what was left to lose.
    pub fn learn(&mut self, (index, side): (usize, usize), before: f64, outcome: &Outcome, enough: f64) {
        let after = if let Outcome::Relaxed(relaxed) = outcome { relaxed.value.max(enough) } else { enough };
        let loss = if after.is_finite() { before - after } else { 4.0 * self.mean() };
        if loss.is_finite() {
            let (sum, count) = &mut self.0[index][side];
            (*sum, *count) = (*sum + loss.max(0.0), *count + 1.0);
        }
    }

    fn mean(&self) -> f64 {
        let (sum, count) = self.0.iter().flatten().fold((0.0, 0.0), |all, own| (all.0 + own.0, all.1 + own.1));
        (sum / count).max(TOLERANCE)
    }

    /// The broken pair or whole number whose sides are expected to lose most, and the side that loses less.
    pub fn choose(
        &mut self,
        context: &Context,
        relaxation: &mut Relaxation,
        here: &Relaxed,
        enough: f64,
    ) -> Option<(Split, usize)> {
        let mut splits = broken(relaxation, here);
        let excesses = |split: &Split| split.sides.map(|side| side.excess(&here.point));
        splits.order_by(|a, b| excesses(b).iter().product::<f64>().total_cmp(&excesses(a).iter().product()));
        let untried = |split: &&Split| split.index.is_some_and(|k| self.0[k].iter().any(|side| side.1 < RELIABLE));
        let worth_trying = splits.len() > 1 && here.ray.is_none();
        for split in splits.iter().filter(untried).take(if worth_trying { MOST_TRIED } else { 0 }).collect::<Vec<_>>() {
            for (side, limit) in split.sides.into_iter().enumerate() {
                let mut child = relaxation.clone();
                child.impose(limit);
                self.learn((split.index?, side), here.value, &context.relax(&mut child, enough), enough);
                relaxation.tableau.work = child.tableau.work;
            }
        }
        let mean = self.mean();
        let expected = |split: &Split| {
            let seen = self.0[split.index.unwrap_or_default()];
            seen.map(|(sum, count)| if count > 0.0 { sum / count + LEAST_LOSS * mean } else { mean })
        };
        let merit = |split: &Split| expected(split).iter().product::<f64>();
        let best = splits.into_iter().reduce(|best, split| if merit(&split) > merit(&best) { split } else { best })?;
        let [first, second] = excesses(&best);
        Some((best, usize::from(second < first)))
    }
}

/// Whole numbers need only be whole at the foot of a ray, since some step along it keeps them so.
fn broken(relaxation: &Relaxation, Relaxed { point, .. }: &Relaxed) -> Vec<Split> {
    let pairs = relaxation.choices.iter().enumerate().map(|(k, &sides)| Split { sides, index: Some(k) });
    let pairs = pairs.filter(|split| split.sides.iter().all(|side| side.excess(point) > TOLERANCE));
    let whole = relaxation.whole.iter().enumerate().filter_map(|(k, &variable)| {
        let value = relaxation.tableau.values[variable];
        let (lower, upper) = relaxation.tableau.bounds[variable];
        let is_fraction =
            (value - value.round()).abs() > FRACTION * value.abs().max(1.0) && (lower..upper).contains(&value);
        is_fraction.then(|| Split::at(variable, value.floor(), value.ceil(), Some(relaxation.choices.len() + k)))
    });
    pairs.chain(whole).collect()
}

/// A pair that holds but is not yet imposed. Once all are, the objective is often concave on what is left.
pub fn undecided_pair(relaxation: &Relaxation, Relaxed { point, ray, .. }: &Relaxed) -> Option<Split> {
    let room = |sides: &[Limit; 2]| sides[0].excess(point).max(sides[1].excess(point));
    // Where both sides hold, both children would have the same solution.
    let open = relaxation.choices.iter().filter(|sides| relaxation.is_undecided(sides));
    let open = open.filter(|sides| ray.is_some() || room(sides) > TOLERANCE);
    open.min_by(|a, b| room(a).total_cmp(&room(b))).map(|&sides| Split { sides, index: None })
}

/// For a node with no solution to go by.
pub fn any_split(relaxation: &Relaxation) -> Option<Split> {
    let halved = |&variable: &usize| {
        let (lower, upper) = relaxation.tableau.bounds[variable];
        let middle = lower.midpoint(upper).floor();
        (lower < upper && middle.is_finite()).then(|| Split::at(variable, middle, middle + 1.0, None))
    };
    let pair = || relaxation.choices.iter().find(|sides| relaxation.is_undecided(sides));
    relaxation.whole.iter().find_map(halved).or_else(|| pair().map(|&sides| Split { sides, index: None }))
}

/// Splits the factor that is most to blame for a function's being too low in the relaxation. `None` if none can be split.
pub fn on_a_factor(relaxation: &Relaxation, function: &Quadratic, point: &[f64]) -> Option<Split> {
    let mut blame = vec![0.0; relaxation.margin];
    for (factors, error) in relaxation.errors(function, point) {
        factors.into_iter().for_each(|factor| blame[factor] += error.max(0.0));
        // Fixing a whole number ends the doubt for good, whether or not it is to blame here.
        factors
            .into_iter()
            .filter(|factor| relaxation.whole.contains(factor))
            .for_each(|factor| blame[factor] += f64::MIN_POSITIVE);
    }
    let cut = |variable: usize| {
        let ((lower, upper), at) = (relaxation.tableau.bounds[variable], point[variable]);
        let inset =
            |end: f64| if (upper - lower).is_finite() { LEAST_SHARE * (upper - lower) } else { end.abs().max(1.0) };
        let at = at.max(lower + inset(lower)).min(upper - inset(upper));
        (upper - lower > TOLERANCE * at.abs().max(1.0) && at.abs() < FARTHEST).then_some(at)
    };
    let urgency = |variable: usize| {
        let (lower, upper) = relaxation.tableau.bounds[variable];
        (relaxation.whole.contains(&variable), (upper - lower).is_infinite(), blame[variable], upper - lower)
    };
    let suspects = (0..blame.len()).filter(|&variable| blame[variable] > 0.0 && cut(variable).is_some());
    let variable = suspects.reduce(|most, other| if urgency(other) > urgency(most) { other } else { most })?;
    let at = cut(variable)?;
    Some(match relaxation.whole.contains(&variable) {
        true => Split::at(variable, at.floor(), at.floor() + 1.0, None),
        false => Split::at(variable, at, at, None),
    })
}
