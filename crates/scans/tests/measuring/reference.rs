//! Scans that this program did not make.

use std::path::{Path, PathBuf};

use bcf_scans::Scan;
use bcf_scans::measure::Cause;
use bcf_scans::read::{Options, read};
use serde_json::Value;

use crate::support::{angle_between, terraces};

fn open(path: &Path) -> Scan {
    read(&std::fs::read(path).unwrap(), &Options::default()).unwrap().scan
}

fn json(path: &Path) -> Value {
    serde_json::from_slice(&std::fs::read(path).unwrap()).unwrap()
}

#[test]
fn the_synthetic_scans_of_a_separate_program_give_their_truth() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests/data/scans");
    let truths = json(&folder.join("truth.json"));
    assert_eq!(truths.as_object().unwrap().len(), 10);
    for (name, truth) in truths.as_object().unwrap() {
        let result = terraces(&open(&folder.join(name)));
        if truth.is_null() {
            assert_eq!(result.unwrap_err().cause, Cause::NoSteps);
            continue;
        }
        let found = result.unwrap_or_else(|refusal| panic!("{name}: {refusal}"));
        let expected = |key: &str| truth[key].as_f64().unwrap();
        assert!((found.w.value / expected("w") - 1.0).abs() < 0.05, "{name}: {:?}", found.w);
        assert!((found.wider.value - expected("wider")).abs() < 0.02, "{name}: {:?}", found.wider);
        assert!(angle_between(found.downhill, expected("downhill")) < 10.0, "{name}: {}", found.downhill);
        assert!((found.step_height.value / expected("stepHeight") - 1.0).abs() < 0.05, "{name}");
        assert_eq!(truth["alternates"], found.alternates, "{name}");
        assert_eq!(found.warnings, [""; 0], "{name}");
    }
}

/// Measures the files in the folder that `TERRACE_LAB_SCANS` names, none of which may alternate. Each is also mirrored and turned
/// upside down, which changes the order in which its lines and profiles are met.
#[test]
fn real_scans_are_negative_controls() {
    let Some(folder) = std::env::var_os("TERRACE_LAB_SCANS").map(PathBuf::from) else {
        eprintln!("This test is skipped, since TERRACE_LAB_SCANS is not set.");
        return;
    };
    for (name, expected) in json(&folder.join("expected.json"))["files"].as_object().unwrap() {
        if expected["optional"] == true || expected["width"].is_null() {
            continue;
        }
        let mut scan = open(&folder.join(name));
        for turn in 0..4 {
            let result = terraces(&scan);
            eprintln!(
                "{name}: {:?}",
                result.as_ref().map(|found| (found.w, found.wider)).map_err(|r| r.cause)
            );
            match (result, expected["terrace"].as_f64()) {
                (Ok(found), Some(terrace)) => {
                    assert!((found.w.value / 2.0 / terrace - 1.0).abs() < 0.15, "{name}: {:?}", found.w);
                    assert!(!found.alternates, "{name}");
                }
                (Ok(found), None) => panic!("{name} has no staircase, but gave {:?}", found.w),
                (Err(refusal), terrace) => {
                    assert!(terrace.is_none() || expected["mayRefuse"] == true, "{name}: {refusal}");
                }
            }
            scan.z.chunks_mut(scan.nx).for_each(<[f64]>::reverse);
            if turn == 1 {
                scan.z.reverse();
            }
        }
    }
}
