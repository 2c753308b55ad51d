//! The box with the answer for the scan on show, and with what its file leaves to the user.

use bcf_figures::height_map::Set;
use bcf_scans::read::ChannelChoice;
use bcf_scenario::{Result, State, refuse};
use web_sys::HtmlElement;

use super::fields::{length_text, read_length};
use super::list::{Entry, List};
use super::wording;
use crate::dom::{self, Node};
use crate::entries;
use crate::view::{Event, Stage};

pub enum Message {
    Channel,
    /// The width or the height of a bare matrix.
    Size,
    Unit,
    Alpha,
}

pub fn message(event: Event) -> Option<Message> {
    Some(match event {
        Event::Input("scan-channel", Stage::Done) => Message::Channel,
        Event::Input("scan-size", Stage::Done) => Message::Size,
        Event::Input("scan-unit", Stage::Done) => Message::Unit,
        Event::Input("scan-alpha", Stage::Done) => Message::Alpha,
        _ => return None,
    })
}

/// The width or the height of a whole scan, unless the field is empty.
fn read_side(text: &str) -> Result<Option<f64>> {
    if text.trim().is_empty() {
        return Ok(None);
    }
    match read_length(text)? {
        side if (1e-10..=1e-2).contains(&side) => Ok(Some(side)),
        _ => refuse!("a side of a scan must be from 0.1 nm to 10 mm"),
    }
}

fn alpha_name(alpha: Option<Set>) -> &'static str {
    match alpha {
        None => "unknown",
        Some(Set::Wider) => "wider",
        Some(Set::Narrower) => "narrower",
    }
}

pub fn update(message: Message, source: &HtmlElement, entry: &mut Entry) {
    let text = source.entry();
    match message {
        Message::Channel => {
            entry.choose(|choices| choices.inputs.options.channel = Some(ChannelChoice::Name(text)))
        }
        Message::Unit => {
            entry.choose(|choices| choices.inputs.options.unit = Some(text).filter(|unit| !unit.is_empty()))
        }
        Message::Alpha => entry.choose(|choices| {
            choices.alpha = [Set::Wider, Set::Narrower].into_iter().find(|&set| alpha_name(Some(set)) == text)
        }),
        Message::Size => {
            let side = read_side(&text);
            entries::judge(source, &dom::id("scan-size-error"), &side);
            let Ok(side) = side else { return };
            entry.choose(|choices| {
                let (options, settings) = (&mut choices.inputs.options, &mut choices.inputs.settings);
                let known =
                    if source.id() == "scan-width" { &mut options.width } else { &mut options.height };
                // The areas are in metres, so at another size they would lie elsewhere.
                if std::mem::replace(known, side) != side {
                    (settings.region, settings.exclude) = (None, Vec::new());
                }
            });
        }
    }
}

/// Gives a select these values and labels.
fn fill_select(select: &HtmlElement, options: &[(&str, &str)], chosen: &str) {
    for (option, (value, label)) in
        select.children_like(options.len(), &|| dom::create("option")).iter().zip(options)
    {
        option.set("value", value);
        option.text(label);
    }
    select.set_entry(chosen);
}

fn render_reading(Entry { record, wanted, file, .. }: &Entry) {
    let (options, channels) =
        (&wanted.options, record.about.as_ref().map_or(&[][..], |about| &about.channels));
    let [needs_size, needs_unit] = record.needs.map_or([false; 2], |needs| [needs.size, needs.unit]);
    dom::id("scan-reading").show(channels.len() > 1 || needs_size || needs_unit);
    dom::id("scan-reading").flag("disabled", file.is_none());
    let chosen = match &options.channel {
        Some(ChannelChoice::Name(name)) => name,
        _ => record.about.as_ref().map_or("", |about| &about.channel),
    };
    let names: Vec<_> = channels.iter().map(|name| (name.as_str(), name.as_str())).collect();
    fill_select(&dom::id("scan-channel"), &names, chosen);
    for (id, side) in [("scan-width", options.width), ("scan-height", options.height)] {
        entries::offer(&dom::id(id), &side.map(length_text).unwrap_or_default());
    }
    dom::id("scan-unit").set_entry(options.unit.as_deref().unwrap_or_default());
    let offers = [
        ("channel", channels.len() > 1),
        ("width", needs_size),
        ("height", needs_size),
        ("unit", needs_unit),
    ];
    for (name, is_offered) in offers {
        dom::id(&format!("scan-{name}")).up("label").inspect(|label| label.show(is_offered));
    }
}

pub fn render(list: &List, entry: &Entry, state: &State) {
    let (record, records) = (&entry.record, list.records());
    let names: Vec<_> = records.iter().map(|record| (record.id.as_str(), record.name.as_str())).collect();
    fill_select(&dom::id("scan-choice"), &names, &record.id);
    dom::id("scan-choice").show(names.len() > 1);
    dom::id("scan-name").text(&record.name);
    dom::id("scan-name").flag("data-unseen", names.len() > 1);
    dom::id("scan-synthetic").show(record.is_example());
    dom::id("scan-shown").flag("data-behind", entry.is_behind());

    let answer = wording::answer(record, state);
    dom::id("scan-verdict").text(answer.verdict);
    dom::id("scan-numbers").text(&answer.detail);
    // While a new crystal is being measured for, the old one is no cause for a warning.
    if !entry.is_behind() {
        dom::fill_list(&dom::id("scan-warnings"), &wording::warnings(record, state));
    }
    render_reading(entry);

    let alpha = dom::id("scan-alpha");
    alpha.show(record.terraces().is_some_and(|terraces| terraces.alternates));
    alpha.all("input").iter().for_each(|input| input.check(input.entry() == alpha_name(record.alpha)));

    let details = wording::details(record);
    dom::id("scan-more").show(!details.is_empty());
    let rows = dom::id("scan-details").children_like(details.len(), &|| dom::template("t-scan-detail"));
    for (row, [name, value]) in rows.iter().zip(&details) {
        row.find("dt").text(name);
        row.find("dd").text(value);
    }
}
