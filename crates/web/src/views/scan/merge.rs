//! Puts the rows from scans into the data. They have one table there, which each later addition brings up to date.

use bcf_scenario::table::{Conversion, DataSet, Details, Kind, Table};
use bcf_scenario::variation::Variation;
use bcf_scenario::{Result, State, quoted, refuse};
use bcf_solver::fit::Measurement;

use super::record::Record;
use super::rows::{Row, Rows};

const OWN_TABLE: &str = "AFM scans";
const EXAMPLE_TABLE: &str = "Synthetic example scan";

fn table_name(rows: &Rows) -> &'static str {
    if rows.is_synthetic { EXAMPLE_TABLE } else { OWN_TABLE }
}

/// The table that an earlier addition made, if the data still have it.
pub fn earlier_table<'a>(rows: &Rows, state: &'a State) -> Option<&'a Table> {
    state.data.tables().iter().find(|table| table.name == table_name(rows) && table.kind == Kind::Steady)
}

/// The other tables of the data. The row of the example never stays beside those of real scans.
pub fn other_tables<'a>(rows: &Rows, state: &'a State) -> Vec<&'a Table> {
    let earlier = earlier_table(rows, state);
    let is_other =
        |table: &&Table| table.name != EXAMPLE_TABLE && earlier.is_none_or(|own| !std::ptr::eq(own, *table));
    state.data.tables().iter().filter(is_other).collect()
}

/// Whether a table is one of the paper's or of the worked examples, and not the user's.
pub fn is_built_in(table: &Table) -> bool {
    table.rows == table.kind.template().rows
        || ["aln-synthetic.xlsx", "aln-afm-synthetic.csv"].iter().any(|name| table.name.starts_with(name))
}

fn is_same_measurement(one: &Measurement, other: &Measurement) -> bool {
    one.width.is_some() && (one.value, one.sigma, one.width) == (other.value, other.sigma, other.width)
}

fn measurement(row: &Row) -> Result<Measurement> {
    let numbers = [row.rate, row.share.value, row.share.sigma, row.w.value];
    Kind::Steady.row(&numbers).map_err(|error| error.at(&format!("wafer {}", quoted(&row.wafer))))
}

/// The earlier row that a new one takes the place of, among those of its wafer or of the wafer that its scans had then. It
/// is the one with its rate, or else the only one, unless that came from other scans.
fn predecessor(row: &Row, new: &Measurement, earlier: &Table, records: &[&Record]) -> Option<usize> {
    let (own, others): (Vec<&Record>, Vec<&Record>) =
        records.iter().partition(|record| row.scans.contains(&record.id));
    for wafer in [&row.wafer].into_iter().chain(own.iter().filter_map(|record| record.added_as.as_ref())) {
        let found: Vec<usize> =
            (0..earlier.rows.len()).filter(|&index| earlier.details(index).wafer == *wafer).collect();
        if let Some(&index) = found.iter().find(|&&index| earlier.rows[index].observable == new.observable) {
            return Some(index);
        }
        let is_of_others =
            others.iter().any(|record| !record.left_out && record.added_as.as_ref() == Some(wafer));
        if found.len() == 1 && !is_of_others {
            return Some(found[0]);
        }
    }
    None
}

