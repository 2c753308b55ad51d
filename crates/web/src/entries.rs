//! Typed text, and what becomes of text that is refused. It stays in its input until the user fixes it or puts the
//! old text back, and until then nothing marked `data-guarded` runs.

use std::cell::Cell;

use bcf_scenario::units::Units;
use bcf_scenario::{Result, quoted};
use web_sys::HtmlElement;

use crate::dom::{self, Node};
use crate::notices::error_text;

const REFUSED: &str = "[aria-invalid=true]";
/// Parts of the page whose inputs feed nothing outside them.
const APART: &str = "dialog, .lesson";

/// Gives an input the text of the value in force. What the user has typed since that last changed is left alone,
/// and so is anything refused.
pub fn offer(input: &HtmlElement, text: &str) {
    if input.get_attribute("data-accepted").as_deref() != Some(text) {
        input.set("data-accepted", text);
        if !is_refused(input) {
            input.set_entry(text);
        }
    }
}

/// The same for a number that is kept in the unit `kept`.
pub fn offer_number(input: &HtmlElement, value: Option<f64>, kept: &str, units: &Units) {
    input.set("data-exact", &value.map(bcf_scenario::number::exact).unwrap_or_default());
    offer(input, &value.map(|value| units.entry(value, kept)).unwrap_or_default());
}

/// The number in such an input, unless it is empty. While that shows its rounded value, it keeps every digit.
pub fn number(input: &HtmlElement, kept: &str, units: &Units) -> Result<Option<f64>> {
    let (text, known) = (input.entry(), input.attribute("data-exact").parse().ok());
    match known.filter(|&known| text == units.entry(known, kept)) {
        _ if text.trim().is_empty() => Ok(None),
        Some(known) => Ok(Some(known)),
        None => units.read(&text, kept).map(Some),
    }
}

pub fn is_refused(input: &HtmlElement) -> bool {
    input.attribute("aria-invalid") == "true"
}

/// Shows in `message` what came of the text in an input. The inputs within one `data-together` are read as one,
/// so they are all accepted with it.
pub fn judge<T>(input: &HtmlElement, message: &HtmlElement, result: &Result<T>) {
    thread_local! {
        static MESSAGES: Cell<u32> = const { Cell::new(0) };
    }
    if message.id().is_empty() {
        message.set_id(&format!("error-{}", MESSAGES.replace(MESSAGES.get() + 1)));
    }
    input.set("aria-errormessage", &message.id());
    if result.is_err() {
        input.set("aria-invalid", "true");
        input.set("data-refusal", &error_text(result));
        return message.text(&error_text(result));
    }
    let others = input.up("[data-together]").map(|group| group.all(REFUSED)).unwrap_or_default();
    for input in others.iter().chain([input]) {
        // The next offer writes the value as the page spells it.
        input.remove_attribute("data-accepted").ok();
        clear(input);
    }
}

/// Several inputs may share a message, which then passes to the next that is refused.
fn clear(input: &HtmlElement) {
    input.set("aria-invalid", "false");
    let id = input.attribute("aria-errormessage");
    let next = dom::root().all(&format!("{REFUSED}[aria-errormessage='{id}']"));
    dom::id(&id).text(&next.first().map(|next| next.attribute("data-refusal")).unwrap_or_default());
}

/// The refused inputs that feed what `element` does.
fn refused(element: &HtmlElement) -> Vec<HtmlElement> {
    let mut inputs = dom::root().all(REFUSED);
    inputs.retain(|input| input.up(APART) == element.up(APART));
    inputs
}

/// Replaces the refused text in the part of the page that holds `element` by the values in force.
pub fn put_back(element: &HtmlElement) {
    for input in refused(element) {
        input.set_entry(&input.attribute("data-accepted"));
        clear(&input);
    }
}

/// Whether `button` has to wait for a refused entry. If so, the user is taken there.
pub fn blocks(button: &HtmlElement) -> bool {
    let first = button.up("[data-guarded]").and_then(|_| refused(button).into_iter().next());
    let Some(input) = first else { return false };
    if input.up(APART).is_none() {
        dom::id("refused").show(true);
        render();
    }
    std::iter::successors(input.up("details"), |fold| {
        fold.parent_element()?.closest("details").ok()?.map(dom::html)
    })
    .for_each(|fold| fold.flag("open", true));
    input.focus().ok();
    true
}

/// Keeps the banner of a blocked command up to date, until nothing is refused.
pub fn render() {
    let banner = dom::id("refused");
    if banner.hidden() {
        return;
    }
    let Some(input) = refused(&banner).into_iter().next() else { return banner.show(false) };
    let label = input.up(".field").and_then(|field| field.find(".name").text_content());
    banner.find("p").text(&format!(
        "Nothing was done, because {} was refused for {}. {}",
        quoted(&input.entry()),
        quoted(&label.unwrap_or_else(|| input.attribute("aria-label"))),
        input.attribute("data-refusal")
    ));
}
