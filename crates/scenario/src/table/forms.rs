//! A table as an object, as the text of a link, as CSV, and as a worker sends it.

use super::{Conversion, Details, Field, Ignored, Kind, Table, csv_text, heading, numbers};
use crate::{Error, Key, Result, Value, link, lists, number, quoted, refuse, traces};
use bcf_solver::fit::Measurement;
use serde::{Deserialize, Serialize};

/// The key of a row that is left out.
const LEFT_OUT: &str = "leftOut";

/// Collects results, and names the position of the first error.
pub(super) fn numbered<T>(noun: &str, items: impl Iterator<Item = Result<T>>) -> Result<Vec<T>> {
    items
        .zip(1..)
        .map(|(item, index): (_, usize)| item.map_err(|error| error.at(&format!("{noun} {index}"))))
        .collect()
}

/// A field of a row in a CSV file. One that the row lacks is a dash, since an empty cell may repeat the one above it.
fn csv_field(details: &Details, field: Field) -> String {
    match details.get(field) {
        _ if field == Field::Wider => if details.is_wider { "yes" } else { "no" }.into(),
        None => "-".into(),
        Some(Value::Text(label)) => match csv_text(&label) {
            // Outside quotes, a # may start a comment.
            text if text.contains('#') && !text.starts_with('"') => format!("\"{text}\""),
            text => text,
        },
        Some(number) => number.text().unwrap_or_default(),
    }
}

/// A table as a worker sends it, with its rows in one flat list.
#[derive(Serialize, Deserialize)]
pub(super) struct Packed {
    name: String,
    kind: Kind,
    /// The numbers of each row in turn, with [`NO_WIDTH`] for a row that has no w.
    numbers: Vec<f64>,
    left_out: Vec<usize>,
    converted: Option<Conversion>,
    ignored: Vec<Ignored>,
    /// The details of each row, as they stand in a link.
    details: Vec<String>,
}

/// No terrace has this width.
const NO_WIDTH: f64 = 0.0;

impl From<Table> for Packed {
    fn from(Table { name, kind, rows, left_out, converted, ignored, details }: Table) -> Self {
        let all =
            rows.iter().flat_map(|row| numbers(row).into_iter().chain([NO_WIDTH]).take(kind.columns().len()));
        Self {
            name,
            kind,
            numbers: all.collect(),
            left_out: left_out.into_iter().collect(),
            converted,
            ignored,
            details: details.iter().map(Details::text).collect(),
        }
    }
}

impl TryFrom<Packed> for Table {
    type Error = Error;

    fn try_from(
        Packed { name, kind, numbers, left_out, converted, ignored, details }: Packed,
    ) -> Result<Self> {
        let rows = numbers
            .chunks(kind.columns().len())
            .map(|row| kind.row(row.strip_suffix(&[NO_WIDTH]).unwrap_or(row)));
        Ok(Self {
            name,
            kind,
            rows: rows.collect::<Result<_>>()?,
            left_out: left_out.into_iter().collect(),
            converted,
            ignored,
            details: details
                .iter()
                .map(|text| Details::parse(text.split('!').skip(1)))
                .collect::<Result<_>>()?,
        })
    }
}

impl Ignored {
    fn from_value(value: &Value) -> Result<Self> {
        let entries = value.entries(&["heading", "varies"])?;
        let heading = entries.given("heading").map(Value::text).transpose()?.unwrap_or_default();
        Ok(Self { heading, varies: entries.get("varies") == Some(&Value::Bool(true)) })
    }

    fn parse(text: &str) -> Result<Self> {
        match text.split_once('.') {
            Some((state @ ("varies" | "constant"), heading)) => {
                Ok(Self { heading: link::unescape(heading), varies: state == "varies" })
            }
            _ => refuse!("{} should be varies.heading or constant.heading", quoted(text)),
        }
    }
}

impl Conversion {
    /// `columns` is made of `G` for the rates, `w` for the widths and `t` for the growth times.
    fn new(columns: &str, height: f64) -> Result<Self> {
        if !matches!(columns, "G" | "w" | "Gw" | "t" | "wt" | "Gt" | "Gwt") {
            refuse!("{} is not one of G, w, Gw, t, wt", quoted(columns));
        }
        let height = Key::Height.check(height).map_err(|error| error.at("c"))?;
        Ok(Self {
            height,
            rates: columns.contains('G'),
            widths: columns.contains('w'),
            grown: columns.contains('t'),
        })
    }

