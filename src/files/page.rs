//! Web pages, and the scenario in one that the playground saved.

pub fn is_web_page(text: &str) -> bool {
    let opens = |tag: &&str| text.trim_start().get(..tag.len()).is_some_and(|start| start.eq_ignore_ascii_case(tag));
    ["<!doctype html>", "<html>", "<html lang"].iter().any(opens) && text.to_ascii_lowercase().contains("</html>")
}

/// It lies inside the page's element.
pub fn scenario_in(page: &str) -> Option<&str> {
    let (_, inside) = page.split_once("<stackelberg-playground")?.1.split_once('>')?;
    let json = inside.trim_start().strip_prefix(r#"<script type="application/json">"#)?;
    Some(json.split_once("</script>")?.0)
}
