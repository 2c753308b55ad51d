//! The columns that are left. One that varies may mark different conditions, which only the user knows.

use std::collections::BTreeSet;

use bcf_scenario::import::AS_CONDITION;
use bcf_scenario::quoted;
use bcf_scenario::table::{Ignored, Kind};
use bcf_scenario::units::is_listed;

use super::Doubts;
use crate::body::Block;
use crate::column::Column;
use crate::dates::Date;
use crate::headings;
use crate::names::{self, CLOCK};
use crate::study_names::{self, TEMPERATURE};

/// A heading with one of these words is that of a remark, a date or a reference.
const REFERENCES: &str = "note notes comment comments remark remarks description bemerkung kommentar commentaire file \
    filename image operator user date day datum epoch timestamp unit units id";
const COUNTERS: &str = "no nr n num number index idx row point scan frame";
/// The most columns that are listed, and the most that are asked about.
const MOST_LISTED: usize = 100;
const MOST_ASKED: usize = 12;
/// A column with more values than this is something that was recorded, and not something that was set.
const MOST_CONDITIONS: usize = 30;
/// The characters that are kept of a heading, and the values that a question quotes.
const LONGEST_HEADING: usize = 100;
const QUOTED_VALUES: usize = 3;

/// The unused columns that have one heading, under all headers.
struct Unused {
    heading: String,
    /// Its different cells, in order, as far as they matter.
    values: Vec<String>,
    may_be_condition: bool,
}

fn heading(block: &Block, index: usize) -> String {
    match block.header.heading(index) {
        "" => format!("column {}", index + 1),
        heading => heading.chars().take(LONGEST_HEADING).collect(),
    }
}

fn may_be_condition(block: &Block, index: usize, doubts: &Doubts) -> bool {
    let (header, heading) = (&block.header, block.header.heading(index).to_lowercase());
    // Where no heading was understood, the user has chosen the meaning of every column.
    if header.is_by_hand && headings::find(&header.headings).is_empty() {
        return false;
    }
    let is_reference = heading.split(|c: char| !c.is_alphanumeric()).any(|word| is_listed(REFERENCES, word))
        || is_listed(COUNTERS, &names::word(&heading))
        || !heading.contains(char::is_alphanumeric);
    let is_known = |name: &str| match name {
        TEMPERATURE => header.any_column(TEMPERATURE).is_some(),
        // Labels that count the rows, or that another column has replaced, may still group them.
        "wafer" => block.filled(index).collect::<BTreeSet<_>>().len() == block.rows.len(),
        "t" | CLOCK => true,
        _ => names::is_error(name) || study_names::is_share(name),
    };
    let is_understood = header.found.iter().any(|found| found.index == index && is_known(found.name));
    let is_date = |cell: &str| cell.matches(':').count() > 1 || Date::parse(cell).is_some_and(Date::has_year);
    // In a time series, what changes from each row to the next is a reading of an instrument.
    let changes = block.cells(index).zip(block.cells(index).skip(1)).filter(|pair| pair.0 != pair.1).count();
    let is_reading = matches!(header.kind, Kind::Traces | Kind::Log) && 2 * changes > block.rows.len();
    let is_pending = doubts.pending.iter().any(|pending| pending.0 == index);
    let is_counter = block.counts_rows(index) && (index == 0 || block.rows.len() > 3);
    !(is_reference
        || is_understood
        || is_reading
        || is_pending
        || is_counter
        || block.filled(index).all(is_date))
}

fn gather(blocks: &[Block], doubts: &Doubts) -> Vec<Unused> {
    let mut all: Vec<Unused> = Vec::new();
    for block in blocks {
        for index in block.header.ignored().take(MOST_LISTED) {
            let (heading, filled) =
                (heading(block, index), block.cells(index).filter(|cell| !cell.is_empty()).count());
            let known = all.iter().position(|unused| unused.heading == heading);
            if known.is_none()
                && (all.len() == MOST_LISTED || (filled == 0 && block.header.heading(index).is_empty()))
            {
                continue;
            }
            all.extend(known.is_none().then(|| Unused {
                heading,
                values: Vec::new(),
                may_be_condition: false,
            }));
            let place = known.unwrap_or(all.len() - 1);
            let unused = &mut all[place];
            unused.may_be_condition |= may_be_condition(block, index, doubts);
            // A value in the first row alone holds for all.
            let is_written_once = filled == 1 && !block.rows[0].record.cell(index).is_empty();
            for cell in block.cells(index).take(if is_written_once { 1 } else { usize::MAX }) {
                if unused.values.len() <= MOST_CONDITIONS && !unused.values.iter().any(|value| value == cell)
                {
                    unused.values.push(cell.into());
                }
            }
        }
    }
    all
}

/// Whether the user says that a column marks conditions.
fn ask(unused: &Unused, doubts: &mut Doubts) -> bool {
    let shown = |value: &String| if value.is_empty() { "empty".into() } else { quoted(value) };
    let values: Vec<String> = unused.values.iter().take(QUOTED_VALUES).map(shown).collect();
    let (title, more) =
        (quoted(&unused.heading), if unused.values.len() > QUOTED_VALUES { ", …" } else { "" });
    let text =
        format!("{title} varies ({}{more}). Does it mark different growth conditions?", values.join(", "));
    let answers = [(AS_CONDITION, "Yes, they are conditions"), ("unused", "No, ignore it")];
    let answer = doubts.ask(&format!("use of {}", unused.heading), text, &answers);
    if answer.is_none() {
        doubts.assume(format!(
            "{title} varies and is not used. If it marks different conditions, head it “Condition”."
        ));
    }
    answer == Some(AS_CONDITION)
}

/// Lists them, but for those that the user has made conditions.
pub(super) fn list(blocks: &mut [Block], doubts: &mut Doubts) -> Vec<Ignored> {
    let (mut ignored, mut asked) = (Vec::new(), 0);
    for unused in gather(blocks, doubts) {
        let is_asked = unused.may_be_condition
            && (2..=MOST_CONDITIONS).contains(&unused.values.len())
            && asked < MOST_ASKED;
        asked += usize::from(is_asked);
        if !(is_asked && ask(&unused, doubts)) {
            ignored.push(Ignored { heading: unused.heading, varies: unused.values.len() > 1 });
            continue;
        }
        for block in blocks.iter_mut() {
            let index = block.header.ignored().find(|&index| heading(block, index) == unused.heading);
            block
                .header
                .optional
                .extend(index.map(|index| Column::new("condition", index, block.header.kind)));
        }
    }
    for block in blocks {
        block.header.optional.sort_by_key(|column| column.index);
    }
    ignored
}
