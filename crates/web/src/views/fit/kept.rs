//! The list of the kept fits, and those that are set side by side.

use bcf_analysis::{Kept, symbol};
use bcf_scenario::keys::plain;
use bcf_scenario::number::{fixed, pretty};
use bcf_scenario::{Keyed, State};
use web_sys::HtmlElement;

use super::kept_fits::{Change, Entry, KeptFits};
use super::sample_errors;
use crate::dom::{self, Node};
use crate::entries;
use crate::view::{Effect, Event, Stage, command};

/// All but the first have the key of a fit, or find it in their source.
pub enum Message {
    /// Of the one on show.
    Rename,
    Tick,
    /// Puts it into the form. With no key it is the one on show.
    Restore(String),
    Remove(String),
    Unremove,
}

pub fn message(event: Event) -> Option<Message> {
    Some(match event {
        Event::Input("fit-name", Stage::Trying | Stage::Done) => Message::Rename,
        Event::Input("side-by-side", Stage::Done) => Message::Tick,
        Event::Click("restore-fit", key) => Message::Restore(key.into()),
        Event::Click("remove-fit", key) => Message::Remove(key.into()),
        Event::Click("unremove-fit", _) => Message::Unremove,
        _ => return None,
    })
}

fn title(kept: &Kept, index: usize) -> String {
    kept.report.name.clone().unwrap_or_else(|| format!("Fit {}", index + 1))
}

fn data_text(kept: &Kept) -> String {
    let data = &kept.job.state().data;
    let names: Vec<_> =
        data.tables().iter().map(|table| table.name.as_str()).filter(|name| !name.is_empty()).collect();
    let name = if data.is_gan() { "GaN".into() } else { names.join(", ") };
    format!("{name}{}{} rows", if name.is_empty() { "" } else { ": " }, kept.report.points)
}

/// What its terms let vary, with subscript markup. It is empty if all rows share every parameter.
fn terms_text(kept: &Kept) -> String {
    let (terms, mut parts) = (kept.job.state().terms(kept.best().theory()), Vec::new());
    for (is_energy, how) in [(false, "by condition"), (true, "by an Arrhenius law")] {
        let of_kind = terms.iter().filter(|term| term.0.condition.is_none() == is_energy);
        let mut symbols: Vec<_> = of_kind.map(|term| term.0.varied.symbol()).collect();
        symbols.dedup();
        if !symbols.is_empty() {
            parts.push(format!("{} {how}", symbols.join(", ")));
        }
    }
    parts.join("; ")
}

/// Joins those of two texts that are not empty.
fn joined(one: String, other: &str) -> String {
    if other.is_empty() { one } else { format!("{one}; {other}") }
}

#[derive(Default)]
pub struct List {
    /// The fit that was removed last, which can be had back.
    removed: Option<Kept>,
}

impl List {
    pub fn update(
        &mut self,
        message: Message,
        source: &HtmlElement,
        state: &State,
        kept_fits: &mut KeptFits,
    ) -> Vec<Effect> {
        let shown = kept_fits.shown().map(|entry| entry.key.clone()).unwrap_or_default();
        match message {
            Message::Rename => {
                if let Some(entry) = kept_fits.get(&shown) {
                    let before = entry.kept.report.name.clone();
                    entry.kept.rename(&source.entry());
                    if entry.kept.report.name != before {
                        entry.store(Change::Name);
                    }
                }
            }
            Message::Tick => kept_fits
                .get(&source.entry())
                .into_iter()
                .for_each(|entry| entry.is_ticked = source.is_checked()),
            Message::Restore(key) => {
                kept_fits.show(if key.is_empty() { &shown } else { &key });
                let Some(entry) = kept_fits.shown() else { return Vec::new() };
                entries::put_back(source);
                let mut effects = command(state, |state| entry.kept.restore(state));
                effects.extend([Effect::DrawNow, Effect::Focus("answer")]);
                return effects;
            }
            Message::Remove(key) => {
                self.removed = kept_fits.remove(&key);
                return vec![Effect::DrawNow, Effect::Focus("unremove-fit")];
            }
            Message::Unremove => {
                self.removed.take().map(|kept| kept_fits.keep(kept));
                return vec![Effect::DrawNow, Effect::Focus("kept")];
            }
        }
        vec![Effect::Redraw]
    }

