//! The three layouts of CSV and TSV, as people save them.

use serde_json::json;

use crate::{assert_refused, hunt, import, payoffs};

const PAIRS: &str = ",Stag,Hare\nStag,\"4, 4\",\"0, 3\"\nHare,\"3, -1\",\"2.5, 2\"\n";
const MATRICES: &str = ",Stag,Hare\nStag,4,0\nHare,3,2.5\n\n,Stag,Hare\nStag,4,3\nHare,-1,2\n";
const PROFILES: &str = "Ann,Bo,Ann payoff,Bo payoff\nStag,Stag,4,4\nStag,Hare,0,3\nHare,Stag,3,-1\nHare,Hare,2.5,2\n";

#[test]
fn each_layout_gives_the_same_named_game() {
    for table in [PAIRS, MATRICES, PROFILES] {
        let game = &import(table)["game"];
        assert_eq!(game["payoffs"], hunt());
        assert_eq!(game["actionNames"], json!([["Stag", "Hare"], ["Stag", "Hare"]]));
        assert_eq!(
            [&game["kind"], &game["rationality"], &game["budget"]],
            [&json!("subsidy"), &json!(1.0), &json!(1.0)]
        );
    }
}

#[test]
fn untidy_files_read_like_clean_ones() {
    let changes: [fn(&str) -> String; 12] = [
        |table| table.replace('\n', "\r\n"),
        |table| table.replace('\n', "\r"),
        |table| table.trim_end().into(),
        |table| format!("\u{feff}\n\n{table}\n  \n,,,\n"),
        |table| table.replace('\n', ",,\n"),
        |table| table.replace(',', ", ").replace("Stag", " Stag\u{a0}"),
        |table| table.replace("\nHare", "\n\nHare").replace("\n\n,", "\n\n\n,"),
        |table| table.replace('-', "−").replace("2.5", "5/2"),
        |table| table.replace(',', ";").replace('.', ","),
        |table| table.replace(", ", "|").replace(',', "\t"),
        |table| format!("sep=,\n# Exported today\n{table}\nSource: my notes\n"),
        |table| format!("```csv\n{table}```\n"),
    ];
    for table in [PAIRS, MATRICES, PROFILES] {
        changes.iter().for_each(|change| assert_eq!(import(change(table)), import(table), "{:?}", change(table)));
    }
}

#[test]
fn a_title_above_the_table_is_kept() {
    for table in [PAIRS, MATRICES, PROFILES, "4,0\n3,2.5\n\n4,3\n-1,2"] {
        for (lines, title) in [("Hunt\n", "Hunt"), ("Hunt,,\n,,\n", "Hunt"), ("Hunt, week 3\n\n", "Hunt, week 3")] {
            let mut wanted = import(table);
            wanted["title"] = title.into();
            assert_eq!(import(format!("{lines}{table}")), wanted);
        }
    }
}

#[test]
fn pairs_are_spelt_in_many_ways() {
    for table in [
        "(4,4),(0,3)\n(3,-1),(2.5,2)",
        "4;4,0;3\n3;-1,2.5;2",
        "4,4;0,3\n3,-1;2.5,2",
        "[4 4]\t[0 3]\n[3 -1]\t[2.5 2]",
        "4, 4;0, 3\n3, -1;2,5, 2",
        "| | L | R |\n|---|:---:|---|\n| U | 4, 4 | 0, 3 |\n| D | 3, -1 | 2.5, 2 |",
        "L,R,\n\"4, 4\",\"0, 3\",U\n\"3, -1\",\"2.5, 2\",D",
        ",L,R,Notes\nU,\"4, 4\",\"0, 3\",checked\nD,\"3, -1\",\"2.5, 2\",",
    ] {
        assert_eq!(payoffs(table), hunt(), "{table:?}");
    }
}

