//! The data tables, edited in place.

use std::rc::Rc;

use bcf_scenario::table::{self, DataSet, Kind, Table};
use bcf_scenario::{Result, State, number};
use bcf_solver::fit::Measurement;
use web_sys::HtmlElement;

use super::pager::{Pager, Turn};
use crate::dom::{self, Node};
use crate::edit::Edit;
use crate::host::Download;
use crate::notices::{complain, complaint};
use crate::view::{Effect, Event, Stage, if_accepted};

/// All but the first two concern the table, and the row, that their source is in.
pub enum Message {
    SaveTemplate(Kind),
    RestoreGan,
    Cell,
    AddRow,
    RemoveRow,
    Remove,
    Save,
    Turn(Turn),
}

pub fn message(event: Event) -> Option<Message> {
    Some(match event {
        Event::Click("template", kind) => Message::SaveTemplate(Kind::named(kind).ok()?),
        Event::Click("restore-data", _) => Message::RestoreGan,
        Event::Input("cell", Stage::Done) => Message::Cell,
        Event::Click("add-row", _) => Message::AddRow,
        Event::Click("remove-row", _) => Message::RemoveRow,
        Event::Click("remove-table", _) => Message::Remove,
        Event::Click("save-table", _) => Message::Save,
        Event::Click("table-page", turn) => Message::Turn(Turn::named(turn)?),
        _ => return None,
    })
}

#[derive(Default)]
pub struct Editor {
    /// The data on show. While they are unchanged the cells are left alone, with any refused text.
    shown: Option<Rc<DataSet>>,
    pages: Vec<Pager>,
}

fn index(element: &HtmlElement, selector: &str) -> usize {
    element.up(selector).and_then(|found| found.attribute("data-index").parse().ok()).unwrap_or(usize::MAX)
}

fn save(table: &Table) -> Vec<Effect> {
    vec![Effect::Download(Download::Text(format!("terrace-lab-{}.csv", table.kind.name()), table.csv()))]
}

pub fn change_tables(state: &State, change: impl FnOnce(&mut Vec<Table>)) -> Result<Edit> {
    let mut tables = state.data.tables().to_vec();
    change(&mut tables);
    Edit::new(state, "", |state| DataSet::new(tables).map(|data| state.data = data))
}

/// Shows or clears the message above the tables.
pub fn report<T>(result: &Result<T>) {
    dom::id("data-error").text(&complaint(result));
}

impl Editor {
    pub fn render(&mut self, data: &Rc<DataSet>) {
        if self.shown.replace(data.clone()).is_some_and(|shown| Rc::ptr_eq(&shown, data)) {
            return;
        }
        dom::id("restore-data").show(!data.is_gan());
        dom::id("extract-times").show(data.tables().iter().any(|table| table.kind == Kind::Traces));
        self.pages.resize(data.tables().len(), Pager::default());
        let boxes = dom::id("tables").children_like(data.tables().len(), &|| dom::template("t-table"));
        for (position, ((element, table), page)) in
            boxes.iter().zip(data.tables()).zip(&mut self.pages).enumerate()
        {
            element.set("data-index", &position.to_string());
            element.find(".name").text(if table.name.is_empty() { "Table" } else { &table.name });
            element.find(".about").text(&format!("{} rows of {}", table.rows.len(), table.kind.label()));
            element.find(".error").text("");
            let columns = table.kind.columns();
            dom::fill_head(
                &element.find("thead tr"),
                &columns
                    .iter()
                    .map(|column| format!("{column} {}", table.kind.unit(column)))
                    .chain(["Row".into()])
                    .collect::<Vec<_>>(),
            );
            let rows = page.render(&element.find(".pager"), table.rows.len());
            let body = element.find("tbody");
            if body.attribute("data-kind") != table.kind.name() {
                body.set("data-kind", table.kind.name());
                body.text("");
            }
            let make = || {
                let row = dom::template("t-row");
                columns.iter().for_each(|_| drop(row.prepend_with_node_1(&dom::template("t-cell"))));
                row
            };
            for (element, row) in body.children_like(rows.len(), &make).iter().zip(rows) {
                element.set("data-index", &row.to_string());
                element.find("button").set("aria-label", &format!("Remove row {}", row + 1));
                let mut numbers = table::numbers(&table.rows[row]).into_iter();
                for (input, column) in element.all("input").iter().zip(columns) {
                    input.set_entry(&numbers.next().map(number::exact).unwrap_or_default());
                    input.set("aria-label", &format!("{column}, row {}", row + 1));
                    input.set("aria-invalid", "false");
                }
            }
        }
    }

    pub fn update(&mut self, message: Message, source: &HtmlElement, state: &State) -> Vec<Effect> {
        let (position, row) = (index(source, ".data-table"), index(source, "tr"));
        let edit = match (message, state.data.tables().get(position)) {
            (Message::SaveTemplate(kind), _) => {
                report(&Ok(()));
                return save(&kind.template());
            }
            (Message::RestoreGan, _) => {
                change_tables(state, |tables| DataSet::gan().tables().clone_into(tables))
            }
            (Message::Cell, Some(table)) if row < table.rows.len() => {
                let edit = typed_row(source, table.kind)
                    .map_err(|error| error.at(&format!("row {}", row + 1)))
                    .and_then(|typed| change_tables(state, |tables| tables[position].rows[row] = typed));
                source.up(".data-table").inspect(|element| complain(source, &element.find(".error"), &edit));
                return if_accepted(edit);
            }
            (Message::AddRow, Some(table)) => {
                self.turn(position, Turn::Last);
                let row = table.rows.last().copied().unwrap_or_else(|| table.kind.template().rows[0]);
                change_tables(state, |tables| tables[position].rows.push(row))
            }
            (Message::RemoveRow, Some(table)) if row < table.rows.len() => {
                change_tables(state, |tables| drop(tables[position].rows.drain(row..=row)))
            }
            (Message::Remove, Some(_)) => {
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
        vec![edit.map_or(Effect::Redraw, Effect::Edit)]
    }

    fn turn(&mut self, position: usize, turn: Turn) {
        self.shown = None;
        self.pages.get_mut(position).into_iter().for_each(|pager| pager.turn(turn));
    }
}

/// The measurement that the cells in the row of `input` give.
fn typed_row(input: &HtmlElement, kind: Kind) -> Result<Measurement> {
    let cells =
        input.up("tr").map(|row| row.all("input")).unwrap_or_default().into_iter().zip(kind.columns());
    let cells = cells.filter(|(input, column)| **column != "w" || !input.entry().trim().is_empty());
    let numbers =
        cells.map(|(input, column)| number::parse(&input.entry()).map_err(|error| error.at(column)));
    kind.row(&numbers.collect::<Result<Vec<_>>>()?)
}
