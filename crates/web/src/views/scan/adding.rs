//! The rows that the scans make, shown before they are added, and the button that adds them to the data.

use bcf_scenario::table::Table;
use bcf_scenario::units::{RATE, RATE_UNITS, Units};
use bcf_scenario::{Choice, Result, State, quoted, refuse};

use super::list::List;
use super::merge;
use super::record::Record;
use super::rows::{Row, Rows};
use super::wording::{counted, scaled, with_error};
use crate::dom::{self, Node};
use crate::edit::Edit;
use crate::notices::error_text;
use crate::view::{Effect, Event, Stage};

pub enum Message {
    Add,
    /// Whether the other tables stay.
    Keep,
}

pub fn message(event: Event) -> Option<Message> {
    match event {
        Event::Click("scan-add", _) => Some(Message::Add),
        Event::Input("scan-keep", Stage::Done) => Some(Message::Keep),
        _ => None,
    }
}

#[derive(Default)]
pub struct Adding {
    /// Whether the other tables stay, if the user has said so, with the names that they had then.
    keeps: Option<(String, bool)>,
    /// The names of the tables that the last addition took out of the data.
    replaced: String,
}

fn names(tables: &[&Table]) -> String {
    tables.iter().map(|table| quoted(&table.name)).collect::<Vec<_>>().join(", ")
}

/// Shows G in the unit that all rates were typed in, unless the user has chosen one.
fn adopt_unit(rows: &Rows, state: &mut State) -> Result<()> {
    let rates: Vec<_> = rows.rows.iter().filter(|row| row.rate != 0.0).map(|row| &row.rate_text).collect();
    for unit in RATE_UNITS {
        let spellings = [unit, Units::new(state.cell(), unit).rate_name];
        let is_of_all = rates.iter().all(|rate| spellings.iter().any(|spelling| rate.ends_with(spelling)));
        if is_of_all && state.choice(Choice::RateUnit) == RATE {
            return state.set(Choice::RateUnit.spec().0, &unit.into());
        }
    }
    Ok(())
}

fn cells(row: &Row) -> [String; 5] {
    let share = format!("{} {}", if row.is_wider { "wider share" } else { "f =" }, with_error(row.share));
    [row.wafer.clone(), row.rate_text.clone(), scaled(row.w, -9), share, row.scans.len().to_string()]
}

impl Adding {
    /// The built-in tables make way for the first rows, and the user's own stay.
    fn keeps_others(&self, rows: &Rows, state: &State) -> bool {
        let others = merge::other_tables(rows, state);
        match &self.keeps {
            Some((known, keeps)) if *known == names(&others) => *keeps,
            _ => merge::earlier_table(rows, state).is_some() || !others.into_iter().all(merge::is_built_in),
        }
    }

    /// `is_pending` says that some scan has yet to be measured.
    pub fn update(
        &mut self,
        message: Message,
        list: &mut List,
        is_pending: bool,
        state: &State,
    ) -> Vec<Effect> {
        let rows = Rows::new(&list.records(), &state.units());
        if matches!(message, Message::Keep) {
            self.keeps = Some((names(&merge::other_tables(&rows, state)), dom::id("scan-keep").is_checked()));
            return vec![Effect::Redraw];
        }
        let obstacle = match rows.problems.first() {
            _ if is_pending => Some("Wait until all scans are measured."),
            Some(problem) => Some(problem.as_str()),
            None => rows.rows.is_empty().then_some("No scan that was measured is ticked."),
        };
        let edit = Edit::new(state, "", |next| {
            if let Some(obstacle) = obstacle {
                refuse!("{obstacle}");
            }
            merge::add(&rows, &list.records(), self.keeps_others(&rows, state), next)?;
            adopt_unit(&rows, next)
        });
        let Ok(edit) = edit else {
            dom::id("scan-add-error").text(&format!("Nothing was added. {}", error_text(&edit)));
            return Vec::new();
        };
        for entry in &mut list.entries {
            let row = rows.rows.iter().find(|row| row.scans.contains(&entry.record.id));
            entry.record.added_as = row.map(|row| row.wafer.clone());
            entry.store();
        }
        let is_gone = |old: &&Table| edit.state().data.tables().iter().all(|new| new.name != old.name);
        self.replaced = names(&state.data.tables().iter().filter(is_gone).collect::<Vec<_>>());
        vec![Effect::Edit(edit)]
    }

    /// How the rows stand to the data, and whether they are in them.
    fn standing(&self, rows: &Rows, records: &[&Record], state: &State) -> (String, bool) {
        let (Some(earlier), Ok((table, kept))) =
            (merge::earlier_table(rows, state), merge::table(rows, records, state))
        else {
            return (String::new(), false);
        };
        let name = quoted(&table.name);
        let beside = if kept > 0 {
            format!(" It also keeps {} of wafers that are not in this list.", counted(kept, "row"))
        } else {
            String::new()
        };
        if *earlier != table {
            let text = format!(
                "The table {name} in the data differs from these rows. Adding them replaces its numbers for these wafers, and keeps \
                 any columns that you have added in Fit.{beside}"
            );
            return (text, false);
        }
        let replaced =
            if self.replaced.is_empty() { String::new() } else { format!(", in place of {}", self.replaced) };
        (format!("These rows are in the data as the table {name}{replaced}.{beside}"), true)
    }

    pub fn render(&self, list: &List, state: &State) {
        let records = list.records();
        let rows = Rows::new(&records, &state.units());
        dom::id("scan-adding").show(records.iter().any(|record| record.terraces().is_some()));
        dom::id("scan-preview").show(!rows.rows.is_empty());
        let body = dom::id("scan-preview").find("tbody");
        for (element, row) in
            body.children_like(rows.rows.len(), &|| dom::template("t-scan-preview")).iter().zip(&rows.rows)
        {
            element.all("th, td").iter().zip(cells(row)).for_each(|(cell, text)| cell.text(&text));
        }
        dom::fill_list(&dom::id("scan-problems"), &rows.problems);
        dom::fill_list(&dom::id("scan-notes"), &rows.notes);

        let (others, keeps_others) = (merge::other_tables(&rows, state), self.keeps_others(&rows, state));
        dom::id("scan-others").show(!others.is_empty());
        dom::id("scan-keep").check(keeps_others);
        dom::id("scan-other-names").text(&names(&others));
        dom::id("scan-replacing").show(!keeps_others);
        let (standing, is_added) =
            if rows.rows.is_empty() { Default::default() } else { self.standing(&rows, &records, state) };
        dom::id("scan-standing").text(&standing);
        dom::id("scan-open-fit").show(is_added);
    }
}
