//! The plan that minimises N − r D for a given ratio r, with no need of a good start: each post takes effort until one
//! more unit is worth the effort's price, and the price is found at which the effort is used up.

use crate::numerics::root::{Root, falling_root, wright_omega};
use crate::vector::{largest, sum};

/// With less deterrence than this, a post is treated as all or nothing.
pub const LINEAR_BELOW: f64 = 1e-8;
/// A target that others leave less open than this is not worth any effort.
pub const COVERED: f64 = 1e-14;
/// A plan uses up the effort to within this share, which is the rounding in its sum.
pub const EFFORT_TOLERANCE: f64 = 1e-13;
/// A price whose log is this far below the highest bid's is as good as zero.
const PRICE_RANGE: f64 = 800.0;

/// One defender's problem. Each list has an entry for each of its posts.
pub struct Posts {
    pub deterrence: f64,
    pub effort: f64,
    pub stakes: Vec<f64>,
    pub attractiveness: Vec<f64>,
    /// The chance that no other defender protects the target.
    pub others: Vec<f64>,
}

/// `log_price` is a guess going in, and the answer coming out.
pub fn water_fill(posts: &Posts, ratio: f64, log_price: &mut f64) -> Option<Vec<f64>> {
    let Posts { deterrence, effort, stakes, others, attractiveness } = posts;
    let bid =
        |k: usize| if others[k] > COVERED { (others[k] * stakes[k]).ln() + attractiveness[k] } else { -f64::INFINITY };
    let bids: Vec<f64> = (0..stakes.len()).map(bid).collect();
    // Each post's effort, and the slope of their total in the price's log.
    let demand = |log_price: f64| {
        let mut slope = 0.0;
        let share = |k: usize| {
            let (shift, span) = (1.0 - deterrence * ratio / stakes[k], deterrence * others[k]);
            if !bids[k].is_finite() || shift + span <= 0.0 {
                return 0.0;
            }
            if *deterrence < LINEAR_BELOW {
                return f64::from(bids[k] > log_price);
            }
            let worth = wright_omega(log_price - bids[k] + shift);
            let share = 1.0 - (worth - shift) / span;
            slope -= if share > 0.0 && share < 1.0 { worth / (1.0 + worth) / span } else { 0.0 };
            share.clamp(0.0, 1.0)
        };
        let plan: Vec<f64> = (0..bids.len()).map(share).collect();
        (plan, slope)
    };
    let (top, mut plan) = (largest(bids.iter().copied()).max(-PRICE_RANGE) + 1.0, Vec::new());
    let root =
        falling_root((top - PRICE_RANGE, top + 2.0 * deterrence), *log_price, 1.0, EFFORT_TOLERANCE * effort, |at| {
            let slope;
            ((plan, slope), *log_price) = (demand(at), at);
            (sum(&plan) - effort, slope)
        });
    match root {
        Root::At(_) | Root::AtEnd(_) => Some(plan),
        // The posts that tie at this price share what is left.
        Root::Jump(lower, higher) => {
            let (over, under) = (demand(lower).0, demand(higher).0);
            let part = (effort - sum(&under)) / (sum(&over) - sum(&under));
            Some(under.iter().zip(over).map(|(under, over)| under + part * (over - under)).collect())
        }
        Root::NotFound => None,
    }
}
