//! The rows of a file as measurements, with what its remarks and the user have supplied.

use std::ops::RangeInclusive;

use bcf_scenario::import::{Options, Outcome, Question, Refusal};
use bcf_scenario::number::quantity;
use bcf_scenario::table::{self, Conversion, Kind};
use bcf_scenario::traces::Transition;
use bcf_scenario::units::{RATE, Unit, is_listed};
use bcf_scenario::{Error, Result, quoted, refuse};

use crate::body::Body;
use crate::cells::Cells;
use crate::clock::{Clock, Time};
use crate::column::Column;
use crate::date_columns;
use crate::dates::{self, Date};
use crate::records::Record;
use crate::remarks::Setting;
use crate::switch::{self, Point, Switch};

/// The factor by which a w may differ from the one that the miscut beside it gives.
const MOST_RATIO: f64 = 1.4;

/// The place of t among the numbers of a row of a trace.
pub(crate) const TRACE_TIME: usize = 2;

/// The numbers of a row in the order of its kind's columns, before they are checked.
pub(crate) struct Numbers {
    pub line: usize,
    pub values: Vec<f64>,
    pub is_left_out: bool,
}

/// Reads the rows in order, and notes what was converted.
pub(crate) struct Rows<'a> {
    pub kind: Kind,
    pub options: &'a Options,
    /// The miscuts and widths in remarks, and the switch times, each by line.
    pub wafers: Vec<&'a Setting>,
    pub switches: Vec<&'a Setting>,
    /// From the line of the first row to that of the last.
    lines: RangeInclusive<usize>,
    /// Those of the rates other than 0.
    pub rate_units: Vec<Unit>,
    /// Whether any width was given as a miscut.
    pub has_miscuts: bool,
    /// Whether any was given as a length.
    has_lengths: bool,
    pub points: Vec<Point>,
    /// The same for the rows that are set aside.
    points_set_aside: Vec<Point>,
    /// The last switch time that was read, and the transition that it is of.
    last_switch: Option<(Transition, Switch)>,
    /// The last date that was read from a column of dates.
    last_date: Option<Date>,
}

/// What the remarks give for any of these columns, by line. They give nothing if the table has one of the columns.
fn settings<'a>(body: &'a Body, names: &[&str]) -> Vec<&'a Setting> {
    if names.iter().any(|name| body.blocks[0].header.column(name).is_some()) {
        return Vec::new();
    }
    let mut settings: Vec<_> = body.settings.iter().filter(|setting| names.contains(&setting.name)).collect();
    settings.sort_by_key(|setting| (setting.line, setting.name == "w"));
    settings
}

