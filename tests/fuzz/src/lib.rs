//! What must hold for any input to each parser: no panic, and what is accepted can be written and read back.

mod scans;
#[cfg(test)]
mod states;

use bcf_analysis::Kept;
use bcf_scenario::import::{Options, Reading};
use bcf_scenario::{Key, State, Value, link, number, project};

/// Panics if `parser` mishandles `input`.
pub fn check(parser: &str, input: &[u8]) {
    let text = String::from_utf8_lossy(input);
    match parser {
        "number" => {
            if let Ok(value) = number::parse(&text) {
                assert_eq!(number::parse(&number::exact(value)), Ok(value));
            }
            let units = State::default().units();
            for kept in Key::ALL.iter().map(|key| key.spec().unit) {
                assert!(!units.read(&text, kept).is_ok_and(f64::is_nan));
            }
        }
        "link" => round_trip(&link::read(&text).0),
        "table" => match bcf_reader::read(input, &Options::default()) {
            Ok(Reading { mut table, .. }) => {
                table.converted = None;
                table.ignored.clear();
                let again = bcf_reader::read(table.csv().as_bytes(), &Options::default());
                assert_eq!(again.map(|again| again.table), Ok(table));
            }
            Err(refusal) => assert!(refusal.error.0.starts_with("line "), "{}", refusal.error),
        },
        "project" => {
            if let Some((state, _)) =
                serde_json::from_str(&text).ok().and_then(|file| project::read(&file).ok())
            {
                round_trip(&state);
            }
        }
        "report" => {
            if let Some(kept) = serde_json::from_str(&text).ok().and_then(|report| Kept::open(report).ok()) {
                assert!(kept.report.text(&kept.job).contains("χ²"));
                let again = serde_json::to_string(&kept.saved()).unwrap();
                assert!(
                    Kept::open(serde_json::from_str(&again).unwrap()).is_ok_and(|again| again.repeats(&kept))
                );
            }
        }
        "scan" => scans::check(input),
        _ => panic!("there is no parser {parser}"),
    }
}

/// Panics unless `state` comes back whole from its link and from its project file.
pub fn round_trip(state: &State) {
    assert_eq!(link::read(&link::write(state)), (state.clone(), Vec::new()));
    let file: Value = serde_json::from_str(&serde_json::to_string(&project::write(state)).unwrap()).unwrap();
    assert_eq!(project::read(&file), Ok((state.clone(), Vec::new())));
}

#[test]
fn kept_inputs_pass() {
    for parser in ["number", "link", "table", "project", "report", "scan"] {
        let files: Vec<_> = std::fs::read_dir(format!("../data/parsers/{parser}")).unwrap().collect();
        assert!(!files.is_empty());
        for file in files {
            check(parser, &std::fs::read(file.unwrap().path()).unwrap());
        }
    }
}
