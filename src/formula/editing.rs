//! Changes to a formula's text that keep the rest of it as it was typed. They work on text with faults too.

use std::collections::BTreeMap;
use std::ops::Range;

use super::Names;
use super::lexer::{Kind, Token, scan};

/// A text's tokens, and the names that it may use.
pub struct Text<'a> {
    text: &'a str,
    tokens: Vec<Token<'a>>,
    names: Names,
}

impl<'a> Text<'a> {
    pub fn new(text: &'a str, declared: &[String]) -> Self {
        Self { text, tokens: scan(text).flatten().collect(), names: Names::declaring(declared, &[]) }
    }

    /// As it was declared, if it was: `α₁` for `alpha_1`.
    fn name<'b>(&'b self, token: &Token<'b>) -> Option<&'b str> {
        let declared = || self.names.find(token.text).map_or(token.text, |meaning| self.names.name_of(meaning));
        (token.kind == Kind::Name).then(declared)
    }

    /// Each name, with the index of its first character.
    pub fn names(&self) -> Vec<(usize, &str)> {
        self.tokens.iter().filter_map(|token| Some((token.at, self.name(token)?))).collect()
    }

    /// What is written as an entry of a list would be: a name, and then `i` or a number in square brackets.
    pub fn indexed(&self) -> Vec<String> {
        let is_index = |token: &Token| token.text == "i" || matches!(token.kind, Kind::Number(_));
        let entries =
            self.tokens.windows(4).filter(|four| four[1].text == "[" && is_index(&four[2]) && four[3].text == "]");
        entries.filter_map(|four| Some(format!("{}[{}]", self.name(&four[0])?, four[2].text))).collect()
    }

    pub fn with_replaced(&self, replacements: &BTreeMap<String, String>) -> String {
        self.rewritten(|k| replacements.get(self.name(&self.tokens[k])?).cloned())
    }

    /// For a player who becomes one of several: its `own` variables become their sums where they stand for a total. They
    /// do in a bracket that holds a `rival`'s too, and in one that falls with them like the price in `(a - q) q`.
    pub fn with_totals(&self, own: &[String], rivals: &[String]) -> String {
        let holds = |range: Range<usize>, names: &[String]| {
            self.tokens[range].iter().filter_map(|token| self.name(token)).any(|name| names.iter().any(|n| n == name))
        };
        let is_total = |bracket: &Range<usize>| {
            let term = self.term_around(bracket);
            let is_sign = |k: &usize| matches!(self.tokens[*k].kind, Kind::Sign('+' | '-'));
            let is_subtracted = |k: usize| {
                holds(k..k + 1, own)
                    && (bracket.start..k).rfind(is_sign).is_some_and(|sign| self.tokens[sign].kind == Kind::Sign('-'))
            };
            let is_factor = holds(term.start..bracket.start, own) || holds(bracket.end..term.end, own);
            holds(bracket.clone(), rivals) || is_factor && bracket.clone().any(is_subtracted)
        };
        let mut totals = self.brackets();
        totals.retain(is_total);
        let is_summed = |k: usize| holds(k..k + 1, own) && totals.iter().any(|bracket| bracket.contains(&k));
        self.rewritten(|k| is_summed(k).then(|| format!("sum({})", self.tokens[k].text)))
    }

    /// For like players who become one: the sums that hold any of their `own` variables give way to their terms.
    pub fn without_sums(&self, own: &[String]) -> String {
        let is_own = |token: &Token| self.name(token).is_some_and(|name| own.iter().any(|own| own == name));
        let mut dropped = Vec::new();
        for Range { start, end } in self.brackets() {
            if start > 0 && self.tokens[start - 1].text == "sum" && self.tokens[start..end].iter().any(is_own) {
                dropped.push(start - 1);
                // Without its brackets, a name would run into one that stands right beside it.
                let touches = |left: usize| {
                    self.tokens.get(left..left + 2).is_some_and(|pair| {
                        pair[0].at + pair[0].text.chars().count() == pair[1].at
                            && pair
                                .iter()
                                .any(|token| token.text != "sum" && matches!(token.kind, Kind::Name | Kind::Number(_)))
                    })
                };
                if end - start == 3 && !touches(end - 1) && !(start > 1 && touches(start - 2)) {
                    dropped.extend([start, end - 1]);
                }
            }
        }
        self.rewritten(|k| dropped.contains(&k).then(String::new))
    }

