//! `cargo xtask serve | build | test | bench`. Each installs what it needs.

mod bench;
mod check;
mod debian;
mod parts;
mod programs;
mod serve;
mod shell;
mod site;
mod tools;

use std::process::ExitCode;

use anyhow::{Context, Result, bail};

const USAGE: &str = "usage: cargo xtask COMMAND

  serve [PORT]    build the site and serve it on this machine (default port 8080)
  build           write the site to dist/
  test            format, lints and every test
  bench           time the wasm and the page, beside SciPy, dynesty and the first release
  fuzz [SECONDS]  fuzz each parser (default 120 s each)";

fn main() -> ExitCode {
    run().inspect_err(|error| eprintln!("\n{error:#}")).map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}

fn run() -> Result<()> {
    std::env::set_current_dir(shell::root())?;
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    match arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["serve"] => serve::run(None),
        ["serve", port] => serve::run(Some(port.parse().context("the port must be a number up to 65535")?)),
        ["build"] => site::build(&tools::Wasm::prepare()?),
        ["test"] => check::test(),
        ["bench"] => bench::run(),
        ["fuzz"] => check::fuzz(120),
        ["fuzz", seconds] => {
            check::fuzz(seconds.parse().context("the time must be a whole number of seconds")?)
        }
        _ => bail!("{USAGE}"),
    }
}
