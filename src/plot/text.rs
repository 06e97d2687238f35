//! Makes text fit.

/// An estimate, so that the layout is the same on every backend.
pub fn text_width(text: &str, size: f64) -> f64 {
    0.58 * size * text.chars().count() as f64
}

/// Text is never set smaller than this to make it fit.
const LEAST_FONT_SIZE: f64 = 8.5;

/// Text and a font size that fit in `room`: smaller if need be, and cut short only as a last resort.
pub fn fitted(text: &str, size: f64, room: f64) -> (String, f64) {
    let fitting = size * room / text_width(text, size).max(1.0);
    let least = LEAST_FONT_SIZE.min(size);
    if fitting >= least {
        return (text.into(), fitting.min(size));
    }
    let kept = characters_in(room, least);
    let cut = text.chars().count() > kept;
    (if cut { text.chars().take(kept - 1).chain(['…']).collect() } else { text.into() }, least)
}

fn characters_in(room: f64, size: f64) -> usize {
    ((room / text_width("n", size)) as usize).max(3)
}

/// Where cutting `name` short would make it read as one of `others`, it loses some of what they share instead.
pub fn told_apart(name: &str, others: &[String], room: f64) -> String {
    let (kept, own) = (characters_in(room, LEAST_FONT_SIZE), name.chars().collect::<Vec<_>>());
    if own.len() <= kept {
        return name.into();
    }
    let shared = |other: &String| other.chars().zip(&own).take_while(|(a, b)| a == *b).count();
    let Some(differs) = others.iter().filter(|other| *other != name).map(shared).max().filter(|&k| k + 1 >= kept)
    else {
        return name.into();
    };
    let word = own[..differs].iter().rposition(|letter| *letter == ' ').map_or(0, |space| space + 1);
    let from = word.max(differs.saturating_sub((kept - 3) / 2)).min(own.len() - 1);
    let head = (kept - 1).saturating_sub(own.len() - from).max((kept - 3) / 3).min(from);
    own[..head].iter().chain(&['…']).chain(&own[from..]).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shown(names: &[&str], letters: usize) -> Vec<String> {
        let (room, all) =
            ((letters as f64 + 0.5) * text_width("n", LEAST_FONT_SIZE), names.iter().map(|&name| name.into()));
        let all: Vec<String> = all.collect();
        names.iter().map(|name| fitted(&told_apart(name, &all, room), 11.5, room).0).collect()
    }

    #[test]
    fn long_names_keep_what_tells_them_apart() {
        let names = ["Invest heavily in the north", "Invest heavily in the south", "Stay out of it altogether"];
        assert_eq!(shown(&names, 12), ["Invest…north", "Invest…south", "Stay out of…"]);
        for letters in 3..30 {
            let pair =
                shown(&["Regional office number 1 of the firm", "Regional office number 2 of the firm"], letters);
            assert!(pair[0] != pair[1] && pair[0].chars().count() <= letters, "{pair:?}");
        }
    }
}
