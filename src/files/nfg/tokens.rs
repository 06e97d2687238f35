//! The tokens of an `.nfg` file.

use crate::error::quoted;
use crate::files::decode::error_after;
use crate::files::draft::placed;
use crate::{Error, Result};

#[derive(Clone, Copy, PartialEq)]
pub enum Token<'a> {
    Open,
    Close,
    Comma,
    /// What lies between two quotes, still escaped.
    Quoted(&'a str),
    Word(&'a str),
    End,
}

pub struct Tokens<'a> {
    text: &'a str,
    pub current: Token<'a>,
    start: usize,
    end: usize,
}

impl<'a> Tokens<'a> {
    pub fn new(text: &'a str) -> Result<Self> {
        let mut tokens = Self { text, current: Token::End, start: 0, end: 0 };
        tokens.advance().map(|()| tokens)
    }

    pub fn advance(&mut self) -> Result<()> {
        let rest = self.text[self.end..].trim_start();
        if !rest.is_empty() {
            self.start = self.text.len() - rest.len();
        }
        let length;
        (self.current, length) = match rest.bytes().next() {
            None => (Token::End, 0),
            Some(b'{') => (Token::Open, 1),
            Some(b'}') => (Token::Close, 1),
            Some(b',') => (Token::Comma, 1),
            Some(b'"') => {
                let end = closing_quote(rest).ok_or_else(|| self.error("a quote opens here and never closes"))?;
                (Token::Quoted(&rest[1..end]), end + 1)
            }
            Some(_) => {
                let end = rest.find(|c: char| c.is_whitespace() || matches!(c, '{' | '}' | ',' | '"'));
                let word = &rest[..end.unwrap_or(rest.len())];
                (Token::Word(word), word.len())
            }
        };
        self.end = self.text.len() - rest.len() + length;
        Ok(())
    }

    /// Steps over `token` if it is next.
    pub fn skip(&mut self, token: Token) -> Result<bool> {
        if self.current == token { self.advance().map(|()| true) } else { Ok(false) }
    }

    pub fn require(&mut self, token: Token, wanted: &str) -> Result<()> {
        if self.skip(token)? { Ok(()) } else { Err(self.expected(wanted)) }
    }

    /// Reads the next token with `read`, and puts any refusal on its line.
    pub fn take<T>(&mut self, wanted: &str, read: impl FnOnce(Token<'a>) -> Option<Result<T>>) -> Result<T> {
        let value = read(self.current).ok_or_else(|| self.expected(wanted))?.map_err(|error| self.here(&error))?;
        self.advance().map(|()| value)
    }

    pub fn expected(&self, wanted: &str) -> Error {
        let found = match self.current {
            Token::End => "the end of the file".into(),
            Token::Quoted(text) => format!("the string {}", quoted(text)),
            _ => quoted(&self.text[self.start..self.end]),
        };
        self.error(format!("expected {wanted}, but found {found}"))
    }

    pub fn error(&self, message: impl Into<String>) -> Error {
        error_after(&self.text.as_bytes()[..self.start], message)
    }

    pub fn here(&self, error: &Error) -> Error {
        placed(self.error("").field, error)
    }
}

fn closing_quote(text: &str) -> Option<usize> {
    let mut escaped = false;
    let inside = text.bytes().skip(1).position(|byte| {
        let closes = byte == b'"' && !escaped;
        escaped = byte == b'\\' && !escaped;
        closes
    });
    inside.map(|length| length + 1)
}
