//! Each student's own numbers. Hand-ins are marked by drawing them again, so no release may change the draw.

use crate::equilibrium::exact::round;
use crate::error::quoted;
use crate::input::number::{Parameters, exact};
use crate::scenario::view::SliderRange;
use crate::{Error, Random, Result, Scenario, Within};

/// Of one parameter.
const MAX_STOPS: f64 = 1e6;
/// A teacher is shown this many variants at most.
const MOST_LISTED: usize = 200;

/// The values that one parameter takes.
struct Stops<'a> {
    name: &'a str,
    from: f64,
    step: f64,
    count: usize,
}

impl<'a> Stops<'a> {
    fn new(name: &'a str, &SliderRange { from, to, step }: &SliderRange) -> Result<Self> {
        let step = step.ok_or_else(|| Error::new("step", "is missing"))?;
        match round(&((exact(to) - exact(from)) / exact(step)).floor()) + 1.0 {
            count if count <= MAX_STOPS => Ok(Self { name, from, step, count: count as usize }),
            _ => Err(Error::new("step", format!("gives more than the limit of {MAX_STOPS} values"))),
        }
    }

    /// In decimals, so that a step of 0.1 gives 0.3.
    fn at(&self, index: usize) -> (String, f64) {
        (self.name.into(), round(&(exact(self.from) + exact(self.step) * exact(index as f64))))
    }

    /// Each parameter has its own draw, so that varying one more leaves the others as they were. The hash is FNV-1a.
    fn drawn_for(&self, student: &str) -> (String, f64) {
        let folded = student.chars().filter(|letter| !letter.is_whitespace()).flat_map(char::to_uppercase);
        let text: String = folded.flat_map(char::to_lowercase).chain(['\n']).chain(self.name.chars()).collect();
        let hash = text
            .bytes()
            .fold(0xcbf2_9ce4_8422_2325, |hash: u64, byte| (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3));
        self.at((Random::new(hash).uniform() * self.count as f64) as usize)
    }
}

fn drawn(all: &[Stops], student: &str) -> Parameters {
    named(&mut all.iter().map(|stops| stops.drawn_for(student)))
}

/// Collecting would link one more sort into the page.
fn named(numbers: &mut dyn Iterator<Item = (String, f64)>) -> Parameters {
    let mut named = Parameters::new();
    named.extend(numbers);
    named
}

impl Scenario {
    /// The scenario that a student gets, with that student's own values of the parameters in `view.vary`.
    /// Letter case and blanks in `student` make no difference.
    pub fn variant(&self, student: &str) -> Result<Self> {
        let variant = self.with_numbers(&self.numbers_for(student)?)?;
        variant.game.data().build_if_continuous().within("game").map(|_| variant)
    }

    pub(crate) fn numbers_for(&self, student: &str) -> Result<Parameters> {
        Ok(drawn(&self.stops()?, student))
    }

    /// How many variants there are, and the numbers of each. Of many, those of some, with the ends of the ranges first.
    pub(crate) fn variants(&self) -> Result<(f64, Vec<Parameters>)> {
        let all = self.stops()?;
        let total: f64 = all.iter().map(|stops| stops.count as f64).product();
        let combined = |mut index: usize, base: &dyn Fn(&Stops) -> usize| -> Parameters {
            let pick = |stops: &Stops| {
                let digit = index % base(stops);
                index /= base(stops);
                stops.at(digit * (stops.count - 1) / (base(stops) - 1).max(1))
            };
            named(&mut all.iter().rev().map(pick))
        };
        if total <= MOST_LISTED as f64 {
            return Ok((total, (0..total as usize).map(|index| combined(index, &|stops| stops.count)).collect()));
        }
        let corners = (0..1 << all.len().min(6)).map(|index| combined(index, &|_| 2));
        let others = (0..8 * MOST_LISTED).map(|k| drawn(&all, &k.to_string()));
        let mut listed: Vec<Parameters> = Vec::new();
        for numbers in corners.chain(others) {
            if listed.len() < MOST_LISTED && !listed.contains(&numbers) {
                listed.push(numbers);
            }
        }
        Ok((total, listed))
    }

    /// The game is not checked again.
    pub(crate) fn with_numbers(&self, numbers: &Parameters) -> Result<Self> {
        let mut changed = self.clone();
        let mut own = changed.game.data_mut().numbers();
        for (name, value) in numbers {
            let unknown = || Error::new("view.vary", format!("{} is not a parameter of the game", quoted(name)));
            *own.iter_mut().find(|(known, _)| known == name).ok_or_else(unknown)?.1 = *value;
        }
        Ok(changed)
    }

    fn stops(&self) -> Result<Vec<Stops<'_>>> {
        let ranges = self.view.vary.iter();
        ranges.map(|(name, range)| Stops::new(name, range).within(format_args!("view.vary.{name}"))).collect()
    }
}
