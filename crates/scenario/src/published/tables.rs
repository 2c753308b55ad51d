//! The refits laid out as the paper's Tables II, III and V, for the page and as CSV.

use bcf_solver::fit::{Form, Measurement};

use super::{Freedom, Refit, Refitted};
use crate::checks::{verdict_word, wording};
use crate::keys::plain;
use crate::number::{exact, fixed, pretty, quantity, rate_text};
use crate::presets::TABLE_TWO;
use crate::table::{DataSet, csv_text};
use crate::train::Outlook;
use crate::{Key, Observed};

/// (w/ℓ)³M₀ as Tables III and V print it, for the fits in which M₀ is not 0.
#[rustfmt::skip]
const SCALED_OFFSETS: [(&str, f64); 10] = [
    ("SD2", 1.21), ("SD3", -2.23), ("SM2", 0.47), ("SM3", -0.31), ("D2", 1.81), ("D3", -1.97),
    ("A2", 1.66), ("A3", 2.90), ("M2", 0.47), ("M3", -0.31),
];

/// One quantity of one fit.
#[derive(Clone, Debug, Default)]
pub struct Entry {
    /// What it is, with subscript markup.
    pub name: String,
    /// Its unit, if it has one.
    pub unit: &'static str,
    /// What was computed, for reading. A parameter that the data do not determine has a dagger.
    pub computed: String,
    /// What the paper prints, with its digits. Empty if it prints nothing.
    pub printed: String,
    /// Whether it is a verdict in words, which the paper has no counterpart of.
    pub is_verdict: bool,
    /// Whether that goes against the fit.
    pub is_warning: bool,
    /// The computed and the printed number, and a remark on them, for the CSV file.
    value: Option<f64>,
    printed_value: Option<f64>,
    note: String,
}

/// One fit in one table.
#[derive(Clone, Debug)]
pub struct Column {
    /// The name of its preset.
    pub fit: &'static str,
    /// What its form fixes, or for predictions nothing.
    pub form: &'static str,
    /// The columns of one table have the same quantities in the same order.
    pub entries: Vec<Entry>,
}

/// Some fits side by side.
#[derive(Clone, Debug)]
pub struct Table {
    /// Its number in the paper; empty if the paper has no such table.
    pub number: &'static str,
    /// What it holds.
    pub subject: &'static str,
    /// One for each fit.
    pub columns: Vec<Column>,
}

impl Table {
    /// Its number and its subject.
    pub fn title(&self) -> String {
        if self.is_printed() {
            format!("Table {}: {}", self.number, self.subject)
        } else {
            self.subject.into()
        }
    }

    /// Whether the paper has it.
    pub fn is_printed(&self) -> bool {
        !self.number.is_empty()
    }
}

impl Entry {
    fn new(
        name: &str,
        unit: &'static str,
        value: f64,
        printed: Option<f64>,
        text: fn(f64) -> String,
    ) -> Self {
        Self {
            name: name.into(),
            unit,
            computed: text(value),
            printed: printed.map(text).unwrap_or_default(),
            value: Some(value),
            printed_value: printed,
            ..Self::default()
        }
    }

    fn verdict(name: &str, text: String, is_warning: bool) -> Self {
        Self {
            name: name.into(),
            note: plain(&text),
            computed: text,
            is_verdict: true,
            is_warning,
            ..Self::default()
        }
    }

    /// Its name, with the unit unless the text of a verdict has that.
    pub fn heading(&self) -> String {
        if self.unit.is_empty() || self.is_verdict {
            self.name.clone()
        } else {
            format!("{} ({})", self.name, self.unit)
        }
    }
}

fn parameter(&Refitted { parameter, value, printed, freedom }: &Refitted) -> Entry {
    let spec = Key::of(parameter).spec();
    let entry = Entry::new(spec.symbol, spec.unit, value, Some(printed), |value| pretty(value, 3));
    let held = |limit: &str| Entry {
        computed: "held".into(),
        printed: format!("({limit})"),
        printed_value: None,
        note: format!("printed as ({limit}) and held at that limit"),
        ..entry.clone()
    };
    match freedom {
        Freedom::Free => entry,
        Freedom::Degenerate => {
            Entry { computed: format!("{}\u{a0}†", entry.computed), note: "not determined".into(), ..entry }
        }
        Freedom::Fixed => Entry { computed: "fixed".into(), note: "fixed by the form".into(), ..entry },
        Freedom::Small => held("small"),
        Freedom::Large => held("large"),
    }
}

fn chi2(refit: &Refit) -> Entry {
    let entry = Entry::new("χ²", "", refit.chi2, refit.preset.printed.chi2, |chi2| fixed(chi2, 1));
    let note = if refit.is_converged { "" } else { "not converged" };
    Entry {
        computed: format!("{} {note}", fixed(refit.chi2, 2)).trim_end().into(),
        note: note.into(),
        ..entry
    }
}

fn bunching(Refit { bunching, .. }: &Refit) -> Entry {
    let text = match bunching.time {
        _ if bunching.verdict == Outlook::Undetermined => "undetermined".into(),
        Some(time) => format!("{} at G = {} ML/s", quantity(time, "s", 2), rate_text(bunching.rate)),
        None => "no bunching".into(),
    };
    Entry { unit: "s", value: bunching.time, ..Entry::verdict("Bunching time", text, bunching.is_doubtful()) }
}

