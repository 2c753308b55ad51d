//! Running other programs.

use std::cell::Cell;
use std::env;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};

thread_local! {
    static IS_QUIET: Cell<bool> = const { Cell::new(false) };
}

/// The top of the checkout. Cargo names it at run time, so a binary from a shared cache finds the right one.
pub fn root() -> PathBuf {
    let manifest = env::var_os("CARGO_MANIFEST_DIR").map_or(env!("CARGO_MANIFEST_DIR").into(), PathBuf::from);
    manifest.ancestors().nth(2).map_or(manifest.clone(), Path::to_owned)
}

/// Where Cargo builds.
pub fn target() -> PathBuf {
    root().join(env::var_os("CARGO_TARGET_DIR").unwrap_or("target".into()))
}

/// The per-user folder for tools, so that a fresh clone does not build them again.
pub fn cache() -> PathBuf {
    let base = ["XDG_CACHE_HOME", "LOCALAPPDATA"].into_iter().find_map(env::var_os).map(PathBuf::from);
    base.or_else(|| Some(env::home_dir()?.join(".cache"))).unwrap_or_else(target).join("terrace-lab")
}

/// A command from words that hold no spaces.
pub fn command(line: &str) -> Command {
    let mut words = line.split_whitespace();
    let program = words.next().unwrap_or_default();
    let mut command = Command::new(if cfg!(windows) && program == "npm" { "npm.cmd" } else { program });
    command.args(words);
    command
}

/// Says what is being done, does it, and says how long it took.
pub fn stage<T>(what: &str, work: impl FnOnce() -> Result<T>) -> Result<T> {
    eprintln!("==> {what}");
    let (start, result) = (Instant::now(), work());
    let outcome = if result.is_ok() { "done in" } else { "failed after" };
    eprintln!("==> {what}: {outcome} {:.0} s", start.elapsed().as_secs_f64());
    result
}

/// Does `work` with the output of its commands held back unless they fail, so that it can run beside other work.
pub fn quietly<T>(work: impl FnOnce() -> T) -> T {
    IS_QUIET.set(true);
    let result = work();
    IS_QUIET.set(false);
    result
}

fn line(command: &Command) -> String {
    let words = [command.get_program()].into_iter().chain(command.get_args());
    words.map(|word| word.to_string_lossy()).collect::<Vec<_>>().join(" ")
}

/// Shows a command, runs it, and fails if it does.
pub fn run(command: &mut Command) -> Result<()> {
    let line = line(command);
    if !IS_QUIET.get() {
        eprintln!("$ {line}");
        command.stdout(Stdio::inherit()).stderr(Stdio::inherit());
    }
    let ended = command.output().with_context(|| format!("could not start `{line}`"))?;
    let held_back = [ended.stdout, ended.stderr].concat();
    ensure!(
        ended.status.success(),
        "{}`{line}` failed ({})",
        String::from_utf8_lossy(&held_back),
        ended.status
    );
    Ok(())
}

/// Lets a command take the place of this process where the system can, so that stopping the one stops the other.
pub fn hand_over(command: &mut Command) -> Result<()> {
    #[cfg(unix)]
    {
        eprintln!("$ {}", line(command));
        Err(std::os::unix::process::CommandExt::exec(command)).context("could not start it")
    }
    #[cfg(not(unix))]
    run(command)
}

/// What a command prints, if it runs and succeeds.
pub fn output(command: &mut Command) -> Option<String> {
    let output = command.stderr(Stdio::null()).output().ok().filter(|output| output.status.success())?;
    Some(String::from_utf8_lossy(&output.stdout).trim().to_owned())
}

/// The first of these programs that is on PATH.
pub fn find(names: &[&str]) -> Option<PathBuf> {
    let path = env::var_os("PATH")?;
    let on_path = |name: &&str| {
        env::split_paths(&path)
            .map(|folder| folder.join(format!("{name}{}", env::consts::EXE_SUFFIX)))
            .find(|file| file.is_file())
    };
    names.iter().find_map(on_path)
}
