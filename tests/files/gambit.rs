//! Reading `.nfg` files.

use serde_json::json;

use crate::{assert_refused, hunt, import, payoffs};

const START: &str = "NFG 1 R \"\" { \"Ann\" \"Bo\" }\n{ 2 2 }\n";

#[test]
fn either_body_goes_with_either_form_of_strategies() {
    let bodies =
        ["4 4 3 -1 0 3 5/2 2", r#"{ { "" 2.5, 2, } { "unused" 9 9 } {"a"4 4} { "" 3,-1 } { "" 0 3 } } 3 4 5 1"#];
    for (strategies, names) in [("{ 2 2 }", json!(null)), (r#"{{"U""D"}{"L" "R"}}"#, json!([["U", "D"], ["L", "R"]]))] {
        for (body, comment) in bodies.into_iter().flat_map(|body| [(body, ""), (body, "\"1, {\n2 }\"")]) {
            let scenario = import(format!("NFG 1 D \"Hunt\" {{ \"Ann\" \"Bo\" }} {strategies} {comment}\r\n{body}"));
            assert_eq!(scenario["title"], "Hunt");
            assert_eq!(scenario["game"]["payoffs"], hunt());
            assert_eq!(scenario["game"]["followerNames"], json!(["Ann", "Bo"]));
            assert_eq!(scenario["game"]["actionNames"], names);
        }
    }
}

#[test]
fn the_first_player_varies_fastest() {
    let body: String = (0..12).map(|position| format!("{position} 0 0 ")).collect();
    let first = &payoffs(format!(r#"NFG 1 R "" {{ "" "" "" }} {{ 2 3 2 }} {body}"#))[0];
    assert_eq!(*first, json!([[[0.0, 6.0], [2.0, 8.0], [4.0, 10.0]], [[1.0, 7.0], [3.0, 9.0], [5.0, 11.0]]]));
}

#[test]
fn outcome_zero_pays_nothing_and_fractions_stay_exact() {
    let wanted = json!([[["1/3", 0.0], [0.0, "1/3"]], [[-0.015, 0.0], [0.0, -0.015]]]);
    assert_eq!(payoffs(format!("{START}{{ {{ \"\" 1/3 -1.5E-2 }} }} 1 0 0 1")), wanted);
    assert_eq!(payoffs(format!("{START}{{ }} 0 0 0 0"))[1], json!([[0.0, 0.0], [0.0, 0.0]]));
}

#[test]
fn escapes_are_undone() {
    let scenario = import(r#"NFG 1 R "a \"b\" \n &#92; &#x \\" { "" "" } { 1 1 } 1 2"#);
    assert_eq!(scenario["title"], r#"a "b" \n \ &#x \"#);
    assert_eq!(scenario["game"].get("followerNames"), None);
}

#[test]
fn a_refusal_names_the_line() {
    for (body, line, cause) in [
        ("1 2 3\n", 3, "8 payoffs"),
        ("1 2 3 4\n5 6 7 8\n9", 5, "the end of the file"),
        ("1, 2", 3, "only blanks"),
        ("1 2\r3 x", 4, "not a number"),
        ("1 2/0", 3, "by zero"),
        ("\"comment\n1 2", 3, "never closes"),
        ("{ { \"\" 1 } }", 3, "2 payoffs in this outcome"),
        ("{ { 1 2 } }", 3, "name in quotes"),
        ("{ { \"\" 1 2 } }\n1 1 2 1", 4, "from 0 to 1"),
    ] {
        assert_refused(format!("{START}{body}"), &format!("line {line}"), cause);
    }
    assert_refused("EFG 2 R \"tree\"", "line 1", "strategic form");
    assert_refused(r#"NFG 1 R "" { "solo" } { 1 } 1"#, "line 1", "at least 2");
    assert_refused(START.replace("2 2", "2 0"), "line 2", "1 or more");
    assert_refused(START.replace("2 2", "2 2 2"), "line 2", "last player");
}

#[test]
fn a_game_past_the_limits_is_refused_from_its_heading() {
    for counts in ["1500 1500", "3000 1", "4294967296 4294967296", "1 99999999999999999999999"] {
        assert_refused(START.replace("2 2", counts), "line 2", "limit");
    }
    assert_refused(format!("NFG 1 R \"\" {{ {} }}", "\"p\" ".repeat(17)), "line 1", "16 players");
}
