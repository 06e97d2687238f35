//! The chance of each equilibrium depends on the game, and not on how it is written down.

use serde_json::{Value, json};
use stackelberg::Random;
use stackelberg::equilibrium::Estimate;
use stackelberg::leader::score;

use crate::support::*;

type Table = [[f64; 3]; 3];

const IDENTITY: Table = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];

fn relabelled(table: &Table, rows: [usize; 3], columns: [usize; 3]) -> Table {
    rows.map(|row| columns.map(|column| table[row][column]))
}

fn plan(followers: [Table; 2], leader: Table) -> Value {
    json!({ "payoffs": followers, "leaderPayoffs": leader })
}

fn earned(plans: &[Value], rationality: f64, mix: &[f64]) -> Estimate {
    let game = json!({ "kind": "selection", "rationality": rationality, "actions": plans });
    let scenario = scenario(&game, json!({ "samples": 2000 }));
    score(scenario.game().unwrap(), &scenario.solver, mix).unwrap()
}

#[test]
fn each_plan_of_the_counterexample_earns_the_mean_of_its_three_like_equilibria() {
    let leader = [[10.0, 0.0, -1.0], [9.0, 0.0, 0.0], [0.0, 9.0, -10.0]];
    let plans =
        [[0, 1, 2], [2, 0, 1], [1, 2, 0]].map(|shift| plan([relabelled(&IDENTITY, [0, 1, 2], shift); 2], leader));
    for (mix, cells) in IDENTITY.iter().zip([0.0, 0.0, -1.0 + 9.0 + 9.0]) {
        let found = earned(&plans, 20.0, mix);
        assert_eq!((found.distinct, found.unsettled), (3, 0));
        assert_near(found.objective, cells / 3.0, 1e-6 + 4.0 * found.objective_error);
    }
}

#[test]
fn relabelling_actions_changes_no_mean_beyond_its_error() {
    for seed in seeds(12) {
        let mut random = Random::new(seed);
        let mut whole = |count: usize| (random.uniform() * count as f64) as usize;
        // Sharp followers with one whole-number table tie often, which is where rounding could decide.
        let stakes = [(); 3].map(|()| 1.0 + f64::from(whole(4) == 0));
        let table = IDENTITY.map(|row| [0, 1, 2].map(|column| row[column] * stakes[column]));
        let leader = [[(); 3]; 3].map(|row| row.map(|()| whole(21) as f64 - 10.0));
        let [rows, columns] = [(); 2].map(|()| {
            let mut order = [0, 1, 2];
            (1..3).for_each(|k| order.swap(k, whole(k + 1)));
            order
        });
        let [first, second] = [([0, 1, 2], [0, 1, 2]), (rows, columns)].map(|(rows, columns)| {
            let plan = plan([relabelled(&table, rows, columns); 2], relabelled(&leader, rows, columns));
            earned(&[plan.clone(), plan], [12.0, 20.0, 50.0][seed as usize % 3], &[1.0, 0.0])
        });
        assert_near(
            second.objective,
            first.objective,
            1e-6 + 4.0 * first.objective_error.hypot(second.objective_error),
        );
    }
}
