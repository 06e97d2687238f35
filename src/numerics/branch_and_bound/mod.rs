//! The global maximum of a quadratic under linear constraints, with whole numbers and with pairs of which one side is 0.
//! The caller may refuse a solution, and add constraints that rule it out. Those may be quadratic too.
//! References: Land and Doig, "An automatic method of solving discrete programming problems", 1960; Bard and Moore, "A branch
//! and bound algorithm for the bilevel programming problem", 1990.
//!
//! The libraries that build for wasm solve no quadratic program from a parent's basis, and take no such callback.

mod branching;
mod node;
mod program;
mod relaxation;
mod tree;

use super::polynomial::Quadratic;
pub use program::{Constraint, Goal, Program, stake};
pub use relaxation::{Limit, MARGIN, Relaxation, TOLERANCE, is_resolved};
pub use tree::{Leaf, Point, Step, Tree};

#[derive(Debug, PartialEq)]
pub enum Maximum {
    At(Vec<f64>),
    Empty,
    /// From this solution on.
    Unbounded(Vec<f64>),
    /// The work ran out, or rounding left a gap. It holds the best solution, if one was found.
    Unfinished(Option<Vec<f64>>),
}

impl Maximum {
    pub fn found(self) -> Option<Vec<f64>> {
        if let Self::At(point) = self { Some(point) } else { None }
    }
}

/// A gap below this share of the objective's terms is closed.
const CLOSED: f64 = 1e-5;

/// For a caller with more conditions than its program holds.
pub trait Referee {
    /// Gives a leaf back if its point will do. Otherwise it has closed, cut or split it.
    fn review(&mut self, _tree: &mut Tree, leaf: Box<Leaf>) -> Option<Box<Leaf>> {
        Some(leaf)
    }
}

impl Referee for () {}

