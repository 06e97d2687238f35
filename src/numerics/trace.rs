//! The graph of a function of one variable, with its jumps found and its kinks and ends sharpened.
//!
//! The function is sampled on a grid. A cell whose rise differs from its neighbours' is halved until its halves look
//! straight. A rise that is left between two neighbouring floats is a jump.

use super::root::bisect;
use crate::vector::largest;

/// A rise below this share of the graph's height cannot be seen.
const VISIBLE: f64 = 1.0 / 200.0;
/// Nor can a stretch below this share of its width, so jumps that near are one.
const NARROW: f64 = 1e-3;
/// A graph whose height is below this share of its size is flat but for rounding.
const FLAT: f64 = 1e-7;
/// A jump this near to a round number, as a share of the width, is at that number.
const ROUNDING: f64 = 1e-8;
const ROUND_DIGITS: usize = 6;
/// Halvings of a cell that find where the function ends, and where it jumps.
const END_HALVINGS: usize = 12;
const JUMP_HALVINGS: usize = 64;
/// Beyond the grid's. A cell that is left in doubt becomes a gap, so that no jump is drawn as a slope.
const MOST_SAMPLES: usize = 3000;

#[derive(Clone, Debug)]
pub struct Sample {
    pub x: f64,
    pub y: f64,
    /// A stretch ends where this changes.
    pub allowed: bool,
    /// Whatever else the caller knows of this point.
    pub witness: Vec<f64>,
}

#[derive(Debug)]
pub struct Jump {
    /// A round number, if it is at one.
    pub round: Option<f64>,
    /// The ends of the stretches beside it: two, or one at an end of the graph.
    pub limits: Vec<Sample>,
    /// The samples between those, which are too near to be drawn apart.
    pub between: Vec<Sample>,
}

#[derive(Debug, Default)]
pub struct Traced {
    /// The function is continuous along each.
    pub stretches: Vec<Vec<Sample>>,
    pub jumps: Vec<Jump>,
}

/// Requires a rising `grid`. The function gives `None` where it is undefined. A jump and its return within one cell may
/// be missed, and the graph is cut where it runs off to a pole.
pub fn trace(grid: &[f64], function: &mut dyn FnMut(f64) -> Option<Sample>) -> Traced {
    let coarse: Vec<Option<Sample>> = grid.iter().map(|&x| function(x)).collect();
    let heights = || coarse.iter().flatten().map(|sample| sample.y);
    let (low, high) = (-largest(heights().map(|y| -y)), largest(heights()));
    let height = (high - low).max(FLAT / VISIBLE * high.abs().max(low.abs()));
    let mut tracer = Tracer {
        function,
        visible: VISIBLE * height,
        reach: (low - height, high + height),
        samples_left: MOST_SAMPLES,
        stretches: vec![Stretch::default()],
    };
    let rise = |k: usize| Some(coarse.get(k)?.as_ref()?.y - coarse.get(k.checked_sub(1)?)?.as_ref()?.y);
    for (k, sample) in coarse.iter().enumerate() {
        let is_like = |other: usize| rise(k).zip(rise(other)).is_some_and(|(a, b)| (a - b).abs() <= tracer.visible);
        if k > 0 && !(is_like(k - 1) && is_like(k + 1) && kind(sample) == kind(&coarse[k - 1])) {
            tracer.refine((grid[k - 1], &coarse[k - 1]), (grid[k], sample), 0);
        }
        tracer.add(sample);
    }
    gathered(tracer.stretches, grid.last().zip(grid.first()).map_or(0.0, |(last, first)| last - first))
}

fn kind(sample: &Option<Sample>) -> Option<bool> {
    sample.as_ref().map(|sample| sample.allowed)
}

#[derive(Default)]
struct Stretch {
    samples: Vec<Sample>,
    follows_a_jump: bool,
}

struct Tracer<'a> {
    function: &'a mut dyn FnMut(f64) -> Option<Sample>,
    visible: f64,
    reach: (f64, f64),
    samples_left: usize,
    stretches: Vec<Stretch>,
}