    pub fn render(&self, kept_fits: &KeptFits) {
        let entries = kept_fits.entries();
        dom::id("kept").show(!entries.is_empty() || self.removed.is_some());
        dom::id("unremove-fit").show(self.removed.is_some());
        let rows = dom::id("kept-list").children_like(entries.len(), &|| dom::template("t-kept"));
        for (index, (row, Entry { key, kept, is_ticked, .. })) in rows.iter().zip(entries).enumerate() {
            let (title, tick) = (title(kept, index), row.find("input"));
            row.set(
                "aria-current",
                if kept_fits.shown().is_some_and(|shown| shown.key == *key) { "true" } else { "false" },
            );
            row.find(".name").text(&title);
            tick.set("value", key);
            tick.check(*is_ticked);
            let texts = [
                joined(kept.subject(), &plain(&terms_text(kept))),
                joined(data_text(kept), &sample_errors::text(kept.job.state())),
                kept.constraints_text(),
                fixed(kept.report.chi2, 2),
            ];
            row.all("td").iter().zip(texts).for_each(|(cell, text)| cell.text(&text));
            for button in row.all("button") {
                button.set("data-value", key);
                button.set("aria-label", &format!("{} {title}", button.text_content().unwrap_or_default()));
            }
        }
        let ticked = entries.iter().enumerate().filter(|entry| entry.1.is_ticked);
        side_by_side(
            &ticked.map(|(index, entry)| (title(&entry.kept, index), &entry.kept)).collect::<Vec<_>>(),
        );
    }
}

/// A column for each fit.
fn side_by_side(fits: &[(String, &Kept)]) {
    dom::id("side-box").show(!fits.is_empty());
    let Some((_, first)) = fits.first() else { return };
    // A name is the user's text, so it is not read as markup.
    let heads = dom::id("side-head").children_like(1 + fits.len(), &|| dom::create("th"));
    for (head, name) in heads.iter().zip(["Fit"].into_iter().chain(fits.iter().map(|fit| fit.0.as_str()))) {
        head.set("scope", "col");
        head.text(name);
    }
    let line = |heading: &str, cell: &dyn Fn(&Kept) -> String| {
        [heading.to_owned()].into_iter().chain(fits.iter().map(|fit| cell(fit.1))).collect::<Vec<_>>()
    };
    let mut rows = vec![
        line("Model", &Kept::subject),
        line("Required", &|kept| kept.constraints_text()),
        line("χ²", &|kept| format!("{} for {} rows", fixed(kept.report.chi2, 2), kept.report.points)),
        line("p", &|kept| kept.report.p_value.map_or("none".into(), |p| pretty(p, 2))),
        line("AIC", &|kept| fixed(kept.report.aic, 1)),
    ];
    if fits.iter().any(|fit| fit.1.report.posterior.is_some()) {
        rows.push(line("ln Z", &|kept| {
            kept.report.posterior.as_ref().map(|found| found.evidence_text()).unwrap_or_default()
        }));
    }
    if fits.iter().any(|fit| !sample_errors::text(fit.1.job.state()).is_empty()) {
        rows.push(line("Errors of the sample", &|kept| sample_errors::text(kept.job.state())));
    }
    if fits.iter().any(|fit| !terms_text(fit.1).is_empty()) {
        let reference = |kept: &Kept| kept.job.state().reference_text(kept.best().theory());
        rows.push(line("Varied", &|kept| reference(kept).map_or("nothing".into(), |_| terms_text(kept))));
        // Braces in a label would be taken for markup.
        rows.push(line("Values are for", &|kept| {
            reference(kept).map_or("all rows".into(), |text| text.replace('{', "(").replace('}', ")"))
        }));
    }
    let mut names = Keyed::<()>::default();
    for (name, _) in fits.iter().flat_map(|fit| fit.1.report.estimates()) {
        if names.get(&name).is_none() {
            names.push(&name, ());
            rows.push(line(&symbol(&name), &|kept| kept.report.brief_text(&name)));
        }
    }
    rows.push(line("Pairs stay alike?", &|kept| kept.report.minima[0].bunching.brief()));
    rows.push(line("Held", &|kept| kept.job.held_text()));
    rows.push(line("Assumed", &|kept| kept.job.assumed_text()));
    dom::fill_table(&dom::id("side"), &rows);
    dom::id("side-differs").show(fits.iter().any(|fit| fit.1.job.state().data != first.job.state().data));
}
