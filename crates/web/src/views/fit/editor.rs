//! The data tables, edited in place.

use std::rc::Rc;

use bcf_scenario::table::{self, DataSet, Kind, Table};
use bcf_scenario::{Result, number, traces};
use web_sys::HtmlElement;

use crate::app::{App, complain};
use crate::dom::{self, Node};
use crate::host;

#[derive(Default)]
pub(super) struct Editor {
    /// The data on show. While they are unchanged the cells are left alone, with any refused text.
    shown: Option<Rc<DataSet>>,
    pages: Vec<usize>,
}

fn index(element: &HtmlElement, selector: &str) -> usize {
    element.up(selector).and_then(|found| found.attribute("data-index").parse().ok()).unwrap_or(usize::MAX)
}

fn save(table: &Table) {
    host::save_text(&format!("terrace-lab-{}.csv", table.kind.name()), &table.csv());
}

impl Editor {
    pub fn render(&mut self, data: &Rc<DataSet>) {
        if self.shown.replace(data.clone()).is_some_and(|shown| Rc::ptr_eq(&shown, data)) {
            return;
        }
        dom::id("restore-data").show(!data.is_gan());
        dom::id("extract-times").show(data.tables().iter().any(|table| table.kind == Kind::Traces));
        self.pages.resize(data.tables().len(), 0);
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
                    .map(|column| table.kind.heading(column))
                    .chain(["Row".into()])
                    .collect::<Vec<_>>(),
            );
            let rows = super::paginate(&element.find(".pager"), page, table.rows.len());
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
}

impl App {
    pub(super) fn change_tables(&mut self, change: impl FnOnce(&mut Vec<Table>)) -> Result<()> {
        let mut tables = self.state.data.tables().to_vec();
        change(&mut tables);
        self.edit("", |state| DataSet::new(tables).map(|data| state.data = data))
    }

    pub(super) fn edit_cell(&mut self, input: &HtmlElement) {
        let (position, row, data) =
            (index(input, ".data-table"), index(input, "tr"), self.state.data.clone());
        let table = data.tables().get(position).filter(|table| row < table.rows.len());
        let (Some(table), Some(cells), Some(element)) = (table, input.up("tr"), input.up(".data-table"))
        else {
            return;
        };
        let cells = cells.all("input").into_iter().zip(table.kind.columns());
        let cells = cells.filter(|(input, column)| **column != "w" || !input.entry().trim().is_empty());
        let numbers = cells
            .map(|(input, column)| number::parse(&input.entry()).map_err(|error| error.at(column)))
            .collect::<Result<Vec<_>>>();
        let measurement = numbers
            .and_then(|numbers| table.kind.row(&numbers))
            .map_err(|error| error.at(&format!("row {}", row + 1)));
        let result = measurement
            .and_then(|measurement| self.change_tables(|tables| tables[position].rows[row] = measurement));
        complain(input, &element.find(".error"), &result);
    }

    pub(super) fn edit_data(&mut self, action: &str, value: &str, button: &HtmlElement) {
        let (position, row, data) =
            (index(button, ".data-table"), index(button, "tr"), self.state.data.clone());
        let result = match (action, data.tables().get(position)) {
            ("template", _) => Kind::named(value).map(|kind| save(&kind.template())),
            ("restore-data", _) => self.change_tables(|tables| DataSet::gan().tables().clone_into(tables)),
            ("extract-times", _) => traces::extract_times(&data).map(|reading| self.offer_reading(reading)),
            ("remove-table", Some(_)) => self.change_tables(|tables| drop(tables.drain(position..=position))),
            ("remove-row", Some(table)) if row < table.rows.len() => {
                self.change_tables(|tables| drop(tables[position].rows.drain(row..=row)))
            }
            ("add-row", Some(table)) => {
                self.turn_table(position, "last");
                let row = table.rows.last().copied().unwrap_or_else(|| table.kind.template().rows[0]);
                self.change_tables(|tables| tables[position].rows.push(row))
            }
            ("save-table", Some(table)) => return save(table),
            ("table-page", Some(_)) => return self.turn_table(position, value),
            _ => return,
        };
        dom::id("data-error")
            .text(&result.err().map(|error| crate::app::sentence(&error.0)).unwrap_or_default());
    }

    fn turn_table(&mut self, position: usize, direction: &str) {
        self.fit.editor.shown = None;
        self.fit.editor.pages.get_mut(position).into_iter().for_each(|page| super::turn(page, direction));
    }
}
