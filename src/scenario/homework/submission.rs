//! What one student gave the teacher, and whose it is.

use serde::{Deserialize, Serialize};

use crate::Result;
use crate::input::check;
use crate::input::limits::HAND_INS;

/// A student as the course site knows them.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Student {
    /// As the site writes it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    /// The site's number or user name.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub id: Option<String>,
    /// The mail address.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub email: Option<String>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub struct Submission {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub student: Option<Student>,
    /// The file or the line that it came from.
    pub from: String,
    /// The latest last.
    pub hand_ins: Vec<String>,
    /// Why there are none, as a sentence.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub problem: Option<String>,
    #[serde(default)]
    pub late: bool,
}

/// Of one student's hand-ins, only the last so many are looked at.
pub const MOST_EACH: usize = 20;

/// One for each student: those with the same id or address are put together. Refuses too many.
pub fn by_student(submissions: Vec<Submission>) -> Result<Vec<Submission>> {
    let mut merged: Vec<Submission> = Vec::new();
    for mut next in submissions {
        let is_same =
            |known: &&mut Submission| known.student.as_ref().zip(next.student.as_ref()).is_some_and(|(a, b)| a.is(b));
        let Some(known) = merged.iter_mut().find(is_same) else {
            merged.push(next);
            check::count("handIns", merged.len(), 0, HAND_INS, "hand-ins at once")?;
            continue;
        };
        known.hand_ins.append(&mut next.hand_ins);
        known.hand_ins.drain(..known.hand_ins.len().saturating_sub(MOST_EACH));
        (known.problem, known.late) = (known.problem.take().or(next.problem), known.late || next.late);
        if let Some((own, other)) = known.student.as_mut().zip(next.student) {
            *own = Student {
                name: own.name.take().or(other.name),
                id: own.id.take().or(other.id),
                email: own.email.take().or(other.email),
            };
        }
    }
    Ok(merged)
}

impl Student {
    fn is(&self, other: &Self) -> bool {
        let same =
            |a: &Option<String>, b: &Option<String>| a.as_ref().zip(b.as_ref()).map(|(a, b)| a.eq_ignore_ascii_case(b));
        same(&self.id, &other.id).or(same(&self.email, &other.email)).unwrap_or(false)
    }

    /// Whether a typed name is plainly another's. Order, accents, letter case and a middle name make no difference.
    pub(crate) fn differs_from(&self, typed: &str) -> bool {
        let Some(name) = &self.name else { return false };
        let (own, other) = (words(name), words(typed));
        let (fewer, more) = if own.len() < other.len() { (&own, &other) } else { (&other, &own) };
        let is_within = fewer.iter().all(|word| more.contains(word));
        // Canvas runs a name together in a file's name, with the last name first.
        let rotated = |k: usize| [&other[k..], &other[..k]].concat().concat();
        let is_run_together = own.len() == 1 && (0..other.len()).any(|k| rotated(k) == own[0]);
        let is_id = [&self.id, &self.email].into_iter().flatten().any(|id| id.eq_ignore_ascii_case(typed.trim()));
        !(is_within && fewer.len() >= more.len().min(2) || is_run_together || is_id)
    }
}

/// For each letter from U+00E0 to U+017F: the same without its accent, or `_`.
const UNACCENTED: &[u8] = b"aaaaaa_ceeeeiiiidnooooo_ouuuuy_yaaaaaaccccccccddddeeeeeeeeeegggggggghhhhiiiiiiii\
    ii__jjkk_llllll__llnnnnnn___oooooo__rrrrrrsssssssstttt__uuuuuuuuuuuuwwyyyzzzzzz_";

/// In lower case, and without accents.
fn words(name: &str) -> Vec<String> {
    let plain = |letter: char| {
        let known = (letter as usize).checked_sub(0xe0).and_then(|k| UNACCENTED.get(k));
        known.filter(|plain| **plain != b'_').map_or(letter, |plain| char::from(*plain))
    };
    let lower = name.to_lowercase().replace(|mark| matches!(mark, '\u{300}'..='\u{36f}' | '\'' | '’'), "");
    let words = lower.split(|letter: char| !letter.is_alphanumeric()).filter(|word| !word.is_empty());
    words.map(|word| word.chars().map(plain).collect()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_differs_only_where_it_is_plainly_anothers() {
        let site = |name: &str| Student { name: Some(name.into()), id: Some("jl7".into()), email: None };
        for typed in ["jose lopez", "López, José", "Jose\u{301} Maria Lopez", " JL7 "] {
            assert!(!site("José López").differs_from(typed), "{typed}");
        }
        for typed in ["Ana López", "José", "Josh Lopez"] {
            assert!(site("José López").differs_from(typed), "{typed}");
        }
        assert!(!site("lopezjose").differs_from("José López") && site("王伟").differs_from("王芳"));
    }
}
