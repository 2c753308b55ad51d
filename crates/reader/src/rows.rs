//! The rows of a file as measurements, with what its remarks and the user have supplied.

use bcf_scenario::Result;
use bcf_scenario::import::{Options, Outcome, Question};
use bcf_scenario::table::{Conversion, Details, Field, Kind};
use bcf_scenario::traces::Transition;
use bcf_scenario::units::{RATE, Unit};

use crate::body::Body;
use crate::cells::{Cells, wrong};
use crate::clock::{Clock, Time};
use crate::column::Column;
use crate::dates::{self, Date};
use crate::details::{self, GrowthTimes};
use crate::logs::{self, Timed};
use crate::numbers::Numbers;
use crate::quantities::Quantity;
use crate::records::{Record, is_blank};
use crate::remarks::Setting;
use crate::settings::{check_agreement, in_force, settings};
use crate::switch::{self, Point, Switch};
use crate::widths::Widths;
use crate::{date_columns, names, shares};

/// The place of t among the numbers of a row of a trace.
pub(crate) const TRACE_TIME: usize = 2;

/// Reads the rows in order, and notes what was converted.
pub(crate) struct Rows<'a> {
    pub kind: Kind,
    pub options: &'a Options,
    pub widths: Widths<'a>,
    /// The switch times in remarks, by line.
    pub switches: Vec<&'a Setting>,
    /// The line of the last row.
    last_line: usize,
    /// Those of the rates other than 0.
    pub rate_units: Vec<Unit>,
    pub growth_times: GrowthTimes,
    pub points: Vec<Point>,
    /// The same for the rows that are set aside.
    points_set_aside: Vec<Point>,
    /// The last switch time that was read, and the transition that it is of.
    last_switch: Option<(Transition, Switch)>,
    /// The last date that was read from a column of dates.
    last_date: Option<Date>,
}

