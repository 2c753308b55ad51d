//! Gets a Rust program at an exact version: the user's own, a prebuilt one, or else one compiled here.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};

use crate::shell::{self, command, output, run, stage};

pub struct Tool<'a> {
    pub package: &'a str,
    pub program: &'a str,
    pub version: &'a str,
    pub is_on_conda_forge: bool,
    /// For `cargo install`.
    pub flags: &'a str,
}

impl Tool<'_> {
    /// The tool's own folder in the cache.
    fn root(&self) -> PathBuf {
        shell::cache().join(format!("{}-{}", self.program, self.version))
    }

    /// The folder of a program that runs and has the right version.
    fn find(&self) -> Option<PathBuf> {
        let is_right = |file: &PathBuf| {
            output(Command::new(file).arg("--version"))
                .is_some_and(|text| text.split(' ').nth(1) == Some(self.version))
        };
        // On Windows conda puts programs under Library.
        let cached = ["bin", "conda/bin", "conda/Library/bin"]
            .map(|folder| self.root().join(folder).join(self.program));
        let file = cached.into_iter().chain(shell::find(&[self.program])).find(is_right)?;
        file.parent().map(Path::to_owned)
    }

    /// The commands that could fetch it prebuilt, of those package managers that the user has.
    fn downloads(&self) -> Vec<Command> {
        let (Self { package, version, .. }, mut commands) = (self, Vec::new());
        if shell::find(&["cargo-binstall"]).is_some() {
            // Only the makers' own release: no third party's build, and no compiling.
            let mut binstall =
                command("cargo binstall --no-confirm --force --strategies crate-meta-data --root");
            binstall.arg(self.root()).arg(format!("{package}@{version}"));
            commands.push(binstall);
        }
        if let Some(conda) = shell::find(&["micromamba", "mamba", "conda"]).filter(|_| self.is_on_conda_forge)
        {
            let mut create = Command::new(conda);
            create.args([
                "create",
                "--yes",
                "--quiet",
                "--override-channels",
                "--channel",
                "conda-forge",
                "--prefix",
            ]);
            create.arg(self.root().join("conda")).arg(format!("{package}=={version}"));
            commands.push(create);
        }
        commands
    }

    /// Its folder, once it is installed.
    pub fn prepare(&self) -> Result<PathBuf> {
        let Self { package, program, version, flags, .. } = self;
        if let Some(folder) = self.find() {
            return Ok(folder);
        }
        for mut download in self.downloads() {
            let fetched = stage(&format!("Fetching a prebuilt {program} {version}"), || run(&mut download));
            if let Some(folder) = fetched.ok().and_then(|()| self.find()) {
                return Ok(folder);
            }
        }
        // Without optimisation or debug information it compiles sooner, and is still fast enough.
        let mut compile = command(&format!(
            "cargo install {package} --version {version} --bin {program} --debug --force {flags}"
        ));
        compile.arg("--root").arg(self.root()).env("CARGO_PROFILE_DEV_DEBUG", "false");
        stage(&format!("Compiling {program} {version}, once for this machine"), || run(&mut compile))?;
        self.find().with_context(|| format!("{program} {version} was installed, but does not run"))
    }
}
