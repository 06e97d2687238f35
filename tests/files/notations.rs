//! Matrices as people write them, opened and pasted.

use serde_json::{Value, json};
use stackelberg::files::{Answers, BlockOptions, LatexTable, Payoff, Reading, parse_block, read_file, to_latex};
use stackelberg::{Random, Scenario};

use crate::workbooks::{ods, xlsx};
use crate::{assert_refused, hunt, import, payoffs};

type Matrix = Vec<Vec<f64>>;

fn join<T>(items: impl IntoIterator<Item = T>, between: &str, text: impl Fn(T) -> String) -> String {
    items.into_iter().map(text).collect::<Vec<_>>().join(between)
}

/// Each notation's text of a game. Those with tabs can be a workbook's cells too.
fn spellings([a, b]: &[Matrix; 2]) -> Vec<String> {
    let (rows, columns) = (a.len(), a[0].len());
    let plain = |matrix: &Matrix, open: &str, cell: &str, close: &str, row: &str| {
        join(matrix, row, |line| format!("{open}{}{close}", join(line, cell, f64::to_string)))
    };
    let pairs = |start: &str, form: &str, cell: &str, row: &str| {
        let pair = |r: usize, c: usize| form.replace('A', &a[r][c].to_string()).replace('B', &b[r][c].to_string());
        join(0..rows, row, |r| start.replace('#', &r.to_string()) + &join(0..columns, cell, |c| pair(r, c)))
    };
    let header = |between: &str| join(0..columns, between, |c| format!("c{c}"));
    let both = |between: &str, write: &dyn Fn(&Matrix) -> String| format!("{}{between}{}", write(a), write(b));
    let profiles = |form: &str| {
        join(0..rows * columns, "\n", |k| {
            let (r, c) = (k % rows, k / rows);
            let values = [('R', (r + 1) as f64), ('C', (c + 1) as f64), ('A', a[r][c]), ('B', b[r][c])];
            values.iter().fold(form.to_owned(), |text, (mark, value)| text.replace(*mark, &value.to_string()))
        })
    };
    let python = |matrix: &Matrix| format!("[{}]", plain(matrix, "[", ", ", "]", ",\n     "));
    let captioned = |owner: &str, matrix: &Matrix| format!("{owner} player\n{}", plain(matrix, "", "\t", "", "\n"));
    let names = |stem: &str, count: usize| (0..count).map(|k| format!("{stem}_{k} & ε")).collect();
    let cells =
        (0..rows).map(|r| (0..columns).map(|c| vec![Payoff::Number(a[r][c]), Payoff::Number(b[r][c])]).collect());
    let own = LatexTable {
        corner: None,
        row_names: names("r", rows),
        column_names: names("c", columns),
        cells: cells.collect(),
    };
    vec![
        pairs("", "A,B", " ", "\n"),
        pairs("", "A, B", "   ", "\n"),
        pairs("", "(A, B)", " ", "\n"),
        format!("   {}\n{}", header("  "), pairs("r# ", "A,B", "  ", "\n")),
        both("\n\n", &|matrix| plain(matrix, "", " ", "", "\n")),
        both("\n\n", &|matrix| plain(matrix, "", "\t", "", "\n")),
        both("\n\n", &|matrix| format!("[{}]", plain(matrix, "[ ", "  ", "]", "\n "))),
        both("\n", &|matrix| format!("array({}, dtype=float32)", python(matrix))),
        format!(
            "import numpy as np\nA = np.array({})  # rows (Ann)\nB = np.array({})\nnash.Game(A, B)",
            python(a),
            python(b)
        ),
        format!("game = nash.Game({}, {})", python(a), python(b)),
        format!("({}, {})", python(a), python(b)),
        format!("[[{}]]", pairs("", "(A, B)", ", ", "],\n [")),
        both("\n", &|matrix| format!("({})", plain(matrix, "(", ", ", ")", ", "))),
        both("\n\n", &|matrix| plain(matrix, "[", ", ", "]", "\n")),
        both(" % Ann\n", &|matrix| format!("M = [{}];", plain(matrix, "", " ", "", "; "))),
        both("\n", &|matrix| format!("M = [\n{}\n]", plain(matrix, "  ", ", ", "", "\n"))),
        format!("{rows} {columns}\n\n{}", both("\n\n", &|matrix| plain(matrix, "", " ", "", "\n"))),
        format!("# Players: 2\n{}", profiles("[R  C] :\t[ A B ]")),
        format!("| Outcome | Payoffs |\n|---|---|\n{}", profiles("| rR, cC | (A, B) |")),
        format!("Ann\tBo\tPayoffs\n{}", profiles("rR\tcC\t(A, B)")),
        format!("Player 1\tPlayer 2\tPayoff P2\tPayoff P1\n{}", profiles("rR\tcC\tB\tA")),
        format!("{}\n\n{}", captioned("Column", b), captioned("Row", a)),
        format!("{}\n\n{}", captioned("Column", b), captioned("Row", a)).replace('\t', " "),
        format!("\t{}\t\n{}", header("\t\t"), pairs("r#\t", "A\tB", "\t", "\n")),
        format!("| | {} |\n|:-:|:-:|\n{} |", header(" | "), pairs("| **r#** | ", "**A**, B", " | ", " |\n")),
        format!("| | {} |\n|---|---|\n{} |", header(" | "), pairs("| $r_#$ | ", "$(A, \\mathbf{B})$", " | ", " |\n")),
        format!(
            "\\begin{{game}}{{{rows}}}{{{columns}}}[Ann][Bo]\n& {}\\\\\n{}\n\\end{{game}}",
            header(" & "),
            pairs("r# & ", "$A,B$", " & ", "\\\\\n")
        ),
        format!(
            "\\[\\begin{{array}}{{c|c}} % 1 & 2\n{}\\end{{array}}\\]",
            pairs("", "A,\\,\\underline{B}^*", " & ", "\\\\[2pt] \\hline\n")
        ),
        both(" \\quad ", &|matrix| {
            format!("\\begin{{pmatrix}}{}\\end{{pmatrix}}", plain(matrix, "", " & ", "", " \\\\ "))
        }),
        to_latex(&own).unwrap(),
        both("\n", &|matrix| python(matrix).replace('[', "{").replace(']', "}")),
        join(a.iter().zip(b), "\n", |(left, right)| {
            format!("{}\t\t{}", join(left, "\t", f64::to_string), join(right, "\t", f64::to_string))
        }),
        both("\n\n", &|matrix| {
            format!(
                "   {}\n{}",
                header("  "),
                join(0..rows, "\n", |r| format!("{r}  {}", join(&matrix[r], "  ", f64::to_string)))
            )
        }),
    ]
}

