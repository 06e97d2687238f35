//! The textbook's diagram of a game with one variable a side: the leader's across, and the follower's up.

use serde::Serialize;

use super::super::Formulas;
use super::graph::{Graph, ON_THE_EDGE, Window, holding, spaced, widened};
use super::replies::{Replier, ReplyGraph};
use crate::equilibrium::Oracle;
use crate::game::Game;
use crate::model::{Frame, finite_part};
use crate::numerics::contour::contour;
use crate::numerics::trace::intervals;
use crate::vector::{CompactSort, clamp, largest};
use crate::{Error, Result};

/// Points along each axis of the grids that a region and level curves are traced on.
const REGION_POINTS: usize = 241;
const CONTOUR_POINTS: usize = 121;
/// A region's far side is looked for along an open range, these many times as far as is drawn otherwise.
const SEARCHED: [f64; 2] = [4.0, 32.0];
/// The room around a region, and the most by which a window grows to reach a bound, as shares of the region.
const MARGIN: f64 = 0.1;
const REACH: f64 = 0.5;
const MOST_LATTICE_POINTS: usize = 900;
const LEVELS: usize = 6;

/// A part of a region, as rows of x and its least and greatest y.
type Band = Vec<(f64, f64, f64)>;

#[derive(Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Diagram {
    #[cfg_attr(target_arch = "wasm32", tsify(type = "[[number, number], [number, number]]"))]
    pub window: Window,
    /// Where the follower's constraints hold. Empty if it has none.
    #[cfg_attr(target_arch = "wasm32", tsify(type = "[number, number, number][][]"))]
    pub region: Vec<Band>,
    /// Where the leader's hold too. Empty if it has none.
    #[cfg_attr(target_arch = "wasm32", tsify(type = "[number, number, number][][]"))]
    pub allowed: Vec<Band>,
    /// Where both choose whole numbers: those at which every constraint holds.
    pub lattice: Vec<(f64, f64)>,
    pub replies: ReplyGraph,
    /// The leader's own best replies, as if it did not move first. Its points are (y, x).
    pub reaction: Option<ReplyGraph>,
    /// The leader's payoff when ties go its way, and when they go against it.
    pub optimist: Graph,
    pub pessimist: Graph,
}

/// Each curve is a list of segments `[x0, y0, x1, y1]`.
#[derive(Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct LevelCurves {
    /// One through each point that was given.
    pub through: Vec<Vec<[f64; 4]>>,
    /// Some that are spread over the window, from the leader's worst to its best.
    pub spread: Vec<Vec<[f64; 4]>>,
}

impl Formulas {
    /// The window holds each of `held`. `at_once` is the same game with the leader as one more follower.
    pub fn diagram(&self, held: &[(f64, f64)], at_once: Option<&Self>) -> Result<Diagram> {
        self.check_planar()?;
        let hold = |(across, up): Window, &(x, y): &(f64, f64)| (holding(across, x), holding(up, y));
        let (across, up) = held.iter().fold(self.window(), hold);
        let (window, domain) = ((widened(across), widened(up)), self.leaders_domain(across));
        let replies =
            Replier { game: self, member: 0, range: window.1, state: &|x| (vec![x], vec![0.0]) }.graph(domain)?;
        // A region's sharp corners hold no point of the grid, but often a reply.
        let ends = replies
            .curve
            .stretches
            .iter()
            .flat_map(|stretch| [stretch.points[0], stretch.points[stretch.points.len() - 1]]);
        let (corners, follower) = (ends.collect::<Vec<_>>(), &self.model.followers[0]);
        let bands = |is_drawn: bool, with_leaders: bool| match is_drawn {
            true => self.bands((domain.range, window.1), &corners, with_leaders),
            false => Vec::new(),
        };
        let is_lattice = domain.is_whole && !follower.whole.is_empty();
        Ok(Diagram {
            window,
            region: bands(!follower.constraints.is_empty(), false),
            allowed: bands(!self.model.constraints.is_empty(), true),
            lattice: if is_lattice { self.lattice((domain.range, window.1)) } else { Vec::new() },
            replies,
            reaction: at_once.and_then(|game| game.reaction(0, &[], window.1, window.0).ok()),
            optimist: self.payoff_over(across, Oracle::Optimistic),
            pessimist: self.payoff_over(across, Oracle::Pessimistic),
        })
    }

    pub fn level_curves(&self, (across, up): Window, points: &[(f64, f64)]) -> Result<LevelCurves> {
        self.check_planar()?;
        let (xs, ys) = (spaced(across, CONTOUR_POINTS), spaced(up, CONTOUR_POINTS));
        let payoff = |x: f64, y: f64| self.outcome(&[x], &[y]).objective;
        let values: Vec<f64> = ys.iter().flat_map(|&y| xs.iter().map(move |&x| payoff(x, y))).collect();
        let mut ranked: Vec<f64> = values.iter().copied().filter(|value| value.is_finite()).collect();
        ranked.order_by(f64::total_cmp);
        let levels = (0..LEVELS).filter_map(|k| ranked.get((2 * k + 1) * ranked.len() / (2 * LEVELS)));
        Ok(LevelCurves {
            through: points.iter().map(|&(x, y)| contour(&xs, &ys, &values, payoff(x, y))).collect(),
            spread: levels.map(|&level| contour(&xs, &ys, &values, level)).collect(),
        })
    }

