//! The `formula` kind.

use std::rc::Rc;

use serde::{Deserialize, Serialize};

use crate::{Error, Game, Result};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct FormulaGame {}

impl FormulaGame {
    pub fn build(&self) -> Result<Rc<dyn Game>> {
        Err(Error::new("kind", "formula games are not supported"))
    }
}
