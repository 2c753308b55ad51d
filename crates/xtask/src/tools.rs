//! Finds or installs the tools that building and testing need.

use std::env;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::debian;
use crate::install::Tool;
use crate::shell::{self, command, output, run, stage};

pub const WASM: &str = "wasm32-unknown-unknown";
/// Its default features are for downloads and for HTTPS, and take long to compile.
const TRUNK: Tool = Tool {
    package: "trunk",
    program: "trunk",
    version: "0.21.14",
    is_on_conda_forge: true,
    flags: "--locked --no-default-features",
};

/// A toolchain that builds for the browser.
pub struct Wasm {
    /// Folders to put first on PATH.
    folders: Vec<PathBuf>,
    fallback: bool,
}

impl Wasm {
    /// Installs what is missing: rustup's target if it can be had, and Debian's toolchain if not.
    pub fn prepare() -> Result<Self> {
        let has_target = || {
            output(&mut command(&format!("rustc --print target-libdir --target {WASM}")))
                .is_some_and(|folder| Path::new(&folder).is_dir())
        };
        if !has_target() {
            // It fails where there is no rustup, or none that can download, and the fallback then takes over.
            let add = || run(&mut command(&format!("rustup target add {WASM}")));
            stage("Asking rustup for the wasm target", add).ok();
        }
        let fallback = !has_target();
        let mut folders = Vec::new();
        if fallback {
            eprintln!("rustup has no wasm target here, so Debian's toolchain builds the wasm");
            folders.push(debian::rust()?);
        }
        let version = &locked_version("wasm-bindgen")?;
        let bindgen = Tool {
            package: "wasm-bindgen-cli",
            program: "wasm-bindgen",
            version,
            is_on_conda_forge: false,
            flags: "",
        };
        folders.push(bindgen.prepare()?);
        Ok(Self { folders, fallback })
    }

    /// Trunk's `build` or `serve`, once it is installed. It finds wasm-bindgen on PATH, and so downloads no tool.
    pub fn trunk(&self, action: &str) -> Result<Command> {
        let mut trunk = self.with_toolchain(Command::new(TRUNK.prepare()?.join("trunk")))?;
        // It does not look for a file of this name by itself.
        trunk.args([action, "--config", "Trunkfile.toml", "--skip-version-check"]);
        Ok(trunk)
    }

    /// Where this toolchain builds. The fallback is another compiler, so it keeps apart from the native one.
    pub fn target(&self) -> PathBuf {
        if self.fallback { shell::target().join("fallback") } else { shell::target() }
    }

    /// Builds for speed, with SIMD. It is still to be told which packages.
    pub fn fast(&self) -> Result<Command> {
        let simd = format!("target.{WASM}.rustflags=['-Ctarget-feature=+simd128']");
        self.command(&format!("cargo build --locked --profile fast --target {WASM} --config {simd}"))
    }

    /// A command that sees this toolchain.
    pub fn command(&self, line: &str) -> Result<Command> {
        self.with_toolchain(command(line))
    }

    fn with_toolchain(&self, mut command: Command) -> Result<Command> {
        let inherited = env::var_os("PATH").unwrap_or_default();
        command
            .env("PATH", env::join_paths(self.folders.iter().cloned().chain(env::split_paths(&inherited)))?);
        command.env("CARGO_TARGET_DIR", self.target());
        if self.fallback {
            command.envs(debian::BUILD_STD).env_remove("CARGO");
            command.env("RUSTC", self.folders[0].join("rustc"));
        }
        // Trunk reads NO_COLOR as true or false, and stops at the usual 1.
        if env::var_os("NO_COLOR").is_some() {
            command.env("NO_COLOR", "true");
        }
        Ok(command)
    }
}

fn locked_version(package: &str) -> Result<String> {
    let lock = std::fs::read_to_string("Cargo.lock")?;
    let line = lock.lines().skip_while(|line| *line != format!("name = \"{package}\"")).nth(1);
    line.and_then(|line| line.split('"').nth(1))
        .map(str::to_owned)
        .with_context(|| format!("{package} is not in Cargo.lock"))
}

/// Adds rustfmt and clippy if the toolchain came without them.
pub fn linters() -> Result<()> {
    for (subcommand, component) in [("fmt", "rustfmt"), ("clippy", "clippy")] {
        if output(&mut command(&format!("cargo {subcommand} --version"))).is_none() {
            run(&mut command(&format!("rustup component add {component}")))?;
        }
    }
    Ok(())
}

/// Node, and the packages of tests/package.json.
pub fn node() -> Result<()> {
    if shell::find(&["node"]).is_none() {
        debian::install("Node.js", "nodejs npm")?;
    }
    let version = output(&mut command("node --version")).unwrap_or_default();
    let numbers: Vec<u32> =
        version.trim_start_matches('v').split('.').map_while(|part| part.parse().ok()).collect();
    ensure!(
        numbers >= vec![20, 19],
        "the tests need Node.js 20.19 or later, and this is {version}: see https://nodejs.org/en/download"
    );
    let (lock, stamp) = (std::fs::read("tests/package-lock.json")?, "tests/node_modules/.installed");
    if std::fs::read(stamp).ok().as_ref() != Some(&lock) {
        stage("Installing the browser drivers and JavaScript linters into tests/node_modules", || {
            run(command("npm ci --no-audit --no-fund --ignore-scripts").current_dir("tests"))
        })?;
        std::fs::write(stamp, lock)?;
    }
    Ok(())
}

/// A Python with SciPy and dynesty, in the cache.
pub fn python() -> Result<PathBuf> {
    let folder = shell::cache().join("python");
    let python = folder.join(if cfg!(windows) { "Scripts/python" } else { "bin/python" });
    if output(Command::new(&python).args(["-c", "import dynesty, scipy"])).is_none() {
        eprintln!("Installing SciPy and dynesty into {}", folder.display());
        let system = if cfg!(windows) { "python" } else { "python3" };
        if output(command(system).args(["-c", "import ensurepip"])).is_none() {
            debian::install("Python", "python3 python3-venv")?;
        }
        run(command(system).args(["-m", "venv"]).arg(&folder))?;
        run(Command::new(&python).args(["-m", "pip", "install", "--quiet", "dynesty", "scipy"]))?;
    }
    Ok(python)
}