/// Takes a tree to its end, or until its work reaches `budget`. Adds that work to `work`.
pub fn maximise(
    root: Relaxation,
    objective: &Quadratic,
    referee: &mut dyn Referee,
    budget: u64,
    work: &mut u64,
) -> Maximum {
    let (mut tree, mut best) = (Tree::new(root, Goal::new(objective.clone())), None::<(f64, Vec<f64>)>);
    let mut endless = None;
    while tree.work < budget && endless.is_none() {
        let leaf = match tree.step() {
            Step::Done => break,
            Step::Leaf(leaf) => referee.review(&mut tree, leaf),
            _ => None,
        };
        let Some(leaf) = leaf else { continue };
        let found = leaf.point.clone();
        endless = leaf.ray.is_some().then(|| found.columns.clone());
        tree.close(*leaf);
        if best.as_ref().is_none_or(|(value, _)| objective.value(&found.columns) > *value) {
            tree.raise(objective.value(&found.columns), found.is_beside_edge);
            best = Some((objective.value(&found.columns), found.columns));
        }
    }
    *work += tree.work;
    match (endless, best) {
        (Some(point), _) => Maximum::Unbounded(point),
        (None, Some((value, point))) if tree.bound() <= value + CLOSED * objective.size(&point) => Maximum::At(point),
        (None, None) if tree.bound() == f64::NEG_INFINITY => Maximum::Empty,
        (None, best) => Maximum::Unfinished(best.map(|(_, point)| point)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Random;
    use crate::numerics::polynomial::tests::affine;

    fn solved(program: &Program, objective: &Quadratic) -> Maximum {
        maximise(Relaxation::new(program), objective, &mut (), 1 << 32, &mut 0)
    }

    /// Each point of a grid over [−2, 2]³, with so many steps to the unit.
    fn grid(steps: i32) -> impl Iterator<Item = [f64; 3]> {
        let side = 4 * steps + 1;
        (0..side.pow(3))
            .map(move |k| [k % side, k / side % side, k / side / side].map(|at| f64::from(at) / f64::from(steps) - 2.0))
    }

    #[test]
    fn random_programs_of_every_kind_are_no_worse_than_a_grid() {
        let (mut random, mut found) = (Random::new(7), 0);
        for round in 0..400 {
            let mut draw = || affine(&[(); 4].map(|()| (6.0 * random.uniform() - 3.0).round()));
            let objective = draw().times(&draw()).scaled(f64::from(round % 2)).plus(1.0, &draw());
            let (row, pair, whole) = (draw(), [draw(), draw()], (0..round as usize % 4).collect::<Vec<_>>());
            let allows = |point: &[f64], slack: f64| {
                let [first, second] = pair.each_ref().map(|side| side.value(point));
                row.value(point) <= slack
                    && first.max(second).abs() <= slack
                    && whole.iter().all(|&k| point[k].fract() == 0.0)
            };
            let constraints = vec![Constraint::AtMost(row.clone())];
            let program =
                Program { bounds: vec![(-2.0, 2.0); 3], whole: whole.clone(), constraints, pairs: vec![pair.clone()] };
            let on_grid =
                grid(4).filter(|point| allows(point, 0.0)).map(|point| objective.value(&point)).reduce(f64::max);
            match solved(&program, &objective) {
                Maximum::At(point) => {
                    assert!(allows(&point, 1e-8), "round {round}");
                    assert!(on_grid.is_none_or(|best| objective.value(&point) >= best - 1e-4), "round {round}");
                    found += 1;
                }
                other => assert_eq!((other, on_grid), (Maximum::Empty, None), "round {round}"),
            }
        }
        assert!(found > 200);
    }

    #[test]
    fn a_curved_constraint_is_met_from_either_side() {
        let square = Quadratic::column(0).times(&Quadratic::column(0)).plus(-2.0, &Quadratic::constant(1.0));
        for sign in [1.0, -1.0] {
            let constraints = vec![Constraint::AtMost(square.clone().scaled(sign))];
            let program = Program { bounds: vec![(0.0, f64::INFINITY)], constraints, ..Program::default() };
            let Maximum::At(point) = solved(&program, &Quadratic::column(0).scaled(sign)) else { panic!("{sign}") };
            assert!((point[0] - 2.0_f64.sqrt()).abs() < 1e-8, "{point:?}");
        }
    }

    #[test]
    fn a_strict_constraint_keeps_its_margin_and_the_bound_does_not() {
        let constraints = vec![Constraint::Below(affine(&[1.0, -1.0]))];
        let mut program = Program { bounds: vec![(-9.0, 9.0)], constraints, ..Program::default() };
        let mut tree = Tree::new(Relaxation::new(&program), Goal::new(Quadratic::column(0)));
        let Step::Leaf(leaf) = tree.step() else { panic!("it was split") };
        assert!(leaf.point.columns[0] < 1.0 && leaf.point.is_beside_edge);
        tree.close(*leaf);
        assert!((tree.bound() - 1.0).abs() < 1e-15);
        program.whole = vec![0];
        assert_eq!(solved(&program, &Quadratic::column(0)), Maximum::At(vec![0.0]));
    }

    #[test]
    fn rows_of_whole_numbers_are_rounded_by_their_common_factor() {
        let with = |constraints| Program {
            bounds: vec![(0.0, f64::INFINITY); 2],
            whole: vec![0, 1],
            constraints,
            ..Program::default()
        };
        let gap = affine(&[1.0, -1.0, 0.0]);
        assert_eq!(solved(&with(vec![Constraint::Equal(affine(&[2.0, -2.0, -1.0]))]), &gap), Maximum::Empty);
        for (row, most) in [
            (Constraint::AtMost(affine(&[3.0, -3.0, -7.0])), 2.0),
            (Constraint::Below(affine(&[3.0, -3.0, -6.0])), 1.0),
        ] {
            assert_eq!(solved(&with(vec![row]), &gap), Maximum::At(vec![most, 0.0]));
        }
    }

    #[test]
    fn a_product_on_an_open_orthant_rises_for_ever_or_not_at_all() {
        let program = Program { bounds: vec![(0.0, f64::INFINITY); 2], ..Program::default() };
        let product = Quadratic::column(0).times(&Quadratic::column(1));
        assert!(matches!(solved(&program, &product), Maximum::Unbounded(_)));
        assert_eq!(solved(&program, &product.negated()), Maximum::At(vec![0.0, 0.0]));
    }
}
