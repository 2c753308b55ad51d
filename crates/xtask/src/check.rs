//! The tests and the fuzzer.

use std::process::Command;

use anyhow::{Context, Result};

use crate::programs::{CHROMIUM, FIREFOX, PANDOC};
use crate::shell::{self, command, output, run};
use crate::site;
use crate::tools::{self, WASM, Wasm};

pub fn test() -> Result<()> {
    tools::linters()?;
    tools::node()?;
    let programs =
        [CHROMIUM, FIREFOX, PANDOC].into_iter().map(|program| Ok((program.setting, program.prepare()?)));
    let programs = programs.collect::<Result<Vec<_>>>()?;
    let wasm = Wasm::prepare()?;

    run(&mut command("cargo fmt --all --check"))?;
    run(&mut command("cargo clippy --locked --workspace --all-targets --all-features -- -D warnings"))?;
    run(&mut wasm.command(&format!(
        "cargo clippy --locked --target {WASM} -p bcf-web -p bcf-worker -p bcf-api -- -D warnings"
    ))?)?;
    run(&mut command(
        "node tests/node_modules/eslint/bin/eslint.js --config tests/eslint.config.js --max-warnings 0 www tests",
    ))?;
    run(&mut command("node tests/node_modules/typescript/bin/tsc --project www"))?;
    run(&mut command("cargo rustc --locked -p no-std-proof --profile check -- -C panic=abort"))?;
    run(&mut command("cargo test --locked --workspace"))?;
    run(&mut command("cargo run --locked --quiet -p bcf-analysis --example docs -- --check"))?;

    site::build(&wasm)?;
    let mut files = Vec::new();
    for folder in ["tests/api", "tests/browser"] {
        for entry in std::fs::read_dir(folder)? {
            files.push(entry?.path());
        }
    }
    files.sort();
    run(command("node --test --test-concurrency=1").args(files).envs(programs))
}

/// Runs libFuzzer on each parser. The flags are those of cargo-fuzz that work on stable Rust.
pub fn fuzz(seconds: u32) -> Result<()> {
    const COVERAGE: &str = "-Cpasses=sancov-module -Cllvm-args=-sanitizer-coverage-level=4 \
        -Cllvm-args=-sanitizer-coverage-inline-8bit-counters -Cllvm-args=-sanitizer-coverage-pc-table \
        -Cllvm-args=-sanitizer-coverage-trace-compares -Copt-level=2";
    let host = output(&mut command("rustc --print host-tuple")).context("rustc did not name its host")?;
    let folder = shell::target().join("fuzz");
    let mut build =
        command(&format!("cargo build --locked -p bcf-fuzz --features fuzz --target {host} --target-dir"));
    run(build.arg(&folder).env("RUSTFLAGS", COVERAGE))?;
    for parser in ["number", "link", "table", "project", "report"] {
        let corpus = folder.join(parser);
        std::fs::create_dir_all(&corpus)?;
        let mut fuzzer = Command::new(folder.join(&host).join("debug/bcf-fuzz"));
        fuzzer.env("PARSER", parser).arg(corpus).arg(format!("tests/data/parsers/{parser}"));
        fuzzer.args(
            ["as-saved", "from-the-lab"]
                .map(|folder| format!("tests/data/{folder}"))
                .iter()
                .filter(|_| parser == "table"),
        );
        fuzzer.arg(format!("-max_total_time={seconds}")).args([
            "-timeout=5",
            if parser == "report" { "-max_len=6000" } else { "-max_len=2000" },
            "-verbosity=0",
            "-print_funcs=0",
            "-print_final_stats=1",
        ]);
        // An input that fails is saved among those that the tests replay.
        run(fuzzer.arg(format!("-artifact_prefix=tests/data/parsers/{parser}/")))?;
    }
    Ok(())
}
