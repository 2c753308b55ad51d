//! The tables of one state, together.

use std::cell::OnceCell;
use std::rc::Rc;

use bcf_solver::fit::{Data, Measurement};

use super::forms::numbered;
use super::{Kind, MOST_ROWS, Table};
use crate::units::Cell;
use crate::{Observed, Result, Value, quoted, refuse};

const MOST_TABLES: usize = 100;
/// Larger data are kept in the browser's storage, and the address names them.
const MOST_LINKED: usize = 300;

/// A row of a data set.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Row {
    /// The index of its table, and its own in that.
    pub place: (usize, usize),
    /// What it says.
    pub measured: Measurement,
    /// Whether fits ignore it.
    pub is_left_out: bool,
}

fn rows(tables: &[Table]) -> impl Iterator<Item = Row> {
    tables.iter().enumerate().flat_map(|(position, table)| {
        let row = move |(index, &measured)| Row {
            place: (position, index),
            measured,
            is_left_out: table.left_out.contains(&index),
        };
        table.rows.iter().enumerate().map(row)
    })
}

/// The tables that are compared with the model.
#[derive(Debug)]
pub struct DataSet {
    tables: Vec<Table>,
    data: Data,
    /// Its name in the browser's storage, once that is known.
    stored: OnceCell<String>,
}

impl PartialEq for DataSet {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other) || self.tables == other.tables
    }
}

impl DataSet {
    /// Joins tables.
    pub fn new(tables: Vec<Table>) -> Result<Rc<Self>> {
        let count: usize = tables.iter().map(|table| table.rows.len()).sum();
        if count > MOST_ROWS || tables.len() > MOST_TABLES {
            refuse!(
                "a data set may have {MOST_ROWS} rows in {MOST_TABLES} tables, not {count} in {}",
                tables.len()
            );
        }
        if rows(&tables).any(|row| Observed::from(row.measured.observable) == Observed::Unknown) {
            refuse!("a row is of a kind that no table can hold");
        }
        let used: Vec<_> = rows(&tables).filter(|row| !row.is_left_out).map(|row| row.measured).collect();
        Ok(Rc::new(Self { data: Data::new(&used)?, tables, stored: OnceCell::new() }))
    }

    /// No tables, in place of those that are stored under `name` or were damaged on their way.
    pub fn missing(name: Option<String>) -> Rc<Self> {
        let data = Data::new(&[]).expect("no rows are valid");
        Rc::new(Self { tables: Vec::new(), data, stored: name.map(OnceCell::from).unwrap_or_default() })
    }

    /// What a link has in place of its text, if it is too large for one or is missing.
    pub fn stored_name(&self) -> Option<&str> {
        // FNV-1a. The standard library's hasher may change between releases, and these names have to last.
        let mix = |hash: u64, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
        let name = || format!("{STORED}{:016x}", self.text().bytes().fold(0xcbf2_9ce4_8422_2325, mix));
        let is_large = self.tables.iter().map(|table| table.rows.len()).sum::<usize>() > MOST_LINKED;
        if is_large { Some(self.stored.get_or_init(name)) } else { self.stored.get() }.map(String::as_str)
    }

    /// The same, with every table that was converted with another cell height converted anew.
    pub fn on(self: &Rc<Self>, cell: Cell) -> Result<Rc<Self>> {
        if self
            .tables
            .iter()
            .filter_map(|table| table.converted)
            .all(|converted| converted.height == cell.height)
        {
            return Ok(self.clone());
        }
        Self::new(self.tables.iter().map(|table| table.on(cell)).collect::<Result<_>>()?)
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

    /// The same, whichever rows are left out.
    pub fn is_of_gan(&self) -> bool {
        self.tables.iter().map(|table| &table.rows).eq(Self::gan().tables.iter().map(|table| &table.rows))
    }

    /// Every row, the ones that are left out too.
    pub fn rows(&self) -> impl Iterator<Item = Row> {
        rows(&self.tables)
    }

    /// Its tables.
    pub fn tables(&self) -> &[Table] {
        &self.tables
    }

    /// The rows in use, ready for the solver.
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

    /// As it stands in a link: tables joined by `;`, or `none`, or the name of those that are missing.
    pub fn text(&self) -> String {
        if self.tables.is_empty() {
            self.stored.get().map_or("none", String::as_str).into()
        } else {
            self.tables.iter().map(Table::text).collect::<Vec<_>>().join(";")
        }
    }

    /// The inverse of [`Self::text`].
    pub fn parse(text: &str) -> Result<Rc<Self>> {
        if text.starts_with(STORED) {
            refuse!(
                "{} names data that are in a browser's storage, and not in the link: use the project file",
                quoted(text)
            );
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
