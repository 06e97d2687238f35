//! The built-in games, one folder each, and the parts that they share: `logit` and `mixing`.
//! A game's `data.rs` checks its input once; the rest of its folder trusts that.

pub mod commitment;
pub mod coverage;
pub mod formula;
pub mod insurance;
mod logit;
pub mod mixing;
pub mod security;
pub mod selection;
pub mod subsidy;

use std::rc::Rc;

use serde::Serialize;

use crate::error::quoted;
use crate::input::json::{Fields, from_fields, from_text};
use crate::{Error, Game, Result, Within};

/// A game as a scenario holds it.
pub trait GameData {
    /// Checks the data, and builds the game from it.
    fn build(&self) -> Result<Rc<dyn Game>>;

    /// As [`Self::build`], but a game that is complete without a continuous strategy is only checked.
    fn build_if_continuous(&self) -> Result<Option<Rc<dyn Game>>> {
        self.build().map(Some)
    }

    /// The numbers that have a slider, by name. An exercise may vary them.
    fn numbers(&mut self) -> Vec<(&str, &mut f64)>;

    /// For a game that was only checked: refuses a strategy that does not fit it.
    fn check_start(&self, _start: &[f64]) -> Result<()> {
        Ok(())
    }
}

/// Each row: the kind's name, which is also its folder; its data; and the files in its `examples/`.
macro_rules! kinds {
    ($($name:literal => $variant:ident($data:ty), [$($example:literal),*];)*) => {
        /// A game of any kind.
        #[derive(Clone, Debug, PartialEq, Serialize)]
        #[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
        #[serde(tag = "kind")]
        pub enum AnyGame {
            $(#[serde(rename = $name)] $variant($data)),*
        }

        impl AnyGame {
            pub fn data(&self) -> &dyn GameData {
                match self { $(Self::$variant(data) => data),* }
            }

            pub fn data_mut(&mut self) -> &mut dyn GameData {
                match self { $(Self::$variant(data) => data),* }
            }
        }

        const READERS: &[(&str, fn(Fields) -> Result<AnyGame>)] =
            &[$(($name, |fields| from_fields(fields).map(AnyGame::$variant))),*];

        /// Each example's name and scenario. A lab opens on the first that belongs to it.
        pub const EXAMPLES: &[(&str, &str)] =
            &[$($(($example, include_str!(concat!($name, "/examples/", $example, ".json"))),)*)*];
    };
}

kinds! {
    "selection" => Selection(selection::SelectionGame), ["counterexample", "mixed-plans", "standards"];
    "commitment" => Commitment(commitment::CommitmentGame), ["textbook", "inspection", "checkpoints"];
    "subsidy" => Subsidy(subsidy::SubsidyGame), ["prisoners-dilemma", "stag-hunt", "public-good", "basins"];
    "coverage" => Coverage(coverage::CoverageGame), ["harbour", "airport"];
    "security" => Security(security::SecurityGame), ["park"];
    "insurance" => Insurance(insurance::InsuranceGame), ["firms"];
    "formula" => Formula(formula::FormulaGame), ["cournot-tax", "duopoly", "first-mover", "entry-deterrence", "three-firms", "supply-chain", "export-subsidies", "many-firms", "listed-costs", "cap-and-trade", "road-toll", "shared-good", "continuum", "bell"];
}

impl AnyGame {
    /// serde's own tagged enums buffer their content, which doubles the memory and loses the path to an error.
    /// So the fields are kept raw until the kind is known.
    pub fn read(mut fields: Fields) -> Result<Self> {
        let names: Vec<&str> = READERS.iter().map(|(name, _)| *name).collect();
        let kinds = format!("{} or {}", names[..names.len() - 1].join(", "), names[names.len() - 1]);
        let kind =
            fields.remove("kind").ok_or_else(|| Error::new("kind", format!("is missing; it must be {kinds}")))?;
        let kind: String = from_text(kind.get()).within("kind")?;
        match READERS.iter().find(|(name, _)| *name == kind) {
            Some((_, read)) => read(fields),
            None => Err(Error::new("kind", format!("must be {kinds}, but is {}", quoted(&kind)))),
        }
    }
}
