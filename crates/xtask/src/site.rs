//! Writes `dist/`: the page, the API package and the single offline file.

use std::fs;

use anyhow::{Context, Result};
use base64::prelude::{BASE64_STANDARD, Engine};

use crate::shell::run;
use crate::tools::{WASM, Wasm};

/// What www/js/host.js fetches when it is first needed.
const LATER: [&str; 3] = ["bcf-files.js", "bcf-files_bg.wasm", "aln-synthetic.xlsx"];

pub fn build(wasm: &Wasm) -> Result<()> {
    run(&mut wasm.command(&format!("cargo build --locked --release --target {WASM} -p bcf-api"))?)?;
    // Trunk does not look for a file of this name by itself.
    run(&mut wasm.command("trunk --config Trunkfile.toml build --release")?)?;
    let mut bindgen = wasm.command(
        "wasm-bindgen --target web --no-typescript --remove-name-section --out-dir dist/api --out-name bcf",
    )?;
    run(bindgen.arg(wasm.target().join(WASM).join("release/bcf_api.wasm")))?;
    for file in ["bcf.d.ts", "package.json"] {
        fs::copy(format!("www/api/{file}"), format!("dist/api/{file}"))?;
    }
    fs::write("dist/terrace-lab.html", offline(&fs::read_to_string("dist/index.html")?)?)?;
    eprintln!("The site is in dist/");
    Ok(())
}

/// The page with its scripts, wasm and example inside it. A browser lets a `file://` page fetch nothing.
fn offline(page: &str) -> Result<String> {
    const MISSING: &str = "dist/index.html lacks the script tag of Trunkfile.toml";
    let start = page.find("<script id=\"glue\"").context(MISSING)?;
    let end = start + page[start..].find("</script>").context(MISSING)?;
    let file = |attribute: &str| {
        let name = page[start..end]
            .split(attribute)
            .nth(1)
            .and_then(|rest| rest.split('"').nth(1))
            .context(MISSING)?;
        fs::read(format!("dist/{name}")).with_context(|| format!("could not read dist/{name}"))
    };
    let glue = String::from_utf8(file(" src=")?)?.replace("</script", "<\\/script");
    let wasm = BASE64_STANDARD.encode(file(" data-wasm=")?);
    let mut later = String::new();
    for name in LATER {
        let bytes =
            fs::read(format!("dist/{name}")).with_context(|| format!("could not read dist/{name}"))?;
        later +=
            &format!("<script type=\"text/plain\" id=\"{name}\">{}</script>", BASE64_STANDARD.encode(bytes));
    }
    Ok(format!("{}{later}<script id=\"glue\" data-base64=\"{wasm}\">{glue}{}", &page[..start], &page[end..]))
}
