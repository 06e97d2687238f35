//! What is read, what is refused, and how it is typeset.

use stackelberg::formula::{Formula, MAX_CHARS, MAX_DEPTH, Names, Relation, Workspace, typeset};

use crate::{assert_near, parse, value};

#[test]
fn reads_what_people_type() {
    for (text, wanted) in [
        ("1 + 2*3 - 4/8", 6.5),
        ("x - y - 1", -2.0),
        ("12/x/y", 2.0),
        ("-x^2", -4.0),
        ("x^y^2", 512.0),
        ("x**-1 + x⁻¹", 1.0),
        ("(-x)^3", -8.0),
        ("x − y × 2 · x ÷ 4", -1.0),
        ("3x² + y³", 39.0),
        ("2(x+y)", 10.0),
        ("(y - x) 1000 x^(-2) + ln(x/2) 7", 250.0),
        ("normcdf(x - 1) + normpdf(x)", 0.841_344_746_068_542_9 + 0.053_990_966_513_188_06),
        ("(x)(y)[x]{y}", 36.0),
        ("x y + x(y+1) + x^2 y", 26.0),
        ("x - -y + --1", 6.0),
        ("α₁ + α1 + alpha_1 + alpha1", 20.0),
        ("1.5e2 + .5 + 1E−1", 150.6),
        ("ln(exp(x)) + log(e^y)", 5.0),
        ("sqrt(8x) + √4 + 2√(y+6)", 12.0),
        ("sigmoid(0) + abs(x-y) + 2|x - |y||", 3.5),
        ("min(x, y, 1) + max(x, y)", 4.0),
        ("(x-2) ln(x-2)", 0.0),
        ("\u{a0}x\n+\ty", 5.0),
    ] {
        assert_near(&[value(text)], &[wanted], 1e-14);
    }
}

#[test]
fn an_error_points_at_its_character() {
    for (text, position, words) in [
        ("", 0, "empty"),
        ("x +", 3, "ends too soon"),
        ("(x - y)2", 7, "needs a sign"),
        ("1/(x) 2", 6, "ambiguous"),
        ("α₁ × $", 5, "no meaning"),
        ("2*(x + y", 2, "never closed"),
        ("(x]", 0, "never closed"),
        ("x + y)", 5, "closes no bracket"),
        ("x * / y", 4, "needs a number"),
        ("1/2x", 3, "ambiguous"),
        ("x/y(x+1)", 3, "ambiguous"),
        ("x^2y", 3, "ambiguous"),
        ("x²^3", 2, "ambiguous"),
        ("x 2", 2, "needs a sign"),
        ("1,5", 1, "decimals with a point"),
        ("1.2.3", 0, "not a number"),
        ("1e99", 0, "limit"),
        ("5%", 1, "0.05"),
        ("ln x", 0, "brackets"),
        ("min(x)", 0, "two arguments"),
        ("x + 1/0", 5, "undefined"),
        ("x <= 1", 2, "expression"),
        ("1 + xy", 4, "x*y"),
        ("2 sqtr(x)", 2, "did you mean \"sqrt\""),
        ("X", 0, "did you mean \"x\""),
        ("cosine(x)", 0, "did you mean \"cos\""),
        ("gamma(x)", 0, "the functions are"),
        ("x^e", 2, "\"e\" is not"),
    ] {
        let error = parse(text).expect_err(text);
        assert!(error.position == Some(position) && error.message.contains(words), "{text}: {error}");
    }
}

#[test]
fn a_number_that_could_hold_a_name_is_refused() {
    let names = Names::of(&["e1", "e"]).unwrap();
    for text in ["2e1", "2e-1"] {
        assert!(Formula::parse(text, &names).unwrap_err().message.contains("ambiguous"));
    }
    let formula = Formula::parse("2e + 1e-1 + 2e2 + e^2", &names).unwrap();
    assert_near(&[formula.value(&[0.0, 3.0], &mut Workspace::default())], &[215.1], 1e-14);
}

#[test]
fn relations_compare_two_sides() {
    let names = Names::of(&["x"]).unwrap();
    for (text, excess) in
        [("x <= 1", 4.0), ("x ≤ 1", 4.0), ("x >= 1", -4.0), ("2 ≥ x", 3.0), ("2x = x", 5.0), ("x == 6", -1.0)]
    {
        assert_eq!(Relation::parse(text, &names).unwrap().excess().value(&[5.0], &mut Workspace::default()), excess);
    }
    for (text, words) in [("x", "compare"), ("x < 1", "write <="), ("0 <= x <= 1", "second comparison")] {
        assert!(Relation::parse(text, &names).unwrap_err().message.contains(words), "{text}");
    }
}

#[test]
fn the_limits_are_exact_and_need_little_stack() {
    let check = || {
        for (open, close) in [("(", ")"), ("abs(", ")"), ("1^", ""), ("1^(", ")"), ("√", ""), ("-(", ")")] {
            let nested = |depth: usize| format!("{}x{}", open.repeat(depth), close.repeat(depth));
            assert!(value(&nested(MAX_DEPTH)).is_finite() && typeset(&nested(MAX_DEPTH)).is_ok());
            assert!(parse(&nested(MAX_DEPTH + 1)).unwrap_err().message.contains("limit is 100"));
        }
        for (link, wanted) in [("+x", 10_000.0), ("/1", 2.0), ("--", 2.0)] {
            let links = link.repeat(MAX_CHARS / 2 - 1);
            let chain = if link == "--" { format!("{links}x ") } else { format!("x{links} ") };
            assert_eq!(value(&chain), wanted);
            assert!(typeset(&chain).unwrap().matches("\\frac").count() <= 1);
            assert!(parse(&(chain + " ")).unwrap_err().message.contains("limit is 10000"));
        }
    };
    if cfg!(target_arch = "wasm32") {
        check();
    } else {
        std::thread::Builder::new().stack_size(256 << 10).spawn(check).unwrap().join().unwrap();
    }
}

#[test]
fn typesets_as_typed() {
    for (text, latex) in [
        ("(a - q1)*q1", r"\left(a - q_{1}\right)\,q_{1}"),
        ("(a+b)/(2c)", r"\frac{a + b}{2\,c}"),
        ("x**(n-1) * 2", r"x^{n - 1} \cdot 2"),
        ("(a/b)²", r"\left(\frac{a}{b}\right)^{2}"),
        ("a*-b", r"a\,\left(-b\right)"),
        ("2e3^x", r"\left(2 \times 10^{3}\right)^{x}"),
        ("λ₁ + beta_max ≥ toll", r"{\lambda}_{1} + {\beta}_{\mathit{max}} \ge \mathit{toll}"),
        ("sqrt(ln(|x|))", r"\sqrt{\ln\left(\left|x\right|\right)}"),
        ("min(a, b, max(c, d))", r"\min\left(a, b, \max\left(c, d\right)\right)"),
        ("a_b_c", r"a_{\mathit{b\_c}}"),
    ] {
        assert_eq!(typeset(text).unwrap(), latex);
    }
}

#[test]
fn text_cannot_become_a_latex_command() {
    for text in [r"\href{a}{b}", "x}", "a#b", "x$", "a&b", "x~y"] {
        assert!(typeset(text).unwrap_err().position.is_some(), "{text}");
    }
    assert_eq!(typeset("href(x)").unwrap(), r"\mathit{href}\,\left(x\right)");
}
