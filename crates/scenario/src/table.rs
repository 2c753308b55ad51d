//! Data tables, and their forms as objects, as link text and as CSV.

use std::rc::Rc;

use bcf_solver::fit::{Data, GAN, Measurement, Observable};

use crate::{Error, Key, Result, Value, lists, number, options, quoted, refuse};

/// The most rows in a data set.
pub const MOST_ROWS: usize = 200_000;
/// The largest file, in bytes.
pub const MOST_BYTES: usize = 40_000_000;
const MOST_TABLES: usize = 100;

/// What a table holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// Steady terrace fractions.
    Steady,
    /// Characteristic times.
    Times,
    /// f(t) after a change.
    Traces,
}

impl Kind {
    /// Every kind.
    pub const ALL: [Self; 3] = [Self::Steady, Self::Times, Self::Traces];

    /// Its name in links, files and the API.
    pub fn name(self) -> &'static str {
        ["steady", "times", "traces"][self as usize]
    }

    /// Its name in a sentence.
    pub fn label(self) -> &'static str {
        ["steady states", "characteristic times", "f(t) traces"][self as usize]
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
        }
    }

    /// A column's name with its unit.
    pub fn heading(self, column: &str) -> String {
        match column {
            "G" | "G_from" | "G_to" => format!("{column} (ML/s)"),
            "w" => "w (m)".into(),
            _ if column == "t" || (column == "sigma" && self == Self::Times) => format!("{column} (s)"),
            _ => column.into(),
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

    /// A table to start from: the GaN data, or for traces a few synthetic points.
    pub fn template(self) -> Table {
        let trace = [(30.0, 0.49), (100.0, 0.54), (300.0, 0.66), (600.0, 0.80), (1200.0, 0.85)].map(
            |(time, value)| Measurement {
                observable: Observable::Trace { from: 0.0, to: 0.0127, time },
                value,
                sigma: 0.02,
                width: None,
            },
        );
        let (name, rows) = match self {
            Self::Steady => ("GaN steady states (Ju et al.)", &GAN[..4]),
            Self::Times => ("GaN transition times (Ju et al.)", &GAN[4..]),
            Self::Traces => ("Synthetic trace", &trace[..]),
        };
        Table { name: name.into(), kind: self, rows: rows.to_vec() }
    }
}

/// The numbers of a row in the order of its columns, with w if it has one.
pub fn numbers(row: &Measurement) -> Vec<f64> {
    let mut numbers = match row.observable {
        Observable::Steady { growth } => vec![growth],
        Observable::Time { from, to, level: last } | Observable::Trace { from, to, time: last } => {
            vec![from, to, last]
        }
        _ => Vec::new(),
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

/// Measurements of one kind.
#[derive(Clone, Debug, PartialEq)]
pub struct Table {
    /// Where it came from, such as a file name. It is the user's text.
    pub name: String,
    /// What it holds.
    pub kind: Kind,
    /// Its rows.
    pub rows: Vec<Measurement>,
}

impl Table {
    /// `{ kind, name, rows: [{ column: number }] }`.
    pub fn to_value(&self) -> Value {
        let row = |row| {
            Value::map(self.kind.columns().iter().copied().zip(numbers(row).into_iter().map(Value::from)))
        };
        Value::map([
            ("kind", self.kind.name().into()),
            ("name", self.name.as_str().into()),
            ("rows", self.rows.iter().map(row).collect()),
        ])
    }

    fn from_value(value: &Value) -> Result<Self> {
        let entries = value.entries(&["kind", "name", "rows", "notes"])?;
        let entry = |key: &str| entries.given(key).ok_or_else(|| Error(format!("{key} is missing")));
        let kind = Kind::named(&entry("kind")?.text()?).map_err(|error| error.at("kind"))?;
        let row = |row: &Value| {
            let cells = row.entries(kind.columns())?;
            let cell = |&name: &&str| match cells.given(name) {
                Some(value) => Some(value.number().map_err(|error| error.at(name))),
                None => (name != "w").then(|| Err(Error(format!("{name} is missing")))),
            };
            kind.row(&kind.columns().iter().filter_map(cell).collect::<Result<Vec<_>>>()?)
        };
        let rows = entry("rows")?.items().map_err(|error| error.at("rows"))?;
        let rows = numbered("row", rows.iter().map(row))?;
        Ok(Self { name: entries.given("name").map(Value::text).transpose()?.unwrap_or_default(), kind, rows })
    }

    /// A file that the reader takes back unchanged.
    pub fn csv(&self) -> String {
        let columns = self.kind.columns();
        let columns =
            &columns[..columns.len() - usize::from(self.rows.iter().all(|row| row.width.is_none()))];
        let mut text =
            columns.iter().map(|column| self.kind.heading(column)).collect::<Vec<_>>().join(",") + "\n";
        for row in &self.rows {
            let mut cells: Vec<String> = numbers(row).into_iter().map(number::exact).collect();
            cells.resize(columns.len(), String::new());
            text += &(cells.join(",") + "\n");
        }
        text
    }

    /// `kind:name,row,row…`. In the name, `_` is a space and `~` starts a byte in hexadecimal.
    fn text(&self) -> String {
        let mut text = format!("{}:", self.kind.name());
        for byte in self.name.bytes() {
            match byte {
                b' ' => text.push('_'),
                b'.' | b'-' | b'0'..=b'9' | b'a'..=b'z' | b'A'..=b'Z' => text.push(byte.into()),
                _ => text += &format!("~{byte:02X}"),
            }
        }
        self.rows.iter().fold(text, |text, row| text + "," + &lists::numbers_text(&numbers(row)))
    }

    fn parse(text: &str) -> Result<Self> {
        let mut items = text.split(',');
        let head = items.next().unwrap_or_default();
        let (kind, name) = head.split_once(':').unwrap_or((head, ""));
        let (kind, name) = (Kind::named(kind)?, name.replace('_', " ").replace('~', "%"));
        let rows = numbered("row", items.map(|row| kind.row(&lists::numbers(row)?)))?;
        Ok(Self {
            name: percent_encoding::percent_decode_str(&name).decode_utf8_lossy().into_owned(),
            kind,
            rows,
        })
    }
}

/// Collects results, and names the position of the first error.
fn numbered<T>(noun: &str, items: impl Iterator<Item = Result<T>>) -> Result<Vec<T>> {
    items
        .zip(1..)
        .map(|(item, index): (_, usize)| item.map_err(|error| error.at(&format!("{noun} {index}"))))
        .collect()
}

/// The tables that are compared with the model.
#[derive(Debug)]
pub struct DataSet {
    tables: Vec<Table>,
    data: Data,
}

impl PartialEq for DataSet {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other) || self.tables == other.tables
    }
}

impl DataSet {
    /// Joins tables.
    pub fn new(tables: Vec<Table>) -> Result<Rc<Self>> {
        let rows: Vec<_> = tables.iter().flat_map(|table| table.rows.iter().copied()).collect();
        if rows.len() > MOST_ROWS || tables.len() > MOST_TABLES {
            refuse!(
                "a data set may have {MOST_ROWS} rows in {MOST_TABLES} tables, not {} in {}",
                rows.len(),
                tables.len()
            );
        }
        Ok(Rc::new(Self { data: Data::new(&rows)?, tables }))
    }

    /// The ten GaN measurements.
    pub fn gan() -> Rc<Self> {
        thread_local! {
            static SHARED: Rc<DataSet> =
                DataSet::new(vec![Kind::Steady.template(), Kind::Times.template()]).expect("the GaN data are valid");
        }
        SHARED.with(Rc::clone)
    }

    /// Whether it is [`Self::gan`].
    pub fn is_gan(&self) -> bool {
        *self == *Self::gan()
    }

    /// Its tables.
    pub fn tables(&self) -> &[Table] {
        &self.tables
    }

    /// All their rows, ready for the solver.
    pub fn data(&self) -> &Data {
        &self.data
    }

    /// A list of tables.
    pub fn to_value(&self) -> Value {
        self.tables.iter().map(Table::to_value).collect()
    }

    /// From a list of tables, or from one.
    pub fn from_value(value: &Value) -> Result<Rc<Self>> {
        let tables = value.items().unwrap_or(std::slice::from_ref(value));
        numbered("table", tables.iter().map(Table::from_value))
            .and_then(Self::new)
            .map_err(|error| error.at("data"))
    }

    /// As it stands in a link: tables joined by `;`, or `none`.
    pub fn text(&self) -> String {
        if self.tables.is_empty() {
            "none".into()
        } else {
            self.tables.iter().map(Table::text).collect::<Vec<_>>().join(";")
        }
    }

    /// The inverse of [`Self::text`].
    pub fn parse(text: &str) -> Result<Rc<Self>> {
        if text.starts_with(STORED) {
            refuse!("{} names data kept in the sender's browser: ask for the project file", quoted(text));
        }
        Self::new(if text == "none" {
            Vec::new()
        } else {
            numbered("table", text.split(';').map(Table::parse))?
        })
    }
}

/// Starts the value of `data` in the address when the data are too large for it.
pub const STORED: &str = "stored:";
