//! For several types of attacker: each choice of a target for every type is one linear program, and the search branches over
//! the types. It solves the game with one type, then with two, and so on, so each optimum bounds the types that the next
//! search has yet to place.
//! References: Paruchuri, Pearce, Marecki, Tambe, Ordóñez and Kraus, "Playing games for security", 2008; Verfaillie, Lemaître
//! and Schiex, "Russian doll search for solving constraint optimization problems", 1996.

use super::Coverage;
use super::data::AttackerType;
use crate::game::{Hint, HintSender};
use crate::numerics::polynomial::{ONE, Quadratic};
use crate::numerics::simplex::{Solved, Tableau};
use crate::resumable::pause;
use crate::vector::{CompactSort, largest, sum};

/// The tableau entries that a whole search may visit, which is about ten seconds, and those between its reports.
const BUDGET: u64 = 8_000_000_000;
const REPORT: u64 = BUDGET / 100;
/// A node is closed within this share of the spread of the defender's payoffs.
const CLOSED: f64 = 1e-10;

/// The first `open` types have no target yet.
struct Node {
    tableau: Tableau,
    objective: Quadratic,
    open: usize,
    bound: f64,
}

impl Coverage {
    /// The best coverage found, and a bound.
    pub(super) async fn branch_over_types(&self, sender: &HintSender) -> (Vec<f64>, f64) {
        let mut root = Tableau::new(&vec![(0.0, 1.0); self.count()]);
        let guards = root.add_row((0..self.count()).map(|target| (target, 1.0)).collect());
        root.bounds[guards].1 = self.resources;
        let mut order: Vec<usize> = (0..self.types.len()).filter(|&kind| self.types[kind].chance > 0.0).collect();
        let weight = |&kind: &usize| self.types[kind].chance * self.types[kind].defender.spread();
        order.order_by(|a, b| weight(a).total_cmp(&weight(b)));

        // For each count of the types in `order`: the most that they can earn the defender.
        let mut optima = vec![0.0];
        let (mut best, mut work, mut reported) = (self.even_coverage(), 0, 0);
        for count in 1..=order.len() {
            let part = |&kind: &usize, coverage: &[f64]| {
                self.types[kind].chance * self.types[kind].defender.at(self.attacked(kind, coverage), coverage)
            };
            let earns = |coverage: &[f64]| order[..count].iter().map(|kind| part(kind, coverage)).sum::<f64>();
            let AttackerType { chance, defender, .. } = &self.types[order[count - 1]];
            let ceiling =
                optima[count - 1] + chance * largest(defender.covered.iter().chain(&defender.uncovered).copied());
            let mut nodes =
                vec![Node { tableau: root.clone(), objective: Quadratic::default(), open: count, bound: ceiling }];
            // The highest bound among the nodes that were left without being ruled out.
            let (mut earned, mut left) = (earns(&best), f64::NEG_INFINITY);
            while let Some(node) = nodes.pop() {
                if node.bound <= earned + CLOSED * self.defenders_spread() || node.open == 0 || work > BUDGET {
                    left = left.max(node.bound);
                    continue;
                }
                let first_child = nodes.len();
                for target in 0..self.count() {
                    let (mut tableau, objective) = self.attacking(&node, order[node.open - 1], target);
                    let solved = tableau.maximise(&objective);
                    work += tableau.work + tableau.size() as u64 - node.tableau.work;
                    match solved {
                        Solved::Empty => {}
                        Solved::Optimum { ceiling, .. } => {
                            let coverage = self.within_resources(&tableau.values[..self.count()]);
                            if earns(&coverage) > earned {
                                (earned, best) = (earns(&coverage), coverage);
                            }
                            let open = node.open - 1;
                            nodes.push(Node {
                                tableau,
                                objective,
                                open,
                                bound: node.bound.min(ceiling + optima[open]),
                            });
                        }
                        _ => left = left.max(node.bound),
                    }
                    pause().await;
                }
                nodes[first_child..].order_by(|a, b| a.bound.total_cmp(&b.bound));
                if work > reported + REPORT {
                    reported = work;
                    sender
                        .give_all([Hint::Start { strategy: best.clone(), promise: None }, Hint::Proving].into_iter())
                        .await;
                }
            }
            optima.push(earned.max(left));
        }
        if work > BUDGET {
            sender.give(Hint::Unproved("the proof would take too long".into())).await;
        }
        (best, optima[order.len()])
    }

    /// A node's program, with one more type held to a target.
    fn attacking(&self, node: &Node, kind: usize, target: usize) -> (Tableau, Quadratic) {
        let (AttackerType { attacker, defender, chance, .. }, mut tableau) = (&self.types[kind], node.tableau.clone());
        let least = attacker.covered[target].min(attacker.uncovered[target]);
        let may_tempt =
            |&other: &usize| other != target && attacker.covered[other].max(attacker.uncovered[other]) > least;
        for other in (0..self.count()).filter(may_tempt) {
            let (own, rival) = (attacker.slope(target), attacker.slope(other));
            let unit = Some(own.abs().max(rival.abs())).filter(|unit| *unit > 0.0).unwrap_or(attacker.spread());
            let row = tableau.add_row([(other, rival / unit), (target, -own / unit)].into());
            tableau.bounds[row].1 = (attacker.uncovered[target] - attacker.uncovered[other]) / unit;
        }
        let earned = [(target, ONE, defender.slope(target)), (ONE, ONE, defender.uncovered[target])];
        (tableau, node.objective.plus(*chance, &earned.into_iter().collect()))
    }

    /// Takes a program's rounding off.
    fn within_resources(&self, coverage: &[f64]) -> Vec<f64> {
        let share = (self.resources / sum(coverage)).min(1.0);
        coverage.iter().map(|chance| (share * chance).clamp(0.0, 1.0) + 0.0).collect()
    }
}
