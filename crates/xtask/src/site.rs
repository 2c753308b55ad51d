//! Writes `dist/`: the page, the API package and the single offline file.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use base64::prelude::{BASE64_STANDARD, Engine};

use crate::parts;
use crate::shell::run;
use crate::tools::{WASM, Wasm};

pub fn build(wasm: &Wasm) -> Result<()> {
    run(wasm.fast()?.args(["-p", "bcf-api", "-p", "bcf-worker", "--lib", "--bin", "compute-worker"]))?;
    // Trunk does not look for a file of this name by itself.
    run(&mut wasm.command("trunk --config Trunkfile.toml build --release")?)?;
    let code = parts::arrange(wasm)?;
    parts::bind(
        wasm,
        &wasm.target().join(WASM).join("fast/bcf_api.wasm"),
        "web",
        Path::new("dist/api"),
        "bcf",
    )?;
    fs::write("dist/api/bcf.js", api(&fs::read_to_string("dist/api/bcf.js")?)?)?;
    for file in ["bcf.d.ts", "package.json"] {
        fs::copy(format!("www/api/{file}"), format!("dist/api/{file}"))?;
    }
    fs::write("dist/terrace-lab.html", offline(&fs::read_to_string("dist/index.html")?, &code)?)?;
    eprintln!("The site is in dist/");
    Ok(())
}

/// The API's glue, with an `init` that works in Node and an explanation for a call that comes before it.
fn api(glue: &str) -> Result<String> {
    let guarded = |line: &str| {
        line.to_owned() + if line.starts_with("export function") { " started();\n" } else { "\n" }
    };
    let glue: String = replace_once(glue, ", __wbg_init as default", "")?.lines().map(guarded).collect();
    Ok(glue + &fs::read_to_string("www/js/api-start.js")?)
}

fn read(name: &str) -> Result<Vec<u8>> {
    fs::read(format!("dist/{name}")).with_context(|| format!("could not read dist/{name}"))
}

/// The page with its styles, scripts, wasm and example inside it. A browser lets a `file://` page fetch nothing.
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
    parts::LATER
        .into_iter()
        .map(|name| (name, code))
        .chain([("aln-synthetic.xlsx", ".")])
        .map(block)
        .collect()
}

/// Changes what wasm-bindgen wrote, and fails if it now writes something else.
fn replace_once(glue: &str, old: &str, new: &str) -> Result<String> {
    ensure!(glue.matches(old).count() == 1, "wasm-bindgen's glue should have `{old}` once");
    Ok(glue.replace(old, new))
}
