//! Reads a scan and prints what was found, or why it was refused.
//!
//! `cargo run -p bcf-scans --example read-scan -- FILE [channel=NAME] [width=METRES] [height=METRES] [unit=UNIT] [gsf=OUTPUT]`

use std::error::Error;
use std::process::ExitCode;

use bcf_scans::Scan;
use bcf_scans::read::{self, ChannelChoice, Options};

const USAGE: &str =
    "Usage: read-scan FILE [channel=NAME] [width=METRES] [height=METRES] [unit=UNIT] [gsf=OUTPUT]";

fn main() -> ExitCode {
    match run() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("{error}");
            ExitCode::FAILURE
        }
    }
}

fn run() -> Result<(), Box<dyn Error>> {
    let mut arguments = std::env::args().skip(1);
    let path = arguments.next().ok_or(USAGE)?;
    let mut options = Options::default();
    let mut output = None;
    for argument in arguments {
        match argument.split_once('=') {
            Some(("channel", name)) => options.channel = Some(ChannelChoice::Name(name.into())),
            Some(("width", metres)) => options.width = Some(metres.parse()?),
            Some(("height", metres)) => options.height = Some(metres.parse()?),
            Some(("unit", unit)) => options.unit = Some(unit.into()),
            Some(("gsf", path)) => output = Some(path.to_owned()),
            _ => return Err(USAGE.into()),
        }
    }
    let opened = read::read(&std::fs::read(path)?, &options)?;
    let Scan { nx, ny, width, height, z } = &opened.scan;
    let measured = || z.iter().filter(|z| !z.is_nan());
    let count = measured().count() as f64;
    let mean = measured().sum::<f64>() / count;
    let rms = (measured().map(|z| (z - mean).powi(2)).sum::<f64>() / count).sqrt();
    println!("format: {}", opened.format);
    println!("channel: {}, of {}", opened.channel, opened.channels.join(", "));
    println!("size: {nx} × {ny} pixels, {width:.6e} × {height:.6e} m");
    println!("heights: mean {mean:.6e} m, rms {rms:.6e} m");
    println!("corners: {:.6e} {:.6e} / {:.6e} {:.6e} m", z[0], z[nx - 1], z[z.len() - nx], z[z.len() - 1]);
    for note in &opened.notes {
        println!("note: {note}");
    }
    if let Some(path) = output {
        std::fs::write(path, read::write_gsf(&opened.scan, &opened.channel))?;
    }
    Ok(())
}