impl<'a> Rows<'a> {
    pub fn new(body: &'a Body, all: &[Cells], options: &'a Options) -> Outcome<Self> {
        let (widths, switches, lines) =
            (Widths::new(body, all, options)?, settings(body, &["t0"]), body.row_span());
        let kind = body.blocks[0].header.kind;
        // A log has no one switch, so its remarks on switches are only remarks.
        let switches = if kind == Kind::Log { Vec::new() } else { switches };
        check_agreement(&switches, *lines.start(), options)?;
        Ok(Self {
            kind,
            options,
            widths,
            switches,
            last_line: *lines.end(),
            rate_units: Vec::new(),
            growth_times: GrowthTimes::default(),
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
    fn condition(&mut self, cells: &Cells, row: &Record, name: &'static str) -> Outcome<Quantity> {
        let is_rate = self.kind.unit(name) == RATE;
        let level = |(value, _)| Quantity::derived(value, None);
        let quantity = match cells.header.column(name) {
            Some(column) if is_rate => cells.quantity_in(row, column).map_err(wrong(row.line))?,
            Some(column) => {
                cells.condition(&cells.text(row, column), column).map(level).map_err(wrong(row.line))?
            }
            None => {
                let (text, column) = (self.options.value(name).unwrap_or_default(), self.column(name));
                let given = match is_rate {
                    true => cells.typed().quantity(text, &column),
                    false => cells.typed().condition(text, &column).map(level),
                };
                let given = given.map_err(|error| Question::values(&[name]).at(cells.header.line, error))?;
                cells.with_error(row, name, given).map_err(wrong(row.line))?
            }
        };
        if is_rate && quantity.value != 0.0 && !self.rate_units.contains(&quantity.unit) {
            self.rate_units.push(quantity.unit);
        }
        Ok(quantity)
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
        let is_timed = self.kind == Kind::Log
            || switch.is_some_and(|switch| switch.time.is_clock())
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
                let Some(setting) = in_force(&self.switches, row.line, self.last_line)? else {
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
        if header.column(header.kind.measured()).is_none() {
            let cause = "the terrace fraction has no uncertainty: give the errors of the widths or of their ratio, add a \
                column “f err”, or give one σ of the fraction for all rows (sigma), such as 0.015";
            return Err(question.at(line, cause));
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

    /// The details of a row with these growth rates.
    fn details(
        &mut self,
        cells: &Cells,
        row: &Record,
        rates: &[Quantity],
        width_error: Option<f64>,
    ) -> Result<Details> {
        let mut details = details::read(cells, row, rates[0], &mut self.growth_times)?;
        let (before, after) = match *rates {
            [from, to, ..] => {
                // One relative error, such as that of a calibration, holds for both rates.
                let is_shared = cells.header.any_column("error G_to").is_some_and(|column| {
                    let heading = cells.header.heading(column.index);
                    column.is_relative()
                        && names::interpret_any(heading).is_some_and(|found| found.0 == "error G")
                });
                let from = if is_shared && from.error.is_none() {
                    cells.with_error(row, "G_to", from)?
                } else {
                    from
                };
                (from.error, to.error)
            }
            _ => (None, rates[0].error),
        };
        for (field, error) in
            [(Field::RateErrorFrom, before), (Field::RateError, after), (Field::WidthError, width_error)]
        {
            error.map(|error| details.set(field, &error.into())).transpose()?;
        }
        Ok(details)
    }

    /// The measured value and its σ.
    fn measured(&self, cells: &Cells, row: &Record) -> Outcome<[f64; 2]> {
        if self.kind == Kind::Log
            && shares::measured_columns(cells.header).all(|column| is_blank(row.cell(column.index)))
        {
            return Ok(Kind::UNMEASURED);
        }
        let (value, sigma) = shares::measured(cells, row).map_err(wrong(row.line))?;
        if sigma == Some(f64::INFINITY) {
            return Err(Question::Skip(row.line).at(row.line, "sigma must be positive and finite, not inf"));
        }
        Ok([value, sigma.map_or_else(|| self.missing_sigma(cells, row.line, value), Ok)?])
    }

    pub fn read(&mut self, cells: &Cells, row: &Record, is_marked: bool) -> Outcome<Numbers> {
        let (header, kind) = (cells.header, self.kind);
        let conditions = kind.columns()[..kind.columns().len() - 3].iter().filter(|&&name| name != "t");
        let conditions =
            conditions.map(|name| self.condition(cells, row, name)).collect::<Outcome<Vec<_>>>()?;
        let mut numbers: Vec<f64> = conditions.iter().map(|condition| condition.value).collect();
        let (width, width_error) = self.widths.read(cells, row)?;
        if matches!(kind, Kind::Traces | Kind::Log) {
            let (from, to) = if kind == Kind::Log { (0.0, 0.0) } else { (numbers[0], numbers[1]) };
            let point = self.point(cells, row, Transition { width, from, to })?;
            self.points.push(point);
            numbers.insert(if kind == Kind::Log { logs::TIME } else { TRACE_TIME }, 0.0);
        }
        numbers.extend(self.measured(cells, row)?.into_iter().chain(width));
        let details = self.details(cells, row, &conditions, width_error).map_err(wrong(row.line))?;
        let flag = header
            .column("left out")
            .map(|column| details::is_yes(row, column))
            .transpose()
            .map_err(wrong(row.line))?;
        Ok(Numbers { line: row.line, values: numbers, details, is_left_out: is_marked || flag == Some(true) })
    }

    /// Reads a row that is set aside, if it can be read. It leaves no mark on the units of the table.
    pub fn read_set_aside(&mut self, cells: &Cells, row: &Record) -> Option<Numbers> {
        let (units, points, switch) = (self.rate_units.len(), self.points.len(), self.last_switch);
        let (sources, compared) = (self.widths.sources, self.widths.comparisons.len());
        let (growth_times, date) = (self.growth_times.clone(), self.last_date);
        let numbers = self.read(cells, row, true).ok().filter(|_| row.cells.len() <= cells.header.width);
        self.rate_units.truncate(units);
        self.widths.comparisons.truncate(compared);
        (self.widths.sources, self.growth_times) = (sources, growth_times);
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
        let in_heading = cells.header.headings.iter().find_map(|heading| dates::order_in_heading(heading));
        let stated = self.options.date_order.or(in_heading);
        if self.kind == Kind::Log {
            let has_unit = cells.header.column("t").is_some_and(|time| time.unit.is_some());
            if !has_unit && switch::are_serial_times(&self.points) {
                let cause = "t looks like a spreadsheet's dates, which count days. Name its unit as d or s";
                return Err(Question::Columns.at(first.line, cause));
            }
            let aside = Timed { rows: set_aside, points: &self.points_set_aside };
            return logs::count_times(cells.header, Timed { rows, points: &self.points }, aside, stated);
        }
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
        let widths = self.widths.sources.has_miscuts && !self.widths.sources.has_lengths;
        let is_one_route = rates || !self.rate_units.iter().any(|unit| unit.is_thickness());
        let grown = self.growth_times.follow_cell() && is_one_route;
        (rates || widths || grown).then_some(Conversion {
            height: self.options.cell.height,
            rates,
            widths,
            grown,
        })
    }
}
