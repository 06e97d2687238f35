//! A follower's best response: the highest of the local maxima that are reached from several starts. Among tied ones it
//! is the one that the follower climbs to from where it is, or else the nearest. So each is reached from some start, and no
//! start sways the next.

use super::asymptote::is_asymptote;
use super::integer_program::IntegerProgram;
use super::maxima::{Climber, Maxima, Region, tie_width};
use super::maximiser::LocalMaximum;
use super::whole_numbers;
use crate::game::Polytope;
use crate::model::{Follower, Model, in_units};
use crate::numerics::line_search::{End, Jet, TIED};
use crate::numerics::projection::project;
use crate::vector::{all_finite, distance, magnitude};
use crate::{Error, Result};

/// While the givens stay within this share of those at the last multistart, only the known maxima are followed.
const SMALL_CHANGE: f64 = 0.02;
/// A search that passes this many times the game's largest number has no end.
const UNBOUNDED: f64 = 1e12;
/// Past this many units, the place where such a search ended would tell a reader nothing.
const RUN_AWAY: f64 = 1e9;
/// A climb that gains next to nothing over this share of its size may be along a tie.
const FAR: f64 = 1e-4;
/// A slope that gains less than this share of the payoff's unit over a whole climb is level.
const LEVEL: f64 = 1e-9;
/// A gain is even if at most this share of it comes in the first half of the way. Near a peak, three quarters do.
const EVEN_GAIN: f64 = 0.6;

/// One follower as written, at one strategy, with its memory of the last reply. Like followers share it.
pub struct BestResponder<'a> {
    game: &'a Model,
    climber: Climber<'a>,
    /// Absent until the space has been checked.
    region: Option<Region<'a>>,
    maxima: Maxima,
    givens: Vec<f64>,
    /// The givens at the last multistart, and whether the problem was concave then.
    explored: Option<(Vec<f64>, bool)>,
    /// Whether the last reply's whole numbers were found exactly.
    is_exact: bool,
    /// Whether all tied whole numbers are looked for, which takes longer.
    pub lists_ties: bool,
}

impl<'a> BestResponder<'a> {
    pub fn new(game: &'a Model, index: usize) -> Self {
        let (follower, units) = (&game.followers[index], game.units());
        let climber = Climber::new(
            follower,
            &units.objectives[index],
            &units.followers.variables[game.layout.range(follower.first_member)],
        );
        let givens = vec![0.0; follower.split.inputs() - follower.own.len()];
        Self {
            game,
            climber,
            region: None,
            maxima: Maxima::default(),
            givens,
            explored: None,
            is_exact: false,
            lists_ties: false,
        }
    }

