//! From the results of scans to rows for Fit: one for each wafer and growth rate.

use bcf_scans::combine::{Combined, ScanResult, combine};
use bcf_scans::measure::{Estimate, Terraces};
use bcf_scenario::number::{self, rounded};
use bcf_scenario::units::{self, RATE, Unit, Units};
use bcf_scenario::{Key, Result, quoted};

use super::record::Record;

#[derive(Clone, Debug, PartialEq)]
pub struct Row {
    pub wafer: String,
    /// In ML/s.
    pub rate: f64,
    /// The same as the user typed it.
    pub rate_text: String,
    /// That of its wafer, from all of its scans.
    pub w: Estimate,
    /// The wider share, or else f.
    pub share: Estimate,
    pub is_wider: bool,
    /// The ids of its scans.
    pub scans: Vec<String>,
}

/// The rows that some scans make.
#[derive(Default)]
pub struct Rows {
    pub rows: Vec<Row>,
    /// Whether they are of the synthetic example.
    pub is_synthetic: bool,
    /// Whether every rate but 0 was given as a thickness over time.
    pub are_thicknesses: bool,
    /// Sentences on what was done with the scans.
    pub notes: Vec<String>,
    /// Sentences on what has to be put right before any row is added.
    pub problems: Vec<String>,
}

/// A growth rate as it was typed, in ML/s.
pub fn read_rate(text: &str, units: &Units) -> Result<f64> {
    Key::Growth.check(units.read(text, RATE)?)
}

fn is_thickness(text: &str) -> bool {
    let parts = units::split(text, &number::parse, &|unit| Unit::parse(unit, RATE), RATE);
    parts.is_ok_and(|(_, unit)| unit.is_some_and(Unit::is_thickness))
}

/// The rate of a scan as text. Without one of its own, it has that of the other scans of its wafer, if they agree.
pub fn rate_text<'a>(record: &'a Record, all: &[&'a Record]) -> &'a str {
    if !record.rate.is_empty() || record.wafer.is_empty() {
        return &record.rate;
    }
    let mut rates = all.iter().filter(|other| other.wafer == record.wafer && !other.rate.is_empty());
    let first = rates.next().map_or("", |other| &other.rate);
    if rates.all(|other| other.rate == first) { first } else { "" }
}

/// The first few names, for a sentence.
fn names(records: &[&Record]) -> String {
    const MOST: usize = 4;
    let shown: Vec<String> = records.iter().take(MOST).map(|record| quoted(&record.name)).collect();
    match records.len().saturating_sub(MOST) {
        0 => shown.join(", "),
        rest => format!("{} and {rest} more", shown.join(", ")),
    }
}

/// A scan that goes into a row.
#[derive(Clone, Copy)]
struct Used<'a> {
    record: &'a Record,
    terraces: &'a Terraces,
    rate: f64,
    rate_text: &'a str,
}

/// The groups of scans that are alike, in the order in which they were first met.
fn grouped<'a>(scans: &[Used<'a>], are_alike: impl Fn(&Used, &Used) -> bool) -> Vec<Vec<Used<'a>>> {
    let mut groups: Vec<Vec<Used>> = Vec::new();
    for &scan in scans {
        match groups.iter_mut().find(|group| are_alike(&group[0], &scan)) {
            Some(group) => group.push(scan),
            None => groups.push(vec![scan]),
        }
    }
    groups
}

/// With the digits that a table needs.
fn shortened(Estimate { value, sigma }: Estimate) -> Estimate {
    Estimate { value: rounded(value, 5), sigma: rounded(sigma, 3) }
}

impl Rows {
    pub fn new(records: &[&Record], units: &Units) -> Self {
        let mut rows = Self { are_thicknesses: true, ..Self::default() };
        let used = rows.choose(records, units);
        for wafer in grouped(&used, |one, other| one.record.wafer_label() == other.record.wafer_label()) {
            rows.add_wafer(&wafer);
        }
        rows
    }

