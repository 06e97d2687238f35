//! The names that a formula may use, and help with those that it may not.

use std::cell::RefCell;

use super::lexer::is_name_part;
use super::operation::{FUNCTIONS, Op, WORDS};
use super::{Formula, error_at};
use crate::error::quoted;
use crate::{Error, ErrorKind, Result};

/// Greek letters, as spelt out in plain text and in LaTeX.
const GREEK: &str = "αalpha βbeta γgamma δdelta εepsilon ϵepsilon ζzeta ηeta θtheta ϑtheta ιiota κkappa λlambda μmu µmu \
    νnu ξxi πpi ρrho σsigma τtau υupsilon φphi ϕphi χchi ψpsi ωomega ΓGamma ΔDelta ΘTheta ΛLambda ΞXi ΠPi ΣSigma ΦPhi \
    ΨPsi ΩOmega";

/// Words from other tools and from textbooks, each with what is done here instead.
const MISUSED: [(&str, &str); 5] = [
    (
        "minimize minimise maximize maximise argmin argmax",
        "write the formula alone, and choose beside it whether to maximise or minimise",
    ),
    ("subject st", "give each constraint on its own"),
    ("then else otherwise and or", "write a condition as if(x > 0, 1, 0), with one inside another for more cases"),
    ("tan", "write sin(x)/cos(x)"),
    ("floor ceil round int", "make a variable a whole number instead"),
];

/// Variables, which become a formula's inputs in the order given, and named constants.
#[derive(Clone, Debug, Default)]
pub struct Names {
    entries: Vec<Entry>,
    variables: usize,
    /// Each named expression's text.
    pub(super) definitions: Vec<String>,
    pub(super) lists: Vec<Vec<f64>>,
    /// In a game with like followers: what each `sum` so far adds up. After the variables, the inputs are a member's
    /// number, its own entry of each list, and these sums.
    pub(super) sums: Option<RefCell<Vec<Formula>>>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Meaning {
    Leaf(Op),
    Definition(usize),
    List(usize),
}

#[derive(Clone, Debug)]
struct Entry {
    name: String,
    plain: String,
    meaning: Meaning,
}

impl Names {
    /// The names of variables alone.
    pub fn of(variables: &[&str]) -> Result<Self> {
        let mut names = Self::default();
        variables.iter().try_for_each(|name| names.add_variable(name))?;
        Ok(names)
    }

    /// Names the next input.
    pub fn add_variable(&mut self, name: &str) -> Result<()> {
        self.add(name, Meaning::Leaf(Op::Input(self.variables)))?;
        self.variables += 1;
        Ok(())
    }

    /// Names a number.
    pub fn add_constant(&mut self, name: &str, value: f64) -> Result<()> {
        self.add(name, Meaning::Leaf(Op::Number(value)))
    }

    /// Names an expression, which is read when a formula uses it.
    pub(crate) fn add_definition(&mut self, name: &str, text: &str) -> Result<()> {
        self.add(name, Meaning::Definition(self.definitions.len()))?;
        self.definitions.push(text.into());
        Ok(())
    }

    pub(crate) fn add_list(&mut self, name: &str, entries: &[f64]) -> Result<()> {
        self.add(name, Meaning::List(self.lists.len()))?;
        self.lists.push(entries.into());
        Ok(())
    }

    /// For text that is read but not worked out. A name that cannot be declared is left out.
    pub(crate) fn declaring(declared: &[String], lists: &[String]) -> Self {
        let mut names = Self::default();
        lists.iter().for_each(|name| _ = names.add_list(name, &[]));
        declared.iter().for_each(|name| _ = names.add_variable(name));
        names
    }

    pub(super) fn is_list(&self, name: &str) -> bool {
        !self.lists.is_empty() && matches!(self.find(name), Some(Meaning::List(_)))
    }

    /// Allows `sum` and `i`. Call it after the last variable.
    pub(crate) fn allow_sums(&mut self) {
        self.sums = Some(RefCell::default());
    }

    pub(crate) fn into_sums(self) -> Vec<Formula> {
        self.sums.map(RefCell::into_inner).unwrap_or_default()
    }

    /// The input that holds a member's number.
    pub(super) fn member_number(&self) -> usize {
        self.variables
    }

    pub(super) fn name_of(&self, meaning: Meaning) -> &str {
        self.entries.iter().find(|entry| entry.meaning == meaning).map_or("", |entry| &entry.name)
    }

