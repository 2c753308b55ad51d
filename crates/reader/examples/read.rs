//! Prints a data file as Terrace Lab understands it: `cargo run -p bcf-reader --example read FILE`.

use std::process::ExitCode;

fn main() -> ExitCode {
    let path = std::env::args().nth(1).unwrap_or_default();
    let bytes = std::fs::read(&path).map_err(|error| error.to_string());
    match bytes
        .and_then(|bytes| bcf_reader::read(&bytes, &Default::default()).map_err(|refusal| refusal.error.0))
    {
        Ok(reading) => {
            eprintln!("{}", reading.notes.join("\n"));
            print!("{}", reading.table.csv());
            ExitCode::SUCCESS
        }
        Err(message) => {
            eprintln!("{path}: {message}");
            ExitCode::FAILURE
        }
    }
}
