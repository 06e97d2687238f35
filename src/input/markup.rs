//! Text out of XML and HTML.

/// Tags that end a line, without their namespace.
const BREAKS: [&str; 10] = ["p", "br", "div", "li", "tr", "td", "h1", "title", "pre", "blockquote"];

/// Only the predefined entities and the no-break space are expanded. An ampersand that starts none stays.
pub fn unescaped(text: &str) -> String {
    let mut pieces = text.split('&');
    let mut plain = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let (entity, rest) = piece.split_once(';').unwrap_or(("", piece));
        let named = [("lt", '<'), ("gt", '>'), ("amp", '&'), ("quot", '"'), ("apos", '\''), ("nbsp", '\u{a0}')];
        let code = match entity.strip_prefix("#x") {
            Some(digits) => u32::from_str_radix(digits, 16).ok(),
            None => entity.strip_prefix('#').and_then(|digits| digits.parse().ok()),
        };
        let known = named.iter().find(|(name, _)| *name == entity).map(|(_, character)| *character);
        match known.or(code.and_then(char::from_u32)) {
            Some(character) => plain.extend([character].into_iter().chain(rest.chars())),
            None => plain.extend(["&", piece]),
        }
    }
    plain
}

/// What a page says, with the address of each link before its text. Anything but a page stays as it is.
pub fn visible_text(page: &str) -> String {
    let is_page =
        ["</", "<br", "&quot;"].iter().any(|mark| page.contains(mark)) && !page.trim_start().starts_with("{\"");
    if !is_page {
        return page.into();
    }
    let mut pieces = page.split('<');
    let mut text = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let is_tag = piece.starts_with(|first: char| first.is_ascii_alphabetic() || "/!?".contains(first));
        let Some((tag, after)) = piece.split_once('>').filter(|_| is_tag) else {
            text.extend(["<", piece]);
            continue;
        };
        let name = tag.trim_start_matches('/').split([' ', '/', '\n']).next().and_then(|name| name.rsplit(':').next());
        if BREAKS.iter().any(|known| name.is_some_and(|name| name.eq_ignore_ascii_case(known))) && !text.ends_with('\n')
        {
            text.push('\n');
        }
        let address = tag.split_once("href=\"").and_then(|(_, rest)| rest.split('"').next());
        text.extend(address.into_iter().flat_map(|address| ["(", address, ")"]).chain([after]));
    }
    unescaped(&text)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_page_loses_its_tags_and_keeps_its_links_and_signs() {
        let page = r#"<p>R&D: x &lt;= 1 and y <= 2<br><a href="a#b">li<wbr>nk</a></p>"#;
        assert_eq!(visible_text(page), "\nR&D: x <= 1 and y <= 2\n(a#b)link\n");
        assert_eq!(visible_text(r#"{"title": "</b>"}"#), r#"{"title": "</b>"}"#);
    }
}
