//! Marks hand-ins on the teacher's game. Of a hand-in, only the name and the answers are believed.

use serde::Serialize;

use super::corrections::answers_to;
use super::hand_ins::find;
use super::key::{AnswerKey, KeyEntry, Verdict};
use super::strategy::{Earned, MarkScale};
use super::submission::{MOST_EACH, Student, Submission};
use crate::input::check;
use crate::input::limits::{HAND_INS, LINK_BYTES};
use crate::input::number::Parameters;
use crate::scenario::view::SetQuestion;
use crate::{Result, Scenario};

/// The keys of this many variants are kept.
const MOST_KEYS: usize = 500;

/// One hand-in, marked. It has a `score` or a `problem`.
#[derive(Clone, Debug, Default, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Marked {
    /// From 0 to 1. A strategy scores 0 if it breaks a constraint, or the followers do not settle under it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub score: Option<f64>,
    /// In a problem set: from 0 to 1 for each question.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub parts: Vec<f64>,
    /// Why there is no score, as a sentence.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub problem: Option<String>,
    /// What the teacher should look into, as sentences. They change no score.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub flags: Vec<String>,
    /// The name that the student typed.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    /// Whose it is, by the course site's export.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub student: Option<Student>,
    /// Whether the student had revealed the answer.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub revealed: bool,
    /// The attempt. Where one plan is picked, this is 1 for that plan and 0 for the others.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub strategy: Option<Vec<f64>>,
    /// What it earns in the teacher's game.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub earns: Option<Earned>,
}

/// A mark, with what the page says about it.
#[derive(Default, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Graded {
    pub marked: Marked,
    /// Where a strategy is asked for.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub scale: Option<MarkScale>,
    /// Whether the strategy is the best one, rounded.
    pub rounded: bool,
    /// For each question: what was typed, and the index of the known mistake that it is.
    #[cfg_attr(target_arch = "wasm32", tsify(type = "[typed: string, mistake: number | null][]"))]
    pub answers: Vec<(String, Option<usize>)>,
}

/// An exercise, solved once for each variant to mark any number of attempts.
pub struct Marker {
    exercise: Scenario,
    keys: Vec<(Parameters, AnswerKey)>,
    /// The most JSON that an attempt can need.
    room: usize,
}

/// Marks each hand-in on the exercise's own game and solver settings. A hand-in is a text that holds a link or a scenario's JSON.
pub fn mark(exercise: &Scenario, hand_ins: &[impl AsRef<str>]) -> Result<Vec<Marked>> {
    check::count("handIns", hand_ins.len(), 0, HAND_INS, "hand-ins at once")?;
    let mut marker = Marker::new(exercise)?;
    let held = |text: &str| find(text, MOST_EACH).into_iter().map(|found| found.text).collect();
    let submissions = hand_ins.iter().map(|text| Submission { hand_ins: held(text.as_ref()), ..Submission::default() });
    Ok(submissions.map(|submission| marker.mark(&submission).marked).collect())
}

impl Marker {
    pub fn new(exercise: &Scenario) -> Result<Self> {
        exercise.check_problem_set()?;
        let room = (16 * exercise.to_json().len() + (1 << 18)).min(LINK_BYTES);
        let mut marker = Self { exercise: exercise.clone(), keys: Vec::new(), room };
        if exercise.view.questions.is_empty() && exercise.view.vary.is_empty() {
            marker.key(Parameters::new())?.strategy()?;
        }
        Ok(marker)
    }

    /// Marks the last hand-in that is an attempt at this exercise.
    pub fn mark(&mut self, Submission { student, hand_ins, problem, late, .. }: &Submission) -> Graded {
        let (mut attempts, mut refusal) = (Vec::new(), (None, problem.clone()));
        for text in hand_ins {
            match self.read(text) {
                Ok(attempt) => {
                    attempts.retain(|known| *known != attempt);
                    attempts.push(attempt);
                }
                Err((name, problem)) => refusal = (name, Some(problem)),
            }
        }
        if !attempts.iter().all(is_blank) {
            attempts.retain(|attempt| !is_blank(attempt));
        }
        let mut graded = match attempts.last() {
            Some(attempt) if is_blank(attempt) && !self.exercise.view.questions.is_empty() => unmarked(
                refusal.0,
                refusal.1.unwrap_or_else(|| "This is the exercise itself, with no name and no answers.".into()),
            ),
            Some(attempt) => self.grade(attempt).unwrap_or_else(|error| {
                unmarked(attempt.view.student.clone(), format!("This student's game cannot be solved: {error}."))
            }),
            None => unmarked(refusal.0, refusal.1.unwrap_or_else(|| "This holds no hand-in.".into())),
        };
        let marked = &mut graded.marked;
        let other =
            marked.name.as_ref().filter(|name| student.as_ref().is_some_and(|student| student.differs_from(name)));
        let flags = [
            other.map(|name| format!("The name typed is \"{}\", which is not the course site's.", name.trim())),
            (attempts.len() > 1)
                .then(|| format!("Of {} different hand-ins, the last in the file is marked.", attempts.len())),
            (student.is_some() && marked.score.is_some() && attempts.iter().all(is_blank))
                .then(|| "This is the exercise itself, unchanged.".into()),
            marked.revealed.then(|| "The answer had been revealed.".into()),
            late.then(|| "The course site says that it was late.".into()),
        ];
        marked.flags.extend(flags.into_iter().flatten());
        marked.student.clone_from(student);
        graded
    }

