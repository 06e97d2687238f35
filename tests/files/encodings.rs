//! From bytes to text, and which format the text is in.

use stackelberg::Scenario;
use stackelberg::scenario::limits::FILE_BYTES;

use crate::{assert_refused, import};

const TABLE: &str = "\tL\tR\r\nLièvre\t4, 4\t0, 3\r\n";
const NFG: &str = "NFG 1 R \"Lièvre\" { \"a\" \"b\" } { 1 1 } 1 2";
const JSON: &str = r#"{"version": 1, "title": "Lièvre",
    "game": {"kind": "subsidy", "payoffs": [[["1/3"]], [[2]]], "rationality": 3, "budget": 2}}"#;

#[test]
fn every_format_reads_in_every_encoding() {
    for text in [TABLE, NFG, JSON] {
        let wanted = import(text);
        assert!(wanted.to_string().contains("Lièvre"));
        assert_eq!(import(encoding_rs::WINDOWS_1252.encode(text).0), wanted);
        for marked in [text.to_owned(), format!("\u{feff}{text}")] {
            assert_eq!(import(&marked), wanted);
            for bytes in [u16::to_le_bytes, u16::to_be_bytes] {
                assert_eq!(import(marked.encode_utf16().flat_map(bytes).collect::<Vec<_>>()), wanted);
            }
        }
    }
}

#[test]
fn windows_1252_agrees_with_the_encoding_standard() {
    for byte in 0x80..=0xFF {
        let file = [&b"NFG 1 R \"a"[..], &[byte], b"z\" { \"a\" \"b\" } { 1 1 } 1 2"].concat();
        let text = encoding_rs::WINDOWS_1252.decode(&file).0;
        if text.contains(char::is_control) {
            assert_refused(&file, "line 1", "UTF-8");
        } else {
            assert_eq!(import(&file), import(&*text));
        }
    }
}

#[test]
fn other_code_pages_are_not_misread() {
    use encoding_rs::{EUC_KR, GBK, SHIFT_JIS, WINDOWS_1251};
    for (encoding, name) in [(WINDOWS_1251, "Олень"), (GBK, "猎鹿"), (SHIFT_JIS, "鹿狩り"), (EUC_KR, "사슴")]
    {
        assert_refused(encoding.encode(&TABLE.replace("Lièvre", name)).0, "line 2", "save the file as UTF-8");
    }
    assert_refused([b"caf\xE9", TABLE.as_bytes()].concat(), "line 2", "throughout");
    assert_refused(b"\xFF\xFE1\0\n\0\x00\xD8", "line 2", "UTF-16");
}

#[test]
fn a_file_that_is_not_text_is_refused_with_advice() {
    assert_refused(b"PK\x03\x04\x14\0\x06\0", "", "save the sheet as CSV");
    assert_refused(b"\xD0\xCF\x11\xE0\xA1\xB1", "", ".xls");
    assert_refused(b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\x01\0", "", "binary");
    assert_refused("\u{feff} \r\n", "", "empty");
    assert_refused(vec![b' '; FILE_BYTES + 1], "", "64 MB");
}

#[test]
fn the_content_decides_the_format_and_the_name_only_the_refusal() {
    for text in [TABLE, NFG, JSON] {
        for name in ["", "a.csv", "a.nfg", "a.json", "a.xlsx"] {
            assert_eq!(Scenario::import(text.as_bytes(), name), Scenario::import(text.as_bytes(), "a"));
        }
    }
    let refusal = |name| Scenario::import(b"nonsense", name).unwrap_err().message;
    assert!(refusal("a.JSON").contains("not valid JSON"));
    assert!(refusal("a.nfg").contains("NFG 1 R"));
    assert!(refusal("a.csv").contains("no payoffs"));
}

#[test]
fn a_scenario_after_other_text_is_refused_and_not_read_for_its_payoffs_alone() {
    let game = r#"{"kind": "subsidy", "payoffs": [[[1, 2, 3]], [[4, 5, 6]]], "rationality": 5, "budget": 7}"#;
    for before in ["// Week 3\n", "# Week 3\n", "scenario = "] {
        let text = format!(r#"{before}{{"version": 1, "game": {game}}}"#);
        let refusal = stackelberg::Scenario::import(text.as_bytes(), "week-3.txt").unwrap_err().to_string();
        assert!(refusal.contains("not valid JSON") && refusal.contains("line 1"), "{refusal}");
    }
}