impl Tracer<'_> {
    fn add(&mut self, sample: &Option<Sample>) {
        self.stretches.last_mut().into_iter().for_each(|stretch| stretch.samples.extend(sample.clone()));
    }

    fn cut(&mut self, follows_a_jump: bool) {
        self.stretches.push(Stretch { samples: Vec::new(), follows_a_jump });
    }

    /// Adds what lies strictly between two points.
    fn refine(&mut self, left: (f64, &Option<Sample>), right: (f64, &Option<Sample>), depth: usize) {
        let ends = left.1.as_ref().zip(right.1.as_ref()).map(|(left, right)| (left.y, right.y));
        let (rises, changes) = (ends.is_some_and(|(a, b)| (b - a).abs() > self.visible), kind(left.1) != kind(right.1));
        let x = left.0.midpoint(right.0);
        if !rises && !changes {
            return;
        }
        let is_narrowest = x <= left.0 || x >= right.0 || depth >= if rises { JUMP_HALVINGS } else { END_HALVINGS };
        if is_narrowest || self.samples_left == 0 {
            return self.cut(rises && is_narrowest);
        }
        self.samples_left -= 1;
        let middle = (self.function)(x).filter(|sample| (self.reach.0..=self.reach.1).contains(&sample.y));
        let is_straight =
            |((a, b), middle): ((f64, f64), &Sample)| (middle.y - a.midpoint(b)).abs() <= self.visible / 4.0;
        if !changes && kind(&middle) == kind(left.1) && ends.zip(middle.as_ref()).is_some_and(is_straight) {
            return self.add(&middle);
        }
        self.refine(left, (x, &middle), depth + 1);
        self.add(&middle);
        self.refine((x, &middle), right, depth + 1);
    }
}

/// Joins jumps that are too near to be told apart, and drops the samples that only led to one.
fn gathered(mut stretches: Vec<Stretch>, width: f64) -> Traced {
    stretches.retain(|stretch| !stretch.samples.is_empty());
    let (mut traced, mut jump) = (Traced::default(), None::<Jump>);
    for (k, Stretch { samples, follows_a_jump }) in stretches.iter().enumerate() {
        let (first, last) = (&samples[0], &samples[samples.len() - 1]);
        let leads_to_a_jump = stretches.get(k + 1).is_some_and(|next| next.follows_a_jump);
        let begin = || Jump { round: None, limits: Vec::new(), between: Vec::new() };
        if last.x - first.x < NARROW * width && (*follows_a_jump || leads_to_a_jump) {
            jump.get_or_insert_with(begin).between.extend([first.clone(), last.clone()]);
            traced.jumps.extend(jump.take_if(|_| !leads_to_a_jump));
            continue;
        }
        jump.iter_mut().for_each(|jump| jump.limits.push(first.clone()));
        traced.jumps.extend(jump.take());
        jump = leads_to_a_jump.then(|| Jump { limits: vec![last.clone()], ..begin() });
        let mut kept = vec![first.clone()];
        for sample in &samples[1..] {
            let before = &kept[kept.len() - 1];
            if sample.x - before.x >= NARROW / 4.0 * width || sample.x == last.x {
                kept.push(sample.clone());
            }
        }
        traced.stretches.push(kept);
    }
    for jump in &mut traced.jumps {
        let places = || jump.limits.iter().chain(&jump.between).map(|sample| sample.x);
        jump.round =
            round_number(-largest(places().map(|x| -x)) - ROUNDING * width, largest(places()) + ROUNDING * width);
    }
    traced
}

/// The number with the fewest digits from `low` to `high`, if it has few.
fn round_number(low: f64, high: f64) -> Option<f64> {
    let written = (0..ROUND_DIGITS).filter_map(|digits| format!("{:.digits$e}", low.midpoint(high)).parse().ok());
    [0.0].into_iter().chain(written).find(|x| (low..=high).contains(x))
}

