//! The answer key of one variant, which the solver writes.

use serde::Serialize;

use super::outcomes::{Outcome, Situation, entries_of, names};
use super::rounding::is_right;
use super::strategy::StrategyKey;
use super::values::Offered;
use crate::input::answer::readings;
use crate::scenario::view::SetQuestion;
use crate::{Error, Result, Scenario, Within};

/// What is known of one question's answer.
#[derive(Clone, Debug, Default, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct KeyEntry {
    /// The right number, or the best strategy. Empty where there is a `problem`.
    pub right: Vec<f64>,
    /// Other numbers that were found to be as right.
    pub others: Vec<f64>,
    pub proved: bool,
    /// Whether a known mistake gives the right answer too, so that the question cannot tell them apart.
    pub blunt: bool,
    /// Why there is no sound answer, as a clause.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub problem: Option<String>,
}

/// How one typed answer fares.
pub enum Verdict {
    Right,
    /// With the index of the known mistake that it is.
    Wrong(Option<usize>),
}

/// It solves the game when first asked, once for each situation.
pub struct AnswerKey {
    pub scenario: Scenario,
    outcomes: Vec<(Situation, Result<Outcome>)>,
    strategy: Option<Result<StrategyKey>>,
}

impl AnswerKey {
    pub fn new(scenario: Scenario) -> Self {
        Self { scenario, outcomes: Vec::new(), strategy: None }
    }

    pub fn strategy(&mut self) -> Result<&StrategyKey> {
        self.strategy.get_or_insert_with(|| StrategyKey::new(&self.scenario)).as_ref().map_err(Error::clone)
    }

    pub fn entry(&mut self, question: &SetQuestion) -> KeyEntry {
        let found = match &question.answer {
            Some(answer) => self.worked_out(question, answer),
            None => self.strategy().and_then(StrategyKey::best).map(|(right, proved)| KeyEntry {
                right,
                proved,
                ..KeyEntry::default()
            }),
        };
        found.unwrap_or_else(|error| KeyEntry { problem: Some(error.message), ..KeyEntry::default() })
    }

    /// An error if the question has no sound answer.
    pub fn judge(&mut self, question: &SetQuestion, answer: &str, typed: &str) -> Result<Verdict> {
        let (outcome, right) = self.right(question, answer)?;
        let readings = readings(typed).unwrap_or_default();
        let fits = |right: f64| readings.iter().any(|&typed| agree(question, typed, right));
        let rivals = || outcome.rivals.iter().filter_map(|rival| rival.of(answer).ok());
        if fits(right) || !readings.is_empty() && rivals().any(fits) {
            return Ok(Verdict::Right);
        }
        Ok(Verdict::Wrong(
            question.mistakes.iter().position(|mistake| outcome.values.of(&mistake.answer).is_ok_and(fits)),
        ))
    }

    fn worked_out(&mut self, question: &SetQuestion, answer: &str) -> Result<KeyEntry> {
        let (outcome, right) = self.right(question, answer)?;
        let mut found = vec![right];
        for other in outcome.rivals.iter().filter_map(|rival| rival.of(answer).ok()).filter(|other| other.is_finite()) {
            if found.iter().all(|&known| !is_right(other, known, question.within().max(LEAST_DIFFERENCE))) {
                found.push(other);
            }
        }
        let mut blunt = false;
        for (k, mistake) in (1..).zip(&question.mistakes) {
            let unreadable = |error: Error| Error::plain(format!("in known mistake {k}, {}", error.message));
            blunt |= agree(question, outcome.values.of(&mistake.answer).map_err(unreadable)?, right);
        }
        Ok(KeyEntry { others: found.split_off(1), right: found, proved: outcome.proved, blunt, problem: None })
    }

    fn right(&mut self, question: &SetQuestion, answer: &str) -> Result<(&Outcome, f64)> {
        let situation = match &question.given {
            Some(given) => Situation::After(given.clone()),
            None if question.simultaneous => Situation::AtOnce,
            None => Situation::Solved,
        };
        let place = self.outcomes.iter().position(|(known, _)| *known == situation).unwrap_or_else(|| {
            let outcome = Outcome::of(&self.scenario, &situation);
            self.outcomes.push((situation, outcome));
            self.outcomes.len() - 1
        });
        let outcome = self.outcomes[place].1.as_ref().map_err(Error::clone)?;
        match (outcome.values.of(answer)?, question.choices.len()) {
            (right, _) if !right.is_finite() => Err(Error::plain("its formula has no single value there")),
            (right, count @ 1..) if right.fract() != 0.0 || !(1.0..=count as f64).contains(&right) => {
                Err(Error::plain(format!(
                    "its formula gives {right}, which is not the number of one of its {count} choices"
                )))
            }
            (right, _) => Ok((outcome, right)),
        }
    }
}

/// Looking for other best strategies moves a lone one by less than this share.
const LEAST_DIFFERENCE: f64 = 5e-3;

fn agree(question: &SetQuestion, typed: f64, right: f64) -> bool {
    if question.choices.is_empty() { is_right(typed, right, question.within()) } else { typed == right }
}

impl Scenario {
    /// The names that its questions' formulas may use.
    pub(crate) fn offered_names(&self) -> Result<Vec<Offered>> {
        Ok(names(self)?.offered)
    }

    /// Refuses a problem set whose formulas, given moves or varied parameters do not fit its game.
    pub(crate) fn check_problem_set(&self) -> Result<()> {
        if !self.view.vary.is_empty() {
            self.with_numbers(&self.numbers_for("")?)?;
        }
        if self.view.questions.is_empty() {
            return Ok(());
        }
        let names = names(self)?;
        let check = |question: &SetQuestion| {
            question.answer.iter().try_for_each(|answer| names.of(answer).map(drop)).within("answer")?;
            question.given.iter().try_for_each(|given| entries_of(given, &names).map(drop)).within("given")?;
            let mut mistakes = question.mistakes.iter().enumerate();
            mistakes.try_for_each(|(k, mistake)| {
                names.of(&mistake.answer).map(drop).within(format_args!("mistakes[{k}].answer"))
            })
        };
        let mut questions = self.view.questions.iter().enumerate();
        questions.try_for_each(|(k, question)| check(question).within(format_args!("view.questions[{k}]")))
    }
}
