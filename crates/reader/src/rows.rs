//! The rows of a file as measurements, with what its remarks and the user have supplied.

use bcf_scenario::number::quantity;
use bcf_scenario::table::{self, Conversion, Kind, Table};
use bcf_scenario::traces::Transition;
use bcf_scenario::units::{RATE, RATE_UNITS, Unit, spelled};
use bcf_scenario::{Error, Result, quoted, refuse};

use super::blocks::Body;
use super::cells::{self, Cells};
use super::clock::{self, Point, Time};
use super::header::Column;
use super::records::Record;
use super::remarks::Setting;
use super::{Options, Outcome, Question, Reading, Refusal};

/// How far a w may be from the one that the miscut beside it gives.
const DISCORD: f64 = 1.4;

/// A row before its time has been counted from the switch.
struct Row {
    line: usize,
    numbers: Vec<f64>,
    is_left_out: bool,
}

/// Reads the rows in order, and notes what was converted.
struct Rows<'a> {
    kind: Kind,
    options: &'a Options,
    /// The miscuts and widths in remarks, and the switch times, each by line.
    wafers: Vec<&'a Setting>,
    switches: Vec<&'a Setting>,
    /// The lines of the first row and of the last.
    lines: (usize, usize),
    /// Those of the rates other than 0.
    rate_units: Vec<Unit>,
    /// Whether any width was a miscut, and whether any was not.
    sources: [bool; 2],
    points: Vec<Point>,
}

/// The one that is in force at a line: the last above it, or the only one, under the table.
fn in_force<'a>(settings: &[&'a Setting], line: usize, last_row: usize) -> Outcome<Option<&'a Setting>> {
    match (settings[..settings.partition_point(|setting| setting.line <= line)].last(), settings) {
        (Some(setting), _) => Ok(Some(setting)),
        (None, []) => Ok(None),
        (None, [only]) if only.line > last_row => Ok(Some(only)),
        (None, [first, ..]) => {
            let cause = format!(
                "it gives {} for some rows, but nothing does for line {line}. Make it a column, or skip the line",
                first.name
            );
            Err(Question::Skip(first.line).at(first.line, cause))
        }
    }
}