    /// The scans that can be used. It says why any other that is ticked cannot.
    fn choose<'a>(&mut self, records: &[&'a Record], units: &Units) -> Vec<Used<'a>> {
        let ticked = || records.iter().copied().filter(|record| !record.left_out);
        let has_own = ticked().any(|record| !record.is_example() && record.terraces().is_some());
        let (mut used, mut unmeasured, mut without_rate) = (Vec::new(), Vec::new(), Vec::new());
        for record in ticked() {
            let text = rate_text(record, records);
            match (record.terraces(), read_rate(text, units)) {
                (None, _) => unmeasured.push(record),
                _ if record.is_example() && has_own => {
                    self.notes.push("The synthetic example makes no row beside scans of your own.".into())
                }
                (Some(_), Err(_)) => without_rate.push(record),
                (Some(terraces), Ok(rate)) => {
                    self.is_synthetic |= record.is_example();
                    self.are_thicknesses &= rate == 0.0 || is_thickness(text);
                    used.push(Used { record, terraces, rate, rate_text: text });
                }
            }
        }
        if !unmeasured.is_empty() {
            self.notes.push(format!("A scan that was not measured makes no row: {}.", names(&unmeasured)));
        }
        if !without_rate.is_empty() {
            self.problems.push(format!(
                "The growth rate is missing for {}. Enter it, or untick the scan. For a surface that was only annealed, it is zero.",
                names(&without_rate)
            ));
        }
        used
    }

    fn note_warnings(&mut self, wafer: &str, combined: &Combined) {
        self.notes
            .extend(combined.warnings.iter().map(|warning| format!("Wafer {}: {warning}", quoted(wafer))));
    }

    /// All scans of a wafer give its w, and those of each growth rate give a share.
    fn add_wafer(&mut self, scans: &[Used]) {
        let wafer = scans[0].record.wafer_label();
        let calibration =
            scans.iter().map(|scan| scan.record.inputs.settings.calibration).fold(0.0, f64::max);
        let width = |scan: &Used| Estimate { value: scan.terraces.w.value, sigma: scan.terraces.w_scatter };
        // Each combination varies one of the two quantities, so that it warns of that one alone.
        let share = scans[0].terraces.wider;
        let widths: Vec<_> = scans.iter().map(|scan| ScanResult { w: width(scan), share }).collect();
        let Some(whole) = combine(&widths, calibration) else { return };
        self.note_warnings(&wafer, &whole);

        let is_same_rate = |one: &Used, other: &Used| (one.rate - other.rate).abs() <= 1e-9 * one.rate.abs();
        for group in grouped(scans, is_same_rate) {
            let (rate, is_wider) = (group[0].rate, !self.has_alpha(&group));
            let share =
                |scan: &Used| scan.record.fraction().filter(|_| !is_wider).unwrap_or(scan.terraces.wider);
            let shares: Vec<_> =
                group.iter().map(|scan| ScanResult { w: width(&scans[0]), share: share(scan) }).collect();
            let Some(combined) = combine(&shares, calibration) else { continue };
            self.note_warnings(&wafer, &combined);
            let (w, share) = (shortened(whole.w), shortened(combined.share));
            let scans = group.iter().map(|scan| scan.record.id.clone()).collect();
            self.rows.push(Row {
                wafer: wafer.clone(),
                rate,
                rate_text: group[0].rate_text.into(),
                w,
                share,
                is_wider,
                scans,
            });
        }
    }

    /// Whether all scans of one row name the same set α. It says so if only some do, or if they disagree.
    fn has_alpha(&mut self, group: &[Used]) -> bool {
        let named: Vec<_> = group.iter().filter_map(|scan| scan.record.named_alpha()).collect();
        let place = format!("wafer {} at {}", quoted(&group[0].record.wafer_label()), group[0].rate_text);
        if named.iter().any(|&set| set != named[0]) {
            self.problems.push(format!(
                "The scans of {place} disagree on α: one calls it the wider terrace, and another the narrower. Correct one of them."
            ));
            return false;
        }
        if (1..group.len()).contains(&named.len()) {
            self.notes.push(format!(
                "α is named in only {} of the {} scans of {place}, so its row holds the wider share and not f.",
                named.len(),
                group.len()
            ));
        }
        named.len() == group.len()
    }
}

