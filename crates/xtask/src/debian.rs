//! Debian's packages: for browsers and Node, and as a route to wasm where rustup cannot add the target.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail};

use crate::shell::{self, command, output, run};

/// Rust with its library source, from which the wasm standard library is built.
const RUST: &str = "rustc-web cargo-web rust-web-src rust-web-llvm rust-web-clippy lld-22";

/// What makes that Cargo build the standard library. The project's own source needs no unstable feature.
pub const BUILD_STD: [(&str, &str); 2] =
    [("RUSTC_BOOTSTRAP", "1"), ("CARGO_UNSTABLE_BUILD_STD", "std,panic_abort")];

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
    eprintln!("Installing {what}: {packages}");
    let apt = format!("{} env DEBIAN_FRONTEND=noninteractive apt-get", if is_root { "" } else { "sudo -n" });
    run(&mut command(&format!("{apt} update")))?;
    run(&mut command(&format!("{apt} install -y {packages}")))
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
