//! The Share panel: link, QR code, embed code with its preview, files and citation.

use bcf_scenario::plots::PLOTS;
use bcf_scenario::{CITATION, Choice, Key, State, VERSION, link, project};
use qrcodegen::{QrCode, QrCodeEcc};
use wasm_bindgen::JsCast;
use web_sys::HtmlDialogElement;

use crate::app::App;
use crate::dom::{self, Node};
use crate::{address, form, host};

/// Some mail programs and learning platforms cut a longer link.
const LONGEST: usize = 2000;

fn dialog() -> HtmlDialogElement {
    dom::id("share").unchecked_into()
}

pub fn build() {
    for (name, title) in PLOTS {
        super::checkbox(&dom::id("embed-plots"), "embed", name, title);
    }
    for (name, label) in [("preset", "Preset"), ("model", "Model")] {
        super::checkbox(&dom::id("embed-controls"), "embed", name, label);
    }
    for spec in Key::ALL.iter().filter(|&&key| key < Key::Starts).map(|key| key.spec()) {
        super::checkbox(&dom::id("embed-controls"), "embed", spec.name, spec.symbol).set("title", spec.label);
    }
    dom::id("citation").set_entry(&format!("{CITATION} Computed with Terrace Lab {VERSION}."));
}

pub fn action(app: &mut App, action: &str) {
    match action {
        "share" => {
            let mut embedded = app.state.clone();
            embedded.set("embed", &true.into()).ok();
            for (list, names) in [
                ("embed-plots", super::explore::plots(&embedded)),
                ("embed-controls", form::embedded_controls(&embedded)),
            ] {
                for input in dom::id(list).all("input") {
                    input.check(names.contains(&input.entry().as_str()));
                    let is_offered =
                        Key::named(&input.entry()).is_none_or(|key| form::is_offered(&app.state, key));
                    input.up("label").inspect(|label| label.show(list == "embed-plots" || is_offered));
                }
            }
            dom::id("copied").text("");
            dialog().show_modal().ok();
            app.refresh();
        }
        "project" => host::save_json("terrace-lab-project.json", &project::write(&app.state)),
        _ => dialog().close(),
    }
}

/// The outline of the dark modules, for an SVG path, and the size of the code with its quiet zone.
fn qr_path(text: &str) -> Option<(String, i32)> {
    let code = QrCode::encode_text(text, QrCodeEcc::Low).ok()?;
    let modules = (0..code.size())
        .flat_map(|y| (0..code.size()).map(move |x| (x, y)))
        .filter(|&(x, y)| code.get_module(x, y));
    Some((
        modules.fold(String::new(), |path, (x, y)| path + &format!("M{} {}h1v1h-1z", x + 4, y + 4)),
        code.size() + 8,
    ))
}

pub fn render(state: &State) {
    let preview = dom::id("embed-preview");
    if !dialog().open() {
        return preview.text("");
    }
    let is_too_large = address::is_too_large(&state.data);
    let address = |state: &State| {
        address::base() + &if is_too_large { link::write_settings(state) } else { link::write(state) }
    };
    let link = address(state);
    dom::id("share-link").set_entry(&link);
    let warning = match link.len() {
        _ if is_too_large => {
            "The data are too large for a link, which has the settings only. Send the project file instead."
                .into()
        }
        length if length > LONGEST => format!(
            "This link has {length} characters, and some programs cut one that is over {LONGEST}. Send the project file instead."
        ),
        _ => String::new(),
    };
    dom::id("share-warning").show(!warning.is_empty());
    dom::id("share-warning").find("p").text(&warning);
    let is_local = link.starts_with("file:");
    dom::id("share-local").show(is_local);
    dom::id("offline-file").show(!is_local);

    let (code, picture) = (qr_path(&link).filter(|_| link.len() <= LONGEST), dom::id("qr"));
    dom::id("qr-box").show(code.is_some());
    if let Some((path, size)) = code {
        picture.set("viewBox", &format!("0 0 {size} {size}"));
        picture.find("path").set("d", &path);
    }

    let mut embedded = state.clone();
    let controls =
        Some(super::ticked("embed-controls")).filter(|list| !list.is_empty()).unwrap_or("none".into());
    let view = if state.choice(Choice::View) == "learn" { "explore" } else { state.choice(Choice::View) };
    for (name, value) in [
        ("embed", "1".into()),
        ("view", view.into()),
        ("show", super::ticked("embed-plots")),
        ("controls", controls),
    ] {
        embedded.set(name, &value.into()).ok();
    }
    let plots = super::explore::plots(&embedded);
    let has_crystal = plots.contains(&"crystal");
    let charts = plots.len() - usize::from(has_crystal) + usize::from(plots.contains(&"times"));
    let height = 190 * usize::from(has_crystal)
        + 260 * charts.div_ceil(2)
        + 70 * embedded.controls.len().div_ceil(3)
        + 30;
    let source = address(&embedded);
    dom::id("embed-code").set_entry(&format!(
        "<iframe src=\"{}\" title=\"Terrace Lab: step flow with alternating steps\" width=\"100%\" height=\"{height}\" style=\"border:0\" loading=\"lazy\"></iframe>",
        source.replace('&', "&amp;").replace('"', "%22")
    ));
    // A new frame each time, since navigating the old one would add to the page's history.
    if preview.all("iframe").first().is_none_or(|frame| frame.attribute("src") != source) {
        preview.text("");
        let frame = dom::template("t-preview");
        frame.set("src", &source);
        frame.set("height", &height.to_string());
        preview.add(frame);
    }
}
