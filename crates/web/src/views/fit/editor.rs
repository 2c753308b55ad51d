//! The data tables, edited in place.

use std::rc::Rc;

use bcf_scenario::table::{DataSet, Kind, Row, Table};
use bcf_scenario::units::Units;
use bcf_scenario::{Result, State};
use web_sys::HtmlElement;

use super::pager::{Pager, Turn};
use crate::dom::{self, Node};
use crate::edit::Edit;
use crate::entries;
use crate::host::Download;
use crate::notices::error_text;
use crate::view::{Effect, Event, Stage, if_accepted, typed};

const CELLS: &str = "[data-input=cell]";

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
        Event::Click("remove-table", _) => Message::Remove,
        Event::Click("save-table", _) => Message::Save,
        Event::Click("table-page", turn) => Message::Turn(Turn::named(turn)?),
        _ => return None,
    })
}

#[derive(Default)]
pub struct Editor {
    /// The data on show, and their units.
    shown: Option<(Rc<DataSet>, Units)>,
    pages: Vec<Pager>,
}

fn index(element: &HtmlElement, selector: &str) -> usize {
    element.up(selector).and_then(|found| found.attribute("data-index").parse().ok()).unwrap_or(usize::MAX)
}

fn save(table: &Table) -> Vec<Effect> {
    vec![Effect::Download(Download::Text {
        name: format!("terrace-lab-{}.csv", table.kind.name()),
        text: table.csv(),
    })]
}

fn change_tables(state: &State, change: impl FnOnce(&mut Vec<Table>)) -> Result<Edit> {
    let mut tables = state.data.tables().to_vec();
    change(&mut tables);
    Edit::new(state, "", |state| DataSet::new(tables).map(|data| state.data = data))
}

/// Shows or clears the message above the tables.
pub fn report<T>(result: &Result<T>) {
    dom::id("data-error").text(&error_text(result));
}

fn render_table(element: &HtmlElement, table: &Table, page: &mut Pager, units: &Units) {
    element.find(".name").text(if table.name.is_empty() { "Table" } else { &table.name });
    element.find(".about").text(&table.about());
    element.find("[data-action=use-rows]").text(if table.left_out.is_empty() {
        "Leave all out"
    } else {
        "Use all"
    });
    let headings = table.headings(units);
    dom::fill_head(
        &element.find("thead tr"),
        &[&["Use row".into()], &headings[..], &["Delete".into()]].concat(),
    );
    let (rows, body) = (page.render(&element.find(".pager"), table.rows.len()), element.find("tbody"));
    if body.attribute("data-kind") != table.kind.name() {
        body.set("data-kind", table.kind.name());
        body.text("");
    }
    let make = || {
        let row = dom::template("t-row");
        headings.iter().for_each(|_| drop(row.find("td").after_with_node_1(&dom::template("t-cell"))));
        row
    };
    for (element, row) in body.children_like(rows.len(), &make).iter().zip(rows) {
        let (tick, number) = (element.find("[type=checkbox]"), row + 1);
        element.set("data-index", &row.to_string());
        element.find("button").set("aria-label", &format!("Remove row {number}"));
        tick.set("aria-label", &format!("Use row {number}"));
        element.find("span").text(&number.to_string());
        tick.check(!table.left_out.contains(&row));
        for ((input, text), heading) in element.all(CELLS).iter().zip(table.cells(row, units)).zip(&headings)
        {
            entries::offer(input, &text);
            input.set(
                "aria-label",
                &format!("{}, row {number}", heading.split(' ').next().unwrap_or_default()),
            );
        }
    }
}

impl Editor {
    pub fn render(&mut self, state: &State) {
        let (data, units) = (&state.data, state.units());
        if self
            .shown
            .replace((data.clone(), units))
            .is_some_and(|shown| Rc::ptr_eq(&shown.0, data) && shown.1 == units)
        {
            return;
        }
        let width = |row: Row| row.measured.width.map(f64::to_bits);
        dom::id("together")
            .show(data.rows().map(width).zip(data.rows().skip(1).map(width)).any(|(one, next)| one != next));
        dom::id("restore-data").show(!data.is_gan());
        dom::id("extract-times").show(data.tables().iter().any(|table| table.kind == Kind::Traces));
        self.pages.resize(data.tables().len(), Pager::default());
        let boxes = dom::id("tables").children_like(data.tables().len(), &|| dom::template("t-table"));
        for (position, ((element, table), page)) in
            boxes.iter().zip(data.tables()).zip(&mut self.pages).enumerate()
        {
            element.set("data-index", &position.to_string());
            render_table(element, table, page, &units);
        }
    }

    pub fn update(&mut self, message: Message, source: &HtmlElement, state: &State) -> Vec<Effect> {
        let (position, row) = match message {
            Message::Toggle(Some(place)) => place,
            _ => (index(source, ".data-table"), index(source, "tr")),
        };
        let edit = match (message, state.data.tables().get(position)) {
            (Message::SaveTemplate(kind), _) => {
                report(&Ok(()));
                return save(&kind.template());
            }
            (Message::RestoreGan, _) => {
                change_tables(state, |tables| DataSet::gan().tables().clone_into(tables))
            }
            (Message::Cell, Some(table)) if row < table.rows.len() => {
                let cells = source.up("tr").map(|row| row.all(CELLS)).unwrap_or_default();
                let edit = table
                    .typed_row(row, &cells.iter().map(Node::entry).collect::<Vec<_>>(), &state.units())
                    .map_err(|error| error.at(&format!("row {}", row + 1)))
                    .and_then(|typed| change_tables(state, |tables| tables[position].rows[row] = typed));
                self.shown = None;
                return source
                    .up(".data-table")
                    .map_or(Vec::new(), |table| typed(source, &table.find(".error"), edit));
            }
            (Message::Toggle(_), Some(table)) if row < table.rows.len() => {
                change_tables(state, |tables| tables[position].toggle(row))
            }
            (Message::ToggleAll, Some(table)) => change_tables(state, |tables| {
                tables[position].left_out =
                    (0..table.rows.len()).filter(|_| table.left_out.is_empty()).collect()
            }),
            (Message::AddRow, Some(table)) => {
                self.turn(position, Turn::Last);
                let row = table.rows.last().copied().unwrap_or_else(|| table.kind.template().rows[0]);
                change_tables(state, |tables| tables[position].rows.push(row))
            }
            (Message::RemoveRow, Some(table)) if row < table.rows.len() => {
                change_tables(state, |tables| tables[position].remove(row))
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
        if_accepted(edit)
    }

    fn turn(&mut self, position: usize, turn: Turn) {
        self.shown = None;
        self.pages.get_mut(position).into_iter().for_each(|pager| pager.turn(turn));
    }
}
