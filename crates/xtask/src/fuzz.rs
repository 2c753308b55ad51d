//! The fuzzer.

use std::process::Command;

use anyhow::{Context, Result};

use crate::shell::{self, command, output};

/// Runs libFuzzer on each parser. The flags are those of cargo-fuzz that work on stable Rust.
pub fn run(seconds: u32) -> Result<()> {
    const COVERAGE: &str = "-Cpasses=sancov-module -Cllvm-args=-sanitizer-coverage-level=4 \
        -Cllvm-args=-sanitizer-coverage-inline-8bit-counters -Cllvm-args=-sanitizer-coverage-pc-table \
        -Cllvm-args=-sanitizer-coverage-trace-compares -Copt-level=2";
    let host = output(&mut command("rustc --print host-tuple")).context("rustc did not name its host")?;
    let folder = shell::target().join("fuzz");
    let mut build = command(&format!(
        "cargo build --locked -p bcf-fuzz --features fuzz,libfuzzer-sys/link_libfuzzer --target {host} --target-dir"
    ));
    shell::run(build.arg(&folder).env("RUSTFLAGS", COVERAGE))?;
    for parser in ["number", "link", "table", "project", "report", "scan"] {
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
            if matches!(parser, "report" | "scan") { "-max_len=6000" } else { "-max_len=2000" },
            "-verbosity=0",
            "-print_funcs=0",
            "-print_final_stats=1",
        ]);
        // An input that fails is saved among those that the tests replay.
        shell::run(fuzzer.arg(format!("-artifact_prefix=tests/data/parsers/{parser}/")))?;
    }
    Ok(())
}
