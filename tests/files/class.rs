//! A class's hand-ins, in the layouts of course sites. Each student gets one row.

use stackelberg::Scenario;
use stackelberg::scenario::Marked;

use crate::probes::{self, zipped};

/// Committing to Up with a chance of 0 scores 2/3, and of a half scores 1.
fn attempt(name: &str, up: f64) -> Scenario {
    let game = r#"{"kind": "commitment", "payoffs": [[[2, 4], [1, 3]], [[1, 0], [0, 1]]]}"#;
    let (solver, view) = (format!(r#"{{"start": [{up}, {}]}}"#, 1.0 - up), format!(r#"{{"student": "{name}"}}"#));
    Scenario::from_json(&format!(r#"{{"version": 1, "game": {game}, "solver": {solver}, "view": {view}}}"#)).unwrap()
}

fn link(name: &str, up: f64) -> String {
    attempt(name, up).to_link().unwrap()
}

/// Each row as its student's name, id and address, its score in percent or "-", and its number of flags.
fn rows(bytes: &[u8]) -> Vec<String> {
    let told = |Marked { student, score, flags, .. }: Marked| {
        let student = student.unwrap_or_default();
        let score = score.map_or("-".into(), |score| format!("{:.0}", 100.0 * score));
        format!(
            "{}|{score}|{}",
            [student.name, student.id, student.email].map(Option::unwrap_or_default).join("|"),
            flags.len()
        )
    };
    attempt("", 0.0).mark_file(bytes, "class").unwrap().into_iter().map(told).collect()
}

fn zip_of(files: &[(&str, String)]) -> Vec<u8> {
    zipped(&files.iter().map(|(name, text)| (*name, text.as_bytes())).collect::<Vec<_>>())
}

#[test]
fn moodles_zip_has_a_row_for_each_folder() {
    let document = zipped(&[(
        "word/document.xml",
        format!("<w:p><w:t>v</w:t><w:t>{}</w:t></w:p>", &link("Di Ng", 0.0)[1..]).as_bytes(),
    )]);
    let [text, json, copied] =
        [format!("<p>{}</p>", link("Ann Lee", 0.5)), attempt("Bo", 0.0).to_json(), link("Ann Lee", 0.5)];
    let files: [(&str, &[u8]); 7] = [
        ("Ann Lee_1_assignsubmission_onlinetext/onlinetext.html", text.as_bytes()),
        ("Ann Lee_1_assignsubmission_file/working.pdf", b"%PDF-1.7"),
        ("Bo_2_assignsubmission_file_week_3.json", json.as_bytes()),
        ("Cy Orr_3_assignsubmission_file/mine.txt", copied.as_bytes()),
        ("Di Ng_4_assignsubmission_file/answer.docx", &document),
        ("Ed_5_assignsubmission_file/answer.pdf", b"%PDF-1.7"),
        ("__MACOSX/._Ed_5_assignsubmission_file", b""),
    ];
    assert_eq!(
        rows(&zipped(&files)),
        ["Ann Lee|1||100|0", "Bo|2||67|0", "Cy Orr|3||100|1", "Di Ng|4||67|0", "Ed|5||-|0"]
    );
}

#[test]
fn canvas_and_blackboard_name_their_students_in_their_own_ways() {
    let page = |name: &str, body: String| format!("<html><h1>Week 3: taxes: {name}</h1><div>{body}</div></html>");
    let canvas = [
        ("leeann_101_link.html", page("Ann Lee", format!("<a href=\"x#{0}\">x#{0}</a>", link("Ann Lee", 0.5)))),
        ("oharabo_LATE_102_text.html", page("Bo O&#39;Hara", link("Bo OHara", 0.0))),
        ("orrcy_103_9000_my_answer.json", attempt("Cy Orr", 0.5).to_json()),
    ];
    assert_eq!(rows(&zip_of(&canvas)), ["Ann Lee|101||100|0", "Bo O'Hara|102||67|1", "orrcy|103||100|0"]);
    let note =
        |body: String| format!("Name: Ann Lee (a_lee)\nAssignment: Week 3\n\nSubmission Field:\n{body}\n\nComments:\n");
    let blackboard = [
        ("Week_3_a_lee_attempt_2026-10-06-09-00-00_mine.json", attempt("Ann Lee", 0.5).to_json()),
        ("Week_3_a_lee_attempt_2026-10-06-09-00-00.txt", note(String::new())),
        ("Week_3_a_lee_attempt_2026-10-05-09-00-00.txt", note(link("Ann Lee", 0.0))),
    ];
    assert_eq!(rows(&zip_of(&blackboard)), ["Ann Lee|a_lee||100|1"]);
}

#[test]
fn a_table_has_a_row_for_each_student_with_a_hand_in_or_without() {
    let (ann, bo) = (link("Ann Lee", 0.5), link("Bo", 0.0));
    let worksheet = format!(
        "Identifier,Full name,Email address,Grade,Maximum Grade,Online text\nParticipant 7,Ann Lee,a@x.org,,10,<p>{ann}</p>\nParticipant 8,Bo,b@x.org,,10,\n"
    );
    assert_eq!(rows(worksheet.as_bytes()), ["Ann Lee|7|a@x.org|100|0", "Bo|8|b@x.org|-|0"]);
    let form = format!("Week 3\n\nTimestamp,Username,Answer\n1,a@x.org,{bo}\n2,b@x.org,soon\n3,A@x.org,\"{ann}\n\"\n");
    assert_eq!(rows(form.as_bytes()), ["||a@x.org|100|1", "||b@x.org|-|0"]);
    assert_eq!(rows(&zip_of(&[("form.csv", form)])).len(), 2);
    let excel = [b"Pr\xe9nom;Nom;R\xe9ponse\r\nAnn;L\xe9e;", ann.as_bytes(), b"\r\nBo;;\r\n"].concat();
    assert_eq!(rows(&excel), ["Ann Lée|||100|0", "Bo|||-|0"]);
    assert_eq!(
        rows(format!("Wer\tWas\nAnn Lee\t{ann}\nBo\tkeine Ahnung\n").as_bytes()),
        ["Ann Lee|||100|0", "Bo|||-|0"]
    );
}

#[test]
fn other_text_has_a_row_for_each_hand_in() {
    let (ann, bo) = (link("Ann", 0.5), link("Bo", 0.0));
    let text =
        format!("Hello, all\n{ann} or {ann}\n{}\n\n{:#}\n{bo}", &bo[..bo.len() - 9], attempt("Cy", 0.0).to_json());
    assert_eq!(rows(text.as_bytes()), ["|||100|0", "|||-|0", "|||67|0", "|||67|0"]);
    assert_eq!(rows(b"no idea"), ["|||-|0"]);
}

#[test]
fn too_many_students_or_a_cut_file_are_refused() {
    let crowd: String = (0..5001).map(|k| format!("Student {k},\n")).collect();
    let zip = zip_of(&[("a.txt", link("Ann", 0.5))]);
    let refusals: [(&[u8], &str); 3] = [
        (&[b"Name,Answer\n", crowd.as_bytes()].concat(), "5000"),
        (&zip[..zip.len() - 30], "cut off"),
        (b"Name,Answer\nAnn,\"v1", "never closes"),
    ];
    for (bytes, cause) in refusals {
        let refusal = attempt("", 0.0).mark_file(bytes, "class").unwrap_err();
        assert!(refusal.message.contains(cause), "{refusal}");
    }
}

#[test]
fn a_file_that_cannot_be_unpacked_is_reported_in_its_row_with_the_zips_own_limit() {
    let names: Vec<String> = (10..43).map(|k| format!("Student_{k}_assignsubmission_file/a.txt")).collect();
    let mut zip = zip_of(&names.iter().map(|name| (name.as_str(), String::new())).collect::<Vec<_>>());
    // Each entry of the directory now claims 16 MB, so that the first 32 use up the room.
    for at in 0..zip.len() {
        if zip[at..].starts_with(b"PK\x01\x02") {
            zip[at + 24..at + 28].copy_from_slice(&(16_u32 << 20).to_le_bytes());
        }
    }
    let marked = attempt("", 0.0).mark_file(&zip, "class").unwrap();
    let problems: Vec<String> = marked.into_iter().filter_map(|row| row.problem).collect();
    assert!(problems[31].contains("the zip file is damaged"), "{problems:?}");
    assert!(problems[32].contains("the zip file is past the limit of 512 MB"), "{problems:?}");
}

#[test]
fn no_part_of_an_export_panics() {
    let whole = format!("Name;É\n\"Ann\";<p>{}</p>\n> Bo;{}", link("Ann", 0.5), attempt("Bø", 0.0).to_json());
    for cut in 0..whole.len() {
        probes::class(&whole.as_bytes()[..cut]);
        probes::class(&whole.as_bytes()[cut..]);
    }
}