    /// For each question of a variant. An exercise without questions asks for a strategy.
    pub fn entries(exercise: &Scenario, numbers: &Parameters) -> Result<Vec<KeyEntry>> {
        let (mut key, questions) = (AnswerKey::new(exercise.with_numbers(numbers)?), &exercise.view.questions);
        let asked = if questions.is_empty() { &[SetQuestion::default()][..] } else { questions };
        Ok(asked.iter().map(|question| key.entry(question)).collect())
    }

    /// A refusal has the student's name, if that could be read.
    fn read(&self, text: &str) -> std::result::Result<Scenario, (Option<String>, String)> {
        let json = if text.starts_with('{') { Ok(text.into()) } else { Scenario::json_in_hand_in(text, self.room) };
        // The game is only compared, and a rounded strategy may lie a hair outside its bounds.
        let attempt =
            json.and_then(|json| Scenario::from_json_unbuilt(&json)).map_err(|error| match &*error.field {
                "link" => (None, format!("The link {}.", error.message)),
                _ => (None, format!("This is no attempt at the exercise: {error}.")),
            })?;
        let numbers = self.exercise.numbers_for("").unwrap_or_default();
        match [&attempt, &self.exercise].map(|scenario| scenario.with_numbers(&numbers).map(|same| same.game)) {
            [Ok(own), Ok(set)] if own == set => Ok(attempt),
            _ => Err((attempt.view.student, "The game differs from the exercise's.".into())),
        }
    }

    fn key(&mut self, numbers: Parameters) -> Result<&mut AnswerKey> {
        let key = match self.keys.iter().position(|(known, _)| *known == numbers) {
            Some(place) => self.keys.remove(place).1,
            None => AnswerKey::new(self.exercise.with_numbers(&numbers)?),
        };
        self.keys.truncate(MOST_KEYS - 1);
        self.keys.insert(0, (numbers, key));
        Ok(&mut self.keys[0].1)
    }

    fn grade(&mut self, attempt: &Scenario) -> Result<Graded> {
        let (name, questions) = (attempt.view.student.clone(), self.exercise.view.questions.clone());
        let key = self.key(self.exercise.numbers_for(name.as_deref().unwrap_or_default())?)?;
        let mut graded = Graded::default();
        (graded.marked.name, graded.marked.revealed) = (name, attempt.view.revealed);
        if attempt.game != key.scenario.game {
            if attempt.view.vary != key.scenario.view.vary {
                let problem = "It was worked before the varied ranges were changed. Put them back to mark it.";
                return Ok(unmarked(graded.marked.name, problem.into()));
            }
            graded.marked.flags.push("It was worked on other numbers than this name gets.".into());
        }
        if questions.is_empty() {
            match grade_strategy(key, attempt, &mut graded)? {
                Ok(score) => graded.marked.score = Some(score),
                Err(problem) => graded.marked.problem = Some(problem),
            }
            return Ok(graded);
        }
        for (k, (question, (typed, is_a_guess))) in
            questions.iter().zip(answers_to(&questions, &attempt.view)).enumerate()
        {
            let mut mistake = None;
            graded
                .marked
                .flags
                .extend(is_a_guess.then(|| format!("Question {} has changed since this was handed in.", k + 1)));
            let part = match &question.answer {
                None => grade_strategy(key, attempt, &mut graded).map(|score| score.unwrap_or(0.0)),
                Some(answer) => key.judge(question, answer, &typed).map(|verdict| match verdict {
                    Verdict::Right => 1.0,
                    Verdict::Wrong(known) => {
                        mistake = known;
                        0.0
                    }
                }),
            };
            let marked = &mut graded.marked;
            marked.parts.push(part.unwrap_or_else(|error| {
                marked.flags.push(format!(
                    "Question {} has no sound answer for this student, and gets full marks: {}.",
                    k + 1,
                    error.message
                ));
                1.0
            }));
            graded.answers.push((typed, mistake));
        }
        let earned: f64 =
            questions.iter().zip(&graded.marked.parts).map(|(question, part)| question.marks() * part).sum();
        graded.marked.score = Some(earned / questions.iter().map(SetQuestion::marks).sum::<f64>());
        Ok(graded)
    }
}

/// The exercise's own link is one, and a student may quote it beside a hand-in.
fn is_blank(Scenario { view, solver, .. }: &Scenario) -> bool {
    view.student.is_none() && view.answers.is_empty() && view.action.is_none() && solver.start.is_none()
}

/// The score, or why the attempt has none. An error if the game cannot be solved.
fn grade_strategy(
    key: &mut AnswerKey,
    attempt: &Scenario,
    graded: &mut Graded,
) -> Result<std::result::Result<f64, String>> {
    let key = key.strategy()?;
    graded.scale = Some(key.scale.clone());
    let Some(strategy) = key.strategy_in(attempt) else { return Ok(Err("No plan was picked.".into())) };
    let scored =
        key.score(&strategy).map_err(|error| format!("The game is undefined at this answer: {}.", error.message));
    graded.marked.strategy = Some(strategy);
    Ok(scored.map(|(score, earns, rounded)| {
        (graded.marked.earns, graded.rounded) = (Some(earns), rounded);
        score
    }))
}

fn unmarked(name: Option<String>, problem: String) -> Graded {
    Graded { marked: Marked { name, problem: Some(problem), ..Marked::default() }, ..Graded::default() }
}
