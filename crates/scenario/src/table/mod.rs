//! Data tables.

mod cells;
mod details;
mod field_cells;
mod forms;
mod set;
mod study;

use std::collections::BTreeSet;
use std::sync::LazyLock;

use bcf_solver::fit::{GAN, Measurement, Observable};
use serde::{Deserialize, Serialize};

use crate::units::{ANGLE, Cell, FRACTION, LENGTH, RATE, TIME};
use crate::{Error, Key, Observed, Result, number, options, refuse};

pub use details::{Details, Field};
pub use field_cells::{CellFormat, Uncertainty};
pub use set::{DataSet, Row, STORED};
pub use study::celsius_text;

/// The most rows in a data set.
pub const MOST_ROWS: usize = 200_000;
/// The largest file, in bytes.
pub const MOST_BYTES: usize = 40_000_000;

/// What a table holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Kind {
    /// Steady terrace fractions.
    Steady,
    /// Characteristic times.
    Times,
    /// f(t) after a change.
    Traces,
    /// A continuous record of t, G and f. A row that only changes G has an infinite σ.
    Log,
}

impl Kind {
    /// Every kind.
    pub const ALL: [Self; 4] = [Self::Steady, Self::Times, Self::Traces, Self::Log];

    /// Its name in links, files and the API.
    pub fn name(self) -> &'static str {
        match self {
            Self::Steady => "steady",
            Self::Times => "times",
            Self::Traces => "traces",
            Self::Log => "log",
        }
    }

    /// Its name in a sentence.
    pub fn label(self) -> &'static str {
        match self {
            Self::Steady => "steady states",
            Self::Times => "characteristic times",
            Self::Traces => "f(t) traces",
            Self::Log => "a log of G and f",
        }
    }

    /// The kind with this name.
    pub fn named(name: &str) -> Result<Self> {
        let name = options::one_of(name, &Self::ALL.map(Self::name))?;
        Ok(Self::ALL.into_iter().find(|kind| kind.name() == name).unwrap_or(Self::Steady))
    }

    /// Its columns. The last three are the measured value, its σ, and the optional w.
    pub fn columns(self) -> &'static [&'static str] {
        match self {
            Self::Steady => &["G", "f", "sigma", "w"],
            Self::Times => &["G_from", "G_to", "level", "t", "sigma", "w"],
            Self::Traces => &["G_from", "G_to", "t", "f", "sigma", "w"],
            Self::Log => &["t", "G", "f", "sigma", "w"],
        }
    }

    /// The column of the measured value, to which σ belongs.
    pub fn measured(self) -> &'static str {
        match self {
            Self::Steady | Self::Traces | Self::Log => "f",
            Self::Times => "t",
        }
    }

    /// The unit that a column is kept in.
    pub fn unit(self, column: &str) -> &'static str {
        match column {
            "G" | "G_from" | "G_to" => RATE,
            "w" => LENGTH,
            "miscut" => ANGLE,
            "t" | "t0" => TIME,
            "sigma" => self.unit(self.measured()),
            _ => FRACTION,
        }
    }

    /// A checked row from its numbers in the order of the columns, with or without w.
    pub fn row(self, numbers: &[f64]) -> Result<Measurement> {
        let needed = self.columns().len() - 1;
        if numbers.len() != needed && numbers.len() != needed + 1 {
            refuse!(
                "a row of {} has {needed} numbers, or one more with w, not {}",
                self.label(),
                numbers.len()
            );
        }
        for (&name, &value) in self.columns().iter().zip(numbers) {
            let key =
                if name.starts_with('G') { Some(Key::Growth) } else { (name == "w").then_some(Key::Width) };
            key.map(|key| key.check(value).map_err(|error| Error(format!("{name} {error}")))).transpose()?;
        }
        let at = |index: usize| numbers[index] + 0.0;
        let observable = match self {
            Self::Steady => Observable::Steady { growth: at(0) },
            Self::Times => Observable::Time { from: at(0), to: at(1), level: at(2) },
            Self::Traces => Observable::Trace { from: at(0), to: at(1), time: at(2) },
            Self::Log => Observable::Logged { time: at(0), growth: at(1) },
        };
        let row = Measurement {
            observable,
            value: at(needed - 2),
            sigma: at(needed - 1),
            width: numbers.get(needed).copied(),
        };
        row.check()?;
        Ok(row)
    }

    /// The numbers that stand for `f` and `sigma` in a row of a log that only changes G.
    pub const UNMEASURED: [f64; 2] = [0.5, f64::INFINITY];

    /// A table to start from: the GaN data, or for traces and logs a few synthetic points.
    pub fn template(self) -> Table {
        let trace = [(30.0, 0.49), (100.0, 0.54), (300.0, 0.66), (600.0, 0.80), (1200.0, 0.85)].map(
            |(time, value)| Measurement {
                observable: Observable::Trace { from: 0.0, to: 0.0127, time },
                value,
                sigma: 0.02,
                width: None,
            },
        );
        let log = [
            (0.0, 0.0, 0.45),
            (100.0, 0.0127, 0.44),
            (400.0, 0.0127, 0.66),
            (700.0, 0.0, 0.80),
            (1500.0, 0.0, 0.68),
        ]
        .map(|(time, growth, value)| Measurement {
            observable: Observable::Logged { time, growth },
            value,
            sigma: 0.02,
            width: None,
        });
        let (name, rows) = match self {
            Self::Steady => ("GaN steady states (Ju et al.)", &GAN[..4]),
            Self::Times => ("GaN transition times (Ju et al.)", &GAN[4..]),
            Self::Traces => ("Synthetic trace", &trace[..]),
            Self::Log => ("Synthetic log", &log[..]),
        };
        let mut table = Table::new(name, self, rows.to_vec());
        // The paper's conditions 1 and 3 had hydrogen in the carrier gas. Its first transition starts from condition 1.
        let label = |has_hydrogen: bool| String::from(if has_hydrogen { "H2" } else { "no H2" });
        let steady = |row: usize| Details { condition: label(row.is_multiple_of(2)), ..Details::default() };
        let timed = |row: usize| Details {
            condition: label(false),
            condition_from: if row < 3 { label(true) } else { String::new() },
            ..Details::default()
        };
        table.details = match self {
            Self::Steady => (0..rows.len()).map(steady).collect(),
            Self::Times => (0..rows.len()).map(timed).collect(),
            Self::Traces | Self::Log => Vec::new(),
        };
        table
    }
}

