//! Short ways to read a text in a test.

use bcf_scenario::import::{Options, Reading, Refusal};
use bcf_scenario::table::numbers;

#[track_caller]
pub fn reading_with(text: &str, options: &Options) -> Reading {
    match bcf_reader::read(text.as_bytes(), options) {
        Ok(reading) => reading,
        Err(refusal) => panic!("{text}\n{}", refusal.error),
    }
}

#[track_caller]
pub fn reading(text: &str) -> Reading {
    reading_with(text, &Options::default())
}

/// The numbers of the rows that are ticked.
#[track_caller]
pub fn rows_in_use(text: &str) -> Vec<Vec<f64>> {
    let table = reading(text).table;
    let in_use = (0..table.rows.len()).filter(|index| !table.left_out.contains(index));
    in_use.map(|index| numbers(&table.rows[index])).collect()
}

#[track_caller]
pub fn assert_noted(text: &str, words: &str) {
    let notes = reading(text).notes.join("\n");
    assert!(notes.contains(words), "{text}\n{notes}");
}

/// The refusal of a text, whose message starts with `place` and contains `cause`.
#[track_caller]
pub fn refusal(text: &str, place: &str, cause: &str) -> Refusal {
    match bcf_reader::read(text.as_bytes(), &Options::default()) {
        Ok(reading) => panic!("{text}\nwas read as\n{}", reading.table.csv()),
        Err(refusal) => {
            let message = &refusal.error.0;
            assert!(message.starts_with(place) && message.contains(cause), "{text}\n{message}");
            refusal
        }
    }
}
