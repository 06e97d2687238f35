//! Starts beside each jump of a follower's payoff. A branch may be too narrow for any spread of starts to land in, and its
//! best point is often at its edge.

use super::maximiser::Maximiser;
use crate::formula::{Edge, Formula};
use crate::vector::{add_scaled, dot, magnitude, norm};

/// A linear condition takes one.
const NEWTON_STEPS: usize = 8;
/// A start is this share of its size from the edge, which is clear of rounding.
const BESIDE: f64 = 1e-13;

impl Maximiser<'_> {
    /// For each condition that counts at a point: the nearest point on its edge, and one on either side.
    pub fn beside_edges(&mut self, point: &[f64]) -> Vec<Vec<f64>> {
        self.inputs[..point.len()].copy_from_slice(point);
        let (_, guards) = self.objective.branch_at(&self.inputs);
        let edges = guards.iter().filter_map(|guard| self.onto_edge(&guard.gap, point.to_vec()));
        let beside = |(edge, normal): (Vec<f64>, Vec<f64>)| {
            [0.0, BESIDE, -BESIDE].map(|share| {
                let mut start = edge.clone();
                add_scaled(&mut start, share * magnitude(&edge).max(BESIDE.sqrt()) / norm(&normal), &normal);
                start
            })
        };
        edges.flat_map(beside).collect()
    }

    /// With the normal there. `None` if the follower cannot move the gap.
    fn onto_edge(&mut self, gap: &Formula, mut point: Vec<f64>) -> Option<(Vec<f64>, Vec<f64>)> {
        let mut normal = vec![0.0; point.len()];
        for _ in 0..NEWTON_STEPS {
            self.inputs[..point.len()].copy_from_slice(&point);
            let value = gap.linearise(&self.inputs, &mut self.work);
            normal.fill(0.0);
            gap.add_gradient(&self.work, 1.0, &mut normal);
            let step = Some(-value / dot(&normal, &normal)).filter(|step| step.is_finite())?;
            if step == 0.0 {
                break;
            }
            add_scaled(&mut point, step, &normal);
        }
        Some((point, normal))
    }

    /// Whether a point is on the open side of a jump, so that a nearer one would earn more.
    pub fn is_at_open_edge(&mut self, point: &[f64]) -> bool {
        self.inputs[..point.len()].copy_from_slice(point);
        let (_, guards) = self.objective.branch_at(&self.inputs);
        let mut open = guards.iter().filter(|guard| guard.edge == Edge::Open);
        open.any(|guard| {
            guard.gap.linearise(&self.inputs, &mut self.work) >= -10.0 * BESIDE * self.work.size_of_terms()
        })
    }
}