impl Rows<'_> {
    fn column(&self, name: &'static str) -> Column {
        Column::new(name, 0, self.kind)
    }

    /// A growth rate or a level, from its column or from the user.
    fn condition(&mut self, cells: &Cells, row: &Record, name: &'static str) -> Outcome<f64> {
        let (value, unit) = match cells.header.column(name) {
            Some(column) => cells.condition(&cells.text(row, column), column).map_err(wrong(row.line))?,
            None => {
                let text = self.options.value(name).unwrap_or_default();
                cells
                    .typed()
                    .condition(text, &self.column(name))
                    .map_err(|error| Question::values(&[name]).at(cells.header.line, error))?
            }
        };
        if self.kind.unit(name) == RATE && value != 0.0 && !self.rate_units.contains(&unit) {
            self.rate_units.push(unit);
        }
        Ok(value)
    }

    fn width_from(&self, cells: &Cells, text: &str, column: &Column) -> Result<f64> {
        let value = cells.condition(text, column)?.0;
        match column.name {
            "w" => table::check_width(value),
            _ => table::width_of(value, self.options.cell).map_err(|error| error.at("miscut")),
        }
    }

    /// From a column, else from the user, else from a remark. A w goes before the miscut beside it.
    fn width(&mut self, cells: &Cells, row: &Record) -> Outcome<Option<f64>> {
        let in_row = |name, is_needed: bool| {
            let column =
                cells.header.column(name).filter(|column| is_needed || !row.cell(column.index).is_empty());
            column
                .map(|column| self.width_from(cells, &cells.text(row, column), column))
                .transpose()
                .map_err(wrong(row.line))
        };
        let own = in_row("w", false)?;
        let given = ["w", "miscut"].into_iter().find_map(|name| Some((name, self.options.value(name)?)));
        let (name, width) = match (own, in_row("miscut", own.is_none() && given.is_none())?, given) {
            (Some(own), Some(other), _) if !(1.0 / DISCORD..DISCORD).contains(&(own / other)) => {
                let [own, other] = [own, other].map(|width| quantity(width, "m", 3));
                let cause = format!(
                    "w is {own}, but its miscut gives {other} for an α and a β terrace together. Use one of the two columns"
                );
                return Err(Question::Columns.at(row.line, cause));
            }
            (Some(own), ..) => ("w", own),
            (_, Some(width), _) => ("miscut", width),
            (.., Some((name, text))) => (
                name,
                self.width_from(&cells.typed(), text, &self.column(name))
                    .map_err(|error| Question::values(&[name]).at(cells.header.line, error))?,
            ),
            _ => {
                let Some(&Setting { line, name, ref text }) = in_force(&self.wafers, row.line, self.lines.1)?
                else {
                    return Ok(None);
                };
                (name, self.width_from(&cells.typed(), text, &self.column(name)).map_err(wrong(line))?)
            }
        };
        self.sources[usize::from(name == "w")] = true;
        Ok(Some(width))
    }

    /// A switch time is in the unit of t, unless it names its own.
    fn switch(&self, cells: &Cells, text: &str, time: Time) -> Result<Time> {
        let unit = |name| cells.header.column(name).and_then(|column| column.unit.clone());
        let column = Column { unit: unit("t0").or(unit("t")), ..self.column("t0") };
        cells.time(
            text,
            &column,
            if matches!(time, Time::Seconds(_)) && unit("t").is_some_and(|unit| unit.1.contains(':')) {
                ""
            } else {
                "hh:mm"
            },
        )
    }

    fn point(&self, cells: &Cells, row: &Record, transition: Transition) -> Outcome<Point> {
        let column = cells.header.column("t").expect("a trace has a time");
        let time = cells.time(&cells.text(row, column), column, "").map_err(wrong(row.line))?;
        let before =
            self.points.last().filter(|last| last.transition == transition).and_then(|last| last.switch);
        let switch = match cells.header.column("t0").map(|column| cells.text(row, column)) {
            // It may stand in the first row of its trace alone.
            Some(text) if text.is_empty() && before.is_some() => before,
            Some(text) => Some((self.switch(cells, &text, time).map_err(wrong(row.line))?, true)),
            None if self.options.value("t0").is_some() => None,
            None => match in_force(&self.switches, row.line, self.lines.1)? {
                Some(setting) => Some((
                    self.switch(&cells.typed(), &setting.text, time).map_err(wrong(setting.line))?,
                    false,
                )),
                None => None,
            },
        };
        Ok(Point { line: row.line, transition, time, switch })
    }

    fn read(&mut self, cells: &Cells, row: &Record, is_marked: bool) -> Outcome<Row> {
        let (header, kind) = (cells.header, self.kind);
        let conditions = kind.columns()[..kind.columns().len() - 3].iter().filter(|&&name| name != "t");
        let mut numbers =
            conditions.map(|name| self.condition(cells, row, name)).collect::<Outcome<Vec<_>>>()?;
        let width = self.width(cells, row)?;
        if kind == Kind::Traces {
            self.points.push(self.point(
                cells,
                row,
                Transition { width, from: numbers[0], to: numbers[1] },
            )?);
            numbers.push(0.0);
        }
        let measured = header.column(header.measured()).expect("a table has what it measures");
        let (value, sigma) = cells.measured(row, measured).map_err(wrong(row.line))?;
        let ask = |cause: String| Question::values(&["sigma"]).at(row.line, cause);
        let sigma = match (sigma, self.options.value("sigma"), header.stray_error()) {
            (Some(sigma), ..) => sigma,
            (_, Some(text), _) => {
                let (sigma, is_relative) = cells.default_sigma(text).map_err(|error| ask(error.0))?;
                if is_relative { sigma * value.abs() } else { sigma }
            }
            (.., Some(index)) => {
                let (error, owner) = (header.title(index), header.title(index - 1));
                let cause = format!(
                    "{error} follows {owner}, so it is taken for the error of that, and {} has no uncertainty. Give one σ for all rows, or set the columns by hand",
                    measured.name
                );
                return Err(Question::values(&["sigma"]).at(header.line, cause));
            }
            _ => return Err(ask(
                "there is no uncertainty: add a sigma column, write value ± σ, or give one σ for all rows"
                    .into(),
            )),
        };
        numbers.extend([value, sigma].into_iter().chain(width));
        let flag = header
            .column("left out")
            .map(|column| is_yes(row.cell(column.index)))
            .transpose()
            .map_err(wrong(row.line))?;
        Ok(Row { line: row.line, numbers, is_left_out: is_marked || flag == Some(true) })
    }

    /// Replaces the time of each row of a trace by that since its switch.
    fn count_times(&self, cells: &Cells, rows: &mut [Row]) -> Outcome<()> {
        let Some(first) = self.points.first() else { return Ok(()) };
        let given = self.options.value("t0").into_iter().flat_map(|list| list.split(';'));
        let given = given
            .map(|text| self.switch(&cells.typed(), text.trim(), first.time))
            .collect::<Result<Vec<_>>>();
        let given = given.map_err(|error| Question::values(&["t0"]).at(first.line, error))?;
        rows.iter_mut()
            .zip(clock::since_switch(&self.points, &given)?)
            .for_each(|(row, time)| row.numbers[2] = time);
        Ok(())
    }

    fn conversion(&self) -> Option<Conversion> {
        let rates = !self.rate_units.is_empty() && self.rate_units.iter().all(|unit| unit.is_thickness());
        let widths = self.sources == [true, false];
        (rates || widths).then_some(Conversion { height: self.options.cell.height, rates, widths })
    }
}

