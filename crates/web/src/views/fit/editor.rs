//! The data tables, edited in place.

use std::rc::Rc;

use bcf_scenario::table::{CellFormat, DataSet, Details, Field, Kind, Table};
use bcf_scenario::units::Units;
use bcf_scenario::{Key, Result, State};
use web_sys::HtmlElement;

use super::conditions;
use super::grid::{CELLS, Grid};
use super::pager::Turn;
use crate::dom::{self, Node};
use crate::edit::Edit;
use crate::host::Download;
use crate::notices::error_text;
use crate::view::{Effect, Event, Stage, if_accepted, typed};

/// All but the first two concern the table, and the row, that their source is in.
pub enum Message {
    SaveTemplate(Kind),
    RestoreGan,
    Cell,
    /// Leaves a row out, or takes it back. A point on a plot says which.
    Toggle(Option<(usize, usize)>),
    /// The same for every row.
    ToggleAll,
    AddRow,
    RemoveRow,
    /// Shows or hides the columns that can be added.
    OfferColumns,
    AddColumn(Field),
    /// Gives every row the text of the source, in the column that it heads.
    FillColumn,
    /// The one that the source heads.
    RemoveColumn,
    Remove,
    Save,
    Turn(Turn),
}

pub fn message(event: Event) -> Option<Message> {
    Some(match event {
        Event::Click("template", kind) => Message::SaveTemplate(Kind::named(kind).ok()?),
        Event::Click("restore-data", _) => Message::RestoreGan,
        Event::Input("cell", Stage::Done) => Message::Cell,
        Event::Input("use-row", Stage::Done) => Message::Toggle(None),
        Event::RowPicked { table, row } => Message::Toggle(Some((table, row))),
        Event::Click("use-rows", _) => Message::ToggleAll,
        Event::Click("add-row", _) => Message::AddRow,
        Event::Click("remove-row", _) => Message::RemoveRow,
        Event::Click("offer-columns", _) => Message::OfferColumns,
        Event::Click("add-column", name) => Message::AddColumn(Field::named(name)?),
        Event::Input("fill-column", Stage::Done) => Message::FillColumn,
        Event::Click("remove-column", _) => Message::RemoveColumn,
        Event::Click("remove-table", _) => Message::Remove,
        Event::Click("save-table", _) => Message::Save,
        Event::Click("table-page", turn) => Message::Turn(Turn::named(turn)?),
        _ => return None,
    })
}

#[derive(Default)]
pub struct Editor {
    shown: Option<Shown>,
    /// One for each table.
    grids: Vec<Grid>,
}

/// What the markup depends on.
struct Shown {
    data: Rc<DataSet>,
    units: Units,
    /// The sample's, at which a row without a width shows the error of its miscut.
    width: f64,
}

fn index(element: &HtmlElement, selector: &str) -> usize {
    element.up(selector).and_then(|found| found.attribute("data-index").parse().ok()).unwrap_or(usize::MAX)
}

/// Moves the focus within the element of a table.
fn focus(table: Option<HtmlElement>, selector: &str) {
    if let Some(target) = table.and_then(|table| table.all(selector).pop()) {
        target.focus().ok();
    }
}

fn save(table: &Table) -> Vec<Effect> {
    vec![Effect::Download(Download::Text {
        name: format!("terrace-lab-{}.csv", table.kind.name()),
        text: table.csv(),
    })]
}

/// The field of the column that holds `element`.
fn field_of(element: &HtmlElement) -> Option<Field> {
    Field::named(&element.up("[data-field]")?.attribute("data-field"))
}

fn try_change(state: &State, change: impl FnOnce(&mut Vec<Table>) -> Result<()>) -> Result<Edit> {
    let mut tables = state.data.tables().to_vec();
    change(&mut tables)?;
    Edit::new(state, "", |next| {
        next.data = DataSet::new(tables)?;
        // With an activation energy, the parameters are given at T, which must then stay.
        if next.variation.activated.is_empty() && next.temperatures() != state.temperatures() {
            next.frame_temperature()?;
        }
        conditions::follow_edit(state, next)
    })
}

fn change_tables(state: &State, change: impl FnOnce(&mut Vec<Table>)) -> Result<Edit> {
    try_change(state, |tables| {
        change(tables);
        Ok(())
    })
}

/// A copy of the last row, to be edited.
fn add_row(table: &mut Table) -> Result<()> {
    match table.rows.len().checked_sub(1) {
        Some(last) => table.push(table.rows[last], table.details(last).clone()),
        None => table.push(table.kind.template().rows[0], Details::default()),
    }
}

/// Shows or clears the message above the tables.
pub fn report<T>(result: &Result<T>) {
    dom::id("data-error").text(&error_text(result));
}

