//! Builds what the benchmark times, and what it holds that against.

use std::path::PathBuf;
use std::{env, fs};

use anyhow::{Context, Result};

use crate::programs::CHROMIUM;
use crate::shell::{self, command};
use crate::site;
use crate::tools::{self, WASM, Wasm};

/// The first release.
const BASELINE: &str = "fd43b65";

/// The folder of its API, which its own xtask builds once.
fn baseline() -> Result<PathBuf> {
    let folder = shell::cache().join(BASELINE);
    if !folder.join("dist/terrace-lab.html").is_file() {
        fs::create_dir_all(&folder)?;
        shell::run(command(&format!("git archive {BASELINE} --output")).arg(folder.join("source.tar")))
            .context("The benchmark needs the whole history of the repository")?;
        shell::run(command("tar -xf source.tar").current_dir(&folder))?;
        shell::run(command("cargo xtask build").current_dir(&folder).env_remove("CARGO_TARGET_DIR"))?;
    }
    Ok(folder.join("dist/api"))
}

pub fn run() -> Result<()> {
    tools::node()?;
    let (chromium, python, wasm) = (CHROMIUM.prepare()?, tools::python()?, Wasm::prepare()?);
    let (baseline, native) = (baseline()?, shell::target().join("fast"));
    site::build(&wasm)?;
    shell::run(&mut command("cargo build --locked --profile fast -p bcf-bench"))?;
    shell::run(wasm.fast()?.args(["-p", "bcf-bench", "--lib"]))?;
    let library = format!("{}bcf_bench{}", env::consts::DLL_PREFIX, env::consts::DLL_SUFFIX);
    shell::run(command("node tests/bench/run.js").envs([
        (CHROMIUM.setting, chromium),
        ("PYTHON", python),
        ("BASELINE", baseline),
        ("NATIVE", native.join(library)),
        ("KERNELS", wasm.target().join(WASM).join("fast/bcf_bench.wasm")),
    ]))
}