/// Where `holds` does, as intervals. Requires a rising `grid`. An interval that holds no point of it is missed.
pub fn intervals(grid: &[f64], holds: &mut dyn FnMut(f64) -> bool) -> Vec<(f64, f64)> {
    let (mut found, mut began) = (Vec::new(), None);
    for (k, &x) in grid.iter().enumerate() {
        match (began, holds(x)) {
            (None, true) => began = Some(bisect((x, grid[k.saturating_sub(1)]), END_HALVINGS, &mut *holds).0),
            (Some(first), false) => {
                found.push((first, bisect((grid[k - 1], x), END_HALVINGS, &mut *holds).0));
                began = None;
            }
            _ => {}
        }
    }
    found.extend(began.zip(grid.last().copied()));
    found
}

#[cfg(test)]
mod tests {
    use super::*;

    fn grid() -> Vec<f64> {
        (0..=70).map(|k| f64::from(k) / 7.0).collect()
    }

    fn graph(function: impl Fn(f64) -> f64) -> Traced {
        let sample = |x: f64| Sample { x, y: function(x), allowed: true, witness: Vec::new() };
        trace(&grid(), &mut |x| Some(sample(x)).filter(|sample| sample.y.is_finite()))
    }

    fn limits(jump: &Jump) -> Vec<f64> {
        jump.limits.iter().map(|limit| (limit.y * 1e6).round() / 1e6).collect()
    }

    #[test]
    fn kinks_and_steep_slopes_are_no_jumps() {
        let steep: [fn(f64) -> f64; 4] =
            [|x| (x - 3.3).abs(), |x| (1e4 * (x - 3.3)).tanh(), |x| (x - 3.3).cbrt(), |_| 2.0];
        for Traced { stretches, jumps } in steep.map(graph) {
            assert!(stretches.len() == 1 && jumps.is_empty(), "{jumps:?}");
        }
    }

    #[test]
    fn a_jump_has_its_place_and_both_limits() {
        let Traced { stretches, jumps } =
            graph(|x| if x < 2.5 { x } else { x + if x > 50.0_f64.sqrt() { -4.0 } else { 1.0 } });
        assert_eq!((stretches.len(), jumps[0].round, jumps[1].round), (3, Some(2.5), None));
        assert_eq!((limits(&jumps[0]), limits(&jumps[1])), (vec![2.5, 3.5], vec![8.071068, 3.071068]));
    }

    #[test]
    fn a_lone_value_is_one_jump_at_an_end_too() {
        let Traced { stretches, jumps } = graph(|x| if x == 4.0 || x > 10.0 - 1e-9 { 9.0 } else { x / 2.0 });
        assert_eq!((stretches.len(), jumps.len(), jumps[0].round, jumps[1].round), (2, 2, Some(4.0), Some(10.0)));
        assert_eq!((limits(&jumps[0]), limits(&jumps[1])), (vec![2.0, 2.0], vec![5.0]));
        assert!(jumps.iter().all(|jump| jump.between.iter().all(|sample| sample.y == 9.0)));
    }

    #[test]
    fn a_graph_ends_where_its_function_does_and_is_cut_at_a_pole() {
        let Traced { stretches, jumps } = graph(|x| (x - 1.1).sqrt());
        assert!(jumps.is_empty() && (stretches[0][0].x - 1.1).abs() < 1e-4);
        let Traced { stretches, jumps } = graph(|x| 1.0 / (x - 3.35));
        assert!(
            jumps.is_empty() && stretches.len() == 2 && stretches.concat().iter().all(|sample| sample.y.abs() < 50.0)
        );
    }

    #[test]
    fn too_many_jumps_leave_gaps_and_no_slopes() {
        let Traced { stretches, .. } = graph(|x| (x * 6.1).floor() % 2.0);
        assert!(stretches.iter().all(|stretch| stretch.iter().all(|sample| sample.y == stretch[0].y)));
    }

    #[test]
    fn intervals_have_sharp_ends() {
        let found = intervals(&grid(), &mut |x| x < 0.5 || (3.3..4.4).contains(&x) || x > 9.9);
        let near = |(found, wanted): (&(f64, f64), (f64, f64))| (found.0 - wanted.0).hypot(found.1 - wanted.1) < 1e-4;
        assert!(found.len() == 3 && found.iter().zip([(0.0, 0.5), (3.3, 4.4), (9.9, 10.0)]).all(near), "{found:?}");
    }
}