/// The table of the scans, and how many of its rows are from wafers that the list no longer has.
///
/// The rows of a wafer in the list replace all its earlier ones, so that no scan counts twice and they agree on w. What was
/// added to those in Fit, such as a condition, is carried over.
pub fn table(rows: &Rows, records: &[&Record], state: &State) -> Result<(Table, usize)> {
    let mut table = Table::new(table_name(rows), Kind::Steady, Vec::new());
    let earlier = earlier_table(rows, state).cloned().unwrap_or_else(|| table.clone());
    let new: Vec<Measurement> = rows.rows.iter().map(measurement).collect::<Result<_>>()?;
    let mut push = |row: Measurement, details: Details, from: Option<usize>| {
        if from.is_some_and(|index| earlier.left_out.contains(&index)) {
            table.left_out.insert(table.rows.len());
        }
        table.push(row, details)
    };

    let mut kept = 0;
    for (index, old) in earlier.rows.iter().enumerate() {
        let wafer = &earlier.details(index).wafer;
        let is_replaced = rows.rows.iter().any(|row| row.wafer == *wafer)
            || records.iter().any(|record| {
                record.added_as.as_ref() == Some(wafer) && record.is_example() == rows.is_synthetic
            })
            || new.iter().any(|new| is_same_measurement(new, old));
        if !is_replaced {
            push(*old, earlier.details(index).clone(), Some(index))?;
            kept += 1;
        }
    }
    for (row, new) in rows.rows.iter().zip(&new) {
        let from = predecessor(row, new, &earlier, records);
        let carried = from.map(|index| earlier.details(index).clone()).unwrap_or_default();
        let details = Details {
            wafer: row.wafer.clone(),
            width_error: Some(row.w.sigma),
            is_wider: row.is_wider,
            ..carried
        };
        push(*new, details, from)?;
    }

    let plain = Conversion { height: state.cell().height, rates: false, widths: false, grown: false };
    let before = earlier.converted.unwrap_or(plain);
    let rates = rows.are_thicknesses && (kept == 0 || before.rates);
    table.converted =
        Some(Conversion { rates, grown: before.grown, ..plain }).filter(|converted| *converted != plain);
    Ok((table, kept))
}

/// Gives `state` the table of the scans, beside its other tables or in their place.
pub fn add(rows: &Rows, records: &[&Record], keeps_others: bool, state: &mut State) -> Result<()> {
    let (table, _) = table(rows, records, state)?;
    let mut tables: Vec<Table> =
        other_tables(rows, state).into_iter().filter(|_| keeps_others).cloned().collect();
    if let Some(own) = tables.iter().find(|other| rows.is_synthetic && !is_built_in(other)) {
        refuse!("the synthetic example is not added to data of your own, such as {}", quoted(&own.name));
    }
    let is_repeated = |old: &Measurement| table.rows.iter().any(|new| is_same_measurement(new, old));
    if let Some(other) = tables.iter().find(|other| other.rows.iter().any(is_repeated)) {
        refuse!(
            "{} has some of these rows already, which would count twice. Remove that table in Fit",
            quoted(&other.name)
        );
    }
    let is_fresh = tables.is_empty() && earlier_table(rows, state).is_none();
    tables.push(table);
    state.data = DataSet::new(tables)?;
    if is_fresh {
        // These were chosen for the old data.
        state.axes.clear();
        state.variation = Variation::default();
        state.set_pooled(false)?;
        state.frame_width()?;
    }
    // Another table may give one of the wafers a width that contradicts this one.
    state.study_data().map(drop)
}

#[cfg(test)]
mod tests {
    use bcf_scenario::sample::CRYSTALS;
    use bcf_worker::scan::EXAMPLE;

    use super::super::record::tests::measured;
    use super::*;

    /// As the button does it.
    fn press(records: &mut [Record], keeps_others: bool, state: &mut State) -> Result<()> {
        let all: Vec<_> = records.iter().collect();
        add(&Rows::new(&all, &state.units()), &all, keeps_others, state)?;
        records
            .iter_mut()
            .for_each(|record| record.added_as = (!record.left_out).then(|| record.wafer_label()));
        Ok(())
    }

    fn wafers(state: &State) -> Vec<&str> {
        state.data.rows().map(|row| state.data.details(&row).wafer.as_str()).collect()
    }

    fn edit(state: &mut State, change: impl FnOnce(&mut Vec<Table>)) {
        let mut tables = state.data.tables().to_vec();
        change(&mut tables);
        state.data = DataSet::new(tables).unwrap();
    }

    fn two() -> [Record; 2] {
        [measured("a", "W1", "0.01 um/h", 120.0, 0.7), measured("b", "W2", "0", 80.0, 0.55)]
    }

