//! Files from real instruments, which belong to others and are not in the repository.

use std::path::PathBuf;

use bcf_scans::read::{Options, read};
use serde_json::Value;

/// Reads the folder that `TERRACE_LAB_SCANS` names. `docs/scan-formats.md` describes its `expected.json`.
#[test]
fn real_files_match_their_expected_values() {
    let Some(folder) = std::env::var_os("TERRACE_LAB_SCANS").map(PathBuf::from) else {
        eprintln!("This test is skipped, since TERRACE_LAB_SCANS is not set.");
        return;
    };
    let expected: Value =
        serde_json::from_slice(&std::fs::read(folder.join("expected.json")).unwrap()).unwrap();
    let files = expected["files"].as_object().unwrap();
    assert!(!files.is_empty());
    for (name, expected) in files {
        check(name, &std::fs::read(folder.join(name)).unwrap(), expected);
    }
}

fn check(name: &str, file: &[u8], expected: &Value) {
    let mut result = read(file, &Options::default());
    if let (Err(error), true) = (&result, expected["optional"] == true) {
        let format = expected["format"].as_str().unwrap();
        assert!(error.message.contains(format) && error.message.contains("gsf"), "{name}: {error}");
        return;
    }
    if expected["width"].is_null() {
        assert!(result.is_err_and(|error| error.needs.is_some()), "{name} should ask for its size");
        result = read(file, &Options { width: Some(1e-6), unit: Some("m".into()), ..Options::default() });
    }
    let opened = result.unwrap_or_else(|error| panic!("{name}: {error}"));
    let scan = &opened.scan;
    assert!(
        expected["nx"] == scan.nx && expected["ny"] == scan.ny,
        "{name}: {} × {} pixels",
        scan.nx,
        scan.ny
    );
    assert!(expected["channel"].as_str().is_none_or(|channel| channel.contains(&opened.channel)), "{name}");

    let compare = |pointer: &str, found: f64, scale: f64| {
        if let Some(wanted) = expected.pointer(pointer).unwrap().as_f64() {
            assert!((found - wanted).abs() <= 1e-6 * scale, "{name}{pointer}: {found:e} is not {wanted:e}");
        }
    };
    let count = scan.z.len() as f64;
    let mean = scan.z.iter().sum::<f64>() / count;
    let rms = (scan.z.iter().map(|z| (z - mean).powi(2)).sum::<f64>() / count).sqrt();
    compare("/width", scan.width, scan.width);
    compare("/height", scan.height, scan.height);
    compare("/mean", mean, rms);
    compare("/rms", rms, rms);
    compare("/corners/top_left", scan.z[0], rms);
    compare("/corners/top_right", scan.z[scan.nx - 1], rms);
    compare("/corners/bottom_left", scan.z[scan.z.len() - scan.nx], rms);
    compare("/corners/bottom_right", scan.z[scan.z.len() - 1], rms);
}