impl Editor {
    pub fn render(&mut self, state: &State) {
        let (data, units, width) = (&state.data, state.units(), state.stored(Key::Width));
        let is_current =
            |shown: Shown| Rc::ptr_eq(&shown.data, data) && shown.units == units && shown.width == width;
        if self.shown.replace(Shown { data: data.clone(), units, width }).is_some_and(is_current) {
            return;
        }
        dom::id("restore-data").show(!data.is_gan());
        dom::id("extract-times").show(data.tables().iter().any(|table| table.kind == Kind::Traces));
        self.grids.resize_with(data.tables().len(), Grid::default);
        let boxes = dom::id("tables").children_like(data.tables().len(), &|| dom::template("t-table"));
        for (position, (element, grid)) in boxes.iter().zip(&mut self.grids).enumerate() {
            element.set("data-index", &position.to_string());
            grid.render(element, state, position);
        }
    }

    pub fn update(&mut self, message: Message, source: &HtmlElement, state: &State) -> Vec<Effect> {
        let (position, row) = match message {
            Message::Toggle(Some(place)) => place,
            _ => (index(source, ".data-table"), index(source, "tr")),
        };
        let table = state.data.tables().get(position).filter(|_| position < self.grids.len());
        let edit = match (message, table) {
            (Message::SaveTemplate(kind), _) => {
                report(&Ok(()));
                // The conditions of the paper's rows mean nothing for the user's own.
                return save(&Table::new("", kind, kind.template().rows));
            }
            (Message::RestoreGan, _) => Edit::new(state, "", |state| {
                state.data = DataSet::gan();
                conditions::forget(state)
            }),
            (Message::Cell, Some(table)) if row < table.rows.len() => {
                let cells = source.up("tr").map(|row| row.all(CELLS)).unwrap_or_default();
                let texts: Vec<_> = cells.iter().map(Node::entry).collect();
                let (fields, format) = (self.grids[position].keep_fields(), CellFormat::new(state, position));
                let edit = try_change(state, |tables| {
                    let result = tables[position].edit_row(row, &texts, &fields, &format);
                    result.map_err(|error| error.at(&format!("row {}", row + 1)))
                });
                return self.typed(source, edit);
            }
            (Message::FillColumn, Some(_)) => {
                let (Some(field), text) = (field_of(source), source.entry()) else { return Vec::new() };
                self.grids[position].keep_fields();
                let edit = match text.trim() {
                    "" => Edit::new(state, "", |_| Ok(())),
                    text => try_change(state, |tables| {
                        tables[position].fill_field(field, text, &CellFormat::new(state, position))
                    }),
                };
                return self.typed(source, edit);
            }
            (Message::OfferColumns, Some(_)) => {
                self.grids[position].is_offering ^= true;
                self.shown = None;
                return vec![Effect::Redraw];
            }
            (Message::AddColumn(field), Some(_)) => {
                self.grids[position].add(field);
                self.shown = None;
                // Rendering may take the source away.
                let element = source.up(".data-table");
                self.render(state);
                focus(element, &format!("[data-field={}] [data-input=fill-column]", field.name()));
                return Vec::new();
            }
            (Message::RemoveColumn, Some(_)) => {
                let Some(field) = field_of(source) else { return Vec::new() };
                self.grids[position].remove(field);
                self.shown = None;
                focus(source.up(".data-table"), "[data-action=offer-columns]");
                try_change(state, |tables| {
                    tables[position].fill_field(field, "", &CellFormat::new(state, position))
                })
            }
            (Message::Toggle(_), Some(table)) if row < table.rows.len() => {
                change_tables(state, |tables| tables[position].toggle(row))
            }
            (Message::ToggleAll, Some(table)) => change_tables(state, |tables| {
                tables[position].left_out =
                    (0..table.rows.len()).filter(|_| table.left_out.is_empty()).collect()
            }),
            (Message::AddRow, Some(_)) => {
                self.turn(position, Turn::Last);
                try_change(state, |tables| add_row(&mut tables[position]))
            }
            (Message::RemoveRow, Some(table)) if row < table.rows.len() => {
                change_tables(state, |tables| tables[position].remove(row))
            }
            (Message::Remove, Some(_)) => {
                self.grids.remove(position);
                change_tables(state, |tables| drop(tables.drain(position..=position)))
            }
            (Message::Save, Some(table)) => return save(table),
            (Message::Turn(turn), Some(_)) => {
                self.turn(position, turn);
                return vec![Effect::Redraw];
            }
            // The page is a frame behind the data.
            _ => return Vec::new(),
        };
        report(&edit);
        if_accepted(edit)
    }

    /// Shows under its table what came of the text in an input.
    fn typed(&mut self, input: &HtmlElement, edit: Result<Edit>) -> Vec<Effect> {
        self.shown = None;
        input.up(".data-table").map_or(Vec::new(), |table| typed(input, &table.find(".error"), edit))
    }

    fn turn(&mut self, position: usize, turn: Turn) {
        self.shown = None;
        self.grids[position].pager.turn(turn);
    }
}
