//! Checks for the `security` kind.

use super::check::{self, Sign};
use super::limits;
use crate::games::security::{Defender, Security, SecurityGame};
use crate::{Error, Result};

impl SecurityGame {
    pub fn build(&self) -> Result<Security> {
        let count = self.leader_penalties.len();
        check::count("leaderPenalties", count, 1, limits::TARGETS, "targets")?;
        check::numbers("leaderPenalties", &self.leader_penalties, Sign::NotPositive)?;
        check::length("attractiveness", self.attractiveness.len(), count, "target in leaderPenalties")?;
        check::numbers("attractiveness", &self.attractiveness, Sign::Within(-limits::EXPONENT, limits::EXPONENT))?;
        check::number("deterrence", self.deterrence, Sign::Within(0.0, limits::EXPONENT))?;
        check::number("budget", self.budget, Sign::NotNegative)?;
        check::names("targetNames", self.target_names.as_deref(), count, "target")?;
        check::count("defenders", self.defenders.len(), 1, limits::DEFENDERS, "defenders")?;
        let posts = self.defenders.iter().map(|defender| defender.targets.len()).sum();
        check::count("defenders", posts, 0, limits::PATROLLED_TARGETS, "targets over all defenders")?;
        for (i, defender) in self.defenders.iter().enumerate() {
            defender.check(count).map_err(|error| error.within(&format!("defenders[{i}]")))?;
        }
        Ok(Security::new(self))
    }
}

impl Defender {
    fn check(&self, count: usize) -> Result<()> {
        let mut listed = vec![false; count];
        for (k, &target) in self.targets.iter().enumerate() {
            let complaint = match listed.get_mut(target).map(|seen| std::mem::replace(seen, true)) {
                None => format!("must be a target from 0 to {}, but is {target}", count - 1),
                Some(true) => format!("repeats target {target}; list each one once"),
                Some(false) => continue,
            };
            return Err(Error::new(format!("targets[{k}]"), complaint));
        }
        check::length("penalties", self.penalties.len(), self.targets.len(), "of this defender's targets")?;
        check::numbers("penalties", &self.penalties, Sign::NotPositive)?;
        check::number("effort", self.effort, Sign::NotNegative)?;
        check::text("name", self.name.as_deref(), limits::NAME_CHARS)
    }
}
