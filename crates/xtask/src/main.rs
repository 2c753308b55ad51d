//! `cargo xtask serve | build | test | bench | fuzz`. Each installs what it needs.

mod bench;
mod compact;
mod debian;
mod fuzz;
mod install;
mod package;
mod parts;
mod preview;
mod programs;
mod serve;
mod shell;
mod site;
mod test;
mod tools;

use std::process::ExitCode;

use anyhow::{Context, Result, bail};

use crate::test::Tier;

const USAGE: &str = "usage: cargo xtask COMMAND

  serve [PORT]            serve the page on this machine (default port 8080), and reload it after each edit
  serve --release [PORT]  build the whole site as it is published, and serve that
  build                   write the site to dist/
  test                    format, lints, the Rust tests, and the Node and browser tests of a release
  test --quick            format, lints, the Rust tests, and one browser test of the page that `serve` gives
  test --full             all of those, and the long studies
  test [--full] NAME      only the tests that have NAME in their own name or in that of their file
  bench                   time the wasm and the page, beside SciPy, dynesty and the first release
  fuzz [SECONDS]          fuzz each parser (default 120 s each)";

fn main() -> ExitCode {
    run().inspect_err(|error| eprintln!("\n{error:#}")).map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}

fn run() -> Result<()> {
    std::env::set_current_dir(shell::root())?;
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let (flags, words): (Vec<&str>, Vec<&str>) =
        arguments.iter().map(String::as_str).partition(|word| word.starts_with('-'));
    let port = |words: &[&str]| {
        words.first().map(|port| port.parse().context("the port must be a number up to 65535")).transpose()
    };
    match (&words[..], &flags[..]) {
        (_, ["--help" | "-h"]) | (["help"], []) => println!("{USAGE}"),
        (["serve", rest @ ..], []) if rest.len() < 2 => serve::run(port(rest)?)?,
        (["serve", rest @ ..], ["--release"]) if rest.len() < 2 => preview::run(port(rest)?)?,
        (["build"], []) => site::build(&tools::Wasm::prepare()?)?,
        (["test", name @ ..], []) => test::run(Tier::Default, &name.join(" "))?,
        (["test", name @ ..], ["--quick"]) => test::run(Tier::Quick, &name.join(" "))?,
        (["test", name @ ..], ["--full"]) => test::run(Tier::Full, &name.join(" "))?,
        (["bench"], []) => bench::run()?,
        (["fuzz"], []) => fuzz::run(120)?,
        (["fuzz", seconds], []) => {
            fuzz::run(seconds.parse().context("the time must be a whole number of seconds")?)?
        }
        // These two are run by `serve` and by npm, not by hand.
        (["announce", number], []) => serve::announce(number.parse()?)?,
        (["prepare-package"], []) => package::prepare_checkout()?,
        _ => bail!("{USAGE}"),
    }
    Ok(())
}