/// The numbers of a row in the order of its columns, with w if it has one.
pub fn numbers(row: &Measurement) -> Vec<f64> {
    let mut numbers = match Observed::from(row.observable) {
        Observed::Steady { growth } | Observed::Film { growth, .. } => vec![growth],
        Observed::Logged { time, growth } => vec![time, growth],
        Observed::Time { from, to, level: last } | Observed::Trace { from, to, time: last } => {
            vec![from, to, last]
        }
        Observed::Unknown => Vec::new(),
    };
    numbers.extend([row.value, row.sigma].into_iter().chain(row.width));
    numbers
}

/// One field of a CSV file. Text that a spreadsheet would run as a formula gets a leading apostrophe.
pub fn csv_text(text: &str) -> String {
    let guard = if text.trim_start().starts_with(['=', '+', '-', '@']) { "'" } else { "" };
    if text.contains([',', ';', '"', '\n', '\r', '\t']) {
        format!("\"{guard}{}\"", text.replace('"', "\"\""))
    } else {
        format!("{guard}{text}")
    }
}

/// The columns of a table that were converted with a cell height, and so have to follow a change of it.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Conversion {
    /// That height, c.
    pub height: f64,
    /// Whether the growth rates were thicknesses over time.
    pub rates: bool,
    /// Whether the widths were miscuts.
    pub widths: bool,
    /// Whether the growth times were thicknesses over rates in monolayers or, with `rates`, monolayers over such rates.
    pub grown: bool,
}