fn is_yes(cell: &str) -> Result<bool> {
    match cell.to_lowercase().as_str() {
        word if word.is_empty() || spelled("no n 0 false -", word) => Ok(false),
        word if spelled("yes y 1 true x", word) => Ok(true),
        _ => refuse!("left out: {} is neither yes nor no", quoted(cell)),
    }
}

/// The refusal of one line, which the user may skip. A unit is mended in its column.
fn wrong(line: usize) -> impl Fn(Error) -> Refusal {
    move |error| {
        if error.0.contains("its unit") { Question::Columns } else { Question::Skip(line) }.at(line, error)
    }
}

pub(super) fn table(body: &Body, options: &Options) -> Outcome<Reading> {
    let lines = || body.blocks.iter().flat_map(|block| &block.rows).map(|row| row.0.line);
    let (kind, decimal) = (body.blocks[0].header.kind, cells::decimal_mark(&body.blocks)?);
    let is_column = |name: &str| body.blocks[0].header.column(name).is_some();
    let settings = |names: &[&str]| {
        let mut settings: Vec<_> = body
            .settings
            .iter()
            .filter(|setting| names.contains(&setting.name) && !names.iter().any(|name| is_column(name)))
            .collect();
        settings.sort_by_key(|setting| (setting.line, setting.name == "w"));
        settings
    };
    let mut reader = Rows {
        kind,
        options,
        wafers: settings(&["w", "miscut"]),
        switches: settings(&["t0"]),
        lines: (lines().next().unwrap_or(0), lines().next_back().unwrap_or(0)),
        rate_units: Vec::new(),
        sources: [false; 2],
        points: Vec::new(),
    };
    // Several above the first row describe a study, and not the rows that follow.
    for settings in [&reader.wafers, &reader.switches] {
        let above = || settings.iter().filter(|setting| setting.line < reader.lines.0);
        if let Some((one, other)) = above().zip(above().skip(1)).find(|(one, other)| {
            one.name == other.name && one.text != other.text && options.value(one.name).is_none()
        }) {
            let cause = format!(
                "it gives {} as {}, and line {} as {}. Make it a column",
                other.name,
                quoted(&other.text),
                one.line,
                quoted(&one.text)
            );
            return Err(Question::values(&[other.name]).at(other.line, cause));
        }
    }
    let all: Vec<_> = body.blocks.iter().map(|block| Cells::new(block, decimal, options.cell)).collect();
    let mut rows = Vec::new();
    for (cells, block) in all.iter().zip(&body.blocks) {
        cells.check(block)?;
        for (row, is_marked) in &block.rows {
            rows.push(reader.read(cells, row, *is_marked)?);
        }
    }
    reader.count_times(&all[0], &mut rows)?;
    let checked = |row: &Row| {
        let is_percent = kind != Kind::Times && row.numbers[kind.columns().len() - 3] > 1.0;
        let hint = if is_percent { "; for percentages, name its unit, as in “f (%)”" } else { "" };
        Ok((
            kind.row(&row.numbers).map_err(|error| wrong(row.line)(Error(format!("{error}{hint}"))))?,
            row.is_left_out,
        ))
    };
    let table = Table {
        converted: reader.conversion(),
        ..Table::with_marks("", kind, rows.iter().map(checked).collect::<Outcome<_>>()?)
    };
    let is_shown =
        |name: &&str| matches!(reader.rate_units[..], [unit] if Unit::parse(name, RATE) == Some(unit));
    Ok(Reading {
        notes: notes(&reader, &all[0], &rows, decimal),
        table,
        rate_unit: RATE_UNITS.into_iter().find(is_shown).map(String::from),
    })
}