/// A paste's cells, as a game's payoffs.
#[track_caller]
fn pasted(text: &str) -> Value {
    let cells = parse_block(text, &BlockOptions::default()).unwrap_or_else(|error| panic!("{error} in\n{text}")).cells;
    let own = |part: usize| {
        json!(cells.iter().map(|row| row.iter().map(|cell| &cell[part]).collect()).collect::<Vec<Vec<_>>>())
    };
    (0..cells[0][0].len()).map(own).collect()
}

#[test]
fn random_games_come_back_from_every_notation() {
    let mut random = Random::new(15);
    for round in 0..45 {
        let mut draw = |count: f64| (random.uniform() * count).floor();
        let (rows, columns) = (2 + draw(4.0) as usize, 2 + draw(4.0) as usize);
        let (span, shift, scale) = [(10.0, 0.0, 1.0), (2000.0, 1000.0, 1.0), (400.0, 200.0, 4.0)][round % 3];
        let game =
            [0, 1].map(|_| (0..rows).map(|_| (0..columns).map(|_| (draw(span) - shift) / scale).collect()).collect());
        for text in spellings(&game) {
            assert_eq!(payoffs(&text), json!(game), "{text}");
            assert_eq!(pasted(&text), json!(game), "{text}");
            let utf16: Vec<u8> =
                format!("\u{feff}{}", text.replace('\n', "\r\n")).encode_utf16().flat_map(u16::to_le_bytes).collect();
            for file in [utf16, text.replace('\n', "\r").into_bytes()] {
                assert_eq!(import(file), import(&text), "{text}");
            }
            if text.contains('\t') && !text.contains('[') {
                assert_eq!(
                    [payoffs(xlsx(&[("Game", &text)])), payoffs(ods(&text))],
                    [json!(game), json!(game)],
                    "{text}"
                );
            }
        }
    }
}

