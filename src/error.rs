//! The crate's one error type.

use std::fmt;

/// Bad input, or a game that cannot be evaluated. How a solve ended is a
/// [`Status`](crate::leader::Status) instead.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Error {
    /// Where the cause lies, such as `game.payoffs[0][1][1]` or `line 3`. May be empty.
    pub field: String,
    /// What is wrong, and what would be right.
    pub message: String,
    /// For a formula, the index of the offending character.
    pub position: Option<usize>,
    /// What a caller can act on without reading the message.
    pub kind: ErrorKind,
}

/// The causes that have a remedy of their own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub enum ErrorKind {
    /// A formula uses a name that nothing declares.
    UnknownName,
    /// Only pure equilibria are counted, and a game has none.
    NoPureEquilibrium,
    /// Any other cause. Later releases may tell more of these apart.
    Other,
}

/// The result of anything in this crate that can be refused.
pub type Result<T> = std::result::Result<T, Error>;

// Errors are made in hundreds of places, and inlining them all would weigh on the page's download.
impl Error {
    /// An error in the named field.
    #[cold]
    #[inline(never)]
    pub fn new(field: impl Into<String>, message: impl Into<String>) -> Self {
        Self { field: field.into(), message: message.into(), position: None, kind: ErrorKind::Other }
    }

    /// An error that belongs to no one field.
    #[cold]
    #[inline(never)]
    pub fn plain(message: impl Into<String>) -> Self {
        Self::new("", message)
    }

    pub(crate) fn of_kind(self, kind: ErrorKind) -> Self {
        Self { kind, ..self }
    }

    /// The same error, seen from the field that holds this one.
    #[cold]
    pub(crate) fn within(mut self, parent: &str) -> Self {
        let joint = if self.field.is_empty() || self.field.starts_with('[') { "" } else { "." };
        self.field = format!("{parent}{joint}{}", self.field);
        self
    }
}

/// [`Error::within`], for a result.
pub(crate) trait Within {
    fn within(self, parent: impl fmt::Display) -> Self;
}

impl<T> Within for Result<T> {
    fn within(self, parent: impl fmt::Display) -> Self {
        self.map_err(|error| error.within(&parent.to_string()))
    }
}

/// Refuses a count outside `least..=limit`.
pub(crate) fn check_range(field: &str, count: usize, least: usize, limit: usize) -> Result<()> {
    if (least..=limit).contains(&count) {
        return Ok(());
    }
    Err(Error::new(field, format!("must be from {least} to the limit of {limit}, but is {count}")))
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        if !self.field.is_empty() {
            write!(out, "{}: ", self.field)?;
        }
        write!(out, "{}", self.message)?;
        self.position.map_or(Ok(()), |at| write!(out, " (character {})", at + 1))
    }
}

impl std::error::Error for Error {}

/// A list's length, for a message.
pub(crate) fn entries(count: usize) -> String {
    format!("{count} {}", if count == 1 { "entry" } else { "entries" })
}

/// A user's text, quoted and short enough for a message.
#[cold]
#[inline(never)]
pub(crate) fn quoted(text: &str) -> String {
    match text.char_indices().nth(40) {
        Some((cut, _)) => format!("\"{}…\"", &text[..cut]),
        None => format!("\"{text}\""),
    }
}