fn notes(reader: &Rows, cells: &Cells, rows: &[Row], decimal: char) -> Vec<String> {
    let header = cells.header;
    let inherits = header.column("sigma").is_some_and(|sigma| sigma.unit.is_none())
        && header
            .column(header.measured())
            .and_then(|column| cells.unit(column))
            .is_some_and(|unit| unit != Unit::ONE);
    let is_converted = reader.sources[0] || reader.rate_units.iter().any(|unit| unit.is_thickness());
    let baseline = rows.iter().filter(|row| reader.kind == Kind::Traces && row.numbers[2] < 0.0).count();
    let is_switched =
        reader.points.iter().zip(rows).any(|(point, row)| point.time.seconds() != row.numbers[2]);
    let stated = |settings: &[&Setting], is_used: bool| {
        let lines: Vec<_> = settings
            .iter()
            .take(12)
            .map(|setting| format!("{} = {} on line {}", setting.name, setting.text, setting.line))
            .collect();
        (is_used && !lines.is_empty(), format!("Taken from the remarks: {}.", lines.join("; ")))
    };
    let is_given = |name| reader.options.value(name).is_some();
    let notes = [
        (decimal == ',', "The decimal mark is a comma.".into()),
        (cells.bare_percent, "Every level is above 1, so they are read as percentages.".into()),
        (inherits, "sigma names no unit, so it has that of the value beside it.".into()),
        (is_given("sigma"), "Rows without an uncertainty have the σ that was given for all.".into()),
        stated(&reader.wafers, !is_given("w") && !is_given("miscut")),
        stated(&reader.switches, !is_given("t0") && is_switched),
        (
            is_converted,
            format!(
                "Thicknesses and miscuts are converted with c = {}, which is two monolayers.",
                quantity(reader.options.cell.height, "m", 4)
            ),
        ),
        (is_switched, "t is counted from the switch.".into()),
        (
            baseline > 0,
            format!("The rows before the switch ({baseline}) measure the steady state at G_from."),
        ),
    ];
    notes.into_iter().filter(|note| note.0).map(|note| note.1).collect()
}
