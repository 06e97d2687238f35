//! Zip files of submissions. Each course site says whose a file is in that file's name.

use super::Class;
use crate::files::workbook::{Archive, Terms, is_archive};
use crate::files::{decode, page};
use crate::input::check;
use crate::input::limits::HAND_INS;
use crate::input::markup::visible_text;
use crate::scenario::homework::hand_ins::find;
use crate::scenario::homework::submission::{MOST_EACH, Student, Submission};
use crate::vector::CompactSort;
use crate::{Error, Result};

/// Unpacked: the most for one student's file, and for all of them.
const MAX_FILE_BYTES: u64 = 16 << 20;
const MAX_BYTES: u64 = 512 << 20;
const SUBMISSIONS: Terms = Terms {
    room: MAX_BYTES,
    too_large: || Error::plain(format!("with it, the zip file is past the limit of {} MB", MAX_BYTES >> 20)),
    damaged: || Error::plain("the zip file is damaged or cut off; download it again"),
};

/// `in_text` reads a file that no course site has named.
pub fn read(bytes: &[u8], file_name: &str, in_text: &dyn Fn(&str, &str) -> Result<Class>) -> Result<Class> {
    if let Some(text) = document_text(bytes) {
        return in_text(&text, file_name);
    }
    let mut archive = Archive::open(bytes, SUBMISSIONS)?;
    let (mut files, mut class) = (std::mem::take(&mut archive.files), Class::default());
    files.retain(|file| {
        !file.path.ends_with('/') && !file.path.split('/').any(|part| part.starts_with('.') || part == "__MACOSX")
    });
    // Blackboard's names end with the time, so a later attempt comes later.
    files.order_by(|a, b| a.path.cmp(&b.path));
    let mut last_owner = (String::new(), None);
    for file in files {
        let unpacked = if file.size > MAX_FILE_BYTES { Err(too_large()) } else { archive.unpack(&file) };
        let text =
            unpacked.and_then(|bytes| document_text(&bytes).map_or_else(|| decode::text(&bytes).map(Into::into), Ok));
        let (name, own) = (file.path.rsplit('/').next().unwrap_or_default(), text.as_deref().unwrap_or_default());
        let student =
            moodle(&file.path).or_else(|| blackboard(name, own, &mut last_owner)).or_else(|| canvas(name, own));
        match (student, &text) {
            (None, Ok(text)) => {
                let Class { submissions, worksheet } = in_text(text, &file.path)?;
                class.submissions.extend(submissions);
                class.worksheet = class.worksheet.or(worksheet);
            }
            (student, _) => class.submissions.push(Submission {
                student,
                hand_ins: find(page::scenario_in(own).unwrap_or(own), MOST_EACH)
                    .into_iter()
                    .map(|found| found.text)
                    .collect(),
                problem: text.as_ref().err().map(|error| unreadable(name, error)),
                late: name.contains("_LATE_"),
                from: file.path.clone(),
            }),
        }
        check::count("", class.submissions.len(), 0, 4 * HAND_INS, "files and hand-ins")?;
    }
    Ok(class)
}

fn too_large() -> Error {
    Error::plain(format!("the file is past the limit of {} MB", MAX_FILE_BYTES >> 20))
}

/// Without the remedy, which is meant for a game's file.
fn unreadable(name: &str, error: &Error) -> String {
    format!("{name} could not be read: {}.", error.message.split(';').next().unwrap_or_default())
}

/// Of a Word or an OpenDocument text.
fn document_text(bytes: &[u8]) -> Option<String> {
    let mut archive =
        Archive::open(is_archive(bytes).then_some(bytes)?, Terms { room: MAX_FILE_BYTES, ..SUBMISSIONS }).ok()?;
    ["word/document.xml", "content.xml"]
        .into_iter()
        .find_map(|path| archive.text(path).ok()?)
        .map(|xml| visible_text(&xml))
}

fn student(name: &str, id: &str) -> Student {
    Student { name: Some(name.trim().to_owned()).filter(|name| !name.is_empty()), id: Some(id.into()), email: None }
}

fn is_number(text: &str) -> bool {
    text.parse::<u64>().is_ok()
}

/// `Name_4711_assignsubmission_…`, as a folder or as the start of a file's name.
fn moodle(path: &str) -> Option<Student> {
    let owner = path.split_once("_assignsubmission_")?.0.rsplit('/').next()?;
    owner.rsplit_once('_').filter(|(_, id)| is_number(id)).map(|(name, id)| student(name, id))
}

/// `Assignment_username_attempt_time.txt` starts "Name: Name (username)". The files that were attached follow it.
fn blackboard(name: &str, text: &str, last: &mut (String, Option<Student>)) -> Option<Student> {
    let owner = name.split_once("_attempt_")?.0;
    let heading = text.trim_start_matches('\u{feff}').lines().next().and_then(|line| line.split_once(": "));
    let stated = heading
        .and_then(|(_, rest)| rest.trim().strip_suffix(')')?.rsplit_once('('))
        .filter(|(_, id)| owner.ends_with(id));
    if let Some((name, id)) = stated {
        *last = (owner.into(), Some(student(name, id)));
    }
    last.1.clone().filter(|_| last.0 == owner).or_else(|| Some(student("", owner.rsplit_once('_')?.1)))
}

/// `lastfirst_101_text.html` is headed "Assignment: Name". An upload is `lastfirst_101_5555_its name`.
fn canvas(name: &str, text: &str) -> Option<Student> {
    let name = name.replacen("_LATE_", "_", 1);
    let [owner, id, kind, ..] = name.split('_').collect::<Vec<_>>()[..] else { return None };
    let is_page = ["text", "link"].iter().any(|page| kind.starts_with(page)) && kind.ends_with(".html");
    let heading = text.split_once("<h1>").and_then(|(_, rest)| rest.split_once("</h1>")).filter(|_| is_page);
    let heading = heading.map(|(inside, _)| visible_text(&format!("<b>{inside}</b>")));
    let stated = heading.as_ref().and_then(|heading| heading.rsplit_once(": ")).map_or(owner, |(_, name)| name);
    (is_number(id) && (is_page || is_number(kind))).then(|| student(stated, id))
}