    fn check_planar(&self) -> Result<()> {
        match (self.layout().strategy_len(), self.layout().profile_len()) {
            (1, 1) => Ok(()),
            _ => Err(Error::new("game", "this picture needs a leader and a follower with one variable each")),
        }
    }

    /// The variables' ranges, cut down to the follower's region where that ends within them.
    fn window(&self) -> Window {
        let (layout, across) = (self.layout(), self.telling_range());
        let reply = |x: f64| {
            let mut reply = [0.0];
            self.best_response(0, &[x], &[0.0], &mut reply).ok().map(|()| reply[0])
        };
        let replies: Vec<f64> = spaced(across, 25).into_iter().filter_map(reply).collect();
        let bounds =
            [(layout.lower()[0], layout.upper()[0]), self.model.followers[0].bounds().fold(across, |_, own| own)];
        let anchor = clamp(0.0, bounds[1].0, bounds[1].1);
        let (low, high) =
            replies.iter().fold((anchor, anchor), |(low, high), &reply| (low.min(reply), high.max(reply)));
        let room = 0.25 * if high > low { high - low } else { 4.0 * (across.1 - across.0) };
        let end = |bound: f64, open: f64| if bound.is_finite() { bound } else { open };
        let usual = [across, (end(bounds[1].0, low - room), end(bounds[1].1, high + room))];
        let extent = |times: f64| {
            let searched = [0, 1].map(|k| finite_part(bounds[k], times * (usual[k].1 - usual[k].0)));
            let rows = self.bands((searched[0], searched[1]), &[], false).concat();
            let xs = (-largest(rows.iter().map(|row| -row.0)), largest(rows.iter().map(|row| row.0)));
            let ys = (-largest(rows.iter().map(|row| -row.1)), largest(rows.iter().map(|row| row.2)));
            // Each end, where the region has one.
            [(0, xs), (1, ys)].map(|(k, (low, high))| {
                let is_inside = |end: &f64| searched[k].0 < *end && *end < searched[k].1;
                (Some(low).filter(is_inside), Some(high).filter(is_inside))
            })
        };
        let [near, far] = SEARCHED.map(extent);
        let [across, up] = [0, 1].map(|k| {
            let (low, high) = (near[k].0.or(far[k].0), near[k].1.or(far[k].1));
            let (from, to) = (low.unwrap_or(usual[k].0), high.unwrap_or(usual[k].1));
            if to <= from {
                return usual[k];
            }
            let side = |end: f64, is_cut: bool, bound: f64, outwards: f64| match is_cut {
                true if (bound - end).abs() <= REACH * (to - from) => bound,
                true => end + outwards * MARGIN * (to - from),
                false => end,
            };
            (side(from, low.is_some(), bounds[k].0, -1.0), side(to, high.is_some(), bounds[k].1, 1.0))
        });
        (across, up)
    }

    fn holds_at(&self, frame: &mut Frame, (x, y): (f64, f64), with_leaders: bool) -> bool {
        frame.inputs[0] = x;
        frame.load(&[y]);
        let is_met = |(excess, sign): &(_, f64)| sign * frame.value(excess) <= ON_THE_EDGE;
        if with_leaders && !self.model.constraints.iter().all(is_met) {
            return false;
        }
        frame.enter(0, &[y]);
        frame.allows(0, ON_THE_EDGE)
    }

    /// The grid goes through each of `corners`.
    fn bands(&self, (across, up): Window, corners: &[(f64, f64)], with_leaders: bool) -> Vec<Band> {
        let grid = |range: (f64, f64), entry: fn(&(f64, f64)) -> f64| {
            let mut grid = spaced(range, REGION_POINTS);
            grid.extend(corners.iter().map(entry).filter(|value| (range.0..=range.1).contains(value)));
            grid.order_by(f64::total_cmp);
            grid
        };
        let (ys, mut frame) = (grid(up, |corner| corner.1), Frame::empty(&self.model, &[0.0]));
        let (mut bands, mut growing) = (Vec::<Band>::new(), 0);
        for x in grid(across, |corner| corner.0) {
            let column = intervals(&ys, &mut |y| self.holds_at(&mut frame, (x, y), with_leaders));
            if column.len() != growing {
                growing = column.len();
                bands.resize(bands.len() + growing, Vec::new());
            }
            let first = bands.len() - growing;
            bands[first..].iter_mut().zip(column).for_each(|(band, (low, high))| band.push((x, low, high)));
        }
        bands
    }

    fn lattice(&self, (across, up): Window) -> Vec<(f64, f64)> {
        let whole = |(low, high): (f64, f64)| (low.ceil() as i64..=high.floor() as i64).map(|value| value as f64);
        if (across.1 - across.0 + 1.0) * (up.1 - up.0 + 1.0) > MOST_LATTICE_POINTS as f64 {
            return Vec::new();
        }
        let (points, mut frame) =
            (whole(across).flat_map(|x| whole(up).map(move |y| (x, y))), Frame::empty(&self.model, &[0.0]));
        points.filter(|&point| self.holds_at(&mut frame, point, true)).collect()
    }
}
