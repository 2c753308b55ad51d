//! Short ways to read a text in a test.

use bcf_scenario::import::{Options, Reading, Refusal};
use bcf_scenario::table::{Table, numbers};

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

/// From the options of `readTable`.
pub fn options(json: &str) -> Options {
    Options::from_value(&serde_json::from_str(json).unwrap()).unwrap()
}

/// The keys of the queries about a text.
pub fn queries(text: &str) -> Vec<String> {
    let sheet = bcf_reader::open(text.as_bytes(), &Options::default()).unwrap().remove(0);
    sheet.queries.into_iter().map(|query| query.key).collect()
}

/// The table of a text once a query has this answer.
#[track_caller]
pub fn answering(text: &str, key: &str, answer: &str) -> Table {
    let answers = [(key, answer.to_owned())].into_iter().collect();
    reading_with(text, &Options { answers, ..Options::default() }).table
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
