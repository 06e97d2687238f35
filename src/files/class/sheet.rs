//! Tables with a row for each student: Moodle's grading worksheet, a form's responses, or a teacher's own.

use serde::Serialize;

use super::Class;
use crate::Result;
use crate::files::table::Records;
use crate::files::workbook::{self, Sheet, Sink};
use crate::input::check;
use crate::input::limits::HAND_INS;
use crate::scenario::homework::hand_ins::find;
use crate::scenario::homework::submission::{MOST_EACH, Student, Submission};

type Row = Vec<String>;

/// A title may stand above the header, in so many rows.
const MOST_TITLE_ROWS: usize = 10;
/// A student may have answered a form more than once.
const MAX_ROWS: usize = 4 * HAND_INS;
const MAX_COLUMNS: usize = 1000;

/// Headings, in lower case and without blanks or marks. The earlier are preferred.
const NAMES: &str = "fullname name studentname student yourname nom nomcomplet nombre vollständigername";
const FIRST_NAMES: &str = "firstname givenname prénom vorname";
const LAST_NAMES: &str = "lastname surname familyname nachname";
const IDS: &str = "identifier username id studentid idnumber studentnumber userid login identifiant";
const EMAILS: &str = "emailaddress email mail adressedecourriel emailadresse";

#[derive(Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub struct Worksheet {
    /// The header first.
    pub rows: Vec<Vec<String>>,
    /// For each row below the header: its student's id.
    pub ids: Vec<String>,
    /// The columns of the grade, and of what it is out of.
    pub grade: usize,
    pub out_of: usize,
}

/// Such as "class.csv, row 3".
pub fn place(file_name: &str, unit: &str, number: usize) -> String {
    match file_name {
        "" => format!("{}{} {number}", unit[..1].to_ascii_uppercase(), &unit[1..]),
        _ => format!("{file_name}, {unit} {number}"),
    }
}

/// `None` unless it is a table of students.
pub fn in_text(text: &str, file_name: &str) -> Result<Option<Class>> {
    if text.trim_start().starts_with(['{', '<']) {
        return Ok(None);
    }
    let split = |separator: u8| {
        let (mut records, mut rows) = (Records::new(text, separator), Rows::default());
        while !records.is_done() {
            let mut row = Row::new();
            let added = loop {
                match records.field() {
                    Ok((field, ends_row)) => {
                        row.extend((row.len() < MAX_COLUMNS).then(|| field.trim().into()));
                        if ends_row {
                            break rows.add(rows.read + 1, row);
                        }
                    }
                    Err(error) => break Err(error),
                }
            };
            if let Err(error) = added {
                return (rows, Some(error));
            }
        }
        (rows, None)
    };
    let tables =
        b"\t;,".map(split).into_iter().filter_map(|(rows, error)| Some((Header::of(&rows.filled)?, rows, error)));
    match tables.max_by_key(|(header, ..)| (header.is_known, header.width)) {
        Some((Header { is_known: true, .. }, _, Some(error))) => Err(error),
        Some((header, rows, None)) => Ok(Some(header.read(rows.filled, file_name))),
        _ => Ok(None),
    }
}

/// Every sheet that has anything on it.
pub fn in_workbook(bytes: &[u8], file_name: &str) -> Result<Class> {
    let mut book = Book { file_name, rows: Rows::default(), class: Class::default() };
    workbook::walk(bytes, &mut book)?;
    Ok(book.class)
}

/// Those that are not empty, each with its number.
#[derive(Default)]
struct Rows {
    filled: Vec<(usize, Row)>,
    read: usize,
}

impl Rows {
    fn add(&mut self, number: usize, row: Row) -> Result<()> {
        self.read = number;
        self.filled.extend(row.iter().any(|cell| !cell.is_empty()).then_some((number, row)));
        check::count("", self.filled.len(), 0, MAX_ROWS, "rows")
    }
}

struct Book<'a> {
    file_name: &'a str,
    rows: Rows,
    class: Class,
}

impl Sink for Book<'_> {
    fn row(&mut self, number: usize, cells: &[(usize, String)]) -> Result<()> {
        let mut row = Row::new();
        for (column, text) in cells.iter().filter(|(column, _)| *column < MAX_COLUMNS) {
            row.resize(*column, String::new());
            row.push(text.trim().into());
        }
        self.rows.add(number, row)
    }

    fn end_sheet(&mut self, _: Sheet) -> Result<()> {
        let rows = std::mem::take(&mut self.rows).filled;
        let holds_one = |(_, row): &(usize, Row)| row.iter().any(|cell| holds_hand_in(cell));
        let header = Header::of(&rows).or_else(|| rows.iter().any(holds_one).then(Header::default));
        let Class { submissions, worksheet } =
            header.map(|header| header.read(rows, self.file_name)).unwrap_or_default();
        self.class.submissions.extend(submissions);
        self.class.worksheet = self.class.worksheet.take().or(worksheet);
        check::count("", self.class.submissions.len(), 0, MAX_ROWS, "rows")
    }
}