/// A column of a file that is not used.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Ignored {
    /// The user's text.
    pub heading: String,
    /// Whether its cells differ.
    pub varies: bool,
}

/// Measurements of one kind.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(into = "forms::Packed", try_from = "forms::Packed")]
pub struct Table {
    /// Where it came from, such as a file name. It is the user's text.
    pub name: String,
    /// What it holds.
    pub kind: Kind,
    /// Its rows.
    pub rows: Vec<Measurement>,
    /// The indices of those that are shown and not fitted.
    pub left_out: BTreeSet<usize>,
    /// Unless it came in ML/s and metres.
    pub converted: Option<Conversion>,
    /// The columns of its file that are not used.
    pub ignored: Vec<Ignored>,
    /// Of each row, up to the last that has any.
    details: Vec<Details>,
}

impl Table {
    /// One with every row in use.
    pub fn new(name: &str, kind: Kind, rows: Vec<Measurement>) -> Self {
        Self {
            name: name.into(),
            kind,
            rows,
            left_out: BTreeSet::new(),
            converted: None,
            ignored: Vec::new(),
            details: Vec::new(),
        }
    }

    /// The optional fields of a row.
    pub fn details(&self, row: usize) -> &Details {
        static NONE: LazyLock<Details> = LazyLock::new(Details::default);
        self.details.get(row).unwrap_or(&NONE)
    }

    /// Whether any row has one.
    pub fn has_details(&self) -> bool {
        !self.details.is_empty()
    }

    /// The fields that any row has.
    pub fn fields(&self) -> Vec<Field> {
        Field::ALL
            .into_iter()
            .filter(|&field| self.details.iter().any(|details| details.get(field).is_some()))
            .collect()
    }

    /// Gives a row its optional fields, unless they make no sense for it.
    pub fn set_details(&mut self, row: usize, details: Details) -> Result<()> {
        let Measurement { value, sigma, width, .. } = self.rows[row];
        if let Some((field, _)) = details.entries().find(|entry| !entry.0.applies_to(self.kind)) {
            refuse!("{} has no meaning in a table of {}", field.name(), self.kind.label());
        }
        if details.is_wider && self.rows[row].is_measured() && value < 0.5 - (3.0 * sigma).min(0.1) {
            refuse!("the share of the wider terrace is 0.5 or more, not {}", number::exact(value));
        }
        if width.zip(details.width_error).is_some_and(|(width, error)| error > width) {
            refuse!("the error of the width or the miscut is larger than its value. Is the unit right?");
        }
        if row >= self.details.len() && details == Details::default() {
            return Ok(());
        }
        self.details.resize(self.details.len().max(row + 1), Details::default());
        self.details[row] = details;
        self.trim_details();
        Ok(())
    }

    fn trim_details(&mut self) {
        while self.details.pop_if(|last| *last == Details::default()).is_some() {}
    }

    /// Adds a row.
    pub fn push(&mut self, row: Measurement, details: Details) -> Result<()> {
        self.rows.push(row);
        self.set_details(self.rows.len() - 1, details).inspect_err(|_| _ = self.rows.pop())
    }

    /// The table of the paper that this one is, whatever its details.
    fn published(&self) -> Option<Self> {
        let template = matches!(self.kind, Kind::Steady | Kind::Times).then(|| self.kind.template())?;
        (template.name == self.name && template.rows == self.rows).then_some(template)
    }

    /// The same with the paper's conditions, if it is a table of the paper that was saved without them.
    fn labelled(mut self) -> Self {
        if let Some(published) = self.published().filter(|_| !self.has_details()) {
            self.details = published.details;
        }
        self
    }

