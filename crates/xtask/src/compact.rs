//! Takes the comments and the indentation out of the first load. Trunk's minifier leaves these files as they are.

use std::fs;

use anyhow::Result;

/// JavaScript or CSS without its indentation, and without the comments that have lines of their own. It works line by
/// line, so no string may span lines.
pub fn code(source: &str) -> String {
    let (mut text, mut is_in_comment) = (String::new(), false);
    for line in source.lines().map(str::trim) {
        let mut rest = line;
        if is_in_comment || line.starts_with("/*") {
            let end = line.split_once("*/");
            is_in_comment = end.is_none();
            rest = end.map_or("", |parts| parts.1.trim_start());
        }
        if !rest.is_empty() && !rest.starts_with("//") {
            text += rest;
            text.push('\n');
        }
    }
    text
}

/// Rewrites the page in `dist/`, and the styles and scripts that it names. The sample lecture stays as it is, to be read.
pub fn page() -> Result<()> {
    let page = fs::read_to_string("dist/index.html")?;
    for entry in fs::read_dir("dist")? {
        let entry = entry?;
        let name = entry.file_name().to_string_lossy().into_owned();
        if (name.ends_with(".js") || name.ends_with(".css")) && page.contains(&format!("{name}\"")) {
            fs::write(entry.path(), code(&fs::read_to_string(entry.path())?))?;
        }
    }
    // The page has no `<pre>`, so a line break is as good as any other space.
    let lines: Vec<&str> = page.lines().map(str::trim).filter(|line| !line.is_empty()).collect();
    Ok(fs::write("dist/index.html", lines.join("\n"))?)
}

#[test]
fn only_comments_that_start_a_line_go() {
    let source = "// One.\n/**\n * Two.\n */\n  f(/** @type {T} */ (a), \"//\");\n\n  /** Three. */ g();\n  * { top: 0; }\n";
    assert_eq!(code(source), "f(/** @type {T} */ (a), \"//\");\ng();\n* { top: 0; }\n");
}
