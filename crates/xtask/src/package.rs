//! Writes the npm package of the JavaScript API.

use std::fs;
use std::path::Path;

use anyhow::{Result, ensure};

use crate::parts::{bind, replace_once};
use crate::shell::{run, stage};
use crate::tools::{WASM, Wasm};

/// Compiles the API and the workers that fit and that measure scans, which share all their arithmetic. They need SIMD, and Trunk cannot give one of
/// its programs compiler flags of its own.
pub fn compile(wasm: &Wasm) -> Result<()> {
    stage("Building the API and the workers for speed", || {
        let programs = "-p bcf-api -p bcf-worker --lib --bin compute-worker --bin scan-worker";
        run(wasm.fast()?.args(programs.split(' ')))
    })
}

/// Writes the module, its wasm and its types into `folder`. It must have been [compiled](compile).
fn write_module(wasm: &Wasm, folder: &Path) -> Result<()> {
    bind(wasm, &wasm.target().join(WASM).join("fast/bcf_api.wasm"), "web", folder, "bcf")?;
    fs::write(folder.join("bcf.js"), guarded(&fs::read_to_string(folder.join("bcf.js"))?)?)?;
    fs::copy("www/api/bcf.d.ts", folder.join("bcf.d.ts"))?;
    Ok(())
}

/// The API's glue, with an `init` that works in Node and an explanation for a call that comes before it.
fn guarded(glue: &str) -> Result<String> {
    let guard = |line: &str| {
        line.to_owned() + if line.starts_with("export function") { " started();\n" } else { "\n" }
    };
    let glue: String = replace_once(glue, ", __wbg_init as default", "")?.lines().map(guard).collect();
    Ok(glue + &fs::read_to_string("www/js/api-start.js")?)
}

/// The whole package. Its manifest is the repository's without the script that builds it, which npm would run again.
pub fn write(wasm: &Wasm, folder: &Path) -> Result<()> {
    write_module(wasm, folder)?;
    fs::copy("www/api/README.md", folder.join("README.md"))?;
    let manifest = fs::read_to_string("package.json")?;
    let built: String =
        manifest.split_inclusive('\n').filter(|line| !line.contains("\"scripts\": { ")).collect();
    ensure!(!built.contains("\"scripts\""), "package.json should have its scripts on one line");
    Ok(fs::write(folder.join("package.json"), built)?)
}

/// Makes the checkout itself the package. npm asks for this when it installs from the repository's git URL.
pub fn prepare_checkout() -> Result<()> {
    let wasm = Wasm::prepare()?;
    compile(&wasm)?;
    write_module(&wasm, Path::new("."))
}
