//! The lints and the tests, in three tiers or by name.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use anyhow::{Result, ensure};

use crate::programs::{CHROMIUM, FIREFOX, PANDOC, lightest_chromium};
use crate::shell::{self, command, output, stage};
use crate::tools::{self, WASM, Wasm};
use crate::{serve, site};

#[derive(Clone, Copy, PartialEq)]
pub enum Tier {
    Quick,
    Default,
    Full,
}

/// The Node tests that need the development page. All others need the release in `dist/`.
const DEVELOPMENT: &str = "tests/development";
const API: &str = "tests/api";
const BROWSER: &str = "tests/browser";

/// An empty `name` stands for all the tests of the tier, with the lints.
pub fn run(tier: Tier, name: &str) -> Result<()> {
    if !name.is_empty() {
        return by_name(tier, name);
    }
    stage("Everything", || {
        tools::node()?;
        let (node, wasm, files) = (Node::prepare(tier)?, Wasm::prepare()?, files(tier)?);
        check_format_and_javascript()?;
        // A build often keeps only one core busy, so Clippy and the Rust tests run beside it.
        std::thread::scope(|scope| {
            let building = scope.spawn(|| shell::quietly(|| build(&wasm, &files)));
            let tested =
                clippy(tier, &wasm).and_then(|()| stage("Rust tests", || shell::run(&mut cargo_test(tier))));
            tested.and(building.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
        })?;
        node.run(&files, None)
    })
}

fn check_format_and_javascript() -> Result<()> {
    tools::linters()?;
    stage("Format, and JavaScript lints and types", || {
        shell::run(&mut command("cargo fmt --all --check"))?;
        let eslint = "node tests/node_modules/eslint/bin/eslint.js --config tests/eslint.config.js";
        shell::run(command(eslint).args(["--max-warnings", "0", "www", "tests"]))?;
        shell::run(&mut command("node tests/node_modules/typescript/bin/tsc --project www"))
    })
}

fn clippy(tier: Tier, wasm: &Wasm) -> Result<()> {
    stage("Clippy", || {
        shell::run(&mut command(
            "cargo clippy --locked --workspace --all-targets --all-features -- -D warnings",
        ))
    })?;
    if tier == Tier::Quick {
        return Ok(());
    }
    stage("Clippy for wasm, and the proof of no_std", || {
        let packages = "-p bcf-web -p bcf-worker -p bcf-api --features bcf-web/split";
        shell::run(
            &mut wasm.command(&format!("cargo clippy --locked --target {WASM} {packages} -- -D warnings"))?,
        )?;
        shell::run(&mut command("cargo rustc --locked -p no-std-proof --profile check -- -C panic=abort"))
    })
}

/// The long studies are marked `#[ignore]`.
fn cargo_test(tier: Tier) -> Command {
    let mut cargo = command("cargo test --locked --workspace --");
    cargo.args((tier == Tier::Full).then_some("--include-ignored"));
    cargo
}

impl Tier {
    /// The folders of its Node tests. Each kind of build takes minutes, so only the full tier has both.
    fn folders(self) -> &'static [&'static str] {
        match self {
            Self::Quick => &[DEVELOPMENT],
            Self::Default => &[API, BROWSER],
            Self::Full => &[API, BROWSER, DEVELOPMENT],
        }
    }
}

fn files(tier: Tier) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for folder in tier.folders() {
        for entry in fs::read_dir(folder)? {
            files.push(entry?.path());
        }
    }
    files.sort();
    Ok(files)
}

/// Builds what these Node test files need.
fn build(wasm: &Wasm, files: &[PathBuf]) -> Result<()> {
    if files.iter().any(|file| !file.starts_with(DEVELOPMENT)) {
        site::build(wasm)?;
    }
    if files.iter().any(|file| file.starts_with(DEVELOPMENT)) {
        serve::build(wasm, 0)?;
    }
    Ok(())
}

struct Node {
    tier: Tier,
    /// The variable and the path of each program that the tests drive.
    programs: Vec<(&'static str, PathBuf)>,
}

impl Node {
    fn prepare(tier: Tier) -> Result<Self> {
        let needed = match tier {
            Tier::Quick => vec![lightest_chromium()],
            Tier::Default => vec![lightest_chromium(), FIREFOX, PANDOC],
            Tier::Full => vec![CHROMIUM, FIREFOX, PANDOC],
        };
        let programs = needed.iter().map(|program| Ok((program.setting, program.prepare()?)));
        Ok(Self { tier, programs: programs.collect::<Result<_>>()? })
    }

