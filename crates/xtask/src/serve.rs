//! Starts `trunk serve`, with the tools that it needs.

use std::net::{Ipv4Addr, TcpListener, TcpStream};
use std::process::Command;
use std::time::{Duration, Instant};

use anyhow::{Context, Result};

use crate::shell::{self, stage};
use crate::tools::Wasm;

const USUAL_PORT: u16 = 8080;
/// How long the announcement waits for Trunk to listen.
const PATIENCE: Duration = Duration::from_secs(120);

/// Listens on this machine alone. If no port is asked for and the usual one is taken, any free one will do.
pub fn listen(port: Option<u16>) -> Result<TcpListener> {
    let bind = |port| TcpListener::bind((Ipv4Addr::LOCALHOST, port));
    port.map_or_else(|| bind(USUAL_PORT).or_else(|_| bind(0)), bind).context("could not listen on that port")
}

pub fn print_address(port: u16) {
    println!("Terrace Lab is at http://127.0.0.1:{port}/ (Ctrl-C stops it)");
}

/// Trunk's command for the development page. It writes into a folder named after the port that was asked for, so that
/// two servers keep apart, and `dist/` keeps the release.
fn trunk(wasm: &Wasm, action: &str, port: u16) -> Result<Command> {
    let (mut trunk, folder) = (wasm.trunk(action)?, shell::target().join(format!("serve/{port}")));
    std::fs::create_dir_all(&folder)?;
    trunk.arg("--dist").arg(folder);
    Ok(trunk)
}

pub fn build(wasm: &Wasm, port: u16) -> Result<()> {
    let mut build = trunk(wasm, "build", port)?;
    stage("Building the development page", || shell::run(&mut build))
}

/// Port 0 stands for any free one.
pub fn run(asked: Option<u16>) -> Result<()> {
    // The port is held during the build, so that a clash shows at once.
    let listener = listen(asked)?;
    let (port, wasm) = (listener.local_addr()?.port(), Wasm::prepare()?);
    let mut serve = trunk(&wasm, "serve", asked.unwrap_or(port))?;
    if build(&wasm, asked.unwrap_or(port)).is_err() {
        eprintln!("The page does not build. Trunk will try again after each edit.");
    }
    drop(listener);
    Command::new(std::env::current_exe()?).args(["announce", &port.to_string()]).spawn()?;
    shell::hand_over(serve.args(["--port", &port.to_string()]))
}

/// Prints the address once Trunk listens there. It is a process of its own, since Trunk takes the place of xtask.
pub fn announce(port: u16) -> Result<()> {
    let start = Instant::now();
    while TcpStream::connect((Ipv4Addr::LOCALHOST, port)).is_err() {
        anyhow::ensure!(start.elapsed() < PATIENCE, "Trunk is not yet listening on port {port}");
        std::thread::sleep(Duration::from_millis(100));
    }
    print_address(port);
    Ok(())
}
