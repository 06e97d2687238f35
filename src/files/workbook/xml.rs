//! XML as a stream of events, by local names. Only the predefined entities are expanded.

use xmlparser::{ElementEnd, Token, Tokenizer};

use super::damaged;
use crate::Result;
use crate::input::markup::unescaped;

/// More than any element that is read has.
const MAX_ATTRIBUTES: usize = 64;

pub enum Event<'a, 'b> {
    Open(&'a str, &'b Attributes<'a>),
    Text(&'b str),
    Close(&'a str),
}

#[derive(Default)]
pub struct Attributes<'a>(Vec<(&'a str, &'a str)>);

impl Attributes<'_> {
    pub fn get(&self, name: &str) -> Option<String> {
        self.0.iter().find(|(known, _)| *known == name).map(|(_, value)| unescaped(value))
    }

    pub fn number(&self, name: &str) -> Option<usize> {
        self.get(name)?.parse().ok()
    }
}

pub fn walk<'a>(xml: &'a str, visit: &mut dyn FnMut(Event<'a, '_>) -> Result<()>) -> Result<()> {
    let (mut name, mut attributes) = ("", Attributes::default());
    for token in Tokenizer::from(xml) {
        match token.map_err(|_| damaged())? {
            Token::ElementStart { local, .. } => {
                name = local.as_str();
                attributes.0.clear();
            }
            Token::Attribute { local, value, .. } if attributes.0.len() < MAX_ATTRIBUTES => {
                attributes.0.push((local.as_str(), value.as_str()));
            }
            Token::ElementEnd { end: ElementEnd::Close(_, local), .. } => visit(Event::Close(local.as_str()))?,
            Token::ElementEnd { end, .. } => {
                visit(Event::Open(name, &attributes))?;
                if end == ElementEnd::Empty {
                    visit(Event::Close(name))?;
                }
            }
            Token::Text { text } => visit(Event::Text(&unescaped(&text)))?,
            Token::Cdata { text, .. } => visit(Event::Text(&text))?,
            _ => {}
        }
    }
    Ok(())
}
