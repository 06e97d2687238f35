//! Export, then import, is the identity.

use proptest::collection::vec;
use proptest::option;
use proptest::prelude::*;
use serde_json::{Value, json};
use stackelberg::Scenario;

use crate::subsidy;

fn name() -> impl Strategy<Value = String> {
    let pieces = [
        "a",
        "é",
        "鹿",
        " ",
        "\t",
        "\n",
        "\r",
        "\0",
        "\u{a0}",
        "\u{feff}",
        "\"",
        "'",
        "\\",
        ",",
        ";",
        "|",
        "=",
        "-",
        "(",
        ")",
        "{",
        "[",
        "#",
        "&#",
        "1",
        "2.5",
        " #2",
        " payoff",
        "NFG 1",
        "sep=",
        "```",
        "---",
        "Action 1",
        "Follower 1",
        "title",
        "PK\x03\x04",
        "%PDF-",
    ];
    vec(proptest::sample::select(pieces.to_vec()), 0..4).prop_map(|pieces| pieces.concat())
}

fn payoff() -> impl Strategy<Value = Value> {
    prop_oneof![
        (-9999..9999).prop_map(|thousandths| json!(f64::from(thousandths) / 1000.0)),
        (-1.0..1.0, -320..15).prop_map(|(digits, power): (f64, i32)| json!(digits * 10_f64.powi(power))),
        (-99..99).prop_map(|whole| json!(format!("{}/3", 3 * whole + 1))),
        (1..9).prop_map(|digit| json!(format!("0.1000000000000000000{digit}"))),
    ]
}

fn nested(flat: &[Value], shape: &[usize]) -> Value {
    let Some((count, rest)) = shape.split_first() else { return flat[0].clone() };
    flat.chunks(flat.len() / count).map(|part| nested(part, rest)).collect()
}

/// A title, and the fields of a subsidy game.
fn game() -> impl Strategy<Value = (Option<String>, Value)> {
    vec(1..4_usize, 2..5).prop_flat_map(|shape| {
        let actions: Vec<_> = shape.iter().map(|&count| vec(name(), count)).collect();
        let names = (option::of(name()), option::of(vec(name(), shape.len())), option::of(actions));
        let shape = [vec![shape.len()], shape].concat();
        (vec(payoff(), shape.iter().product::<usize>()), names).prop_map(move |(flat, (title, followers, actions))| {
            (title, json!({"payoffs": nested(&flat, &shape), "followerNames": followers, "actionNames": actions}))
        })
    })
}

fn is_blank(names: &Value) -> bool {
    names.as_array().map_or(names == "", |names| names.iter().all(is_blank))
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 1000, failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn through_json_and_csv((title, mut fields) in game(), rationality in 1..3000, budget in 0..3) {
        fields["rationality"] = json!(f64::from(rationality) / 1000.0);
        fields["budget"] = json!(budget);
        let scenario = subsidy(title.as_deref(), fields);
        for file in [scenario.to_json(), scenario.to_csv().unwrap()] {
            prop_assert_eq!(&Scenario::import(file.as_bytes(), "game"), &Ok(scenario.clone()), "{}", file);
        }
    }

    #[test]
    fn through_nfg((title, fields) in game()) {
        // In Gambit's files, an empty title or wholly empty names stand for none.
        prop_assume!(title.as_deref() != Some("") && !is_blank(&fields["followerNames"]) && !is_blank(&fields["actionNames"]));
        let scenario = subsidy(title.as_deref(), fields);
        prop_assert_eq!(Scenario::import(scenario.to_nfg(None).unwrap().as_bytes(), "game"), Ok(scenario));
    }
}