    fn columns(&self) -> String {
        "G".repeat(self.rates.into()) + &"w".repeat(self.widths.into()) + &"t".repeat(self.grown.into())
    }

    fn from_value(value: &Value) -> Result<Self> {
        let entries = value.entries(&["columns", "c"])?;
        let entry = |key| entries.get(key).unwrap_or(&Value::Null);
        Self::new(&entry("columns").text()?, entry("c").number()?)
    }
}

impl Table {
    /// `{ kind, name, rows: [{ column: number, field: value, leftOut }], converted: { columns, c }, ignored: [{ heading, varies }] }`.
    pub fn to_value(&self) -> Value {
        let row = |(index, row): (usize, &Measurement)| {
            let cells = self.kind.columns().iter().copied().zip(numbers(row).into_iter().map(Value::from));
            let cells = cells.filter(|cell| row.is_measured() || !matches!(cell.0, "f" | "sigma"));
            let details = self.details(index).entries().map(|(field, value)| (field.name(), value));
            Value::map(
                cells.chain(details).chain(self.left_out.contains(&index).then(|| (LEFT_OUT, true.into()))),
            )
        };
        let converted = self.converted.map(|converted| {
            (
                "converted",
                Value::map([("columns", converted.columns().into()), ("c", converted.height.into())]),
            )
        });
        let entries = [
            ("kind", self.kind.name().into()),
            ("name", self.name.as_str().into()),
            ("rows", self.rows.iter().enumerate().map(row).collect()),
        ];
        let column = |column: &Ignored| {
            Value::map([("heading", column.heading.as_str().into()), ("varies", column.varies.into())])
        };
        let ignored =
            (!self.ignored.is_empty()).then(|| ("ignored", self.ignored.iter().map(column).collect()));
        Value::map(entries.into_iter().chain(converted).chain(ignored))
    }

    pub(super) fn from_value(value: &Value) -> Result<Self> {
        let entries = value.entries(&["kind", "name", "rows", "notes", "converted", "ignored"])?;
        let entry = |key: &str| entries.given(key).ok_or_else(|| Error(format!("{key} is missing")));
        let kind = Kind::named(&entry("kind")?.text()?).map_err(|error| error.at("kind"))?;
        let keys = [kind.columns(), &Field::ALL.map(Field::name), &[LEFT_OUT]].concat();
        let row = |row: &Value| {
            let cells = row.entries(&keys)?;
            let is_change = kind == Kind::Log && cells.given("f").is_none();
            let cell = |&name: &&str| match cells.given(name) {
                _ if is_change && name == "f" => Some(Ok(Kind::UNMEASURED[0])),
                _ if is_change && name == "sigma" => Some(Ok(Kind::UNMEASURED[1])),
                Some(value) => Some(value.number().map_err(|error| error.at(name))),
                None => (name != "w").then(|| Err(Error(format!("{name} is missing")))),
            };
            let is_left_out = match cells.given(LEFT_OUT) {
                None => false,
                Some(Value::Bool(on)) => *on,
                Some(_) => refuse!("{LEFT_OUT}: expected true or false"),
            };
            let mut details = Details::default();
            for field in Field::ALL {
                cells.given(field.name()).map(|value| details.set(field, value)).transpose()?;
            }
            Ok((
                kind.row(&kind.columns().iter().filter_map(cell).collect::<Result<Vec<_>>>()?)?,
                details,
                is_left_out,
            ))
        };
        let rows = entry("rows")?.items().map_err(|error| error.at("rows"))?;
        let name = entries.given("name").map(Value::text).transpose()?.unwrap_or_default();
        let converted = entries.given("converted").map(Conversion::from_value).transpose();
        let ignored = entries.given("ignored").map_or(Ok(&[][..]), Value::items);
        Ok(Self {
            converted: converted.map_err(|error| error.at("converted"))?,
            ignored: ignored
                .and_then(|columns| columns.iter().map(Ignored::from_value).collect())
                .map_err(|error| error.at("ignored"))?,
            ..Self::collect(&name, kind, &mut rows.iter().map(row))?
        })
    }

