//! Every listener of the page. Each is on the document or the window, and the markup says what an element does.

use std::cell::Cell;

use wasm_bindgen::JsCast;
use web_sys::{
    DragEvent, EventTarget, FileList, HtmlElement, HtmlInputElement, MessageEvent, MouseEvent, PointerEvent,
};

use crate::dom::{self, Node};
use crate::host;
use crate::view::{Event, Press, Stage};

/// Milliseconds without a keystroke after which typed text is tried.
const TYPING: f64 = 350.0;

/// What the browser reports.
pub enum Signal<'a> {
    /// For the views, with the element that it happened on.
    Event(Event<'a>, &'a HtmlElement),
    /// The pointer went down, or came up.
    Dragging(bool),
    AddressChanged,
    /// And has come to rest.
    Scrolled,
    Leaving,
    Resized,
    /// Its colour scheme, or whether the page fills it.
    ScreenChanged,
    Printing(bool),
}

type Report = fn(Signal);

thread_local! {
    /// Counts inputs, so that a delayed one knows if it is still the last.
    static INPUTS: Cell<u32> = const { Cell::new(0) };
    static SCROLLS: Cell<u32> = const { Cell::new(0) };
}

fn target(event: &web_sys::Event) -> HtmlElement {
    event
        .target()
        .and_then(|target| target.dyn_into::<web_sys::Element>().ok())
        .map_or_else(dom::root, JsCast::unchecked_into)
}

pub fn listen(report: Report) {
    let (window, document) = (dom::window(), dom::document());
    let on = |source: &EventTarget, name: &str, handler: fn(Report, &web_sys::Event)| {
        let listener = dom::callback(move |event| handler(report, event.unchecked_ref()));
        // These do not bubble, so they have to be caught on their way down.
        let captures = matches!(name, "toggle" | "contextrestored");
        source.add_event_listener_with_callback_and_bool(name, &listener, captures).ok();
    };
    on(&document, "click", click);
    on(&document, "input", input);
    on(&document, "change", input);
    // Text that is typed back to what it was gives no `change`, though other text may have been tried meanwhile.
    on(&document, "focusout", |report, event| {
        if target(event).has_attribute("data-typed") {
            input(report, event);
        }
    });
    on(&document, "toggle", |report, event| {
        let details = target(event);
        report(Signal::Event(Event::Input(&details.attribute("data-input"), Stage::Done), &details));
    });
    on(&document, "contextrestored", |report, event| {
        report(Signal::Event(Event::CanvasCleared, &target(event)))
    });
    on(&document, "submit", |_, event| event.prevent_default());
    on(&document, "pointermove", pointer);
    on(&document, "pointerdown", |report, event| {
        report(Signal::Dragging(true));
        hold_button(event);
        pointer(report, event);
    });
    for name in ["pointerup", "pointercancel"] {
        on(&document, name, |report, event| {
            report(Signal::Dragging(false));
            let is_cancelled = event.type_() == "pointercancel";
            report(Signal::Event(Event::PointerUp { is_cancelled }, &target(event)));
        });
    }
    // A finger leaves as it lifts, and what it pointed at has yet to be read.
    on(&document, "pointerout", |report, event| {
        if event.unchecked_ref::<PointerEvent>().pointer_type() == "mouse" {
            report(Signal::Event(Event::PointerOut, &target(event)));
        }
    });
    for name in ["dragover", "drop"] {
        on(&document, name, drag);
    }
    on(&window, "hashchange", |report, _| report(Signal::AddressChanged));
    on(&window, "scroll", scroll);
    on(&window, "pagehide", |report, _| report(Signal::Leaving));
    on(&window, "resize", |report, _| report(Signal::Resized));
    on(&window, "message", message);
    on(&document, "fullscreenchange", |report, _| report(Signal::ScreenChanged));
    for name in ["beforeprint", "afterprint"] {
        on(&window, name, |report, event| report(Signal::Printing(event.type_() == "beforeprint")));
    }
    if let Ok(Some(scheme)) = window.match_media("(prefers-color-scheme: dark)") {
        on(&scheme, "change", |report, _| report(Signal::ScreenChanged));
    }
}

