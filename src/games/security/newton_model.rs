//! Newton's model of a defender's problem: at a price of effort, each post wants `wanted` − price × `responsiveness`, within
//! its bounds. These are the solver's hottest loops, and the compiler does not put them in SIMD unaided.

use wide::f64x2;

use super::water_filling::{COVERED, Posts};

/// A curvature below this has no finite inverse to speak of.
const LEAST_CURVATURE: f64 = 1e-280;

/// The model around `plan`, whose loss is `ratio`, which leaves each post so `open`, and draws attacks in those `weights`.
#[inline(never)]
pub fn linearise(
    posts: &Posts,
    ratio: f64,
    [plan, open, weights]: [&[f64]; 3],
    wanted: &mut [f64],
    responsiveness: &mut [f64],
) {
    let (size, deterrence) = (wanted.len(), posts.deterrence);
    let (others, stakes, responsiveness) = (&posts.others[..size], &posts.stakes[..size], &mut responsiveness[..size]);
    let (plan, open, weights) = (&plan[..size], &open[..size], &weights[..size]);
    for k in 0..size / 2 {
        let two = |list: &[f64]| f64x2::from_array(list.as_chunks().0[k]);
        let model = two_posts(deterrence, ratio, [two(others), two(stakes), two(plan), two(open), two(weights)]);
        (wanted.as_chunks_mut().0[k], responsiveness.as_chunks_mut().0[k]) = (model.0.to_array(), model.1.to_array());
    }
    if size % 2 == 1 {
        let model =
            two_posts(deterrence, ratio, [others, stakes, plan, open, weights].map(|list| list[size - 1].into()));
        (wanted[size - 1], responsiveness[size - 1]) = (model.0.to_array()[0], model.1.to_array()[0]);
    }
}

#[inline(always)]
fn two_posts(deterrence: f64, ratio: f64, [others, stakes, plan, open, weights]: [f64x2; 5]) -> (f64x2, f64x2) {
    let (worth, reach) = (stakes + deterrence * (stakes * open - ratio), others * weights);
    let curvature = deterrence * others * reach * (stakes + (worth.simd_gt(0.0) & worth));
    let (useful, inverse) = (others.simd_gt(COVERED) & curvature.simd_gt(LEAST_CURVATURE), 1.0 / curvature);
    (useful & (plan + reach * worth * inverse), useful & inverse)
}

/// Writes the model's plan at a price. Returns the effort that it uses, and the slope of that in the price.
#[inline(never)]
pub fn demand(wanted: &[f64], responsiveness: &[f64], price: f64, plan: &mut [f64]) -> (f64, f64) {
    let shares = |wanted: f64x2, responsiveness: f64x2| {
        let free = wanted - price * responsiveness;
        let share = free.simd_lt(0.0).select(f64x2::ZERO, free.simd_gt(1.0).select(f64x2::ONE, free));
        (share, share.simd_eq(free) & responsiveness)
    };
    let (mut used, mut yielding, (pairs, odd)) = (f64x2::ZERO, f64x2::ZERO, plan.as_chunks_mut::<2>());
    for ((pair, &wanted), &responsiveness) in
        pairs.iter_mut().zip(wanted.as_chunks().0).zip(responsiveness.as_chunks().0)
    {
        let (share, free) = shares(f64x2::from_array(wanted), f64x2::from_array(responsiveness));
        (*pair, used, yielding) = (share.to_array(), used + share, yielding + free);
    }
    if let ([last], [.., wanted], [.., responsiveness]) = (odd, wanted, responsiveness) {
        let (share, free) = shares(f64x2::from_array([*wanted, 0.0]), f64x2::from_array([*responsiveness, 0.0]));
        (*last, used, yielding) = (share.to_array()[0], used + share, yielding + free);
    }
    (used.reduce_add(), -yielding.reduce_add())
}