fn holds_hand_in(cell: &str) -> bool {
    !find(cell, 1).is_empty()
}

/// Which columns say who a student is.
#[derive(Default)]
struct Header {
    /// Whether its headings were understood. Otherwise the first cell names the student.
    is_known: bool,
    /// The number of rows up to the first student's.
    height: usize,
    width: usize,
    names: Vec<usize>,
    id: Option<usize>,
    email: Option<usize>,
    grades: Option<(usize, usize)>,
}

impl Header {
    fn of(rows: &[(usize, Row)]) -> Option<Self> {
        let above =
            rows.iter().take(MOST_TITLE_ROWS).take_while(|(_, row)| !row.iter().any(|cell| holds_hand_in(cell)));
        let known = above.enumerate().find_map(|(k, (_, row))| Self::understood(row, k + 1));
        known.or_else(|| {
            let (first, width) = rows.first().map(|(_, row)| (row, row.len()))?;
            let is_even = width > 1 && rows.iter().all(|(_, row)| row.len() == width && !holds_hand_in(&row[0]));
            let is_header = !first.iter().any(|cell| holds_hand_in(cell));
            let has_some = rows.iter().any(|(_, row)| row.iter().any(|cell| holds_hand_in(cell)));
            (is_even && has_some && rows.len() > 1).then(|| Self {
                height: usize::from(is_header),
                width,
                names: vec![0],
                ..Self::default()
            })
        })
    }

    fn understood(row: &Row, height: usize) -> Option<Self> {
        let headings: Row =
            row.iter().map(|cell| cell.to_lowercase().replace(|letter: char| !letter.is_alphanumeric(), "")).collect();
        let column =
            |words: &str| words.split(' ').find_map(|word| headings.iter().position(|heading| heading == word));
        // Microsoft Forms numbers its responses, and calls that ID.
        let is_counted = column("starttime completiontime").is_some();
        let header = Self {
            is_known: true,
            height,
            width: row.len(),
            names: column(FIRST_NAMES).into_iter().chain(column(LAST_NAMES).or(column(NAMES))).collect(),
            id: column(IDS).filter(|&id| !(is_counted && headings[id] == "id")),
            email: column(EMAILS),
            grades: column("grade").zip(column("maximumgrade")).filter(|_| column("identifier").is_some()),
        };
        (row.len() > 1 && (header.id.or(header.email).is_some() || !header.names.is_empty())).then_some(header)
    }

    fn student(&self, row: &Row) -> Option<Student> {
        let cell =
            |column: &usize| row.get(*column).map(String::as_str).filter(|cell| !cell.is_empty() && cell.len() <= 800);
        let (id, email) = (self.id.as_ref().and_then(cell), self.email.as_ref().and_then(cell));
        let is_address = |cell: &&str| cell.contains('@') && !cell.contains(' ');
        // Moodle writes "Participant 4711".
        let id = id.map(|id| {
            id.rsplit_once(' ').filter(|(_, number)| number.parse::<u64>().is_ok()).map_or(id, |(_, number)| number)
        });
        let name = self.names.iter().filter_map(cell).collect::<Vec<_>>().join(" ");
        let student = Student {
            email: email.into_iter().chain(id).chain([&*name]).find(is_address).map(Into::into),
            id: id.filter(|id| !is_address(id)).map(Into::into),
            name: Some(&*name).filter(|name| !name.is_empty() && !is_address(name)).map(Into::into),
        };
        Some(student).filter(|student| *student != Student::default())
    }

    fn read(&self, mut rows: Vec<(usize, Row)>, file_name: &str) -> Class {
        let below = rows.split_off(self.height);
        let submission = |(number, row): &(usize, Row)| Submission {
            student: self.student(row),
            from: place(file_name, "row", *number),
            hand_ins: row
                .iter()
                .flat_map(|cell| find(cell, MOST_EACH))
                .map(|found| found.text)
                .take(MOST_EACH)
                .collect(),
            ..Submission::default()
        };
        let submissions: Vec<Submission> = below.iter().map(submission).collect();
        let worksheet = self.grades.map(|(grade, out_of)| Worksheet {
            ids: submissions
                .iter()
                .map(|each| each.student.clone().and_then(|student| student.id).unwrap_or_default())
                .collect(),
            rows: rows.pop().into_iter().chain(below).map(|(_, row)| row).collect(),
            grade,
            out_of,
        });
        Class { submissions, worksheet }
    }
}
