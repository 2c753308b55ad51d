//! The width w of each row, with its error.

use bcf_scenario::Result;
use bcf_scenario::import::{Options, Outcome, Question};
use bcf_scenario::number::quantity;
use bcf_scenario::table;

use crate::body::Body;
use crate::cells::{Cells, wrong};
use crate::column::Column;
use crate::quantities::Quantity;
use crate::records::Record;
use crate::remarks::Setting;
use crate::series_width::MeanWidths;
use crate::settings::{check_agreement, in_force, settings};
use crate::shares::{self, MOST_RATIO};
use crate::width_check::Comparison;

/// What the widths of a table were given as.
#[derive(Clone, Copy, Default)]
pub(crate) struct Sources {
    pub has_miscuts: bool,
    pub has_lengths: bool,
    /// Whether any is the sum of two terraces.
    pub has_sums: bool,
    /// Whether any row has an error of both its width and its miscut.
    pub has_two_errors: bool,
}

pub(crate) struct Widths<'a> {
    options: &'a Options,
    /// The miscuts and widths in remarks, by line.
    pub settings: Vec<&'a Setting>,
    /// The line of the last row.
    last_line: usize,
    pub means: MeanWidths,
    pub sources: Sources,
    pub comparisons: Vec<Comparison>,
}

/// The w that the width of a pair, or of a single terrace, gives.
fn of_pair(given: Quantity, is_single: bool) -> Result<Quantity> {
    let factor = if is_single { 2.0 } else { 1.0 };
    Ok(Quantity::derived(table::check_width(factor * given.value)?, given.error.map(|error| factor * error)))
}

/// The w that a quantity of the column `name` gives. For a miscut θ, σ_w/w = σ_θ/tan θ.
fn as_width(cells: &Cells, name: &str, given: Quantity) -> Result<Quantity> {
    if name == "w" {
        return of_pair(given, cells.header.is_single);
    }
    let width = table::width_of(given.value, cells.cell).map_err(|error| error.at("miscut"))?;
    let error = given.error.map(|error| width * error.to_radians() / given.value.to_radians().tan());
    Ok(Quantity::derived(width, error))
}

/// The error of a `width` from a column of errors whose own quantity the row lacks, such as "w err" beside a miscut.
fn other_error(cells: &Cells, row: &Record, width: Option<f64>) -> Result<Option<f64>> {
    let error = cells.with_error(row, "w", Quantity::derived(width.unwrap_or(0.0), None))?.error;
    let is_relative = cells.header.any_column("error w").is_some_and(Column::is_relative);
    match (error, width) {
        (Some(_), None) if is_relative => Ok(None),
        (None, Some(width)) if cells.header.any_column("error miscut").is_some() => {
            let miscut =
                cells.with_error(row, "miscut", Quantity::derived(cells.cell.miscut(width), None))?;
            Ok(as_width(cells, "miscut", miscut)?.error)
        }
        _ => Ok(error),
    }
}

impl<'a> Widths<'a> {
    pub fn new(body: &'a Body, all: &[Cells], options: &'a Options) -> Outcome<Self> {
        let (settings, lines) = (settings(body, &["w", "miscut"]), body.row_span());
        check_agreement(&settings, *lines.start(), options)?;
        let is_stated = !settings.is_empty() || options.value("w").or(options.value("miscut")).is_some();
        Ok(Self {
            options,
            settings,
            last_line: *lines.end(),
            means: if is_stated { MeanWidths::default() } else { MeanWidths::new(all, &body.blocks)? },
            sources: Sources::default(),
            comparisons: Vec::new(),
        })
    }

    /// From a column, else from the user, else from a remark, with the name of what gave it. A w goes before the miscut
    /// beside it.
    fn stated(&mut self, cells: &Cells, row: &Record) -> Outcome<Option<(&'static str, Quantity)>> {
        let in_row = |name, is_needed: bool| {
            let column =
                cells.header.column(name).filter(|column| is_needed || !row.cell(column.index).is_empty());
            column
                .map(|column| as_width(cells, name, cells.quantity_in(row, column)?))
                .transpose()
                .map_err(wrong(row.line))
        };
        let typed = |name, text: &str, is_single| {
            let given = cells.typed().quantity(text, &Column::new(name, 0, cells.header.kind))?;
            match name {
                "w" => of_pair(given, is_single).map(|width| (name, width)),
                _ => as_width(cells, name, given).map(|width| (name, width)),
            }
        };
        let own = match self.means.of(cells, row).filter(|_| cells.header.column("w").is_some()) {
            Some(mean) => Some(as_width(cells, "w", mean).map_err(wrong(row.line))?),
            None => in_row("w", false)?,
        };
        let given = ["w", "miscut"].into_iter().find_map(|name| Some((name, self.options.value(name)?)));
        Ok(match (own, in_row("miscut", own.is_none() && given.is_none())?, given) {
            (Some(own), Some(other), _)
                if !(1.0 / MOST_RATIO..MOST_RATIO).contains(&(own.value / other.value)) =>
            {
                let [own, other] = [own, other].map(|width| quantity(width.value, "m", 3));
                let cause = format!(
                    "w is {own}, but its miscut gives {other} for an α and a β terrace together. Use one of the two columns"
                );
                return Err(Question::Columns.at(row.line, cause));
            }
            (Some(own), other, _) => {
                let of_miscut = other.and_then(|other| Some(other.error? * own.value / other.value));
                self.sources.has_two_errors |= own.error.is_some() && of_miscut.is_some();
                Some(("w", Quantity { error: own.error.or(of_miscut), ..own }))
            }
            (_, Some(width), _) => Some(("miscut", width)),
            (.., Some((name, text))) => Some(
                typed(name, text, false)
                    .map_err(|error| Question::values(&[name]).at(cells.header.line, error))?,
            ),
            _ => match in_force(&self.settings, row.line, self.last_line)? {
                Some(setting) => Some(
                    typed(setting.name, &setting.text, setting.is_single == Some(true))
                        .map_err(wrong(setting.line))?,
                ),
                None => None,
            },
        })
    }

    /// The width of a row and its error, as far as it has them. The sum of two terraces counts where nothing else gives w.
    pub fn read(&mut self, cells: &Cells, row: &Record) -> Outcome<(Option<f64>, Option<f64>)> {
        let sum = shares::pair_width(cells, row).map_err(wrong(row.line))?;
        let width = match self.stated(cells, row)? {
            Some((name, width)) => {
                self.sources.has_lengths |= name == "w";
                self.sources.has_miscuts |= name != "w";
                self.comparisons
                    .extend(sum.map(|sum| Comparison { line: row.line, ratio: sum.value / width.value }));
                self.sources.has_two_errors |=
                    name == "miscut" && width.error.is_some() && cells.header.any_column("error w").is_some();
                Some(width)
            }
            None => {
                let sum = self.means.of(cells, row).or(sum);
                self.sources.has_lengths |= sum.is_some();
                self.sources.has_sums |= sum.is_some();
                sum
            }
        };
        let value = width.map(|width| width.value);
        match width.and_then(|width| width.error) {
            Some(error) => Ok((value, Some(error))),
            None => Ok((value, other_error(cells, row, value).map_err(wrong(row.line))?)),
        }
    }
}