    /// From rows with their details, each of which says whether it is left out.
    fn collect(
        name: &str,
        kind: Kind,
        rows: &mut dyn Iterator<Item = Result<(Measurement, Details, bool)>>,
    ) -> Result<Self> {
        let mut table = Self::new(name, kind, Vec::new());
        let add = |row: Result<(Measurement, Details, bool)>| {
            let (row, details, is_left_out) = row?;
            table.left_out.extend(is_left_out.then_some(table.rows.len()));
            table.push(row, details)
        };
        numbered("row", rows.map(add))?;
        Ok(table.labelled())
    }

    /// A file from which the reader takes back the same rows and details.
    pub fn csv(&self) -> String {
        let columns = self.kind.columns();
        let columns =
            &columns[..columns.len() - usize::from(self.rows.iter().all(|row| row.width.is_none()))];
        // Without a switch time, the reader would ask about a trace that starts late.
        let (has_switch, has_marks) = (traces::any_starts_late(&self.rows), !self.left_out.is_empty());
        let fields = self.fields();
        // Under a plain `t`, the reader would judge by the rows whether they are a log.
        let name = |column| if (self.kind, column) == (Kind::Log, "t") { "time in log" } else { column };
        let mut lines = vec![
            columns.iter().map(|&column| heading(name(column), self.kind.unit(column))).collect::<Vec<_>>(),
        ];
        lines[0].extend(fields.iter().map(|field| heading(field.name(), field.unit())));
        lines[0].extend(
            has_switch.then(|| "t0 (s)".into()).into_iter().chain(has_marks.then(|| "left out".into())),
        );
        for (index, row) in self.rows.iter().enumerate() {
            let mut cells: Vec<String> = numbers(row).into_iter().map(number::exact).collect();
            cells.resize(columns.len(), String::new());
            for (cell, &column) in cells.iter_mut().zip(columns) {
                if !row.is_measured() && matches!(column, "f" | "sigma") {
                    cell.clear();
                }
            }
            cells.extend(fields.iter().map(|&field| csv_field(self.details(index), field)));
            cells.extend(has_switch.then(|| "0".into()));
            cells.extend(has_marks.then(|| if self.left_out.contains(&index) { "yes" } else { "no" }.into()));
            lines.push(cells);
        }
        lines.iter().map(|cells| cells.join(",") + "\n").collect()
    }

    /// `kind:name,row,row…`. A row that is left out starts with `x`, and its details follow its numbers. After the
    /// kind, `!varies.heading` or `!constant.heading` is an ignored column, and `@columns@c` is the conversion.
    pub(super) fn text(&self) -> String {
        let converted = self
            .converted
            .map(|converted| format!("@{}@{}", converted.columns(), number::exact(converted.height)));
        let column = |column: &Ignored| {
            format!(
                "!{}.{}",
                if column.varies { "varies" } else { "constant" },
                link::escape(&column.heading)
            )
        };
        let ignored: String = self.ignored.iter().map(column).collect();
        // The paper's tables get their conditions back when they are read.
        let has_own_details = self.published().is_none_or(|published| published.details != self.details);
        let mut text = format!(
            "{}{ignored}{}:{}",
            self.kind.name(),
            converted.unwrap_or_default(),
            link::escape(&self.name)
        );
        for (index, row) in self.rows.iter().enumerate() {
            text += if self.left_out.contains(&index) { ",x" } else { "," };
            text += &lists::numbers_text(&numbers(row));
            if has_own_details {
                text += &self.details(index).text();
            }
        }
        text
    }

    pub(super) fn parse(text: &str) -> Result<Self> {
        let mut items = text.split(',');
        let head = items.next().unwrap_or_default();
        let (kind, name) = head.split_once(':').unwrap_or((head, ""));
        let (kind, converted) = match kind.split('@').collect::<Vec<_>>()[..] {
            [kind, columns, height] => (kind, Some(Conversion::new(columns, number::parse(height)?)?)),
            _ => (kind, None),
        };
        let mut parts = kind.split('!');
        let kind = Kind::named(parts.next().unwrap_or_default())?;
        let ignored = parts.map(Ignored::parse).collect::<Result<_>>()?;
        let row = |row: &str| {
            let mut parts = row.strip_prefix('x').unwrap_or(row).split('!');
            Ok((
                kind.row(&lists::numbers(parts.next().unwrap_or_default())?)?,
                Details::parse(parts)?,
                row.starts_with('x'),
            ))
        };
        Ok(Self { converted, ignored, ..Self::collect(&link::unescape(name), kind, &mut items.map(row))? })
    }
}