/// Leaving an input may show or clear a message, which would move a button from under the click that left it.
fn hold_button(event: &web_sys::Event) {
    let is_typing = dom::document().active_element().is_some_and(|input| input.has_attribute("data-typed"));
    if let Some(button) = target(event).up("button").filter(|_| is_typing) {
        button.set_pointer_capture(event.unchecked_ref::<PointerEvent>().pointer_id()).ok();
    }
}

fn click(report: Report, event: &web_sys::Event) {
    let Some(button) = target(event).up("[data-action]") else { return };
    let mouse: &MouseEvent = event.unchecked_ref();
    if button.has_attribute("href") && (mouse.ctrl_key() || mouse.meta_key() || mouse.shift_key()) {
        return;
    }
    event.prevent_default();
    let (action, value) = (button.attribute("data-action"), button.attribute("data-value"));
    report(Signal::Event(Event::Click(&action, &value), &button));
}

fn input(report: Report, event: &web_sys::Event) {
    let (input, count) = (target(event), INPUTS.get().wrapping_add(1));
    INPUTS.set(count);
    let stage = match (event.type_().as_str(), input.attribute("type").as_str()) {
        ("change", "file") => {
            input.unchecked_ref::<HtmlInputElement>().files().inspect(|files| open(report, files));
            return input.set_entry("");
        }
        ("change" | "focusout", _) => Stage::Done,
        (_, "range") => Stage::Trying,
        _ => Stage::Typing,
    };
    input.flag("data-typed", stage == Stage::Typing);
    let Some(name) = input.up("[data-input]").map(|holder| holder.attribute("data-input")) else { return };
    report(Signal::Event(Event::Input(&name, stage), &input));
    if stage == Stage::Typing {
        dom::later(TYPING, move || {
            if INPUTS.get() == count {
                report(Signal::Event(Event::Input(&name, Stage::Trying), &input));
            }
        });
    }
}

fn scroll(report: Report, _: &web_sys::Event) {
    const REST: f64 = 150.0;
    let count = SCROLLS.get().wrapping_add(1);
    SCROLLS.set(count);
    dom::later(REST, move || {
        if SCROLLS.get() == count {
            report(Signal::Scrolled);
        }
    });
}

fn pointer(report: Report, event: &web_sys::Event) {
    let mouse: &PointerEvent = event.unchecked_ref();
    let at = (f64::from(mouse.offset_x()), f64::from(mouse.offset_y()));
    let press = match (mouse.buttons(), event.type_().as_str()) {
        (1, "pointerdown") => Press::Start { pointer: mouse.pointer_id(), has_shift: mouse.shift_key() },
        (1, _) => Press::Held,
        _ => Press::None,
    };
    report(Signal::Event(Event::Pointer(at, press), &target(event)));
}

fn drag(report: Report, event: &web_sys::Event) {
    let transfer = event.unchecked_ref::<DragEvent>().data_transfer();
    let Some(transfer) = transfer.filter(|transfer| transfer.types().includes(&"Files".into(), 0)) else {
        return;
    };
    if !dom::root().has_attribute("data-embed") {
        event.prevent_default();
        transfer.files().filter(|_| event.type_() == "drop").inspect(|files| open(report, files));
    }
}

fn open(report: Report, files: &FileList) {
    host::read(files, move |files, scans| {
        if !files.is_empty() {
            report(Signal::Event(Event::Files(&files.into()), &dom::root()));
        }
        if scans.length() > 0 {
            report(Signal::Event(Event::ScanFiles(&scans), &dom::root()));
        }
    });
}

/// Only the page that holds this one is listened to.
fn message(report: Report, event: &web_sys::Event) {
    let (event, parent) = (event.unchecked_ref::<MessageEvent>(), dom::window().parent().ok().flatten());
    if event.source().zip(parent).is_some_and(|(source, parent)| js_sys::Object::is(&source, &parent))
        && let Ok(message) = host::from_js(event.data())
    {
        report(Signal::Event(Event::Host(&message), &dom::root()));
    }
}
