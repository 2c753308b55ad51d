//! `split-wasm INPUT FOLDER` cuts the page's wasm at the functions that `in_part!` marks (`web/src/parts.rs`). It writes
//! `first.wasm`, a file for each part, one such as `fit-more.wasm` for what each two parts share, and `common.wasm` for
//! what all share.
//!
//! This is a program of its own so that xtask, which every command compiles first, stays small.

use std::fs;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::PathBuf;

use anyhow::{Result, anyhow, bail, ensure};
use regex::bytes::{Captures, Regex};
use wasm_split_cli_support::{Options, transform};

const PARTS: [&str; 3] = ["fit", "more", "scan"];
const EMPTY_MODULE: &[u8] = b"\0asm\x01\0\0\0";

/// The splitter joins an import and an export whose names have the same 32 hexadecimal digits. A declarative macro cannot
/// make those up, so it writes zeros and then the path of the function. This puts a hash of that path in their place,
/// which leaves every length and offset in the file as it is.
fn number_split_points(wasm: &[u8]) -> Result<Vec<u8>> {
    let placeholder = Regex::new("(?<kind>00_import_|00_export_)0{32}(?<path>_[a-z0-9_:]+;)")?;
    let numbered = placeholder.replace_all(wasm, |found: &Captures| {
        let mut hasher = DefaultHasher::new();
        found["path"].hash(&mut hasher);
        [&found["kind"], format!("{:032x}", hasher.finish()).as_bytes(), &found["path"]].concat()
    });
    Ok(numbered.into_owned())
}

fn main() -> Result<()> {
    let paths: Vec<PathBuf> = std::env::args_os().skip(1).map(PathBuf::from).collect();
    let [input, folder] = &paths[..] else { bail!("usage: split-wasm INPUT FOLDER") };
    let (whole, first) = (number_split_points(&fs::read(input)?)?, folder.join("first.wasm"));
    let mut options = Options::new(&whole);
    (options.output_dir, options.main_out_path) = (folder, &first);
    let split = transform(options).map_err(|error| anyhow!("could not split the wasm: {error:#}"))?;
    ensure!(split.prefetch_map.len() == PARTS.len(), "the wasm should have the parts {PARTS:?}");
    // The page asks for each of these, whether or not its parts have anything in common.
    for name in ["fit-more", "fit-scan", "more-scan", "common"] {
        fs::write(folder.join(format!("{name}.wasm")), EMPTY_MODULE)?;
    }
    for file in &split.split_modules {
        let stem = file.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        let needs_it = |part: &&str| split.prefetch_map.get(*part).is_some_and(|files| files.contains(&stem));
        let users: Vec<&str> = PARTS.into_iter().filter(needs_it).collect();
        ensure!(!users.is_empty(), "no part needs {stem}");
        let name = if users == PARTS { "common".into() } else { users.join("-") };
        fs::rename(file, folder.join(format!("{name}.wasm")))?;
    }
    Ok(())
}
