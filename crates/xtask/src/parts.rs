//! Cuts the page's wasm into what a first load needs and the parts that come later, and gathers the rest of the code
//! that comes later. Trunk can do neither.

use std::fs;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;

use anyhow::{Context, Result, ensure};

use crate::compact;
use crate::shell::{command, run};
use crate::tools::{WASM, Wasm};

/// What www/js/host.js fetches when it is first needed, and a release builds beside Trunk.
const BUILT: [&str; 11] = [
    "fit.wasm",
    "more.wasm",
    "scan.wasm",
    "common.wasm",
    "fit-more.wasm",
    "fit-scan.wasm",
    "more-scan.wasm",
    "compute-worker.js",
    "compute-worker_bg.wasm",
    "scan-worker.js",
    "scan-worker_bg.wasm",
];
/// The same for what is taken as Trunk wrote it.
const FROM_TRUNK: [&str; 10] = [
    "reader-worker.js",
    "reader-worker_bg.wasm",
    "import.html",
    "published.html",
    "published.css",
    "train.html",
    "kinks.html",
    "learn.html",
    "scan.html",
    "scan.css",
];

/// The names of all that is loaded later from the folder of the code.
pub fn later() -> impl Iterator<Item = &'static str> + Clone {
    BUILT.into_iter().chain(FROM_TRUNK)
}

/// Writes `name.js` and `name_bg.wasm` into `folder`. `target` is the kind of glue.
pub fn bind(wasm: &Wasm, input: &Path, target: &str, folder: &Path, name: &str) -> Result<()> {
    let flags = "--no-typescript --remove-name-section --remove-producers-section";
    let mut bindgen = wasm.command(&format!("wasm-bindgen {flags} --target {target} --out-name {name}"))?;
    // The parts link to what the linker exported.
    run(bindgen
        .args((name == "page").then_some("--keep-lld-exports"))
        .arg("--out-dir")
        .arg(folder)
        .arg(input))
}

/// Changes what wasm-bindgen wrote, and fails if it now writes something else.
pub fn replace_once(glue: &str, old: &str, new: &str) -> Result<String> {
    ensure!(glue.matches(old).count() == 1, "wasm-bindgen's glue should have `{old}` once");
    Ok(glue.replace(old, new))
}

/// Moves all the code into one folder of `dist/`, which is named after its contents, and points the page at it.
/// Returns that name.
pub fn arrange(wasm: &Wasm) -> Result<String> {
    let (built, work) = (wasm.target().join(WASM), wasm.target().join("parts"));
    fs::remove_dir_all(&work).ok();
    fs::create_dir_all(&work)?;
    run(command("cargo run --locked --quiet -p split-wasm --")
        .arg(built.join("release/bcf_web.wasm"))
        .arg(&work))?;
    bind(wasm, &work.join("first.wasm"), "no-modules", &work, "page")?;
    fs::write(work.join("page.js"), compact::code(&fs::read_to_string(work.join("page.js"))?))?;
    for name in ["compute-worker", "scan-worker"] {
        bind(wasm, &built.join(format!("fast/{name}.wasm")), "no-modules", &work, name)?;
    }
    for name in FROM_TRUNK {
        fs::copy(Path::new("dist").join(name), work.join(name))?;
    }

    let (names, mut hasher) = (["page.js", "page_bg.wasm"].into_iter().chain(later()), DefaultHasher::new());
    names.clone().try_for_each(|name| fs::read(work.join(name)).map(|bytes| bytes.hash(&mut hasher)))?;
    let folder = format!("code-{:016x}", hasher.finish());
    fs::create_dir_all(format!("dist/{folder}"))?;
    names
        .clone()
        .try_for_each(|name| fs::copy(work.join(name), format!("dist/{folder}/{name}")).map(drop))?;
    for entry in fs::read_dir("dist")? {
        let entry = entry?;
        let name = entry.file_name().to_string_lossy().into_owned();
        if name.starts_with("bcf-web") || later().any(|moved| moved == name) {
            fs::remove_file(entry.path())?;
        }
    }

    let page = fs::read_to_string("dist/index.html")?;
    let (before, tag) = page
        .split_once("<script id=\"glue\"")
        .context("dist/index.html lacks the script tag of Trunkfile.toml")?;
    let after = tag.split_once('>').map_or("", |parts| parts.1);
    let tag = format!(
        "<script id=\"glue\" src=\"{folder}/page.js\" data-wasm=\"{folder}/page_bg.wasm\" data-later=\"{folder}/\">"
    );
    fs::write("dist/index.html", [before, &tag, after].concat())?;
    Ok(folder)
}