    /// The tokens of each pair of brackets, those included.
    fn brackets(&self) -> Vec<Range<usize>> {
        let (mut open, mut pairs) = (Vec::new(), Vec::new());
        for (k, token) in self.tokens.iter().enumerate() {
            match nesting(token) {
                1 => open.push(k),
                -1 => pairs.extend(open.pop().map(|start| start..k + 1)),
                _ => {}
            }
        }
        pairs
    }

    /// The product that a bracket is a factor of.
    fn term_around(&self, bracket: &Range<usize>) -> Range<usize> {
        let reach = |tokens: &mut dyn Iterator<Item = &Token>, outwards: i32| {
            let mut depth = 0;
            let goes_on = |token: &&Token| {
                depth += outwards * nesting(token);
                let parts = matches!(token.kind, Kind::Sign('+' | '-' | ',') | Kind::Compare(_) | Kind::Strict(_));
                depth > 0 || depth == 0 && !parts
            };
            tokens.take_while(goes_on).count()
        };
        bracket.start - reach(&mut self.tokens[..bracket.start].iter().rev(), -1)
            ..bracket.end + reach(&mut self.tokens[bracket.end..].iter(), 1)
    }

    /// With each token that has a `replacement` replaced.
    fn rewritten(&self, replacement: impl Fn(usize) -> Option<String>) -> String {
        let (mut written, mut characters, mut at) = (String::new(), self.text.chars(), 0);
        for (token, new) in self.tokens.iter().enumerate().filter_map(|(k, token)| Some((token, replacement(k)?))) {
            let len = token.text.chars().count();
            written.extend(characters.by_ref().take(token.at - at));
            characters.nth(len - 1);
            written.push_str(&new);
            at = token.at + len;
        }
        written + characters.as_str()
    }
}

fn nesting(token: &Token) -> i32 {
    match token.kind {
        Kind::Sign('(' | '[' | '{') => 1,
        Kind::Sign(')' | ']' | '}') => -1,
        _ => 0,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn list(names: &str) -> Vec<String> {
        names.split_whitespace().map(String::from).collect()
    }

    #[test]
    fn a_name_is_replaced_in_every_spelling_and_nowhere_else() {
        let new = BTreeMap::from([("p".into(), "price".into()), ("α₁".into(), "b".into()), ("e".into(), "f".into())]);
        let text = Text::new("p² −  2p+p2 $ alpha_1 1e3 (p", &list("p p2 α₁ e"));
        assert_eq!(text.with_replaced(&new), "price² −  2price+p2 $ b 1e3 (price");
        assert_eq!(Text::new("3 k² + alpha_1", &list("α₁")).names(), [(2, "k"), (7, "α₁")]);
    }

    #[test]
    fn a_price_reads_the_total_and_a_cost_does_not() {
        let cases = [
            ("(a - q - r - c) q", "(a - sum(q) - r - c) q"),
            ("q (8 - q) - q^2/2 - (q - 3)^2", "q (8 - sum(q)) - q^2/2 - (q - 3)^2"),
            ("(a - 2q) q - (c + q) q - (q - 1) q", "(a - 2sum(q)) q - (c + q) q - (q - 1) q"),
            ("v q/(q + r) - q", "v q/(sum(q) + r) - q"),
            ("p q - q ln(q)", "p q - q ln(q)"),
        ];
        for (own, wanted) in cases {
            assert_eq!(Text::new(own, &[]).with_totals(&list("q"), &list("r")), wanted);
        }
    }

    #[test]
    fn a_single_player_needs_no_sums() {
        let text = Text::new("t sum(q) + sum(q^2) + sum(r) + sum(q)t", &[]);
        assert_eq!(text.without_sums(&list("q")), "t q + (q^2) + sum(r) + (q)t");
    }
}