    #[test]
    fn a_second_press_changes_nothing_and_the_gan_rows_stay_only_on_request() {
        let (mut state, mut records) = (State::default(), two());
        assert!(state.data.tables().iter().all(is_built_in));
        press(&mut records, false, &mut state).unwrap();
        let once = state.clone();
        press(&mut records, true, &mut state).unwrap();
        assert!(state == once && wafers(&state) == ["W1", "W2"] && !is_built_in(&state.data.tables()[0]));
        let mut both = State::default();
        press(&mut two(), true, &mut both).unwrap();
        assert_eq!(both.data.used().len(), 12);
    }

    #[test]
    fn a_renamed_or_unticked_scan_takes_its_row_with_it_and_a_removed_one_leaves_it() {
        let (mut state, mut records) = (State::default(), two());
        press(&mut records, false, &mut state).unwrap();
        records[0] =
            Record { added_as: records[0].added_as.clone(), ..measured("a", "W9", "0", 121.0, 0.71) };
        records[1].left_out = true;
        press(&mut records, true, &mut state).unwrap();
        assert_eq!(wafers(&state), ["W9"]);
        press(&mut [measured("c", "W3", "0", 60.0, 0.6)], true, &mut state).unwrap();
        assert_eq!(wafers(&state), ["W9", "W3"]);
        // The same file comes back under another label.
        press(&mut [measured("c", "W4", "0", 60.0, 0.6)], true, &mut state).unwrap();
        assert_eq!(wafers(&state), ["W9", "W4"]);
    }

    #[test]
    fn what_was_added_in_fit_stays_with_its_row() {
        let (mut state, mut records) = (State::default(), Vec::from(two()));
        press(&mut records, false, &mut state).unwrap();
        edit(&mut state, |tables| {
            let details = Details { grown: Some(600.0), ..tables[0].details(0).clone() };
            tables[0].set_details(0, details).unwrap();
            tables[0].toggle(1);
        });
        records[0].rate = "0.02 um/h".into();
        press(&mut records, true, &mut state).unwrap();
        records.push(measured("c", "W1", "0", 120.0, 0.56));
        press(&mut records, true, &mut state).unwrap();
        let table = &state.data.tables()[0];
        assert_eq!(wafers(&state), ["W1", "W1", "W2"]);
        assert_eq!([0, 1, 2].map(|row| table.details(row).grown), [Some(600.0), None, None]);
        assert_eq!(Vec::from_iter(&table.left_out), [&2]);
    }

    #[test]
    fn rates_that_were_thicknesses_follow_the_crystal() {
        let (mut state, mut records) = (State::default(), two());
        press(&mut records, false, &mut state).unwrap();
        state.set_crystal(&CRYSTALS[1]).unwrap();
        state.data = state.data.on(state.cell()).unwrap();
        let followed = state.data.clone();
        press(&mut records, true, &mut state).unwrap();
        assert!(followed == state.data, "{followed:?}");
    }

    #[test]
    fn copies_contradictions_and_synthetic_rows_are_kept_out_of_the_users_data() {
        let example =
            || [Record { id: EXAMPLE.into(), ..measured("Synthetic example", "", "0", 100.0, 0.6) }];
        let mut state = State::default();
        press(&mut example(), false, &mut state).unwrap();
        press(&mut two(), true, &mut state).unwrap();
        assert_eq!(wafers(&state), ["W1", "W2"]);
        let refusal =
            |records: &mut [Record], state: &State| press(records, true, &mut state.clone()).unwrap_err().0;
        assert!(refusal(&mut example(), &state).contains("not added to data of your own"));
        edit(&mut state, |tables| tables[0].name = "copy.csv".into());
        assert!(refusal(&mut two(), &state).contains("count twice"));
        assert!(refusal(&mut [measured("c", "W1", "0", 60.0, 0.6)], &state).contains("different labels"));
    }
}
