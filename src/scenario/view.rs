//! A scenario's `view` section: how the page shows it. No solver reads this.

mod figure;
mod flow;
mod questions;
mod study;

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::paper::PaperGame;
use crate::games::AnyGame;
use crate::games::formula::MAX_ITEMS;
use crate::input::check::{self, Sign};
use crate::input::limits;
use crate::{Error, Result, Within};
use figure::FigureChoice;
use flow::FlowView;
pub use questions::SetQuestion;
pub use study::StudySettings;

/// How the page shows a scenario.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct View {
    /// The lab to open, where it is not the one for the game's kind.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub lab: Option<OtherLab>,
    /// Plain text shown above the game.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub prompt: Option<String>,
    /// Whether to leave out the site's navigation.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub embed: bool,
    /// Whether to ask the student for a strategy, and score it.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub exercise: bool,
    /// Parts that are not shown.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub hide: Vec<Part>,
    /// Parts that are shown but cannot be changed.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub lock: Vec<Part>,
    /// In an exercise on a selection game, the action that the student picked.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub action: Option<usize>,
    /// In an exercise, the name that the student typed.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub student: Option<String>,
    /// What an exercise asks. Without any, it asks for a strategy.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub questions: Vec<SetQuestion>,
    /// In an exercise, the parameters that differ between students.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    #[cfg_attr(target_arch = "wasm32", tsify(type = "Record<string, SliderRange>"))]
    pub vary: BTreeMap<String, SliderRange>,
    /// What the student typed for each question.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub answers: Vec<String>,
    /// Whether the student has revealed the answer.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub revealed: bool,
    /// For a formula game: whether to show, too, the outcome when everyone moves at once.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub simultaneous: bool,
    /// For a formula game: whether to show, too, the joint optimum.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub joint: bool,
    /// The name of the slider that the answer is plotted against.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sweep: Option<String>,
    /// For a slider or a sweep, by its name.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    #[cfg_attr(target_arch = "wasm32", tsify(type = "Record<string, SliderRange>"))]
    pub ranges: BTreeMap<String, SliderRange>,
    /// Shows one picture and nothing else: the lab's main one, or the one of this name.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub figure: Option<FigureChoice>,
    /// The names of the sliders that a figure has.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub sliders: Vec<String>,
    /// The names of the curves that a figure shows. Without any, it shows all.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub curves: Vec<String>,
    /// Whether a figure's curves appear one at a time, in the order of `curves`.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub lecture: bool,
    /// Plain text under a figure. A formula in braces is replaced by its value.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub caption: Option<String>,
    /// The figures on a page that have the same group share one game.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub group: Option<String>,
    /// In a figure of a gradient run, how many steps have been taken.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub step: Option<u32>,
    /// What the Share dialog is to give students. It changes nothing on this page.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub share: Option<Sharing>,
    /// The Flow lab's inputs.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub flow: Option<FlowView>,
    /// What the lab "Benchmark" runs, on random games of the scenario's kind.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub study: Option<StudySettings>,
}

/// Its ends, and the distance between its stops.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(deny_unknown_fields)]
pub struct SliderRange {
    pub from: f64,
    pub to: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub step: Option<f64>,
}

impl SliderRange {
    fn check(&self) -> Result<()> {
        let Self { from, to, step } = *self;
        check::number("from", from, Sign::Any)?;
        check::number("to", to, Sign::Any)?;
        check::number("step", step.unwrap_or(1.0), Sign::Positive)?;
        match step {
            _ if from >= to => {
                Err(Error::new("to", format!("the range must end above its start, but runs from {from} to {to}")))
            }
            Some(step) if step > to - from => {
                Err(Error::new("step", format!("a step of {step} is longer than the range")))
            }
            _ => Ok(()),
        }
    }
}

/// A teacher's choices. Each but `solved` becomes the field of that name in the view that students get.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(deny_unknown_fields)]
pub struct Sharing {
    #[serde(default)]
    pub embed: bool,
    #[serde(default)]
    pub exercise: bool,
    /// Whether students start from the leader's strategy on show.
    #[serde(default)]
    pub solved: bool,
    #[serde(default)]
    pub hide: Vec<Part>,
    #[serde(default)]
    pub lock: Vec<Part>,
}

/// The labs that are not tied to one kind of game.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "lowercase")]
pub enum OtherLab {
    Flow,
    Benchmark,
}

/// A part of a lab that a teacher can hide or lock.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "lowercase")]
pub enum Part {
    Game,
    Sliders,
    Strategy,
    Examples,
    Run,
    Settings,
    Lessons,
    Export,
    Check,
    Reveal,
}

impl View {
    pub fn is_default(&self) -> bool {
        *self == Self::default()
    }

    pub fn check(&self, game: &AnyGame) -> Result<()> {
        check::text("prompt", self.prompt.as_deref(), limits::PROMPT_CHARS)?;
        check::text("student", self.student.as_deref(), limits::NAME_CHARS)?;
        check::text("sweep", self.sweep.as_deref(), limits::NAME_CHARS)?;
        for (field, ranges) in [("ranges", &self.ranges), ("vary", &self.vary)] {
            check::count(field, ranges.len(), 0, 2 * MAX_ITEMS, "ranges")?;
            for (name, range) in ranges {
                check::text(field, Some(name), limits::NAME_CHARS)?;
                range.check().within(format_args!("{field}.{name}"))?;
            }
        }
        figure::check(self)?;
        questions::check_all(&self.questions).within("questions")?;
        check::count("answers", self.answers.len(), 0, limits::QUESTIONS, "answers")?;
        self.answers.iter().try_for_each(|answer| check::text("answers", Some(answer), limits::NAME_CHARS))?;
        self.flow.as_ref().map_or(Ok(()), |flow| flow.check(game)).within("flow")?;
        match (PaperGame::of(game), &self.study) {
            (Some(game), Some(study)) => study.check(game).within("study")?,
            (None, study) if study.is_some() || self.lab == Some(OtherLab::Benchmark) => {
                let field = if study.is_some() { "study" } else { "lab" };
                return Err(Error::new(field, "the benchmark needs a subsidy, security or insurance game"));
            }
            _ => {}
        }
        match (self.action, game) {
            (None, _) => Ok(()),
            (Some(action), AnyGame::Selection(game)) if action < game.actions.len() => Ok(()),
            _ => Err(Error::new("action", "must be the index of one of a selection game's actions")),
        }
    }
}
