//! What must hold for any input at all. The fuzzer in `fuzz/` runs these too.

use base64::Engine;
use stackelberg::Scenario;
use stackelberg::files::{BlockOptions, Holds, LatexTable, parse_block, to_latex};

/// A file is refused with a reason, or gives a scenario that survives every export.
pub fn file(bytes: &[u8], name: &str) {
    match Scenario::import(bytes, name) {
        Ok(scenario) => survives_export(&scenario),
        Err(error) => assert!(!error.message.is_empty()),
    }
}

fn survives_export(scenario: &Scenario) {
    assert_eq!(&Scenario::from_json(&scenario.to_json()).unwrap(), scenario);
    let Ok(nfg) = scenario.to_nfg(None) else { return };
    // Reading a file may respell a payoff, as 0.5 for "1/2". After that nothing changes.
    let csv = Scenario::import(scenario.to_csv().unwrap().as_bytes(), "game.csv").unwrap();
    assert_eq!(Scenario::import(csv.to_csv().unwrap().as_bytes(), "game.csv").unwrap(), csv);
    assert_eq!(csv.title, scenario.title);
    assert_eq!(csv.to_nfg(None).unwrap(), nfg);
}

/// Any bytes as each part of a workbook, since damage alone never passes an archive's checksums.
pub fn workbook(bytes: &[u8]) {
    let book = br#"<workbook><sheet name="S" r:id="1"/></workbook>"#;
    let relations = br#"<Relationship Id="1" Target="sheet.xml"/>"#;
    let mut parts = vec![("xl/workbook.xml", &book[..]), ("xl/_rels/workbook.xml.rels", relations)];
    parts.extend(["xl/sheet.xml", "xl/sharedStrings.xml", "xl/styles.xml"].map(|name| (name, bytes)));
    for archive in [zipped(&parts), zipped(&[("content.xml", bytes)]), [b"PK\x03\x04", bytes].concat()] {
        file(&archive, "game.xlsx");
    }
}

/// A zip archive of deflated files.
pub fn zipped(files: &[(&str, &[u8])]) -> Vec<u8> {
    let (mut body, mut directory) = (Vec::new(), Vec::new());
    let word = |value: usize| (value as u32).to_le_bytes();
    for (name, content) in files {
        let packed = miniz_oxide::deflate::compress_to_vec(content, 1);
        let sizes = [word(rawzip::crc32(content) as usize), word(packed.len()), word(content.len()), word(name.len())];
        let header = [&[20, 0, 0, 0, 8, 0, 0, 0, 0, 0], sizes.as_flattened()].concat();
        directory.extend([b"PK\x01\x02\x14\0", &header[..], &[0; 10], &word(body.len()), name.as_bytes()].concat());
        body.extend([b"PK\x03\x04", &header[..], name.as_bytes(), &packed].concat());
    }
    let end = [word(0), word(files.len() * 0x1_0001), word(directory.len()), word(body.len())];
    [&body[..], &directory, b"PK\x05\x06", end.as_flattened(), &[0, 0]].concat()
}

/// Pasted text is refused, or gives a rectangle of cells that are alike.
pub fn block(text: &str) {
    let parameters = [("C".to_owned(), 10.0), ("ε".to_owned(), 0.5)].into();
    for options in [BlockOptions::default(), BlockOptions { parameters, prefer: Some(Holds::One) }] {
        let Ok(block) = parse_block(text, &options) else { continue };
        let (rows, columns, payoffs) = (block.cells.len(), block.cells[0].len(), block.cells[0][0].len());
        assert!(matches!(payoffs, 1 | 2));
        assert!(block.cells.iter().flatten().all(|cell| cell.len() == payoffs));
        let row_names = block.row_names.unwrap_or_else(|| vec![String::new(); rows]);
        let column_names = block.column_names.unwrap_or_else(|| vec![String::new(); columns]);
        to_latex(&LatexTable { corner: None, row_names, column_names, cells: block.cells }).unwrap();
    }
}

/// JSON is refused, or gives a scenario that survives a link and has finite values.
pub fn scenario(text: &str) {
    let Ok(scenario) = Scenario::from_json(text) else { return };
    assert_eq!(Scenario::from_link(&scenario.to_link().unwrap()).unwrap(), scenario);
    survives_export(&scenario);
    for action in scenario.compare_selection().map(|comparison| comparison.actions).unwrap_or_default() {
        assert!(action.pessimistic <= action.expected && action.expected <= action.optimistic);
    }
}

/// Any bytes as a link, and as what a link holds, since damage alone never passes the checksum.
pub fn link(bytes: &[u8]) {
    let encode = |bytes: &[u8]| format!("v1.{}", base64::engine::general_purpose::URL_SAFE_NO_PAD.encode(bytes));
    let packed = miniz_oxide::deflate::compress_to_vec_zlib(bytes, 1);
    for link in [String::from_utf8_lossy(bytes).into(), encode(bytes), encode(&packed)] {
        if let Ok(scenario) = Scenario::from_link(&link) {
            assert_eq!(Scenario::from_json(&scenario.to_json()).unwrap(), scenario);
        }
    }
}

/// Any bytes as a class's export: alone, and as each kind of file in a zip. Every row has a score or a reason.
pub fn class(bytes: &[u8]) {
    let exercise = r#"{"version": 1, "game": {"kind": "commitment", "payoffs": [[[2, 4], [1, 3]], [[1, 0], [0, 1]]]}}"#;
    let exercise = Scenario::from_json(exercise).unwrap();
    let names = [
        "A_1_assignsubmission_file/a",
        "b_2_text.html",
        "W_c_attempt_1.txt",
        "d.csv",
        &String::from_utf8_lossy(&bytes[..bytes.len().min(60)]),
    ];
    for file in [bytes.to_vec(), zipped(&names.map(|name| (name, bytes)))] {
        let rows = exercise.mark_file(&file, "class").unwrap_or_default();
        assert!(rows.iter().all(|row| row.score.is_some() != row.problem.is_some()));
    }
}