#[test]
fn one_matrix_alone_is_zero_sum() {
    let wanted = json!([[[1.0, "-1/3"], [0.0, "2/3"]], [[-1.0, "1/3"], [0.0, "-2/3"]]]);
    for text in [
        "1 -1/3\n0 2/3",
        ",L,R\nU,1,-1/3\nD,0,2/3",
        "A = [1 -1/3; 0 2/3];\nB = -A;",
        "[[1, Fraction(-1, 3)], [0, '2/3']]",
    ] {
        assert_eq!((payoffs(text), &pasted(text)[0]), (wanted.clone(), &wanted[0]), "{text}");
    }
    assert_eq!(pasted("100 100\n200 300"), json!([[[100.0, 100.0], [200.0, 300.0]]]));
    assert_eq!(pasted("100\u{a0}100\n200\u{a0}300"), json!([[[100_100.0], [200_300.0]]]));
    assert_eq!(pasted("4,0\n3,2\n\n4,3\n1,2"), payoffs("4,0\n3,2\n\n4,3\n1,2"));
}

#[test]
fn a_matrix_made_from_another_is_followed_or_refused() {
    for second in ["B = A.T", "B = A';", "nash.Game(A, A.T)"] {
        assert_eq!(payoffs(format!("A = [[3, 0], [5, 1]]\n{second}"))[1], json!([[3.0, 5.0], [0.0, 1.0]]), "{second}");
    }
    assert_refused("A = [[3, 0], [5, 1]]\nB = 5 - A", "line 2", "calculation");
    for text in [
        "B = -np.array([[3, 0], [5, 1]])",
        "B = [3 0; 5 1]'",
        "np.array([[3, 0], [5, 1]]) / 2",
        "np.log([[3, 1], [5, 1]])",
    ] {
        assert_refused(text, "line 1", "calculation");
    }
    assert_refused("A = [3 0; 5 1];\nA(1, 2) = 7;", "line 2", "calculation");
    assert_refused("A = [[3, 0], [5, 1]]\nB = A.T\nnash.Game(B, A)", "line 3", "calculation");
    for form in ["A = -M", "\\frac{1}{2} M", "M^T", "A = M, \\quad B = A^T"] {
        assert_refused(form.replace('M', "\\begin{pmatrix} 3 & 0 \\\\ 5 & 1 \\end{pmatrix}"), "line 1", "calculation");
    }
    assert_refused("3/3 0/5\n5/1 1/1", "cell A1 (line 1)", "fractions, or pairs");
    assert_eq!(payoffs("     [,1] [,2]\n[1,]    3    0\n[2,]    5    1")[0], json!([[3.0, 0.0], [5.0, 1.0]]));
    assert_refused("A <- matrix(c(3, 5, 0, 1), nrow = 2)", "line 1", "what R prints");
    assert_refused("# Payoffs\nA <- rbind(c(3, 0), c(5, 1))", "line 2", "what R prints");
    assert_refused("A =\n\n   1.0e+03 *\n\n   3.0000   0\n   5.0000   1.0000", "line 3", "common factor");
    assert_refused("<!DOCTYPE html>\n<html>\n1 2\n3 4\n</html>", "", "web page");
    assert_refused("[[1 2 3]\n [4 ... 6]]", "line 2", "\"...\" is not a payoff");
    assert_refused("[[1, 2],\n [3]]", "line 2", "length");
    assert_refused("A = [[1, 2], [3, 4]", "line 1", "does not close");
}

