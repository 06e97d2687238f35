//! The data of the page's pictures. Each first checks that the scenario is of a kind and size that it can show.

use std::rc::Rc;

use super::Scenario;
use crate::flow::{Basins, Continuum, PayoffCurve, TwoByTwo, continuum};
use crate::games::AnyGame;
use crate::games::formula::joint::JointOptimum;
use crate::games::formula::pictures::{Diagram, Landscape, LevelCurves, PayoffGraph, ResponseCurves, Window};
use crate::games::formula::simultaneous::Simultaneous;
use crate::games::formula::{FormulaGame, Formulas};
use crate::{Error, Game, Result, Within};

#[doc(hidden)]
impl Scenario {
    /// For a formula game with one leader variable: the leader's payoff, over a range that holds each of `held`.
    pub fn payoff_graph(&self, held: &[f64]) -> Result<PayoffGraph> {
        self.formulas()?.payoff_graph(self.solver.oracle(), held)
    }

    /// For a formula game with two leader variables: the leader's payoff over a grid.
    pub fn landscape(&self, resolution: usize) -> Result<Landscape> {
        self.formulas()?.landscape(self.solver.oracle(), resolution)
    }

    /// For a formula game with two followers of one variable each: their best responses.
    pub fn response_curves(&self, strategy: &[f64]) -> Result<ResponseCurves> {
        self.formulas()?.response_curves(strategy)
    }

    /// For a formula game with one leader variable: the flow of the density in `view.flow`, and of the game's oracle.
    pub fn continuum(&self, strategy: &[f64]) -> Result<Continuum> {
        let (game, view) = (self.formulas()?, self.view.flow.clone().unwrap_or_default());
        let variables = game.layout().strategy_len();
        if variables != 1 {
            return Err(Error::new("game.leader.variables", format!("must have one entry here, but has {variables}")));
        }
        game.layout().check_strategy(strategy).within("strategy")?;
        let family = view.family(&self.game).within("view.flow")?;
        let distribution = family.at(strategy[0]).within("view.flow")?;
        match continuum(&game, &family, &distribution, view.samples(), self.solver.seed()) {
            Ok(found) if !found.is_finite() => {
                Err(Error::new("view.flow.payoff", "is undefined at some x that can occur"))
            }
            Err(error) if matches!(&*error.field, "density" | "to") => Err(error.within("view.flow")),
            found => found,
        }
    }

    /// For a formula game: an equilibrium when everyone moves at once.
    pub fn simultaneous(&self) -> Result<Simultaneous> {
        self.formula_game()?.simultaneous(self.solver.seed())
    }

    /// For a formula game: the choices that earn all its players the most between them.
    pub fn joint_optimum(&self) -> Result<JointOptimum> {
        self.formulas()?.joint_optimum()
    }

    /// For a formula game with one variable a side. The leader has a reaction too where `view.simultaneous` is set.
    pub fn diagram(&self, held: &[(f64, f64)]) -> Result<Diagram> {
        let at_once = self.view.simultaneous.then(|| self.formula_game()?.at_once());
        self.formulas()?.diagram(held, at_once.and_then(Result::ok).as_ref())
    }

    /// For the same: where in `window` the leader earns as much as at each of `points`.
    pub fn level_curves(&self, window: Window, points: &[(f64, f64)]) -> Result<LevelCurves> {
        self.formulas()?.level_curves(window, points)
    }

    /// For a 2 × 2 subsidy game: where each start of a grid leads.
    pub fn basins(&self, strategy: &[f64], resolution: usize) -> Result<Basins> {
        TwoByTwo::new(&*self.two_by_two(strategy)?, strategy).basins(resolution)
    }

    /// For a 2 × 2 subsidy game: relaxation's rounds from one start.
    pub fn path(&self, strategy: &[f64], start: (f64, f64)) -> Result<Vec<(f64, f64)>> {
        TwoByTwo::new(&*self.two_by_two(strategy)?, strategy).path(start)
    }

    /// For a 2 × 2 subsidy game: the leader's expected payoff as one subsidy takes each of `values`.
    pub fn payoff_curve(&self, strategy: &[f64], entry: usize, values: &[f64]) -> Result<PayoffCurve> {
        TwoByTwo::new(&*self.two_by_two(strategy)?, strategy).payoff_curve(entry, values)
    }

    fn formula_game(&self) -> Result<&FormulaGame> {
        match &self.game {
            AnyGame::Formula(game) => Ok(game),
            _ => Err(Error::new("game.kind", "must be \"formula\" here")),
        }
    }

    fn formulas(&self) -> Result<Formulas> {
        self.formula_game()?.compile().within("game")
    }

    fn two_by_two(&self, strategy: &[f64]) -> Result<Rc<dyn Game>> {
        let refusal = || Error::new("game", "must be a subsidy game with two followers and two actions each");
        let game = if matches!(self.game, AnyGame::Subsidy(_)) { self.game()? } else { return Err(refusal()) };
        if game.layout().followers() != 2 || (0..2).any(|i| game.layout().range(i).len() != 2) {
            return Err(refusal());
        }
        game.layout().check_strategy(strategy).within("strategy")?;
        Ok(game)
    }
}
