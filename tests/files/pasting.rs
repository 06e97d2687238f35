//! Cells pasted from a spreadsheet.

use serde_json::{Value, json};
use stackelberg::Result;
use stackelberg::scenario::files::parse_block;

fn paste(text: &str, options: Value) -> Result<Value> {
    parse_block(text, &serde_json::from_value(options).unwrap()).map(|block| serde_json::to_value(block).unwrap())
}

#[test]
fn cells_hold_one_payoff_or_a_pair() {
    for (text, cells) in [
        ("5\r\n", json!([[[5.0]]])),
        ("4, -1", json!([[[4.0, -1.0]]])),
        ("1\n2,5\n", json!([[[1.0]], [[2.5]]])),
        ("1\t1/3\r\n3\t−4\r\n", json!([[[1.0], ["1/3"]], [[3.0], [-4.0]]])),
        ("1,2,3\n4,5,6", json!([[[1.0], [2.0], [3.0]], [[4.0], [5.0], [6.0]]])),
        ("1\t2\n\t\n3\t4", json!([[[1.0, 3.0], [2.0, 4.0]]])),
    ] {
        assert_eq!(paste(text, json!({})), Ok(json!({"cells": cells})), "{text:?}");
    }
}

#[test]
fn names_come_with_the_cells() {
    let wanted = json!({"cells": [[[1.0], [2.0]]], "rowNames": ["Up"], "columnNames": ["Left", "Right"]});
    assert_eq!(paste("\tLeft\tRight\nUp\t1\t2", json!({})), Ok(wanted));
}

#[test]
fn payoffs_may_use_the_given_parameters() {
    let text = "\tC\tD\nC\tC - ε\t0\nD\t-C\t2C/3";
    let cells = json!([[["C - ε"], [0.0]], [["-C"], ["2C/3"]]]);
    let wanted = json!({"cells": cells, "rowNames": ["C", "D"], "columnNames": ["C", "D"]});
    assert_eq!(paste(text, json!({"parameters": {"C": 10, "ε": 1}})), Ok(wanted));
    assert_eq!(paste(text, json!({"parameters": {"C": 10}})).unwrap_err().field, "cell B2 (line 2)");
}

#[test]
fn a_comma_in_every_cell_needs_a_preference() {
    assert!(paste("2,5\t1,5", json!({})).unwrap_err().message.contains("ambiguous"));
    assert_eq!(paste("2,5\t1,5", json!({"prefer": "one"})), Ok(json!({"cells": [[[2.5], [1.5]]]})));
    assert_eq!(paste("2,5\t1,5", json!({"prefer": "pair"})), Ok(json!({"cells": [[[2.0, 5.0], [1.0, 5.0]]]})));
    assert_eq!(paste("2,5\t1", json!({"prefer": "pair"})), Ok(json!({"cells": [[[2.5], [1.0]]]})));
}

#[test]
fn a_hole_or_a_word_is_refused_by_its_cell() {
    assert_eq!(paste("1\t2\n3\t", json!({})).unwrap_err().field, "cell B2 (line 2)");
    assert_eq!(paste("x\t2\n3\t4", json!({})).unwrap_err().field, "cell A1 (line 1)");
    assert!(paste("", json!({})).unwrap_err().message.contains("no payoffs"));
}
