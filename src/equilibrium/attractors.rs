//! The equilibria that two solves in a row have ended at, so that later ones need not finish the way there. A point of a
//! continuum is not reached twice.

use crate::game::{FollowerUnits, relative_distance, same_equilibrium};

/// Followers whose choices and best replies are both this near such an equilibrium are taken to end there.
pub const CAPTURE: f64 = 1e-3;
const MOST_KEPT: usize = 4;

#[derive(Default)]
pub struct Attractors {
    known: Vec<Vec<f64>>,
    last_end: Vec<f64>,
}

impl Attractors {
    pub fn note(&mut self, units: Option<&FollowerUnits>, end: &[f64]) {
        if self.known.len() < MOST_KEPT && !self.last_end.is_empty() && same_equilibrium(units, &self.last_end, end) {
            self.known.push(end.into());
        }
        end.clone_into(&mut self.last_end);
    }

    pub fn capturing(&self, units: Option<&FollowerUnits>, points: [&[f64]; 2]) -> Option<&Vec<f64>> {
        self.known.iter().find(|known| points.iter().all(|point| relative_distance(units, known, point) < CAPTURE))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_an_end_that_was_reached_twice_captures_and_not_across_a_jump() {
        let (mut attractors, near) = (Attractors::default(), [0.5005]);
        for end in [0.5002, 0.5] {
            attractors.note(None, &[end]);
            assert_eq!(attractors.capturing(None, [&near, &near]), None);
        }
        attractors.note(None, &[0.5]);
        assert_eq!(attractors.capturing(None, [&near, &near]), Some(&vec![0.5]));
        assert_eq!(attractors.capturing(None, [&near, &[0.0]]), None);
    }
}