#[cfg(test)]
mod tests {
    use bcf_figures::height_map::Set;
    use bcf_worker::scan::EXAMPLE;

    use super::super::record::Outcome;
    use super::super::record::tests::measured;
    use super::*;

    fn rows(records: &[Record]) -> Rows {
        Rows::new(&records.iter().collect::<Vec<_>>(), &Units::default())
    }

    #[test]
    fn the_scans_of_a_wafer_share_one_width_and_make_a_row_for_each_rate() {
        let found = rows(&[
            measured("a", "W1", "0.936 um/h", 119.0, 0.70),
            measured("b", "", "0", 80.0, 0.55),
            measured("c", "W1", "1 ML/s", 121.0, 0.72),
            measured("d", "W1", "0", 120.0, 0.55),
        ]);
        let summary: Vec<_> = found.rows.iter().map(|row| (&*row.wafer, row.rate, row.scans.len())).collect();
        assert_eq!(summary, [("W1", 1.0, 2), ("W1", 0.0, 1), ("b", 0.0, 1)]);
        assert_eq!(found.rows[0].w, found.rows[1].w);
        assert!((found.rows[0].w.value / 120e-9 - 1.0).abs() < 1e-3 && found.rows[0].w.sigma > 0.02 * 120e-9);
        assert!((found.rows[0].share.value - 0.71).abs() < 1e-3 && found.rows[0].is_wider);
        assert_eq!((found.notes, found.problems, found.are_thicknesses), (vec![], vec![], false));
    }

    #[test]
    fn a_missing_rate_is_that_of_the_wafer_or_a_problem() {
        let mut records =
            vec![measured("a", "W1", "0.5 um/h", 120.0, 0.7), measured("b", "W1", "", 120.0, 0.7)];
        assert_eq!((rows(&records).rows[0].scans.len(), rows(&records).are_thicknesses), (2, true));
        records.push(measured("c", "W1", "0.1 um/h", 120.0, 0.6));
        assert!(rows(&records).problems[0].contains("missing for “b”"));
        records[1].left_out = true;
        assert_eq!((rows(&records).rows.len(), rows(&records).problems), (2, vec![]));
    }

    #[test]
    fn a_row_holds_f_only_if_all_of_its_scans_agree_on_alpha() {
        let with = |alphas: [Option<Set>; 2]| {
            rows(&alphas.map(|alpha| Record { alpha, ..measured("a", "W1", "0", 120.0, 0.7) }))
        };
        let both = with([Some(Set::Narrower); 2]);
        assert_eq!((both.rows[0].share.value, both.rows[0].is_wider), (0.3, false));
        let one = with([Some(Set::Narrower), None]);
        assert_eq!((one.rows[0].share.value, one.rows[0].is_wider), (0.7, true));
        assert!(one.notes[0].contains("only 1 of the 2") && one.problems.is_empty());
        assert!(with([Some(Set::Narrower), Some(Set::Wider)]).problems[0].contains("disagree"));
    }

    #[test]
    fn refused_scans_make_no_row_and_neither_does_the_example_beside_real_ones() {
        let example = Record { id: EXAMPLE.into(), ..measured("Synthetic example", "W1", "0", 120.0, 0.7) };
        let refused = Record { outcome: Outcome::Refused("No steps.".into()), ..Record::new("b", "b") };
        let alone = rows(&[example.clone(), refused]);
        assert_eq!(
            (alone.is_synthetic, &*alone.rows[0].wafer, alone.rows.len()),
            (true, "Synthetic example", 1)
        );
        assert!(alone.notes[0].contains("not measured makes no row: “b”"));
        let mixed = rows(&[example, measured("a", "W1", "0", 80.0, 0.6)]);
        assert_eq!((mixed.is_synthetic, mixed.rows[0].w.value, mixed.rows.len()), (false, 80e-9, 1));
    }
}
