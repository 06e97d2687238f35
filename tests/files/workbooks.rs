//! `.xlsx` and `.ods` files, written here from their parts.

use serde_json::json;
use stackelberg::Scenario;
use stackelberg::files::{Answers, Reading, read_file};

use crate::probes::zipped;
use crate::{hunt, import, payoffs};

const STYLES: &str = r#"<styleSheet><numFmts><numFmt numFmtId="164" formatCode="0.0 &quot;days&quot;;[Red]0"/></numFmts>
    <cellStyleXfs><xf numFmtId="14"/></cellStyleXfs><cellXfs><xf numFmtId="164"/><xf numFmtId="16"/></cellXfs></styleSheet>"#;
const PAIRS: &str = "Ann \\ Bo\tStag\tHare\nStag\t4, 4\t0, 3\nHare\t3, -1\t2.5, 2";

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;")
}

/// Each sheet is a name, and its cells with tabs between them. The cell `date` holds the third of January.
/// A cell that starts with `=` is a formula, and the rest of it is the value that is stored.
pub fn xlsx(sheets: &[(&str, &str)]) -> Vec<u8> {
    xlsx_with(sheets, &[], "")
}

/// Each sheet starts at B3 and has these `merges`, and `settings` are the workbook's.
fn xlsx_with(sheets: &[(&str, &str)], merges: &[&str], settings: &str) -> Vec<u8> {
    let (mut strings, mut names, mut relations, mut parts) = (Vec::new(), String::new(), String::new(), Vec::new());
    for (k, (name, table)) in sheets.iter().enumerate() {
        let mut xml = String::new();
        for (row, line) in (3..).zip(table.lines()) {
            xml += &format!(r#"<row r="{row}">"#);
            for (column, cell) in ('B'..).zip(line.split('\t')).filter(|(_, cell)| !cell.is_empty()) {
                let content = match cell.parse::<f64>() {
                    Ok(number) => format!(r#"s="0"><f>1+1</f><v>{number:.16E}</v>"#),
                    _ if cell == "=text" => r#"t="str"><f>""</f><v></v>"#.into(),
                    _ if cell.starts_with('=') => format!("><f>-B3</f><v>{}</v>", &cell[1..]),
                    _ if cell == "date" => r#"s="1"><v>46025</v>"#.into(),
                    _ => {
                        strings.push(format!("<si><r><t>{}</t></r><rPh><t>guide</t></rPh></si>", escaped(cell)));
                        format!(r#"t="s"><v>{}</v>"#, strings.len() - 1)
                    }
                };
                xml += &format!(r#"<c r="{column}{row}" {content}</c>"#);
            }
            xml += "</row>";
        }
        xml.extend(merges.iter().map(|range| format!(r#"<mergeCell ref="{range}"/>"#)));
        names += &format!(r#"<sheet name="{name}" r:id="id{k}"/>"#);
        relations += &format!(r#"<Relationship Id="id{k}" Target="worksheets/{k}.xml"/>"#);
        parts.push((format!("xl/worksheets/{k}.xml"), format!("<worksheet>{xml}</worksheet>")));
    }
    parts.push(("xl/workbook.xml".into(), format!("<workbook>{names}{settings}</workbook>")));
    parts.push(("xl/_rels/workbook.xml.rels".into(), format!("<Relationships>{relations}</Relationships>")));
    parts.push(("xl/sharedStrings.xml".into(), format!("<sst>{}</sst>", strings.concat())));
    parts.push(("xl/styles.xml".into(), STYLES.into()));
    zipped(&parts.iter().map(|(name, xml)| (name.as_str(), xml.as_bytes())).collect::<Vec<_>>())
}

fn ods_of(rows: &str) -> Vec<u8> {
    zipped(&[("content.xml", format!(r#"<table:table table:name="Game">{rows}</table:table>"#).as_bytes())])
}

/// Like neighbours are written once, and the sheet is padded to its full size, as LibreOffice does.
pub fn ods(table: &str) -> Vec<u8> {
    let cell = |same: &[&str]| {
        let content = match same[0].parse::<f64>() {
            Ok(number) => format!(r#"office:value-type="float" office:value="{number}"><text:p>rounded</text:p>"#),
            _ => format!(
                "><office:annotation><text:p>remark</text:p></office:annotation><text:p>{}</text:p>",
                escaped(same[0])
            ),
        };
        format!(r#"<table:table-cell table:number-columns-repeated="{}" {content}</table:table-cell>"#, same.len())
    };
    let padding = r#"<table:table-cell table:number-columns-repeated="16000"/></table:table-row>"#;
    let row = |line: &str| {
        let cells: String = line.split('\t').collect::<Vec<_>>().chunk_by(PartialEq::eq).map(cell).collect();
        format!("<table:table-row>{cells}{padding}")
    };
    let rows: String = table.lines().map(row).collect();
    ods_of(&format!(r#"{rows}<table:table-row table:number-rows-repeated="1048000">{padding}"#))
}

fn refusal(file: &[u8]) -> String {
    Scenario::import(file, "game.xlsx").unwrap_err().to_string()
}

#[test]
fn a_workbook_gives_the_game_of_its_cells() {
    let table = PAIRS.replace("Bo", "B&o <2>");
    for file in [xlsx(&[("Game", &table)]), ods(&table)] {
        assert_eq!(import(file), import(&table));
    }
    assert_eq!(payoffs(xlsx(&[("Game", "0.1\t0.7\n1.234\t2")]))[0], json!([[0.1, 0.7], [1.234, 2.0]]));
}

#[test]
fn the_sheet_with_a_game_is_taken_and_two_are_asked_about() {
    assert_eq!(payoffs(xlsx(&[("Cover", "Week 3\nYear\t2026"), ("Empty", ""), ("Game", PAIRS)])), hunt());
    let two = xlsx(&[("Pennies", "1\t-1\n-1\t1"), ("Hunt", PAIRS)]);
    assert!(refusal(&two).contains(r#"several sheets hold a game: "Pennies", "Hunt""#));
    let Ok(Reading::Read { value, sheet, .. }) = read_file(&two, "", &Answers::from([("sheet".into(), 1)])) else {
        panic!()
    };
    assert_eq!((value, sheet.as_deref()), (Scenario::import(PAIRS.as_bytes(), "").unwrap(), Some("Hunt")));
}

#[test]
fn one_sheet_for_each_player_can_be_combined() {
    let (ann, bo) = ("\tStag\tHare\nStag\t4\t0\nHare\t3\t2.5", "\tSTAG\tHare\nStag\t4\t3\nHare\t-1\t2");
    let options = |file: &[u8]| match read_file(file, "", &Answers::new()) {
        Ok(Reading::Unsure { question }) => question.options,
        other => panic!("{other:?}"),
    };
    let both = |file: &[u8]| match read_file(file, "", &Answers::from([("sheet".into(), 2)])) {
        Ok(Reading::Read { value, .. }) => serde_json::to_value(value).unwrap()["game"].clone(),
        other => panic!("{other:?}"),
    };
    let file = xlsx(&[("Ann's payoffs", ann), ("Cover", "Week 3"), ("Bo", bo)]);
    assert_eq!(options(&file)[2], "Ann's payoffs and Bo, one for each player");
    assert_eq!(both(&file), import(PAIRS)["game"]);
    assert_eq!(both(&xlsx(&[("Column", bo), ("Row", ann)]))["payoffs"], hunt());
    assert_eq!(options(&xlsx(&[("Ann", ann), ("Bo", &bo.replace("STAG\tHare", "Hare\tStag"))])).len(), 2);
}

#[test]
fn a_formula_that_was_never_calculated_is_refused_by_its_cell() {
    let written = |sheets: &[(&str, &str)]| xlsx_with(sheets, &[], r#"<calcPr fullCalcOnLoad="1"/>"#);
    let formula = r#"<table-cell formula="of:=1+1"/>"#;
    let number = r#"<table-cell value-type="float" value="1"/>"#;
    for (file, cell) in [
        (written(&[("Game", "1\t2\t=0\n3\t4\t=0")]), "D3"),
        (xlsx(&[("Game", "1\t2\t=\n3\t4\t=")]), "D3"),
        (xlsx(&[("Game", "1\t2\n3\t4\n=\t=")]), "B5"),
        (written(&[("Game", "=\t=\n=\t=")]), "B3"),
        (written(&[("Game", "=2\t=0\n=3\t=0")]), "C3"),
        (ods_of(&format!("<table-row>{number}{number}{formula}</table-row>").repeat(2)), "C1"),
    ] {
        let said = refusal(&file);
        assert!(said.contains(&format!(r#"sheet "Game", cell {cell}: holds a formula that was never"#)), "{said}");
    }
    // The first sheet alone would pass for a zero-sum game.
    assert!(refusal(&written(&[("Ann", "1\t2\n3\t4"), ("Bo", "=\t=\n=\t=")])).contains("several sheets"));
    let wanted = payoffs("1\t0\n3\t4");
    assert_eq!(payoffs(xlsx(&[("Game", "1\t=0\t=text\n3\t4")])), wanted);
    assert_eq!(payoffs(written(&[("Cover", "Today\t="), ("Game", "1\t=0\n3\t=4")])), wanted);
}

#[test]
fn merged_cells_read_as_they_look() {
    let profiles = "Ann\tBo\tAnn payoff\tBo payoff\nStag\tStag\t4\t4\n\tHare\t0\t3\nHare\tStag\t3\t-1\n\tHare\t2.5\t2";
    for (table, merges, like) in [
        (profiles, &["B6:B7", "B4:B5"][..], PAIRS),
        ("Title\n\tL\tR\nOut\t0, 2\nIn\t1, 3\t4, 5", &["B3:D3", "C5:D5"], "0, 2\t0, 2\n1, 3\t4, 5"),
        ("\tL\tR\nU\t1\t2\nD\t9\t3", &["C4:C5"], "1\t2\n1\t3"),
        ("\t\tBo\n\t\tL\tR\nAnn\tU\t1, 2\n\tD\t3, 4\t5, 6", &["D3:E3", "B5:B6", "D5:E5"], "1, 2\t1, 2\n3, 4\t5, 6"),
        ("\tL\t\tR\nU\t1\t\t2\t3\nD\t4\t5\t6\t7", &["C3:D3", "E3:F3", "C4:D4"], "1, 1\t2, 3\n4, 5\t6, 7"),
        ("\t1\t\t2\nU\t0\t1\t2\t3\nD\t4\t5\t6\t7", &["C3:D3", "E3:F3"], "0, 1\t2, 3\n4, 5\t6, 7"),
        ("1\t2\n3\t4", &["A1:XFD2", "F3:A1", "C4:XFD1048576"], "1\t2\n3\t4"),
    ] {
        assert_eq!(payoffs(xlsx_with(&[("Game", table)], merges, "")), payoffs(like), "{table}");
    }
    let cell = |span: &str, text: &str| format!("<table-cell {span}><p>{text}</p></table-cell>");
    let (wide, hidden) =
        (cell(r#"number-columns-spanned="2""#, "0, 2"), "<covered-table-cell><p>9, 9</p></covered-table-cell>");
    let rows =
        format!("<table-row>{wide}{hidden}</table-row><table-row>{}{}</table-row>", cell("", "1, 3"), cell("", "4, 5"));
    assert_eq!(payoffs(ods_of(&rows)), payoffs("0, 2\t0, 2\n1, 3\t4, 5"));
}

#[test]
fn characters_written_as_codes_are_decoded() {
    let table = PAIRS.replace("Stag", "a_x_xD83E__xDD8C__x005F_x0041_").replace("3, -1", "3, -1_x000D_");
    assert_eq!(import(xlsx(&[("Game", &table)])), import(PAIRS.replace("Stag", "a_x🦌_x0041_")));
}

#[test]
fn a_fraction_that_became_a_date_is_refused_by_its_cell() {
    let said = refusal(&xlsx(&[("Cover", "Week 3"), ("Game", "1\t2\n3\tdate")]));
    assert!(said.contains(r#"sheet "Game", cell C4"#) && said.contains("DATE"), "{said}");
}

#[test]
fn a_workbook_that_unpacks_too_far_is_refused() {
    let stating = |size: u32| {
        let mut file = zipped(&[("content.xml", &[b' '; 100_000])]);
        let directory = file.windows(4).position(|mark| mark == b"PK\x01\x02").unwrap();
        file[directory + 24..directory + 28].copy_from_slice(&size.to_le_bytes());
        file
    };
    assert!(refusal(&stating(1 << 30)).contains("too large"));
    assert!(refusal(&stating(10)).contains("damaged"));
    let repeated = |rows: u32, columns: u32| {
        let cell =
            format!(r#"<table-cell number-columns-repeated="{columns}"><p>{}</p></table-cell>"#, "x".repeat(1000));
        ods_of(&format!(r#"<table-row number-rows-repeated="{rows}">{cell}</table-row>"#))
    };
    assert!(
        refusal(&repeated(1, u32::MAX)).contains("too large") && refusal(&repeated(u32::MAX, 1)).contains("too large")
    );
    assert!(refusal(&zipped(&[("notes.txt", b"1")])).contains("no .xlsx or .ods"));
}
