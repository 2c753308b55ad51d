//! Writes `dist/`: the page, the API package and the single offline file.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result};
use base64::prelude::{BASE64_STANDARD, Engine};

use crate::parts::{self, replace_once};
use crate::shell::{run, stage};
use crate::tools::Wasm;
use crate::{compact, package};

pub fn build(wasm: &Wasm) -> Result<()> {
    let mut trunk = wasm.trunk("build")?;
    // Only the page has this feature. index.html keeps it from the workers with `data-cargo-no-default-features`.
    stage("Building the page for release", || run(trunk.args(["--release", "--features", "split"])))?;
    package::compile(wasm)?;
    stage("Splitting the page, and writing the site to dist/", || {
        let code = parts::arrange(wasm)?;
        compact::page()?;
        package::write(wasm, Path::new("dist/api"))?;
        Ok(fs::write("dist/terrace-lab.html", offline(&fs::read_to_string("dist/index.html")?, &code)?)?)
    })
}

fn read(name: &str) -> Result<Vec<u8>> {
    fs::read(format!("dist/{name}")).with_context(|| format!("could not read dist/{name}"))
}

/// The page with its styles, scripts, wasm and examples inside it. A browser lets a `file://` page fetch nothing.
fn offline(page: &str, code: &str) -> Result<String> {
    let mut inside = String::new();
    for tag in page.split_inclusive('>') {
        let (before, tag) = tag.split_at(tag.rfind('<').unwrap_or(0));
        let attribute = |name: &str| Some(tag.split_once(&format!(" {name}=\""))?.1.split_once('"')?.0);
        let text = |name| anyhow::Ok(String::from_utf8(read(name)?)?.replace("</script", "<\\/script"));
        inside += before;
        inside += &match (attribute("rel"), attribute("href"), attribute("src"), attribute("data-wasm")) {
            (Some("stylesheet"), Some(name), ..) => format!("<style>{}</style>", text(name)?),
            (.., Some(name), Some(wasm)) => {
                // The glue looks for its own address, which at a `blob:` or `srcdoc` one throws. It is never used.
                let glue =
                    replace_once(&text(name)?, "new URL(document.currentScript.src, location.href)", "''")?;
                format!(
                    "{}<script id=\"glue\" data-base64=\"{}\">{glue}",
                    later(code)?,
                    BASE64_STANDARD.encode(read(wasm)?)
                )
            }
            (.., Some(name), None) if tag.starts_with("<script") => {
                tag.replace(&format!(" src=\"{name}\""), "") + &text(name)?
            }
            _ => tag.into(),
        };
    }
    Ok(inside)
}

/// What would be fetched when it is first needed. `code` is the folder of the code.
fn later(code: &str) -> Result<String> {
    let block = |(name, folder)| {
        let text = BASE64_STANDARD.encode(read(&format!("{folder}/{name}"))?);
        Ok(format!("<script type=\"text/plain\" id=\"{name}\">{text}</script>"))
    };
    parts::later()
        .map(|name| (name, code))
        .chain([("aln-synthetic.xlsx", "."), ("aln-afm-synthetic.csv", ".")])
        .map(block)
        .collect()
}
