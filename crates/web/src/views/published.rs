//! The paper's tables in the Fit view: each of its fits made again, beside what it prints.

use bcf_figures::scene::Scene;
use bcf_scenario::published::{self, Column, Refit, Table};
use bcf_scenario::{Result, State};
use web_sys::HtmlElement;

use crate::dom::{self, Node};
use crate::host::Download;
use crate::notices::sentence;
use crate::view::{Effect, Event, View, command};

pub struct Published {
    /// Made when the tables are first opened. All fifteen take a few milliseconds, so they need no worker.
    refits: Vec<Refit>,
    is_open: bool,
}

pub enum Message {
    Toggle,
    /// With the name of the fit.
    Use(String),
    Save,
}

impl View for Published {
    type Message = Message;

    fn new() -> Self {
        dom::id("published").add(dom::template("t-published"));
        Self { refits: Vec::new(), is_open: false }
    }

    fn message(event: Event) -> Option<Message> {
        Some(match event {
            Event::Click("reproduce", _) => Message::Toggle,
            Event::Click("use-refit", name) => Message::Use(name.into()),
            Event::Click("save-refits", _) => Message::Save,
            _ => return None,
        })
    }

    fn update(&mut self, message: Message, _: &HtmlElement, state: &State) -> Vec<Effect> {
        match message {
            Message::Toggle => {
                if let Err(error) = self.compute_once() {
                    return vec![Effect::Notice(sentence(&format!("The refits failed: {error}")))];
                }
                self.is_open = !self.is_open;
                vec![Effect::Redraw]
            }
            Message::Use(name) => {
                self.named(&name).map(|refit| command(state, |state| refit.apply(state))).unwrap_or_default()
            }
            Message::Save => {
                let text = published::csv(&published::tables(&self.refits));
                vec![Effect::Download(Download::Text { name: "terrace-lab-published-fits.csv".into(), text })]
            }
        }
    }

    fn render(&mut self, state: &State, _: &Result<Scene>) -> Vec<Effect> {
        let (root, is_offered) = (dom::id("published"), state.data.is_gan());
        root.show(is_offered);
        root.find("[aria-expanded]").set("aria-expanded", if self.is_open { "true" } else { "false" });
        dom::id("published-body").show(self.is_open);
        if is_offered && self.is_open {
            for button in root.all("[data-action=use-refit]") {
                let is_used =
                    self.named(&button.attribute("data-value")).is_some_and(|refit| refit.is_in(state));
                button.up("td").inspect(|cell| cell.find("span").show(is_used));
            }
        }
        Vec::new()
    }
}

impl Published {
    fn named(&self, name: &str) -> Option<&Refit> {
        self.refits.iter().find(|refit| refit.preset.name == name)
    }

    fn compute_once(&mut self) -> Result<()> {
        if self.refits.is_empty() {
            self.refits = published::fits().map(Refit::new).collect::<Result<_>>()?;
            published::tables(&self.refits).iter().for_each(add_table);
        }
        Ok(())
    }
}

fn add_table(table: &Table) {
    let root = dom::id("published-tables").add(dom::template("t-published-table"));
    root.find("summary").text(&table.title());
    root.find(".scroll").set("aria-label", &table.title());
    root.flag("open", table.is_printed());

    // A fit has a cell for the computed value and, if the paper has the table, one for the printed value.
    let sources = &["Refit", "As printed"][..if table.is_printed() { 2 } else { 1 }];
    let span = sources.len().to_string();
    let heading = |row: &str, text: &str| {
        let cell = root.find(row).add(dom::create("th"));
        cell.set("scope", "col");
        cell.rich(text);
        cell
    };
    for Column { fit, form, .. } in &table.columns {
        let name = if form.is_empty() { (*fit).into() } else { format!("{fit}: {form}") };
        heading(".fits", &name).set("colspan", &span);
        sources.iter().for_each(|source| drop(heading(".sources", source)));
        // The tables of parameters have every fit once.
        if !form.is_empty() {
            let button = root.find("tfoot tr").add(dom::template("t-use-refit")).find("button");
            button.set("data-value", fit);
            button.set("aria-label", &format!("Use the refit of {fit}"));
        }
    }
    root.find(".sources").show(table.is_printed());
    root.find("tfoot").show(!table.columns[0].form.is_empty());

    let headings: Vec<_> = table.columns[0].entries.iter().map(|entry| vec![entry.heading()]).collect();
    for (index, row) in dom::fill_table(&root.find("tbody"), &headings).iter().enumerate() {
        for entry in table.columns.iter().map(|column| &column.entries[index]) {
            let cell = row.add(dom::create("td"));
            cell.text(&entry.computed);
            cell.flag("data-warning", entry.is_warning);
            if entry.is_verdict {
                cell.set("colspan", &span);
            } else if table.is_printed() {
                let cell = row.add(dom::create("td"));
                cell.set_class_name("printed");
                cell.text(&entry.printed);
            }
        }
    }
}