fn validity(refit: &Refit) -> Entry {
    let text = refit.worst_check.map_or("all hold".into(), |check| {
        let (wording, verdict) = (wording(check.criterion), verdict_word(check.verdict()));
        format!("{verdict}: it assumes that {}, but the ratio is {}", wording.claim, pretty(check.ratio, 2))
    });
    let entry = Entry::verdict("Validity checks", text, refit.worst_check.is_some());
    Entry { value: refit.worst_check.map(|check| check.ratio), ..entry }
}

/// A column of Table III or V.
fn results(refit: &Refit) -> Column {
    let (fit, found, printed) = (refit.preset.name, refit.equilibrium, refit.preset.printed);
    let offset = SCALED_OFFSETS.iter().find(|entry| entry.0 == fit).map_or(0.0, |entry| entry.1);
    let offset_text = |value: f64| fixed(value, if value == 0.0 { 0 } else { 2 });
    let starting = Entry::new("χ² before the refit", "", refit.starting_chi2, None, |chi2| fixed(chi2, 2));
    let derived = [
        Entry::new("f*", "", found.fraction, printed.fraction, |value| fixed(value, 3)),
        Entry::new("G*", "ML/s", found.growth_rate, printed.growth_rate, |value| fixed(value, 4)),
        Entry::new("t*", "s", found.time, printed.time, |value| pretty(value, 3)),
        Entry::new("(w/ℓ)^{3}M_{0}", "", found.scaled_offset, Some(offset), offset_text),
        chi2(refit),
        starting,
        bunching(refit),
        validity(refit),
    ];
    let form = match refit.form {
        Form::NoOffset => "M_{0} = 0",
        Form::EvenRepulsion => "f^{0} = ½",
        Form::Both => "both free",
    };
    Column { fit, form, entries: refit.parameters.iter().map(parameter).chain(derived).collect() }
}

fn printed_predictions(refit: &Refit) -> Option<[f64; 10]> {
    TABLE_TWO.iter().find(|entry| entry.0 == refit.preset.name).map(|entry| entry.1)
}

/// A column of Table II.
fn predictions(refit: &Refit) -> Column {
    let (data, printed) = (DataSet::gan(), printed_predictions(refit));
    let entry = |(index, (row, &value)): (usize, (&Measurement, &f64))| {
        let printed = printed.map(|values| values[index]);
        match Observed::from(row.observable) {
            Observed::Steady { growth } => {
                let name = format!("f at G = {}", rate_text(growth));
                Some(Entry::new(&name, "", value, printed, |value| fixed(value, 3)))
            }
            Observed::Time { from, to, level } => {
                let (level, from, to) = (fixed(100.0 * level, 0), rate_text(from), rate_text(to));
                let name = format!("t_{{{level}}}, G = {from} → {to}");
                Some(Entry::new(&name, "s", value, printed, |value| fixed(value, 0)))
            }
            Observed::Trace { .. } | Observed::Film { .. } | Observed::Logged { .. } | Observed::Unknown => {
                None
            }
        }
    };
    let entries = data.used().iter().zip(&refit.predictions).enumerate().filter_map(entry);
    Column { fit: refit.preset.name, form: "", entries: entries.chain([chi2(refit)]).collect() }
}

/// Table II, the blocks of Tables III and V, and the predictions of the fits that Table II leaves out. Each has those of
/// `refits` that belong in it.
pub fn tables(refits: &[Refit]) -> Vec<Table> {
    let predicted = |number, subject, is_printed| {
        let own = refits.iter().filter(|refit| printed_predictions(refit).is_some() == is_printed);
        Table { number, subject, columns: own.map(predictions).collect() }
    };
    let block = |number, subject, letters: &str| {
        let own =
            refits.iter().filter(|refit| refit.preset.name.trim_end_matches(['1', '2', '3']) == letters);
        Table { number, subject, columns: own.map(results).collect() }
    };
    let mut tables = vec![
        predicted("II", "predictions of the four best fits, with G in ML/s", true),
        block("III", "simplified model, near the diffusion limit", "SD"),
        block("III", "simplified model, mixed kinetics", "SM"),
        block("V", "diffusion limit", "D"),
        block("V", "attachment limit", "A"),
        block("V", "mixed limit", "M"),
        predicted("", "Predictions of the other fits, which the paper does not print", false),
    ];
    tables.retain(|table| !table.columns.is_empty());
    tables
}

/// One row for each quantity of each fit, with every digit.
pub fn csv(tables: &[Table]) -> String {
    let mut text = String::from("table,fit,quantity,unit,computed,as printed,note\n");
    for table in tables {
        for Column { fit, entries, .. } in &table.columns {
            for entry in entries {
                let [value, printed] =
                    [entry.value, entry.printed_value].map(|value| value.map(exact).unwrap_or_default());
                let [name, note] = [&plain(&entry.name), &entry.note].map(|field| csv_text(field));
                text += &format!("{},{fit},{name},{},{value},{printed},{note}\n", table.number, entry.unit);
            }
        }
    }
    text
}
