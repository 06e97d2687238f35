//! Random text must be read or refused, never more. `FUZZ_ROUNDS` sets the length of the run.

use stackelberg::Random;
use stackelberg::formula::{Workspace, typeset};

use crate::parse;

const PIECES: &str = "x y α₁ xy e 1 2.5 1e3 2e . + - − * ** / ^ ² ⁻ ( ( ) ) [ ] { } | √ , ln( exp( min( abs( sigmoid( sin( if( if(x>y,1, sum( < > <= = ≥ _ \\ 𝑥 é ₂ \u{200b}";
const COMMANDS: &str = "left right frac cdot times sqrt ln exp min sin Sigma operatorname mathit textit alpha le ge";

const USUAL_ROUNDS: u64 = if cfg!(target_arch = "wasm32") { 10_000 } else { 100_000 };

#[test]
fn any_text_is_read_or_refused() {
    let rounds = std::env::var("FUZZ_ROUNDS").map_or(USUAL_ROUNDS, |rounds| rounds.parse::<u64>().unwrap());
    let pieces: Vec<&str> = PIECES.split(' ').chain([" "]).collect();
    let (mut random, mut work, mut accepted) = (Random::new(1), Workspace::default(), 0);
    let mut below = |count: usize| (random.uniform() * count as f64) as usize;
    let mut kept = vec!["x"];
    for _ in 0..rounds {
        // Editing the last text that was read reaches much deeper than fresh noise does.
        let mut parts = if kept.len() > 60 { vec!["x"] } else { kept.clone() };
        for _ in 0..=below(3) {
            parts.insert(below(parts.len() + 1), pieces[below(pieces.len())]);
        }
        let mut text = parts.concat();
        text.extend(char::from_u32(below(0x2400) as u32).filter(|_| below(20) == 0));
        let latex = typeset(&text);
        if let Ok(latex) = &latex {
            assert_eq!(latex.matches('{').count(), latex.matches('}').count(), "{text}");
            let greek = text.chars().any(|c| ('Α'..='ϵ').contains(&c) && c != 'α' || c == 'µ') || text.contains("xi");
            let mut commands =
                latex.split('\\').skip(1).filter_map(|rest| rest.split(|c: char| !c.is_ascii_alphabetic()).next());
            assert!(
                greek || commands.all(|name| name.is_empty() || COMMANDS.split(' ').any(|known| known == name)),
                "{latex}"
            );
        }
        match parse(&text) {
            Ok(formula) => {
                let (value, jet) =
                    (formula.linearise(&[0.7, 1.3, 2.0], &mut work), formula.jet(&[0.7, 1.3, 2.0], &[1.0], &mut work));
                assert!(latex.is_ok() && (value == jet.value || value.is_nan()), "{text}");
                (kept, accepted) = (parts, accepted + 1);
            }
            Err(error) => assert!(error.position.is_some_and(|at| at <= text.chars().count()), "{text}: {error}"),
        }
    }
    assert!(accepted > rounds / 100, "only {accepted} were read");
}
