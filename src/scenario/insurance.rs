//! Checks for the `insurance` kind.

use super::check::{self, Sign};
use super::limits;
use crate::Result;
use crate::games::insurance::{Insurance, InsuranceGame};

impl InsuranceGame {
    pub fn build(&self) -> Result<Insurance> {
        let (count, each) = (self.losses.len(), "customer in losses");
        check::count("losses", count, 1, limits::CUSTOMERS, "customers")?;
        check::numbers("losses", &self.losses, Sign::NotNegative)?;
        check::length("costs", self.costs.len(), count, each)?;
        check::numbers("costs", &self.costs, Sign::Positive)?;
        check::length("weights", self.weights.len(), count, each)?;
        for (i, row) in self.weights.iter().enumerate() {
            let field = format!("weights[{i}]");
            check::length(&field, row.len(), count, each)?;
            check::numbers(&field, row, Sign::Any)?;
            check::number(&format!("{field}[{i}]"), row[i], Sign::NotNegative)?;
        }
        check::number("riskAversion", self.risk_aversion, Sign::NotNegative)?;
        check::number("attackBias", self.attack_bias, Sign::Any)?;
        check::names("followerNames", self.follower_names.as_deref(), count, "customer")?;
        Ok(Insurance::new(self))
    }
}
