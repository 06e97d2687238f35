//! A class's hand-ins, as a course site exports them or a teacher pastes them.

mod archive;
mod sheet;

use serde::Serialize;

use super::workbook::{self, is_archive};
use super::{check_size, decode, page};
use crate::input::check;
use crate::input::limits::HAND_INS;
use crate::scenario::homework::hand_ins::find;
use crate::scenario::homework::marker::{Marked, Marker};
use crate::scenario::homework::submission::{Submission, by_student};
use crate::{Result, Scenario};
pub use sheet::Worksheet;

/// What one file holds.
#[derive(Debug, Default, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Class {
    pub submissions: Vec<Submission>,
    /// If it is Moodle's grading worksheet, which is to go back filled in.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub worksheet: Option<Worksheet>,
}

impl Scenario {
    /// Marks a course site's zip, table or workbook, or any text that holds hand-ins, on this exercise.
    /// Each student in it gets one result, with a score or a problem.
    pub fn mark_file(&self, bytes: &[u8], file_name: &str) -> Result<Vec<Marked>> {
        let (submissions, mut marker) = (read_class(bytes, file_name)?.submissions, Marker::new(self)?);
        Ok(submissions.iter().map(|submission| marker.mark(submission).marked).collect())
    }
}

/// The name only says where a hand-in came from. It is empty for pasted text.
pub fn read_class(bytes: &[u8], file_name: &str) -> Result<Class> {
    check_size(bytes.len())?;
    let class = match is_archive(bytes) {
        true if workbook::is_workbook(bytes) => sheet::in_workbook(bytes, file_name)?,
        true => archive::read(bytes, file_name, &in_text)?,
        false => in_text(&decode::text(bytes)?, file_name)?,
    };
    Ok(Class { submissions: by_student(class.submissions)?, ..class }.or_a_reason(file_name))
}

/// A table has a row for each student. In any other text, each hand-in stands for one.
fn in_text(text: &str, file_name: &str) -> Result<Class> {
    let text = page::scenario_in(text).unwrap_or(decode::unwrapped(text));
    if let Some(class) = sheet::in_text(text, file_name)? {
        return Ok(class);
    }
    let found = find(text, HAND_INS + 1);
    check::count("handIns", found.len(), 0, HAND_INS, "hand-ins at once")?;
    let is_alone = found.len() == 1 && !file_name.is_empty();
    let place = |line: usize, lead: String| match (is_alone, lead.is_empty()) {
        (true, _) => file_name.into(),
        (_, true) => sheet::place(file_name, "line", line),
        _ => format!("{}: {lead}", sheet::place(file_name, "line", line)),
    };
    let each = found.into_iter().map(|found| Submission {
        from: place(found.line, found.lead),
        hand_ins: vec![found.text],
        ..Submission::default()
    });
    Ok(Class { submissions: each.collect(), worksheet: None }.or_a_reason(file_name))
}

impl Class {
    /// A file that holds nothing still gets its row.
    fn or_a_reason(mut self, file_name: &str) -> Self {
        if self.submissions.is_empty() && !file_name.is_empty() {
            let problem = Some("The file holds no hand-in.".into());
            self.submissions.push(Submission { from: file_name.into(), problem, ..Submission::default() });
        }
        self
    }
}