#[test]
fn latex_keeps_fractions_and_names_and_refuses_other_mathematics() {
    let table = |cell: &str| {
        format!(
            "\\begin{{tabular}}{{cc|c|c|}}\n & \\multicolumn{{1}}{{c}}{{}} & \\multicolumn{{2}}{{c}}{{Bo}}\\\\\n & & $\\alpha$ & R\\&D \\\\\\cline{{3-4}}\n\
             \\multirow{{2}}*{{Ann}} & U & $(4,4)$ & $(0,3)$ \\\\\n & D & $(3,-1)$ & $({cell},2)$ \\\\\n\\end{{tabular}}"
        )
    };
    let game = &import(table("\\frac{5}{2}"))["game"];
    assert_eq!(
        [&game["payoffs"], &game["followerNames"], &game["actionNames"]],
        [&hunt(), &json!(["Ann", "Bo"]), &json!([["U", "D"], ["α", "R&D"]])]
    );
    assert_eq!(payoffs(table("25 \\times 10^{-1}")), hunt());
    for cell in ["\\sqrt{2}", "2\\frac12", "2^3", "-\\infty"] {
        assert_refused(table(cell), "cell D4 (line 5)", "not a pair");
    }
}

#[test]
fn two_readings_are_asked_about_and_each_can_be_picked() {
    for text in [
        "[[[4, 0], [3, 2]], [[4, 3], [1, 2]]]",
        "[4, 0]\n[3, 2]",
        "Player 2\n1 2\n3 4\n\nPlayer 1\n5 6\n7 8",
        "1,5 2,5\n\n3,5 4,5",
        ",L,R,Row min\nU,1,2,1\nD,4,3,3",
        ",L,R\nU,1,2\nD,4,3\nTotal,5,5",
        "2 2\n1 2\n3 4\n5 6\n7 8",
    ] {
        assert!(Scenario::import(text.as_bytes(), "").unwrap_err().message.contains("ambiguous"), "{text}");
        let Ok(Reading::Unsure { question }) = read_file(text.as_bytes(), "", &Answers::new()) else {
            panic!("{text}")
        };
        let [first, second] =
            [0, 1].map(|answer| match read_file(text.as_bytes(), "", &[(question.topic.into(), answer)].into()) {
                Ok(Reading::Read { value, .. }) => value,
                other => panic!("{other:?} for {text}"),
            });
        assert_ne!(first, second, "{text}");
    }
    assert_refused("1,1,3,3\n1,2,0,5\n2,1,5,0", "line 1", "one row per profile with a fault");
}

#[test]
fn what_is_not_finite_is_no_name() {
    assert_refused("-inf,-inf\n1,2\n0,3\n\n-inf,-inf\n2,2\n1,0", "cell A1 (line 1)", "\"-inf\" is not a payoff");
    assert_refused("NaN,1,2\nNaN,0,3", "cell A1 (line 1)", "\"NaN\" is not a payoff");
    assert_eq!(import(",Now,∞\nU,1,2\nD,3,4")["game"]["actionNames"][1], json!(["Now", "∞"]));
}

#[test]
fn names_match_whatever_their_blanks_and_accents() {
    let game =
        import("A,B,A payoff,B payoff\nGo on,Café,4,4\nGo\u{a0}on,Bar,0,3\nStop,Cafe\u{301},3,-1\nStop,Bar,2.5,2");
    assert_eq!(
        [&game["game"]["payoffs"], &game["game"]["actionNames"]],
        [&hunt(), &json!([["Go on", "Stop"], ["Café", "Bar"]])]
    );
    assert_eq!(payoffs("A,L,R\nCafé,4,0\nBar,3,2.5\n\nB,L,R\nCafe\u{301},4,3\nBar,-1,2"), hunt());
}

#[test]
fn a_saved_page_opens_as_its_scenario() {
    let scenario = crate::subsidy(Some("A </script> & B"), json!({"payoffs": hunt()}));
    let page = |json: &str| {
        let element = format!("<stackelberg-playground><script type=\"application/json\">{json}</script>");
        format!("<!doctype html>\r\n<html lang=\"en\"><body>{element}</stackelberg-playground></body></html>")
    };
    let json = serde_json::to_string(&scenario).unwrap().replace('<', "\\u003c");
    assert_eq!(import(page(&json)), serde_json::to_value(&scenario).unwrap());
    assert_refused(page("{}"), "version", "missing");
}
