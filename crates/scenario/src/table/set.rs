//! The tables of one state, together.

use std::cell::{OnceCell, RefCell};
use std::rc::Rc;

use bcf_solver::fit::study::{Circumstances, Errors};
use bcf_solver::fit::{Data, Measurement};

use super::forms::numbered;
use super::study::Study;
use super::{Details, Kind, MOST_ROWS, Table};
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
    /// What it says, with its growth history, and with the width of its wafer.
    pub measured: Measurement,
    /// The rest of its details, with numbers for its labels.
    pub circumstances: Circumstances,
    /// Whether fits ignore it.
    pub is_left_out: bool,
}

/// Those of logs that only change G too.
fn rows(tables: &[Table], study: &Study) -> impl Iterator<Item = Row> {
    tables.iter().enumerate().flat_map(|(position, table)| {
        let mut plain = Circumstances::default();
        plain.log = position as u32;
        let resolved = &study.rows[position];
        let row = move |(index, &measured): (usize, &Measurement)| {
            let (measured, circumstances) = resolved.get(index).copied().unwrap_or((measured, plain));
            Row {
                place: (position, index),
                measured,
                circumstances,
                is_left_out: table.left_out.contains(&index),
            }
        };
        table.rows.iter().enumerate().map(row)
    })
}

/// The tables that are compared with the model.
#[derive(Debug)]
pub struct DataSet {
    tables: Vec<Table>,
    study: Study,
    /// The rows in use.
    used: Vec<Measurement>,
    /// The same for the solver, unless they have errors in w or G, wider shares or histories.
    plain: Option<Rc<Data>>,
    /// The same with all their circumstances, for the errors that were last asked for.
    whole: RefCell<Option<(Errors, Rc<Data>)>>,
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
        let study = Study::new(&tables);
        if rows(&tables, &study).any(|row| Observed::from(row.measured.observable) == Observed::Unknown) {
            refuse!("a row is of a kind that no table can hold");
        }
        let (mut used, mut is_plain) = (Vec::new(), true);
        for Row { measured, circumstances: how, .. } in rows(&tables, &study).filter(|row| !row.is_left_out) {
            measured.check()?;
            let has_errors =
                how.width_error.unwrap_or(0.0) + how.growth_error + how.growth_error_before > 0.0;
            let has_history = matches!(
                Observed::from(measured.observable),
                Observed::Film { .. } | Observed::Logged { .. }
            );
            is_plain &= !(has_errors || has_history || how.is_wider);
            used.extend(measured.is_measured().then_some(measured));
        }
        let plain = is_plain.then(|| Data::new(&used).map(Rc::new)).transpose()?;
        Ok(Rc::new(Self { tables, study, used, plain, whole: RefCell::default(), stored: OnceCell::new() }))
    }

    /// No tables, in place of those that are stored under `name` or were damaged on their way.
    pub fn missing(name: Option<String>) -> Rc<Self> {
        let empty = Self::new(Vec::new()).expect("no rows are valid");
        name.map(|name| empty.stored.set(name));
        empty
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

    /// Every row that measures something, the ones that are left out too.
    pub fn rows(&self) -> impl Iterator<Item = Row> {
        self.rows_and_changes().filter(|row| row.measured.is_measured())
    }

    /// The same with the rows of logs that only change G.
    pub fn rows_and_changes(&self) -> impl Iterator<Item = Row> {
        rows(&self.tables, &self.study)
    }

    /// The optional fields of a row, as they were given.
    pub fn details(&self, row: &Row) -> &Details {
        self.tables[row.place.0].details(row.place.1)
    }

    /// The labels of the conditions of the rows in use, by their numbers. Rows that have no labels to tell them apart are
    /// labelled by their temperature, if that varies. The label of rows that have neither is empty.
    pub fn conditions(&self) -> &[String] {
        &self.study.conditions
    }

    /// Whether those labels are temperatures.
    pub fn is_by_temperature(&self) -> bool {
        self.study.is_by_temperature
    }

    /// The wafer and the condition of a row as the user labelled them, each after a comma. A condition that all rows share is
    /// not named.
    pub fn labels_text(&self, row: &Row) -> String {
        let condition = self
            .conditions()
            .get(row.circumstances.environment.condition as usize)
            .filter(|_| self.conditions().len() > 1);
        let labels = [self.study.wafers.get(row.circumstances.wafer as usize), condition];
        labels
            .into_iter()
            .flatten()
            .filter(|label| !label.is_empty())
            .map(|label| format!(", {label}"))
            .collect()
    }

    /// Its tables.
    pub fn tables(&self) -> &[Table] {
        &self.tables
    }

    /// Of the [rows](Self::rows), those in use.
    pub fn used(&self) -> &[Measurement] {
        &self.used
    }

    /// The same for the solver, if they are steady states and transitions of exactly known wafers. Their labels are left out.
    pub fn plain(&self) -> Option<&Data> {
        self.plain.as_deref()
    }

    /// The same for any rows, with all their circumstances.
    pub fn of_study(&self, errors: Errors) -> Result<Rc<Data>> {
        if let Some(conflict) = &self.study.conflict {
            refuse!("{conflict}");
        }
        let has_details = self.tables.iter().any(Table::has_details);
        match (&self.plain, &*self.whole.borrow()) {
            (Some(plain), _) if !has_details && errors == Errors::default() => return Ok(plain.clone()),
            (_, Some((known, data))) if *known == errors => return Ok(data.clone()),
            _ => {}
        }
        let mut rows = Vec::new();
        for Row { measured, circumstances, is_left_out, .. } in self.rows_and_changes() {
            match Observed::from(measured.observable) {
                // Its f is left out, and G still changed.
                Observed::Logged { .. } if is_left_out => {
                    rows.push((Measurement { sigma: f64::INFINITY, ..measured }, circumstances))
                }
                _ => rows.extend((!is_left_out).then_some((measured, circumstances))),
            }
        }
        let data = Rc::new(Data::of_study(&rows, errors)?);
        self.whole.replace(Some((errors, data.clone())));
        Ok(data)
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