    fn follower(&self) -> &'a Follower {
        self.climber.follower
    }

    /// `inputs` are the slots in the own view of one member.
    pub fn reply(&mut self, inputs: &[f64], reply: &mut [f64]) -> Result<()> {
        let (follower, units) = (self.follower(), self.climber.units);
        // The last reply may have been another member's.
        let space_changes = follower.is_coupled() || (follower.count > 1 && follower.moves());
        let mut region = match self.region.take().filter(|_| !space_changes) {
            Some(region) => region,
            None => self.checked_region(inputs)?,
        };
        follower.split.fill_givens(inputs, &mut self.climber.maximiser.work, &mut self.givens);
        let held = &mut self.climber.maximiser.inputs[reply.len()..];
        let changed = self.maxima.0.is_empty() || space_changes || self.givens != held;
        held.copy_from_slice(&self.givens);
        let best = match self.vertex(&region) {
            Some(vertex) => {
                (reply[0], self.region) = (vertex * units[0], Some(region));
                self.maxima.0.clear();
                return Ok(());
            }
            None => self.search(&mut region, inputs, changed, space_changes),
        };
        self.region = Some(region);
        let Some(best) = best else {
            return Err(match follower.is_curved() || !follower.whole.is_empty() && !follower.constraints.is_empty() {
                true => self.failure(
                    "constraints",
                    "strategy space seems to be empty: no choice was found that meets every constraint",
                    inputs,
                ),
                false => self.failure("", "objective is undefined at every choice that was tried", inputs),
            });
        };
        reply.iter_mut().zip(&best.at).zip(units).for_each(|((reply, best), unit)| *reply = best * unit);
        let place = || self.game.slots.describe(follower.own.start, reply);
        let (optimum, moving) = if follower.sense > 0.0 { ("maximum", "rising") } else { ("minimum", "falling") };
        let fault = match best.end {
            End::Maximum => return Ok(()),
            End::Unbounded => {
                let furthest = best.at.iter().position(|own| own.abs() >= magnitude(&best.at).max(RUN_AWAY));
                let way = furthest.map_or_else(
                    || format!("at {}", place()),
                    |k| {
                        let name = &self.game.slots.names[follower.own.start + k];
                        format!("however far {name} goes {}", if reply[k] > 0.0 { "up" } else { "down" })
                    },
                );
                format!("objective is unbounded or has no {optimum}: it is still {moving} {way}; add a bound or a cost")
            }
            End::Unfinished => {
                format!("best response was not found: the search for it was still under way at {}", place())
            }
        };
        Err(self.failure("", &fault, inputs))
    }

    /// After a reply: the known choices that are as good.
    pub fn tied_replies(&self) -> impl Iterator<Item = Vec<f64>> {
        let tied = self.maxima.0.iter().filter(|found| self.maxima.is_tied_with_best(found.value));
        tied.map(|found| found.at.iter().zip(self.climber.units).map(|(own, unit)| own * unit).collect())
    }

    /// After a reply: whether that is sure to be the best, since its problem is concave or was solved exactly.
    pub fn is_global(&mut self) -> bool {
        match &self.region {
            Some(region) if self.follower().whole.is_empty() => self.climber.is_concave(region),
            _ => self.is_exact,
        }
    }

    fn checked_region(&self, inputs: &[f64]) -> Result<Region<'a>> {
        let space = in_units(self.follower().space(inputs, true), self.climber.units);
        if !space.rows.iter().all(|row| row.bound.is_finite() && all_finite(&row.coefficients)) {
            return Err(self.failure("constraints", "constraints are undefined", inputs));
        }
        Region::new(space).ok_or_else(|| {
            self.failure("constraints", "strategy space is empty: no choice meets every bound and constraint", inputs)
        })
    }

    /// The best point of a parabola, if that is what the objective is, and no other point comes near it.
    fn vertex(&mut self, region: &Region) -> Option<f64> {
        let (follower, maximiser) = (self.follower(), &mut self.climber.maximiser);
        let (&[(lower, upper)], true) = (&region.ends[..], follower.is_parabola && !follower.is_curved()) else {
            return None;
        };
        maximiser.inputs[0] = 0.0;
        let jet = maximiser.objective.jet(&maximiser.inputs, &[1.0], &mut maximiser.work);
        let top = 0.0 - jet.slope / jet.curvature;
        let peak = (jet.curvature < -tie_width(0.0) && top.is_finite()).then(|| top.max(lower).min(upper));
        if follower.whole.is_empty() || !jet.value.is_finite() {
            return peak.filter(|_| jet.value.is_finite());
        }
        // A constraint's end may be rounded, so only bounds are trusted to say which whole numbers are allowed.
        let best = best_whole_number(jet, peak, (lower, upper), self.climber.units[0])
            .filter(|_| region.space.rows.is_empty());
        self.is_exact |= best.is_some();
        best
    }

    fn search(
        &mut self,
        region: &mut Region,
        inputs: &[f64],
        changed: bool,
        space_changes: bool,
    ) -> Option<LocalMaximum> {
        let (follower, units) = (self.follower(), self.climber.units);
        let finest = units.iter().copied().fold(f64::INFINITY, f64::min);
        self.climber.maximiser.limit = UNBOUNDED * (magnitude(inputs).max(self.game.largest_number) / finest).max(1.0);
        self.climber.face(inputs);
        let present: Vec<f64> = inputs[follower.own.clone()].iter().zip(units).map(|(own, unit)| own / unit).collect();
        let own = match follower.whole.is_empty() {
            true => self.climb_or_stay(region, present.clone()),
            false => whole_numbers::nearest_whole(&self.climber, &region.space, &present)
                .and_then(|leaf| self.climb_or_stay(&leaf, present.clone())),
        };
        if changed {
            self.refresh(region, &present, own.clone(), space_changes);
        }
        let passes_limits_over = follower.jumps && self.pass_over_limits();
        match own.filter(|own| !(passes_limits_over && self.climber.maximiser.is_at_open_edge(&own.at))) {
            Some(own)
                if self.maxima.0.first().is_none_or(|best| best.end == End::Maximum)
                    && self.maxima.is_tied_with_best(own.value) =>
            {
                Some(own)
            }
            _ => self.maxima.nearest_best(&present).cloned(),
        }
    }

    /// Drops the maxima that no choice reaches, if one that is reached ties with the best. Returns whether one does.
    fn pass_over_limits(&mut self) -> bool {
        let reached = self.maxima.0.iter().filter(|found| !self.climber.maximiser.is_at_open_edge(&found.at));
        let mut kept = Maxima::default();
        reached.for_each(|found| kept.add(found.clone()));
        let is_tied = kept.0.first().is_some_and(|best| self.maxima.is_tied_with_best(best.value));
        if is_tied {
            self.maxima = kept;
        }
        is_tied
    }

    /// A follower who would gain only rounding, and that evenly along the way, is indifferent and stays put.
    fn climb_or_stay(&mut self, region: &Region, mut present: Vec<f64>) -> Option<LocalMaximum> {
        let top = (all_finite(&present) && project(&region.space, &mut present))
            .then(|| self.climber.climb(region, &present))??;
        if top.end != End::Maximum || distance(&top.at, &present) <= FAR * magnitude(&present).max(1.0) {
            return Some(top);
        }
        let value = self.climber.merit(&present);
        let indifferent = top.value - value <= tie_width(top.value) && {
            let halfway: Vec<f64> = present.iter().zip(&top.at).map(|(from, to)| from.midpoint(*to)).collect();
            self.climber.maximiser.value(&halfway) - value <= EVEN_GAIN * (top.value - value) + TIED * value.abs()
                && self.rise_by_slope(&present, &top.at) <= LEVEL
        };
        Some(if indifferent { LocalMaximum { at: present, value, end: End::Maximum } } else { top })
    }

    /// A large constant rounds a difference of values away, but not a slope.
    fn rise_by_slope(&mut self, from: &[f64], to: &[f64]) -> f64 {
        let maximiser = &mut self.climber.maximiser;
        let way: Vec<f64> = to.iter().zip(from).map(|(to, from)| to - from).collect();
        maximiser.inputs[..from.len()].copy_from_slice(from);
        maximiser.objective.jet(&maximiser.inputs, &way, &mut maximiser.work).slope
    }

    /// Finds the maxima for new givens. `own` is the one that the follower climbs to.
    fn refresh(&mut self, region: &mut Region, present: &[f64], own: Option<LocalMaximum>, space_changes: bool) {
        let (known, follower) = (std::mem::take(&mut self.maxima).0, self.follower());
        let near = |(now, then): (&f64, &f64)| (now - then).abs() <= SMALL_CHANGE * then.abs();
        let familiar = self
            .explored
            .as_ref()
            .filter(|(givens, _)| !space_changes && !follower.jumps && self.givens.iter().zip(givens).all(near));
        let (familiar, climbed) = (familiar.map(|(_, concave)| *concave), own.is_some());
        own.into_iter().for_each(|own| self.maxima.add(own));
        if !follower.whole.is_empty() {
            return self.choose_whole_numbers(&region.space, present);
        }
        if familiar == Some(false) {
            let reached = self.maxima.0.first().map(|own| own.at.clone());
            let is_own = |found: &LocalMaximum| {
                reached.as_ref().is_some_and(|own| distance(own, &found.at) <= SMALL_CHANGE * magnitude(own))
            };
            for found in known.iter().filter(|found| known.len() > 1 || !is_own(found)) {
                self.climber.climb(region, &found.at).into_iter().for_each(|found| self.maxima.add(found));
            }
        }
        if familiar.is_none()
            || self.maxima.0.is_empty()
            || (familiar == Some(false) && self.maxima.0.len() < known.len())
        {
            let concave = climbed && self.climber.is_concave(region);
            if !concave {
                self.climber.multistart(region, &mut self.maxima);
            }
            self.explored = Some((self.givens.clone(), concave));
        }
        if let Some(best) = self.maxima.0.first_mut().filter(|best| best.end == End::Maximum && !follower.is_curved())
            && is_asymptote(&mut self.climber.maximiser, &region.ends, best)
        {
            best.end = End::Unbounded;
        }
    }

    fn choose_whole_numbers(&mut self, space: &Polytope, present: &[f64]) {
        let program = (!self.lists_ties).then(|| IntegerProgram::new(&self.climber, space)).flatten();
        self.is_exact = program.as_ref().is_some_and(IntegerProgram::is_exact);
        if let Some(program) = program {
            // What the follower climbed to is dropped, or a tie would go its way from later starts too.
            let best = program.solve(&mut self.climber);
            best.into_iter().for_each(|best| self.maxima.0 = vec![best]);
        } else if !whole_numbers::explore(&mut self.climber, space, present, self.lists_ties, &mut self.maxima) {
            self.maxima.0.iter_mut().for_each(|found| found.end = End::Unfinished);
        }
    }

    /// An empty `field` stands for the objective.
    fn failure(&self, field: &str, fault: &str, inputs: &[f64]) -> Error {
        let (follower, slots) = (self.follower(), &self.game.slots);
        let when = if slots.leading == 0 {
            String::new()
        } else {
            format!("when {}, ", slots.describe(0, &inputs[..slots.leading]))
        };
        let field = if !field.is_empty() {
            field
        } else if follower.sense > 0.0 {
            "maximize"
        } else {
            "minimize"
        };
        Error::new(format!("game.followers[{}].{field}", follower.place), format!("{when}{}'s {fault}", follower.name))
    }
}

/// On a parabola that has `jet` at 0, the best whole number lies on either side of the peak or, with no peak, at an end.
/// `None` if the two rivals are tied.
fn best_whole_number(jet: Jet, peak: Option<f64>, (lower, upper): (f64, f64), unit: f64) -> Option<f64> {
    let (least, most) = ((lower * unit).ceil(), (upper * unit).floor());
    let rivals = peak.map_or([least, most], |peak| [(peak * unit).floor().max(least), (peak * unit).ceil().min(most)]);
    let [first, second] = rivals.map(|whole| whole / unit).map(|at| (at, at * (jet.slope + at * jet.curvature / 2.0)));
    let (best, lead) = (if first.1 > second.1 { first } else { second }, (first.1 - second.1).abs());
    let is_slightly_concave = peak.is_none() && jet.curvature < 0.0;
    let is_clear = first.0 == second.0 || lead > tie_width(jet.value.abs() + best.1.abs());
    (least <= most && lead.is_finite() && is_clear && !is_slightly_concave).then_some(best.0)
}