#[test]
fn followers_are_named_by_corners_captions_or_margins() {
    for table in [
        "Ann \\ Bo,L,R\nU,(4,4),(0,3)\nD,(3,-1),(2.5,2)",
        ",,Bo\n,,L,R\nAnn,U,(4,4),(0,3)\n,D,(3,-1),(2.5,2)",
        "Ann,L,R\nU,4,0\nD,3,2.5\n\nBo,L,R\nU,4,3\nD,-1,2",
        "Ann's payoffs\nL,R\nU,4,0\nD,3,2.5\nPayoffs to Bo:\nL,R\nU,4,3\nD,-1,2",
        ",Ann action,Bo action,Payoff to Bo,Ann's utility,Total payoff\n0,U,L,4,4,8\n1,U,R,3,0,3\n2,D,R,2,2.5,4.5\n3,D,L,-1,3,2",
        "Ann,Ann payoff,Bo,Bo payoff\nU,4,L,4\nD,3,L,-1\nU,0,R,3\nD,2.5,R,2",
    ] {
        let wanted = json!({"version": 1, "game": {
            "kind": "subsidy", "payoffs": hunt(), "rationality": 1.0, "budget": 1.0,
            "followerNames": ["Ann", "Bo"], "actionNames": [["U", "D"], ["L", "R"]],
        }});
        assert_eq!(import(table), wanted, "{table:?}");
    }
}

#[test]
fn numbers_may_name_actions() {
    for table in [
        "Price,10,20\n10,\"4, 4\",\"0, 3\"\n20,\"3, -1\",\"2.5, 2\"",
        ",10,20\n10,4,0\n20,3,2.5\n\n,10,20\n10,4,3\n20,-1,2",
        "Ann,10,20\n10,4,0\n20,3,2.5\n\nBo,10,20\n10,4,3\n20,-1,2",
        "p1,p2,u1,u2\n10,10,4,4\n10,20,0,3\n20,10,3,-1\n20,20,2.5,2",
        "10 10 4 4\n10 20 0 3\n20 10 3 -1\n20 20 2.5 2",
    ] {
        let game = &import(table)["game"];
        assert_eq!((&game["payoffs"], &game["actionNames"]), (&hunt(), &json!([["10", "20"], ["10", "20"]])));
    }
}

#[test]
fn profiles_take_any_number_of_followers() {
    let wanted = json!([[[[1.0, 4.0]]], [[[2.0, 5.0]]], [[[3.0, 6.0]]]]);
    assert_eq!(payoffs("a,b,in,1,2,3\na,b,out,4,5,6"), wanted);
}

#[test]
fn payoffs_stay_exact() {
    let table = "1/3\t0.1\t1/8\t0.30000000000000004\t1/1024\n\n0.10000000000000001\t−2⁄7\t1e-400\t+5.\t-0";
    let wanted = json!([
        [["1/3", 0.1, 0.125, 0.300_000_000_000_000_04, 0.000_976_562_5]],
        [["0.10000000000000001", "-2/7", "1e-400", 5.0, 0.0]]
    ]);
    assert_eq!(payoffs(table), wanted);
}

#[test]
fn other_cells_show_which_mark_groups_thousands() {
    for table in ["1,234\t0.5", "1.234\t0,5", "1 234\t0,5", "1’234\t.5", "$1,234.00\t０.５", "1.234,0;0,5"] {
        let second = if table.contains(';') { "1;2" } else { "1\t2" };
        assert_eq!(payoffs(format!("{table}\n\n{second}"))[0], json!([[1234.0, 0.5]]), "{table:?}");
    }
    assert_eq!(payoffs("A\tB\tA payoff\tB payoff\n2,5\tx\t1.234\t0")[0], json!([[1.234]]), "a name is no such cell");
    assert_eq!(payoffs("1,234;5\n\n1;2")[0], json!([[1.234, 5.0]]));
    assert_eq!(payoffs("1.234,5\n\n1,2")[0], json!([[1.234, 5.0]]));
    assert_eq!(payoffs("4,0;0,0\n3,0;2,5\n\n4,0;3,0\n1,0;2,0")[0], hunt()[0]);
}

#[test]
fn what_is_ambiguous_is_refused() {
    assert_refused("1,234\t5\n\n1\t2", "cell A1 (line 1)", "decimals or thousands");
    assert_refused("5;1.234\n\n1;2", "cell B1 (line 1)", "decimals or thousands");
    assert_refused("4,1\t0,5\n3,5\t2,5\n\n4,1\t3,1\n1,1\t2,1", "cell A1 (line 1)", "a pair, or one number");
    assert_refused("1,1,4,4\n1,2,0,3\n\n2,1,3,1\n2,2,2,2", "line 1", "two matrices, and as one row per profile");
    assert_refused("4;4,0;3\n3;1,2;2\n\n4;4,0;3\n3;1,2;2", "line 1", "sep=");
}

