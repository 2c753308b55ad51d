//! Every listener of the page. Each is on the document, and the markup says what an element does.

use bcf_scenario::Value;
use wasm_bindgen::JsCast;
use web_sys::{DragEvent, Event, EventTarget, HtmlElement, HtmlInputElement, MouseEvent};

use crate::app::{self, App};
use crate::dom::{self, Node};
use crate::views::{self, share};
use crate::{embed, host};

fn on(source: &EventTarget, name: &str, handler: fn(&mut App, &Event)) {
    let listener = dom::callback(move |event| app::with(|app| handler(app, event.unchecked_ref())));
    source.add_event_listener_with_callback(name, &listener).ok();
}

fn target(event: &Event) -> HtmlElement {
    event
        .target()
        .and_then(|target| target.dyn_into::<web_sys::Element>().ok())
        .map_or_else(dom::root, JsCast::unchecked_into)
}

pub fn listen() {
    let (window, document) = (dom::window(), dom::document());
    on(&document, "click", click);
    on(&document, "input", |app, event| input(app, &target(event), false));
    on(&document, "change", |app, event| input(app, &target(event), true));
    on(&document, "submit", |_, event| event.prevent_default());
    on(&document, "pointermove", |app, event| pointer(app, event, false));
    on(&document, "pointerdown", |app, event| {
        app.address.is_dragging = true;
        pointer(app, event, true);
    });
    for name in ["pointerup", "pointercancel"] {
        on(&document, name, |app, _| app.address.is_dragging = false);
    }
    on(&document, "pointerout", |app, _| app.cards.hide_readings());
    for name in ["dragover", "drop"] {
        on(&document, name, drag);
    }
    on(&dom::id("validity"), "toggle", |app, _| app.refresh());
    on(&window, "hashchange", |app, _| app.open_address());
    on(&window, "pagehide", |app, _| app.write_address());
    on(&window, "resize", |app, _| app.request_frame());
    on(&window, "message", |app, event| embed::receive(app, event.unchecked_ref()));
    for name in ["beforeprint", "afterprint"] {
        on(&window, name, |app, event| {
            app.is_printing = event.type_() == "beforeprint";
            app.refresh();
            app.draw(None);
        });
    }
    if let Ok(Some(scheme)) = window.match_media("(prefers-color-scheme: dark)") {
        on(&scheme, "change", |app, _| app.refresh());
    }
}

fn pointer(app: &mut App, event: &Event, is_press: bool) {
    let event: &MouseEvent = event.unchecked_ref();
    let at = (f64::from(event.offset_x()), f64::from(event.offset_y()));
    if app.cards.point(&target(event), at, is_press || event.buttons() == 1) {
        app.request_frame();
    }
}

fn drag(app: &mut App, event: &Event) {
    let transfer = event.unchecked_ref::<DragEvent>().data_transfer();
    let Some(transfer) = transfer.filter(|transfer| transfer.types().includes(&"Files".into(), 0)) else {
        return;
    };
    if !app.state.is_on(bcf_scenario::Choice::Embed) {
        event.prevent_default();
        transfer.files().filter(|_| event.type_() == "drop").inspect(views::fit::open_files);
    }
}

/// `is_final` is false while a slider moves or text is being typed.
fn input(app: &mut App, input: &HtmlElement, is_final: bool) {
    if input.up(".field").is_some() {
        return app.field_input(input, is_final);
    }
    match (input.attribute("data-input").as_str(), is_final) {
        ("scrub", _) => {
            app.cards.scrub(input);
            app.request_frame();
        }
        ("paste", false) => app.read_pasted(&input.entry()),
        (_, false) => {}
        ("setting", _) => app.setting_input(input),
        ("recipe", _) => views::panel::recipe_input(app, input),
        ("overlay", _) => views::panel::add_overlay(app, input),
        ("plot", _) => views::panel::choose_plots(app),
        ("embed", _) => app.refresh(),
        ("files", _) => {
            input.unchecked_ref::<HtmlInputElement>().files().inspect(views::fit::open_files);
            input.set_entry("");
        }
        (name, _) => app.fit_input(name, input),
    }
}

fn click(app: &mut App, event: &Event) {
    let Some(button) = target(event).up("[data-action]") else { return };
    let mouse: &MouseEvent = event.unchecked_ref();
    if button.has_attribute("href") && (mouse.ctrl_key() || mouse.meta_key() || mouse.shift_key()) {
        return;
    }
    event.prevent_default();
    let (action, value) = (button.attribute("data-action"), button.attribute("data-value"));
    match action.as_str() {
        "view" => {
            app.command(|state| state.set("view", &Value::Text(value)));
            dom::window().scroll_to_with_x_and_y(0.0, 0.0);
        }
        "skip" => drop(dom::id("main").focus()),
        "dismiss" => button.up("li").iter().for_each(|notice| notice.remove()),
        "play" => {
            app.cards.toggle(&button);
            app.request_frame();
        }
        "export" => app.cards.export(&button, &value),
        "exact" => app.command(|state| crate::form::choose(state, "model", "exact")),
        "recipe" => views::panel::recipe_action(app, &value, &button),
        "remove-overlay" => app.command(|state| {
            state.overlays.retain(|overlay| overlay.text() != value);
            Ok(())
        }),
        "preset" => app.command(|state| state.set("preset", &Value::Text(value))),
        "send" => views::kinks::send(app, &value),
        "share" | "close" | "project" => share::action(app, &action),
        "copy" => host::copy(&dom::id(&value), &dom::id("copied")),
        _ => app.fit_action(&action, &value, &button),
    }
}
