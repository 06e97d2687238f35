//! Where a text has two readings, the reader asks. Without an answer the question is a refusal.

use std::cell::RefCell;
use std::collections::BTreeMap;

use serde::Serialize;

use crate::{Error, Result};

/// For each topic that was asked about, the index of the option that was picked.
pub type Answers = BTreeMap<String, usize>;

/// What the user must settle before a text can be read.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Question {
    /// The key of its answer.
    pub topic: &'static str,
    /// What is in doubt.
    pub doubt: String,
    /// The readings.
    pub options: Vec<String>,
}

/// How the payoffs were laid out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "camelCase")]
pub enum Layout {
    /// One matrix whose cells hold both payoffs.
    Pairs,
    /// One matrix for each follower.
    TwoMatrices,
    /// As a game, this is zero-sum.
    OneMatrix,
    /// One row per profile.
    Profiles,
    /// A `.nfg` file.
    Gambit,
    /// A scenario's JSON.
    Scenario,
}

/// What was read and how, or the question that comes first.
#[derive(Debug, PartialEq, Serialize)]
#[serde(untagged)]
pub enum Reading<T> {
    /// The text has one reading, given the answers.
    Read {
        /// What it holds.
        value: T,
        /// How that was laid out.
        layout: Layout,
        /// The sheet that it came from, in a workbook of several.
        sheet: Option<String>,
    },
    /// It has several.
    Unsure {
        /// Read it again with the answer.
        question: Question,
    },
}

#[derive(Default)]
pub struct Dialogue {
    answers: Answers,
    /// A reading that is only tried may ask too, so each question is kept with its refusal.
    asked: RefCell<Vec<(Error, Question)>>,
    pub sheet: RefCell<Option<String>>,
}

impl Dialogue {
    pub fn with(answers: &Answers) -> Self {
        Self { answers: answers.clone(), ..Self::default() }
    }

    /// The option that was picked. The refusal says the `doubt`, and the `remedy` for one who cannot answer.
    pub fn ask(&self, topic: &'static str, doubt: Error, remedy: &str, options: &[&str]) -> Result<usize> {
        if let Some(&answer) = self.answers.get(topic).filter(|&&answer| answer < options.len()) {
            return Ok(answer);
        }
        let refusal = Error::new(doubt.field, format!("{}; {remedy}", doubt.message));
        let options = options.iter().map(|&option| option.into()).collect();
        self.asked.borrow_mut().push((refusal.clone(), Question { topic, doubt: doubt.message, options }));
        Err(refusal)
    }

    pub fn question_behind(&self, refusal: &Error) -> Option<Question> {
        self.asked.borrow().iter().find(|(asked, _)| asked == refusal).map(|(_, question)| question.clone())
    }

    pub fn into_reading<T>(self, read: Result<(T, Layout)>) -> Result<Reading<T>> {
        match read {
            Ok((value, layout)) => Ok(Reading::Read { value, layout, sheet: self.sheet.take() }),
            Err(refusal) => self.question_behind(&refusal).map(|question| Reading::Unsure { question }).ok_or(refusal),
        }
    }
}
