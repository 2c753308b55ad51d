//! The packages of Debian and Ubuntu: for browsers and Node, and as a route to wasm where rustup cannot add the target.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail};

use crate::shell::{self, command, output, run, stage};

/// Rust with its library source, from which the wasm standard library is built.
const RUST: &str = "rustc-web cargo-web rust-web-src rust-web-llvm rust-web-clippy lld-22";

/// What makes that Cargo build the standard library. The project's own source needs no unstable feature.
pub const BUILD_STD: [(&str, &str); 2] =
    [("RUSTC_BOOTSTRAP", "1"), ("CARGO_UNSTABLE_BUILD_STD", "std,panic_abort")];

/// Of a package's names in Debian and in Ubuntu, the one for this system.
pub fn choose(names: &[&'static str]) -> &'static str {
    for_release(names, &std::fs::read_to_string("/etc/os-release").unwrap_or_default())
}

/// apt itself cannot be asked, since a new machine has no lists of packages yet.
fn for_release(names: &[&'static str], release: &str) -> &'static str {
    let is_ubuntu = release.lines().any(|line| line.starts_with("ID") && line.contains("ubuntu"));
    names[if is_ubuntu { names.len() - 1 } else { 0 }]
}

/// Installs packages, or says exactly how to.
pub fn install(what: &str, packages: &str) -> Result<()> {
    if shell::find(&["apt-get"]).is_none() {
        bail!("{what} is missing. Install it (Debian calls it: {packages}) and run this again.");
    }
    let is_root = output(&mut command("id -u")).as_deref() == Some("0");
    if !is_root && output(&mut command("sudo -n true")).is_none() {
        bail!(
            "{what} is missing. Run this, then try again:\n\n    sudo apt-get update && sudo apt-get install -y {packages}\n"
        );
    }
    let apt = format!("{} env DEBIAN_FRONTEND=noninteractive apt-get", if is_root { "" } else { "sudo -n" });
    stage(&format!("Installing {what}"), || {
        run(&mut command(&format!("{apt} update")))?;
        run(&mut command(&format!("{apt} install -y {packages}")))
    })
}

/// Whether the fallback toolchain is installed.
pub fn has_rust() -> bool {
    let status = output(&mut command(&format!("dpkg-query -W -f ${{db:Status-Status}}, {RUST}")));
    status.is_some_and(|status| status.split_terminator(',').all(|state| state == "installed"))
}

/// A folder that holds only the fallback toolchain, to go first on PATH.
pub fn rust() -> Result<PathBuf> {
    if !has_rust() {
        install("A Rust toolchain for wasm (rustup could not add the target)", RUST)?;
    }
    let folder = shell::cache().join("debian-rust");
    std::fs::create_dir_all(&folder)?;
    for tool in ["cargo", "rustc", "cargo-clippy", "clippy-driver"] {
        if folder.join(tool).symlink_metadata().is_err() {
            run(command("ln -s").arg(Path::new("/usr/bin").join(tool)).arg(&folder))?;
        }
    }
    Ok(folder)
}

#[test]
fn ubuntu_and_what_is_built_on_it_get_their_own_package() {
    let firefox = |release| for_release(&["firefox-esr", "firefox"], release);
    assert_eq!(firefox("ID=debian\n"), "firefox-esr");
    assert_eq!(firefox("ID=ubuntu\nID_LIKE=debian\n"), "firefox");
    assert_eq!(firefox("ID=pop\nID_LIKE=\"ubuntu debian\"\n"), "firefox");
    assert_eq!(for_release(&["pandoc"], "ID=ubuntu"), "pandoc");
}