    /// Whether it is a table of the paper, perhaps with edited numbers, that has no conditions but the paper's.
    pub fn has_published_conditions(&self) -> bool {
        let is_known = |label: &str| matches!(label, "" | "H2" | "no H2");
        matches!(self.kind, Kind::Steady | Kind::Times)
            && self.kind.template().name == self.name
            && self.details.iter().all(|row| is_known(&row.condition) && is_known(&row.condition_from))
    }

    /// Whether its widths came as miscuts.
    pub fn has_miscut(&self) -> bool {
        self.converted.is_some_and(|converted| converted.widths)
    }

    /// Its size and its kind, in words.
    pub fn about(&self) -> String {
        let left_out = Some(self.left_out.len()).filter(|&count| count > 0);
        format!(
            "{} row{} of {}{}",
            self.rows.len(),
            if self.rows.len() == 1 { "" } else { "s" },
            self.kind.label(),
            left_out.map(|count| format!(", {count} left out")).unwrap_or_default()
        )
    }

    /// Leaves a row out, or takes it back.
    pub fn toggle(&mut self, row: usize) {
        if !self.left_out.remove(&row) {
            self.left_out.insert(row);
        }
    }

    /// Deletes a row.
    pub fn remove(&mut self, row: usize) {
        self.rows.remove(row);
        if row < self.details.len() {
            self.details.remove(row);
            self.trim_details();
        }
        let later = self.left_out.iter().filter(|&&index| index != row);
        self.left_out = later.map(|&index| index - usize::from(index > row)).collect();
    }

    /// What its file would have given with the cell height of `cell`.
    pub fn on(&self, cell: Cell) -> Result<Self> {
        let Some(converted) = self.converted.filter(|converted| converted.height != cell.height) else {
            return Ok(self.clone());
        };
        let before = Cell { height: converted.height, ..cell };
        let convert = |(value, &column): (f64, &&str)| match self.kind.unit(column) {
            RATE if converted.rates => cell.same_thickness(value, before),
            LENGTH if converted.widths => cell.width(before.miscut(value)),
            _ => value,
        };
        let row = |row| {
            self.kind.row(&numbers(row).into_iter().zip(self.kind.columns()).map(convert).collect::<Vec<_>>())
        };
        let rows: Vec<Measurement> = self.rows.iter().map(row).collect::<Result<_>>()?;
        let mut details = self.details.clone();
        for (index, details) in details.iter_mut().enumerate() {
            let stretch = rows[index].width.zip(self.rows[index].width).map_or(1.0, |(new, old)| new / old);
            details.width_error = details.width_error.map(|error| error * stretch);
            for error in [&mut details.rate_error, &mut details.rate_error_from]
                .into_iter()
                .filter(|_| converted.rates)
            {
                *error = error.map(|error| cell.same_thickness(error, before));
            }
            if converted.grown {
                let ratio =
                    if converted.rates { cell.height / before.height } else { before.height / cell.height };
                details.grown = details.grown.map(|time| time * ratio);
            }
        }
        Ok(Self {
            rows,
            details,
            converted: Some(Conversion { height: cell.height, ..converted }),
            ..self.clone()
        })
    }
}

/// Refuses a width that no terrace has, which comes of a slip in its unit.
pub fn check_width(width: f64) -> Result<f64> {
    if !(1e-10..=1e-3).contains(&width) {
        refuse!("a terrace cannot be {} m wide: name its unit, as in “w (nm)”", number::exact(width));
    }
    Ok(width)
}

/// The width at a miscut in degrees, unless no wafer has that.
pub fn width_of(miscut: f64, cell: Cell) -> Result<f64> {
    if !(1e-4..=20.0).contains(&miscut) {
        refuse!("it must be from 0.0001° to 20°, not {}°", number::exact(miscut));
    }
    Ok(cell.width(miscut))
}

fn heading(column: &str, unit: &str) -> String {
    if unit.is_empty() { column.into() } else { format!("{column} ({unit})") }
}
