//! What the writers write.

use serde_json::{from_value, json};
use stackelberg::Scenario;
use stackelberg::files::{Payoff, to_csv, to_latex};

use crate::{hunt, subsidy};

#[test]
fn nfg_lists_profiles_in_gambits_order_with_labels_that_it_takes() {
    let names = json!([["a\\b", " two  blanks "], ["say \"hi\"", "Zoë\n&#"]]);
    let scenario = subsidy(Some("Hunt"), json!({"payoffs": hunt(), "actionNames": names}));
    let wanted = r#"NFG 1 R "Hunt" { "Follower 1" "Follower 2" }
{ { "a&#92;b" "&#32;two&#32; blanks&#32;" } { "say \"hi\"" "Zoë&#10;&#38;#" } }

4 4
3 -1
0 3
2.5 2
"#;
    assert_eq!(scenario.to_nfg(None).unwrap(), wanted);
}

#[test]
fn nfg_adds_subsidies_exactly() {
    let scenario = subsidy(None, json!({"payoffs": [[[0.1, "1/3", 1e15]], [[-0.25, "+.5e+1", 1e-21]]]}));
    let body = |strategy| scenario.to_nfg(strategy).unwrap().split_once("\n\n").unwrap().1.to_owned();
    assert_eq!(body(None), "0.1 -0.25\n1/3 5\n1000000000000000 1e-21\n");
    assert_eq!(
        body(Some(&[0.2, 0.5, 0.001, 0.25, 1e-9, 2e-21])),
        "0.3 0\n5/6 5.000000001\n1000000000000000.001 3e-21\n"
    );
    assert_eq!(scenario.to_nfg(Some(&[0.0])).unwrap_err().field, "strategy");
    assert_eq!(scenario.to_nfg(Some(&[0.0, f64::NAN, 0.0, 0.0, 0.0, 0.0])).unwrap_err().field, "strategy[1]");
}

#[test]
fn only_a_subsidy_game_is_a_table_of_payoffs() {
    let action = json!({"payoffs": hunt(), "leaderPayoffs": hunt()[0]});
    let json = json!({"version": 1, "game": {"kind": "selection", "actions": [action]}});
    let scenario = Scenario::from_json(&json.to_string()).unwrap();
    assert_eq!(scenario.to_nfg(None).unwrap_err().field, "game.kind");
    assert_eq!(scenario.to_csv().unwrap_err().field, "game.kind");
}

#[test]
fn csv_text_never_becomes_a_formula() {
    let rows = json!([["=1+1", "+a", "-a", "@a", "\ta", "\ra", " =a"], [-1.5, null, "a,\"b\"", "a;=b", 1e-30]]);
    let wanted = "'=1+1,'+a,'-a,'@a,\"'\ta\",\"'\ra\",' =a\r\n-1.5,,\"a,\"\"b\"\"\",\"a;=b\",1e-30\r\n";
    assert_eq!(to_csv(&from_value::<Vec<Vec<Option<Payoff>>>>(rows).unwrap()), wanted);
}

#[test]
fn a_game_is_one_row_per_profile() {
    let fields = json!({
        "payoffs": [[["1/3", -2]], [[3, 4]]], "budget": 2.5,
        "followerNames": ["=Ann", "Bo"], "actionNames": [[""], ["x", "x"]],
    });
    let wanted =
        ["'=Ann,Bo,'=Ann payoff,Bo payoff,title,budget", r#""""""",x,1/3,3,Hunt,2.5"#, r#""""""","""x"" #2",-2,4,,"#];
    assert_eq!(subsidy(Some("Hunt"), fields).to_csv().unwrap().lines().collect::<Vec<_>>(), wanted);
}

#[test]
fn latex_keeps_names_as_text_and_typesets_payoffs() {
    let table = json!({
        "corner": "A\\B", "rowNames": ["[50%] & $x_1$"], "columnNames": ["Zoë--λ", "鹿"],
        "cells": [[[-1.5, "−1/3"], ["2C/3 - ε", 1e-9, "\\input{x}"]]],
    });
    let wanted = r"\begin{tabular}{l|cc}
A\textbackslash{}B & Zoë-{}-$\lambda$ & {[U+9E7F]} \\
\hline
{[}50\%] \& \$x\_1\$ & $-1.5$, $-\frac{1}{3}$ & $\frac{2C}{3}-{\varepsilon}$, $1 \times 10^{-9}$, \textbackslash{}input\{x\} \\
\end{tabular}
";
    assert_eq!(to_latex(&from_value(table).unwrap()).unwrap(), wanted);
    let ragged = json!({"rowNames": ["a"], "columnNames": ["b", "c"], "cells": [[[1]]]});
    assert_eq!(to_latex(&from_value(ragged).unwrap()).unwrap_err().field, "cells[0]");
}