    /// With a `title`, only the tests that have it in theirs.
    fn run(&self, files: &[PathBuf], title: Option<&str>) -> Result<()> {
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        let mut node = command(&format!("node --test --test-concurrency={cores}"));
        node.args(title.map(|title| format!("--test-name-pattern=/{}/i", escape_pattern(title))));
        node.args(files).envs(self.programs.iter().cloned()).env("XTASK", std::env::current_exe()?);
        node.env("TIER", if self.tier == Tier::Full { "full" } else { "default" });
        stage("Node and browser tests", || shell::run(&mut node))
    }
}

/// The regular expression that matches `text` itself.
fn escape_pattern(text: &str) -> String {
    let escape = |letter: char| {
        if r"\^$.*+?()[]{}|/".contains(letter) { format!("\\{letter}") } else { letter.into() }
    };
    text.chars().map(escape).collect()
}

/// Whether the source of a Node test file has a test with `name` in its title, whatever the case.
fn has_title(source: &str, name: &str) -> bool {
    let titles =
        source.lines().filter_map(|line| line.trim_start().strip_prefix("test(")?.split(" => ").next());
    let mut titles = titles.map(|call| call.rsplit_once(['"', '`']).map_or(call, |parts| parts.0));
    titles.any(|title| title.to_lowercase().contains(&name.to_lowercase()))
}

/// Whether any Rust test of the tier has `name` in its path. Only the built tests can tell.
fn has_rust_tests(tier: Tier, name: &str) -> Result<bool> {
    if !name.chars().all(|letter| letter.is_ascii_alphanumeric() || "_:".contains(letter)) {
        return Ok(false);
    }
    stage("Building the Rust tests", || {
        shell::run(&mut command("cargo test --locked --workspace --no-run --quiet"))
    })?;
    let count = |flags: &[&str]| {
        let list = output(cargo_test(Tier::Default).args(flags).args(["--list", name])).unwrap_or_default();
        list.lines().filter(|line| line.ends_with(": test")).count()
    };
    let left_out = if tier == Tier::Full { 0 } else { count(&["--ignored"]) };
    Ok(count(&[]) > left_out)
}

/// Runs the tests that match, and builds only what those need.
fn by_name(tier: Tier, name: &str) -> Result<()> {
    ensure!(tier != Tier::Quick, "Give a name or --quick, not both.");
    let rust_name = name.to_lowercase().replace([' ', '-'], "_");
    let has_rust_tests = has_rust_tests(tier, &rust_name)?;
    let (mut whole_files, mut by_title) = (Vec::new(), Vec::new());
    for file in files(Tier::Full)? {
        let path = file.to_string_lossy().replace('\\', "/");
        if path.trim_start_matches("tests/").contains(name.trim_start_matches("tests/")) {
            whole_files.push(file);
        } else if has_title(&fs::read_to_string(&file)?, name) {
            by_title.push(file);
        }
    }
    let node_files = [whole_files.as_slice(), &by_title].concat();
    ensure!(
        has_rust_tests || !node_files.is_empty(),
        "No test of this tier has “{name}” in its name. The long studies need --full."
    );
    if has_rust_tests {
        stage("Rust tests", || shell::run(cargo_test(tier).arg(&rust_name)))?;
    }
    if node_files.is_empty() {
        return Ok(());
    }
    tools::node()?;
    let node = Node::prepare(tier)?;
    build(&Wasm::prepare()?, &node_files)?;
    for (files, title) in [(whole_files, None), (by_title, Some(name))] {
        if !files.is_empty() {
            node.run(&files, title)?;
        }
    }
    Ok(())
}

#[test]
fn a_name_is_sought_in_titles_alone_and_taken_literally() {
    let source = "// A comment on workers.\ntest(\"Firefox draws f(t)\", async (t) => {\n  test(`${view}: no scroll`, () => workers());";
    assert!(["firefox", "f(t)", "no scroll"].iter().all(|name| has_title(source, name)));
    assert!(!["workers", "async"].iter().any(|name| has_title(source, name)));
    assert_eq!(escape_pattern("f(t) 1.5/χ²"), r"f\(t\) 1\.5\/χ²");
}
