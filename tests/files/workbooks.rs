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
pub fn xlsx(sheets: &[(&str, &str)]) -> Vec<u8> {
    let (mut strings, mut names, mut relations, mut parts) = (Vec::new(), String::new(), String::new(), Vec::new());
    for (k, (name, table)) in sheets.iter().enumerate() {
        let mut xml = String::new();
        for (row, line) in (3..).zip(table.lines()) {
            xml += &format!(r#"<row r="{row}">"#);
            for (column, cell) in ('B'..).zip(line.split('\t')).filter(|(_, cell)| !cell.is_empty()) {
                let content = match cell.parse::<f64>() {
                    Ok(number) => format!(r#"s="0"><f>1+1</f><v>{number:.16E}</v>"#),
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
        names += &format!(r#"<sheet name="{name}" r:id="id{k}"/>"#);
        relations += &format!(r#"<Relationship Id="id{k}" Target="worksheets/{k}.xml"/>"#);
        parts.push((format!("xl/worksheets/{k}.xml"), format!("<worksheet>{xml}</worksheet>")));
    }
    parts.push(("xl/workbook.xml".into(), format!("<workbook>{names}</workbook>")));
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
