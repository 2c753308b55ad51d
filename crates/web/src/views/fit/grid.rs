//! The markup of one data table: its inputs, and which of the optional columns it shows.

use bcf_scenario::State;
use bcf_scenario::table::{CellFormat, Field, Kind, Table};
use bcf_scenario::units::Units;
use web_sys::HtmlElement;

use super::pager::Pager;
use crate::dom::{self, Node};
use crate::entries;

pub const CELLS: &str = "[data-input=cell]";

#[derive(Default)]
pub struct Grid {
    pub pager: Pager,
    /// Whether the columns that can be added are listed.
    pub is_offering: bool,
    /// The name and the kind of the table on show.
    table: Option<(String, Kind)>,
    /// The optional columns on show.
    fields: Vec<Field>,
    /// Those that stay on show while they are empty.
    kept: Vec<Field>,
}

/// The button that adds a column.
fn offer_text(table: &Table, field: Field) -> &'static str {
    match field {
        Field::Grown => "growth time or thickness",
        Field::Anneal => "anneal or cool-down",
        Field::Temperature => "temperature",
        _ => table.field_name(field),
    }
}

/// What the cells of a column mean and take, where its heading does not say.
fn hint(field: Field) -> &'static str {
    match field {
        Field::Wafer => "Rows of one wafer share its true width.",
        Field::WidthError | Field::RateError | Field::RateErrorFrom => {
            "An error may be relative, as in 4\u{a0}%."
        }
        Field::Condition | Field::ConditionFrom => "",
        Field::Temperature => "T may be in kelvin, as in 1373\u{a0}K.",
        Field::Wider => "A wider share is an f for which α was not told from β.",
        Field::Grown => "A growth time may be typed as 2\u{a0}min, or as a thickness such as 20\u{a0}nm.",
        Field::Anneal => "An anneal is the time at temperature after the growth, such as a cool-down.",
    }
}

fn ignored_text(table: &Table) -> String {
    let mut names = Vec::new();
    for column in &table.ignored {
        names.push(format!("{}{}", column.heading, if column.varies { " (varies)" } else { "" }));
    }
    if names.is_empty() { String::new() } else { format!("Columns that are not used: {}.", names.join(", ")) }
}

/// A heading without its unit.
fn name_of(heading: &str) -> &str {
    heading.split(" (").next().unwrap_or_default()
}

impl Grid {
    pub fn add(&mut self, field: Field) {
        self.kept.push(field);
        self.is_offering = false;
    }

    pub fn remove(&mut self, field: Field) {
        self.kept.retain(|&kept| kept != field);
    }

    /// The optional columns on show. They now stay, so that one does not vanish when its last cell is cleared.
    pub fn keep_fields(&mut self) -> Vec<Field> {
        self.kept.clone_from(&self.fields);
        self.fields.clone()
    }

    /// Shows the table of `state` that has this index.
    pub fn render(&mut self, element: &HtmlElement, state: &State, position: usize) {
        let (table, units) = (&state.data.tables()[position], state.units());
        let identity = Some((table.name.clone(), table.kind));
        if self.table != identity {
            (self.table, self.kept, self.is_offering) = (identity, Vec::new(), false);
        }
        let own = table.fields();
        self.fields =
            Field::ALL.into_iter().filter(|field| own.contains(field) || self.kept.contains(field)).collect();

        element.find(".name").text(if table.name.is_empty() { "Table" } else { &table.name });
        element.find(".about").text(&table.about());
        element.find("[data-action=use-rows]").text(if table.left_out.is_empty() {
            "Leave all out"
        } else {
            "Use all"
        });
        element.find(".ignored").text(&ignored_text(table));
        let mut hints: Vec<_> = self.fields.iter().map(|&field| hint(field)).collect();
        hints.extend((table.kind == Kind::Log).then_some("A row with an empty f only changes G."));
        hints.retain(|hint| !hint.is_empty());
        hints.dedup();
        element.find(".hints").text(&hints.join(" "));
        self.render_offers(element, table);

        let mut headings = table.headings(&units);
        headings.extend(self.fields.iter().map(|&field| table.field_heading(field, &units)));
        dom::fill_head(
            &element.find("thead tr"),
            &[&["Use row".into()], &headings[..], &["Delete".into()]].concat(),
        );
        self.lay_out(element, table);
        for input in element.all("[data-input=fill-column]") {
            entries::offer(&input, "");
        }
        self.render_rows(element, table, &headings, &units, &CellFormat::new(state, position));
    }

