//! A problem set's questions, as a scenario holds them.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::input::check::{self, Sign};
use crate::input::limits::{NAME_CHARS, PROMPT_CHARS, QUESTIONS};
use crate::{Error, Result, Within};

/// Of one question.
const MAX_CHOICES: usize = 50;
const MAX_MISTAKES: usize = 10;
const MAX_GIVEN: usize = 500;

/// One question of a problem set.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(deny_unknown_fields)]
pub struct SetQuestion {
    /// Plain text.
    pub ask: String,
    /// A formula. Without one, the question asks for the best strategy.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub answer: Option<String>,
    /// The leader's move after which the answer is worked out.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(target_arch = "wasm32", tsify(type = "Record<string, number>"))]
    pub given: Option<BTreeMap<String, f64>>,
    /// Whether it is worked out with everyone moving at once.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub simultaneous: bool,
    /// With these, the answer is the right one's number, from 1.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub choices: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub marks: Option<f64>,
    /// The tolerance, as a share of the answer.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub within: Option<f64>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub mistakes: Vec<Mistake>,
}

/// A wrong answer that the teacher expects.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(deny_unknown_fields)]
pub struct Mistake {
    /// A formula, worked out where the question's own is.
    pub answer: String,
    pub feedback: String,
}

impl SetQuestion {
    pub fn marks(&self) -> f64 {
        self.marks.unwrap_or(1.0)
    }

    pub fn within(&self) -> f64 {
        self.within.unwrap_or(0.01)
    }

    fn check(&self) -> Result<()> {
        check::text("ask", Some(&self.ask), PROMPT_CHARS)?;
        check::text("answer", self.answer.as_deref(), PROMPT_CHARS)?;
        check::number("marks", self.marks(), Sign::Positive)?;
        check::count("choices", self.choices.len(), 0, MAX_CHOICES, "choices")?;
        check::count("mistakes", self.mistakes.len(), 0, MAX_MISTAKES, "mistakes")?;
        check::count("given", self.given.as_ref().map_or(0, BTreeMap::len), 0, MAX_GIVEN, "values")?;
        self.choices.iter().try_for_each(|choice| check::text("choices", Some(choice), NAME_CHARS))?;
        let mut texts = self.mistakes.iter().flat_map(|mistake| [&mistake.answer, &mistake.feedback]);
        texts.try_for_each(|text| check::text("mistakes", Some(text), PROMPT_CHARS))?;
        let is_worked_out = self.given.is_some() || self.simultaneous || self.choices.len() + self.mistakes.len() > 0;
        match self.answer {
            _ if !(0.0..1.0).contains(&self.within()) => Err(Error::new("within", "must be at least 0 and below 100%")),
            _ if self.given.is_some() && self.simultaneous => {
                Err(Error::new("given", "cannot stand beside simultaneous, where no one moves first"))
            }
            None if is_worked_out => Err(Error::new("answer", "is missing")),
            _ => Ok(()),
        }
    }
}

/// Their formulas are not read here, so that a teacher can change the game before mending them.
pub fn check_all(questions: &[SetQuestion]) -> Result<()> {
    check::count("", questions.len(), 0, QUESTIONS, "questions")?;
    questions.iter().enumerate().try_for_each(|(k, question)| question.check().within(format_args!("[{k}]")))?;
    match questions.iter().filter(|question| question.answer.is_none()).count() {
        0 | 1 => Ok(()),
        _ => Err(Error::plain("only one question can ask for the best strategy")),
    }
}
