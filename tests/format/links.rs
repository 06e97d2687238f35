//! A scenario in an address's fragment.

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use serde_json::json;
use stackelberg::Scenario;
use stackelberg::scenario::limits::LINK_BYTES;
use stackelberg::scenario::paper_instance;

use crate::{chicken, matrix, read};

#[test]
fn a_link_restores_the_whole_scenario() {
    let mut json = chicken();
    json["title"] = json!("<b>Zoë’s #1 \"game\"</b>\n鹿");
    json["solver"] = json!({"method": "gradient", "seed": 7});
    json["view"] = json!({"embed": true, "lock": ["game"], "prompt": "Try it"});
    let scenario = read(&json).unwrap();
    let link = scenario.to_link().unwrap();
    assert!(link.bytes().all(|byte| byte.is_ascii_alphanumeric() || b".-_".contains(&byte)));
    for text in [link.clone(), format!("https://example.org/course/?week=3#{link}\n")] {
        assert_eq!(Scenario::from_link(&text).unwrap(), scenario);
    }
}

#[test]
fn a_link_cut_off_anywhere_says_so() {
    let link = read(&chicken()).unwrap().to_link().unwrap();
    for length in 0..link.len() {
        let error = Scenario::from_link(&link[..length]).unwrap_err();
        assert!(error.field == "link" && error.message.contains("cut off"), "at {length}: {error}");
    }
    assert!(Scenario::from_link(&link.replacen("v1", "v2", 1)).unwrap_err().message.contains("later release"));
}

#[test]
fn a_link_may_expand_to_the_limit_and_no_further() {
    let padded = |length: usize| {
        let mut json = chicken().to_string().into_bytes();
        json.resize(length, b' ');
        format!("v1.{}", URL_SAFE_NO_PAD.encode(miniz_oxide::deflate::compress_to_vec_zlib(&json, 6)))
    };
    assert_eq!(Scenario::from_link(&padded(LINK_BYTES)), read(&chicken()));
    for length in [LINK_BYTES + 1, 8 * LINK_BYTES] {
        assert!(Scenario::from_link(&padded(length)).unwrap_err().message.contains("past the limit"));
    }
}

#[test]
fn a_scenario_too_large_for_a_link_is_sent_to_a_file() {
    let mut json = chicken();
    json["game"]["payoffs"] = json!(vec![matrix(400, 400, |_, _| 1.0 / 3.0); 2]);
    assert!(read(&json).unwrap().to_link().unwrap_err().message.contains("save it as a file"));
}

#[test]
fn a_paper_instance_is_stored_as_its_seed_and_its_edits() {
    for kind in ["subsidy", "security", "insurance"] {
        let scenario = paper_instance(kind, 12).unwrap();
        let link = scenario.to_link().unwrap();
        assert!(link.len() < 120, "{kind}: {link}");
        assert_eq!(Scenario::from_link(&link).unwrap(), scenario);
    }
    let mut json = serde_json::to_value(paper_instance("subsidy", 12).unwrap()).unwrap();
    json["game"]["budget"] = json!(3);
    assert!(read(&json).unwrap().to_link().unwrap().len() < 150);
    json["game"]["payoffs"][2][9][9][9] = json!("1/3");
    let edited = read(&json).unwrap();
    assert_eq!(Scenario::from_link(&edited.to_link().unwrap()).unwrap(), edited);
}