    fn render_offers(&self, element: &HtmlElement, table: &Table) {
        let is_lacking = |field: &Field| field.applies_to(table.kind) && !self.fields.contains(field);
        let lacking: Vec<_> = Field::ALL.into_iter().filter(is_lacking).collect();
        let (toggle, list) = (element.find("[data-action=offer-columns]"), element.find(".new-columns"));
        toggle.show(!lacking.is_empty());
        toggle.set("aria-expanded", if self.is_offering { "true" } else { "false" });
        list.show(self.is_offering);
        for (button, &field) in
            list.children_like(lacking.len(), &|| dom::create("button")).iter().zip(&lacking)
        {
            for (name, value) in [
                ("type", "button"),
                ("class", "small"),
                ("data-action", "add-column"),
                ("data-value", field.name()),
            ] {
                button.set(name, value);
            }
            button.text(&format!("+ {}", offer_text(table, field)));
        }
    }

    /// If the columns are others than before, empties the body, and makes the row that fills or removes whole columns.
    fn lay_out(&self, element: &HtmlElement, table: &Table) {
        let (body, fill) = (element.find("tbody"), element.find(".fill"));
        let names: Vec<_> = self.fields.iter().map(|&field| table.field_name(field)).collect();
        let layout = format!("{}:{}", table.kind.name(), names.join(","));
        if body.attribute("data-layout") == layout {
            return;
        }
        body.set("data-layout", &layout);
        element.style().set_property("--fields", &names.len().to_string()).ok();
        // A message must not outlast the input that it is about.
        for part in [&body, &fill, &element.find(".error")] {
            part.text("");
        }
        fill.show(!names.is_empty());
        fill.add(dom::create("td")).set("colspan", &(1 + table.kind.columns().len()).to_string());
        for (&field, name) in self.fields.iter().zip(names) {
            let cell = fill.add(dom::template("t-fill"));
            cell.set("data-field", field.name());
            cell.find(if field == Field::Wider { "input" } else { "select" }).remove();
            cell.find("[data-input]").set("aria-label", &format!("{name}, all rows"));
            for attribute in ["aria-label", "title"] {
                cell.find("button").set(attribute, &format!("Remove the column {name}"));
            }
        }
    }

    fn render_rows(
        &mut self,
        element: &HtmlElement,
        table: &Table,
        headings: &[String],
        units: &Units,
        format: &CellFormat,
    ) {
        let rows = self.pager.render(&element.find(".pager"), table.rows.len());
        let make = || {
            let row = dom::template("t-row");
            let numbers = table.kind.columns().iter().map(|_| "t-cell");
            let fields =
                self.fields.iter().map(|&field| if field == Field::Wider { "t-yes-no" } else { "t-cell" });
            for template in numbers.chain(fields) {
                row.find("td:last-child").before_with_node_1(&dom::template(template)).ok();
            }
            row
        };
        for (element, row) in element.find("tbody").children_like(rows.len(), &make).iter().zip(rows) {
            let (tick, number) = (element.find("[type=checkbox]"), row + 1);
            element.set("data-index", &row.to_string());
            element.find("button").set("aria-label", &format!("Remove row {number}"));
            tick.set("aria-label", &format!("Use row {number}"));
            element.find("span").text(&number.to_string());
            tick.check(!table.left_out.contains(&row));
            let mut texts = table.cells(row, units);
            texts.extend(self.fields.iter().map(|&field| table.field_cell(row, field, format)));
            for ((input, text), heading) in element.all(CELLS).iter().zip(texts).zip(headings) {
                entries::offer(input, &text);
                input.set("aria-label", &format!("{}, row {number}", name_of(heading)));
            }
        }
    }
}