    fn add(&mut self, name: &str, meaning: Meaning) -> Result<()> {
        let fault = if !name.starts_with(char::is_alphabetic) || !name.chars().all(is_name_part) {
            "is not a name: it must start with a letter, and hold only letters, digits and _"
        } else if FUNCTIONS.iter().any(|(function, _)| *function == name) {
            "is a function; choose another name"
        } else if self.entries.iter().any(|entry| entry.name == name) {
            "is already the name of a variable or a parameter"
        } else {
            self.entries.push(Entry { name: name.into(), plain: plain(name), meaning });
            return Ok(());
        };
        Err(Error::plain(format!("{} {fault}", quoted(name))))
    }

    /// A name as declared, or in another spelling that fits only one: `alpha_1` for `α₁`.
    pub(super) fn find(&self, name: &str) -> Option<Meaning> {
        if let Some(entry) = self.entries.iter().find(|entry| entry.name == name) {
            return Some(entry.meaning);
        }
        let plain = plain(name);
        let mut alike = self.entries.iter().filter(|entry| entry.plain == plain);
        alike.next().filter(|_| alike.next().is_none()).map(|entry| entry.meaning)
    }

    /// Says that a name is unknown, and what may have been meant.
    pub(super) fn unknown(&self, name: &str, at: usize, called: bool) -> Error {
        let is_named = |words: &str| words.split(' ').any(|word| word.eq_ignore_ascii_case(name));
        if let Some((_, meant)) = MISUSED.iter().find(|(words, _)| is_named(words)) {
            return error_at(at, format!("{} has no meaning here; {meant}", quoted(name)));
        }
        let (message, is_function) = self.what_was_meant(name, called);
        error_at(at, message).of_kind(if is_function { ErrorKind::Other } else { ErrorKind::UnknownName })
    }

    /// With whether that is a function.
    fn what_was_meant(&self, name: &str, called: bool) -> (String, bool) {
        let start =
            format!("{} is not a {}variable or parameter", quoted(name), if called { "function, " } else { "" });
        let functions = FUNCTIONS.iter().map(|(function, _)| *function).chain(WORDS.iter().map(|(word, _)| *word));
        // Past this length a name is no slip of the finger, and comparing it would be slow.
        let short = name.len() <= 200;
        let known = |part: &str| self.find(part).is_some();
        let mut cuts = name.char_indices().skip(1).map(|(cut, _)| name.split_at(cut));
        if let Some((first, second)) = cuts.find(|(first, second)| short && known(first) && known(second)) {
            return (format!("{start}; for a product, write {first}*{second}"), false);
        }
        let declared = self.entries.iter().map(|entry| &*entry.name);
        let lower = name.to_ascii_lowercase();
        let spelt_out =
            functions.clone().filter(|function| called && function.len() > 2 && lower.starts_with(function));
        if let Some(function) = spelt_out.max_by_key(|function| function.len()) {
            return (format!("{start}; did you mean {}?", quoted(function)), true);
        }
        let nearest = (functions.clone().filter(|_| called).chain(declared).filter(|_| short))
            .map(|other| (strsim::osa_distance(&lower, &other.to_ascii_lowercase()), other))
            .min_by_key(|&(distance, _)| distance);
        match nearest {
            Some((distance, other)) if distance <= 1.max(name.chars().count() / 2) => {
                (format!("{start}; did you mean {}?", quoted(other)), self.find(other).is_none())
            }
            _ if called => (format!("{start}; the functions are {}", functions.collect::<Vec<_>>().join(", ")), false),
            Some((_, other)) => (format!("{start}; the nearest name is {}", quoted(other)), false),
            None => (start, false),
        }
    }
}

/// A name's stem, with a Greek letter spelt out, and its subscript: `α₁` gives `alpha` and `1`.
pub fn stem_and_subscript(name: &str) -> (&str, String) {
    let cut = name.find('_').unwrap_or_else(|| name.trim_end_matches(|c: char| !c.is_alphabetic()).len());
    let (stem, subscript) = name.split_at(cut);
    let level =
        |c: char| if ('₀'..='₉').contains(&c) { char::from(b'0' + (c as u32 - '₀' as u32) as u8) } else { c };
    let spelt = greek().find(|(letter, _)| *letter == stem).map_or(stem, |(_, spelt)| spelt);
    (spelt, subscript.strip_prefix('_').unwrap_or(subscript).chars().map(level).collect())
}

/// Each Greek letter, with its spelling.
pub fn greek() -> impl Iterator<Item = (&'static str, &'static str)> {
    GREEK.split(' ').map(|entry| entry.split_at(2))
}

fn plain(name: &str) -> String {
    let (stem, subscript) = stem_and_subscript(name);
    format!("{stem}_{subscript}")
}