/// Refuses several values above the first row. They describe a study, and not the rows that follow.
fn check_agreement(settings: &[&Setting], first_row: usize, options: &Options) -> Outcome<()> {
    let above = &settings[..settings.partition_point(|setting| setting.line < first_row)];
    for (one, other) in above.iter().zip(above.iter().skip(1)) {
        if one.name == other.name && one.text != other.text && options.value(one.name).is_none() {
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
    Ok(())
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

impl<'a> Rows<'a> {
    pub fn new(body: &'a Body, options: &'a Options) -> Outcome<Self> {
        let (wafers, switches, lines) =
            (settings(body, &["w", "miscut"]), settings(body, &["t0"]), body.row_span());
        check_agreement(&wafers, *lines.start(), options)?;
        check_agreement(&switches, *lines.start(), options)?;
        Ok(Self {
            kind: body.blocks[0].header.kind,
            options,
            wafers,
            switches,
            lines,
            rate_units: Vec::new(),
            has_miscuts: false,
            has_lengths: false,
            points: Vec::new(),
            points_set_aside: Vec::new(),
            last_switch: None,
            last_date: None,
        })
    }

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
            (Some(own), Some(other), _) if !(1.0 / MOST_RATIO..MOST_RATIO).contains(&(own / other)) => {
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
                let Some(&Setting { line, name, ref text }) =
                    in_force(&self.wafers, row.line, *self.lines.end())?
                else {
                    return Ok(None);
                };
                (name, self.width_from(&cells.typed(), text, &self.column(name)).map_err(wrong(line))?)
            }
        };
        self.has_lengths |= name == "w";
        self.has_miscuts |= name != "w";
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

    fn point(&mut self, cells: &Cells, row: &Record, transition: Transition) -> Outcome<Point> {
        let (column, dates) = (cells.header.column("t").expect("a trace has a time"), cells.header.dates);
        let format = if dates.implies_hours { "hh:mm" } else { "" };
        let mut text = cells.text(row, column);
        if let Some(index) = dates.suffix {
            text = format!("{text} {}", row.cell(index));
        }
        // Among dates with times, a spreadsheet writes midnight as a bare date.
        let is_dated = |point: &Point| {
            !point.has_separate_date && point.time.clock().is_some_and(|clock| clock.date.is_some())
        };
        let follows_date = self.points.first().is_some_and(is_dated);
        if follows_date && !text.contains(':') && Date::parse(&text).is_some_and(Date::has_year) {
            text += " 00:00:00";
        }
        let mut time = cells.time(&text, column, format).map_err(wrong(row.line))?;
        let switch = self.switch_of(cells, row, transition, time)?;
        self.last_switch = switch.map(|switch| (transition, switch));
        // Without a time of day for the switch, the times are durations, and a date says nothing about them.
        let is_timed = switch.is_some_and(|switch| switch.time.is_clock())
            || self.options.value("t0").is_some_and(|text| text.contains(':'));
        let mut has_separate_date = false;
        if let (Time::Clock(clock @ Clock { date: None, .. }), Some(index), true) =
            (&mut time, dates.of_time, is_timed)
        {
            // It may stand in the first row of its day alone.
            self.last_date = date_columns::read(row, index).map_err(wrong(row.line))?.or(self.last_date);
            (clock.date, has_separate_date) = (self.last_date, true);
        }
        Ok(Point { line: row.line, transition, time, has_separate_date, switch })
    }

    /// The switch time that the file gives for a row at this `time`.
    fn switch_of(
        &self,
        cells: &Cells,
        row: &Record,
        transition: Transition,
        time: Time,
    ) -> Outcome<Option<Switch>> {
        let before = self.last_switch.filter(|last| last.0 == transition).map(|last| last.1);
        match cells.header.column("t0").map(|column| cells.text(row, column)) {
            // It may stand in the first row of its trace alone.
            Some(text) if text.is_empty() && before.is_some() => Ok(before),
            Some(text) => {
                let mut time = self.switch(cells, &text, time).map_err(wrong(row.line))?;
                if let (Time::Clock(clock @ Clock { date: None, .. }), Some(index)) =
                    (&mut time, cells.header.dates.of_switch)
                {
                    let same = before
                        .and_then(|before| before.time.clock())
                        .filter(|same| same.seconds == clock.seconds);
                    let own = date_columns::read(row, index).map_err(wrong(row.line))?;
                    clock.date = own.or(same.and_then(|same| same.date));
                }
                Ok(Some(Switch { time, is_own: true }))
            }
            None if self.options.value("t0").is_some() => Ok(None),
            None => {
                let Some(setting) = in_force(&self.switches, row.line, *self.lines.end())? else {
                    return Ok(None);
                };
                let time = self.switch(&cells.typed(), &setting.text, time).map_err(wrong(setting.line))?;
                Ok(Some(Switch { time, is_own: false }))
            }
        }
    }

    /// The σ of a row that has none: the one that the user gave for all rows.
    fn missing_sigma(&self, cells: &Cells, line: usize, value: f64) -> Outcome<f64> {
        let (header, question) = (cells.header, Question::values(&["sigma"]));
        if let Some(text) = self.options.value("sigma") {
            let (sigma, is_relative) = cells.default_sigma(text).map_err(|error| question.at(line, error))?;
            return Ok(if is_relative { sigma * value.abs() } else { sigma });
        }
        let Some(index) = header.stray_error() else {
            let cause =
                "there is no uncertainty: add a sigma column, write value ± σ, or give one σ for all rows";
            return Err(question.at(line, cause));
        };
        let (error, owner) = (header.title(index), header.title(index - 1));
        let cause = format!(
            "{error} follows {owner}, so it is taken for the error of that, and {} has no uncertainty. Give one σ for all rows, or set the columns by hand",
            header.kind.measured()
        );
        Err(question.at(header.line, cause))
    }

    pub fn read(&mut self, cells: &Cells, row: &Record, is_marked: bool) -> Outcome<Numbers> {
        let (header, kind) = (cells.header, self.kind);
        let conditions = kind.columns()[..kind.columns().len() - 3].iter().filter(|&&name| name != "t");
        let mut numbers =
            conditions.map(|name| self.condition(cells, row, name)).collect::<Outcome<Vec<_>>>()?;
        let width = self.width(cells, row)?;
        if kind == Kind::Traces {
            let point = self.point(cells, row, Transition { width, from: numbers[0], to: numbers[1] })?;
            self.points.push(point);
            numbers.push(0.0);
        }
        let measured = header.column(header.kind.measured()).expect("a table has what it measures");
        let (value, sigma) = cells.measured(row, measured).map_err(wrong(row.line))?;
        let sigma = sigma.map_or_else(|| self.missing_sigma(cells, row.line, value), Ok)?;
        numbers.extend([value, sigma].into_iter().chain(width));
        let flag = header
            .column("left out")
            .map(|column| is_yes(row.cell(column.index)))
            .transpose()
            .map_err(wrong(row.line))?;
        Ok(Numbers { line: row.line, values: numbers, is_left_out: is_marked || flag == Some(true) })
    }

    /// Reads a row that is set aside, if it can be read. It leaves no mark on the units of the table.
    pub fn read_set_aside(&mut self, cells: &Cells, row: &Record) -> Option<Numbers> {
        let (units, points, switch) = (self.rate_units.len(), self.points.len(), self.last_switch);
        let (widths, date) = ((self.has_miscuts, self.has_lengths), self.last_date);
        let numbers = self.read(cells, row, true).ok().filter(|_| row.cells.len() <= cells.header.width);
        self.rate_units.truncate(units);
        (self.has_miscuts, self.has_lengths) = widths;
        let point = self.points.drain(points..).next();
        // Its switch time holds for the rows below only if it starts a trace, and so may be the only one to give it.
        let starts_trace = point.as_ref().is_some_and(|point| {
            self.points.last().is_none_or(|last| last.transition != point.transition)
                || point.switch.is_some_and(|switch| switch.time == point.time)
        });
        if !starts_trace {
            self.last_switch = switch;
            // The same goes for its date, if it does not start the next day.
            if !date.zip(self.last_date).is_some_and(|(earlier, own)| own.is_soon_after(earlier)) {
                self.last_date = date;
            }
        }
        self.points_set_aside.extend(point.filter(|_| numbers.is_some()));
        numbers
    }

    /// Replaces the time of each row of a trace by that since its switch. A row that is set aside and has no
    /// such time gets one that is not a number. It returns notes on how the clock was read.
    pub fn count_times(
        &self,
        cells: &Cells,
        rows: &mut [Numbers],
        set_aside: &mut [Numbers],
    ) -> Outcome<Vec<String>> {
        let Some(first) = self.points.first() else { return Ok(Vec::new()) };
        let given = self.options.value("t0").into_iter().flat_map(|list| list.split(';'));
        let given = given
            .map(|text| self.switch(&cells.typed(), text.trim(), first.time))
            .collect::<Result<Vec<_>>>();
        let given = given.map_err(|error| Question::values(&["t0"]).at(first.line, error))?;
        if cells.header.column("t").is_some_and(|time| time.unit.is_none())
            && switch::are_serial_dates(&self.points)
        {
            let cause =
                "t and t0 look like a spreadsheet's dates, which count days. Name the unit of t as d or s";
            return Err(Question::Columns.at(first.line, cause));
        }
        let in_heading = cells.header.headings.iter().find_map(|heading| dates::order_in_heading(heading));
        let stated = self.options.date_order.or(in_heading);
        let counted = switch::count_all(&self.points, &self.points_set_aside, &given, stated)?;
        for (row, time) in
            rows.iter_mut().zip(counted.times).chain(set_aside.iter_mut().zip(counted.set_aside))
        {
            row.values[TRACE_TIME] = time;
        }
        Ok(counted.notes)
    }

    pub fn conversion(&self) -> Option<Conversion> {
        let rates = !self.rate_units.is_empty() && self.rate_units.iter().all(|unit| unit.is_thickness());
        let widths = self.has_miscuts && !self.has_lengths;
        (rates || widths).then_some(Conversion {
            height: self.options.cell.height,
            rates,
            widths,
            grown: false,
        })
    }
}

fn is_yes(cell: &str) -> Result<bool> {
    match cell.to_lowercase().as_str() {
        word if word.is_empty() || is_listed("no n 0 false -", word) => Ok(false),
        word if is_listed("yes y 1 true x", word) => Ok(true),
        _ => refuse!("left out: {} is neither yes nor no", quoted(cell)),
    }
}

/// The refusal of one line, which the user may skip. A unit is corrected in its column.
pub(crate) fn wrong(line: usize) -> impl Fn(Error) -> Refusal {
    move |error| {
        if error.0.contains("its unit") { Question::Columns } else { Question::Skip(line) }.at(line, error)
    }
}
