//! A hand-in's answers, matched to the questions of a set that the teacher may have corrected since.

use crate::scenario::view::{SetQuestion, View};

/// For each of `questions`: what was typed, and whether it is a guess that it was meant for that question.
///
/// A question is known by its words, then by what it asks for, and then by its place if none was added or removed.
pub fn answers_to(questions: &[SetQuestion], hand_in: &View) -> Vec<(String, bool)> {
    let old = if hand_in.questions.is_empty() { questions } else { &hand_in.questions };
    let is_same = |test: usize, k: usize, place: usize| {
        let (new, was) = (&questions[k], &old[place]);
        match test {
            0 => new.ask == was.ask,
            1 => {
                (&new.answer, &new.given, new.simultaneous, &new.choices)
                    == (&was.answer, &was.given, was.simultaneous, &was.choices)
            }
            _ => k == place && questions.len() == old.len(),
        }
    };
    let mut found: Vec<Option<(usize, usize)>> = vec![None; questions.len()];
    for (test, k) in (0..3).flat_map(|test| (0..questions.len()).map(move |k| (test, k))) {
        let is_free = |place: usize| found.iter().flatten().all(|(taken, _)| *taken != place);
        found[k] = found[k]
            .or((0..old.len()).find(|&place| is_free(place) && is_same(test, k, place)).map(|place| (place, test)));
    }
    let answer = |(question, found): (&SetQuestion, Option<(usize, usize)>)| {
        let Some((place, test)) = found else { return (String::new(), true) };
        let typed = hand_in.answers.get(place).cloned().unwrap_or_default();
        let picked =
            typed.trim().parse::<usize>().ok().and_then(|number| old[place].choices.get(number.wrapping_sub(1)));
        match picked.filter(|_| question.choices != old[place].choices) {
            None => (typed, test == 2),
            Some(picked) => match question.choices.iter().position(|choice| choice == picked) {
                Some(moved) => ((moved + 1).to_string(), test == 2),
                None => (typed, true),
            },
        }
    };
    questions.iter().zip(found).map(answer).collect()
}
