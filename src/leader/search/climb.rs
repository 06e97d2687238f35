//! Algorithm 1 with a step that falls to zero, so that the noise of random starts averages out.

use crate::game::Effort;
use crate::leader::descent::Descent;
use crate::leader::task::{Point, Task};
use crate::leader::{Method, Solver};

/// Steps between updates of the multipliers. A short climb needs more of them than the paper's K gives.
const ROUND: usize = 10;
/// The climb ends once the followers have failed to settle this often, since each failure is slow and gives no gradient.
const PATIENCE: usize = 20;

/// The last point reached from `start`.
pub async fn climb(task: &Task, effort: &Effort, start: Point) -> Point {
    let solver = Solver {
        method: Some(Method::Search),
        oracle: task.solver.oracle,
        learning_rate: Some(effort.learning_rate),
        penalty: Some(effort.penalty),
        ..Solver::default()
    };
    let Ok(mut descent) = Descent::new(task, &solver, start.strategy.clone()) else { return start };
    descent.round = ROUND;
    let mut unsettled = 0;
    for left in (1..=effort.steps).rev() {
        descent.step();
        descent.rate *= (left - 1) as f64 / left as f64;
        unsettled += usize::from(!descent.settled);
        if descent.settled && !descent.noisy {
            task.offer(&descent.point);
        }
        task.record(&descent.point).await;
        if task.stop_requested() || unsettled > PATIENCE {
            break;
        }
    }
    descent.point
}