#[test]
fn a_refusal_names_the_cell_or_line() {
    assert_refused(PAIRS.replace("\"2.5, 2\"", ""), "cell C3 (line 3)", "empty");
    assert_refused(PAIRS.replace("2.5, 2", "2,5,2"), "cell C3 (line 3)", "not a pair");
    assert_refused(PAIRS.replace("\"4, 4\",\"0, 3\"", ","), "cell B2 (line 2)", "neither");
    assert_refused(PAIRS.replace("\"4, 4\",\"0, 3\"", "n/a,n/a"), "cell B2 (line 2)", "neither");
    assert_refused(PAIRS.replace("2\"", "2"), "line 3", "never closes");
    assert_refused(PAIRS.replace(",Hare\n", ",\"Ha\nre\"\n").replace("-1", "1/0"), "cell B3 (line 4)", "by zero");
    assert_refused(MATRICES.replace("-1", "NaN"), "cell B7 (line 7)", "not a number");
    assert_refused(MATRICES.replace("-1", "2e15"), "cell B7 (line 7)", "limit");
    assert_refused(MATRICES.replace("Hare,-1", "Boar,-1"), "cell A7 (line 7)", "differs from cell A3");
    assert_refused(PROFILES.replace("Stag,Hare", "Stag,Hair"), "cell B3 (line 3)", "no row has the profile");
    assert_refused(PROFILES.replace("Hare,Hare", "Stag,Hare"), "line 5", "on line 3 already");
    assert_refused(PROFILES.replace("2.5", "2,5"), "cell E5 (line 5)", "past the last column");
    assert_refused("A,B,u1,u2\n,,(€),(€)\nU,L,1,2\nD,L,3,4", "cell A2 (line 2)", "needs a name");
    assert_refused("Bo,Ann payoff,Bo payoff\nL,1,2\nR,3,4", "line 1", "2 columns of payoffs but 1 of actions");
    assert_refused("4,0,3,2", "line 1", "after one row or column");
    assert_refused("4,0\n3,2\n\n4,3", "line 4", "the one above has 2");
    assert_refused("4,0\n\n4,3,1", "line 3", "1 × 3");
    assert_refused("1,2\n\n3,4\n\n5,6\n\n7,8", "line 3", "4 blocks");
    assert_refused("Dear reader", "line 1", "no payoffs");
}

#[test]
fn a_table_past_the_limits_is_refused() {
    assert_refused("1,".repeat(5000), "line 1", "limit");
    assert_refused("\"1, 2\"\n".repeat(5000), "line 1", "limit");
    assert_refused(PAIRS.replace("\nHare", &format!("\n{}", "x".repeat(201))), "cell A3 (line 3)", "limit is 200");
    let diagonal: String = (0..200).map(|k| format!("a{k},b{k},c{k},1,2,3\n")).collect();
    assert_refused(diagonal, "line 1", "limit is 4000000 payoffs");
}

#[test]
fn letter_case_is_ignored_only_where_it_can_mean_one_action() {
    let table = |rows: [&str; 4]| {
        let payoffs = ["4,4", "0,3", "3,-1", "2.5,2"];
        (0..4).fold("Ann,Bo,Ann payoff,Bo payoff".to_string(), |text, k| format!("{text}\n{},{}", rows[k], payoffs[k]))
    };
    for (rows, names) in [
        (["Été,L", "ÉTÉ,R", "Down,l", "Down,R"], json!([["Été", "Down"], ["L", "R"]])),
        (["a,L", "a,R", "A,l", "A,R"], json!([["a", "A"], ["L", "R"]])),
    ] {
        let game = &import(table(rows))["game"];
        assert_eq!((&game["payoffs"], &game["actionNames"]), (&hunt(), &names));
    }
    assert_refused(table(["Up,L", "UP,L", "Down,L", "Down,R"]), "line 3", "on line 2 already");
}
