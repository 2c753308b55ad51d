//! The Share panel: link, QR code, embed code with its preview, and citation. The Fit view saves and opens its
//! project files, since they hold the kept fits.

use bcf_figures::scene::Scene;
use bcf_scenario::plots::PLOTS;
use bcf_scenario::{CITATION, Choice, Key, Result, State, VERSION, link};
use qrcodegen::{QrCode, QrCodeEcc};
use wasm_bindgen::JsCast;
use web_sys::{HtmlDialogElement, HtmlElement};

use crate::dom::{self, Node};
use crate::view::{Effect, Event, Stage, View};
use crate::{host, layout, links, room, storage};

/// Some mail programs and learning platforms cut a longer link.
const LONGEST: usize = 2000;

fn dialog() -> HtmlDialogElement {
    dom::id("share").unchecked_into()
}

pub struct Share {
    /// The figure of a lesson that is shared in place of the page.
    figure: Option<State>,
}

pub enum Message {
    /// With the link of a lesson's figure, or nothing.
    Open(String),
    Close,
    /// Another plot or control was ticked.
    Choose,
    /// Copies the field with this id.
    Copy(&'static str),
}

impl View for Share {
    type Message = Message;

    fn new() -> Self {
        for (name, title) in PLOTS {
            dom::checkbox(&dom::id("embed-plots"), name, title);
        }
        for (name, label) in [("preset", "Preset"), ("model", "Model")] {
            dom::checkbox(&dom::id("embed-controls"), name, label);
        }
        for spec in Key::ALL.iter().filter(|&&key| key < Key::Starts).map(|key| key.spec()) {
            let label = if spec.symbol.is_empty() { "seed" } else { spec.symbol };
            dom::checkbox(&dom::id("embed-controls"), spec.name, label).set("title", spec.label);
        }
        dom::id("citation").set_entry(&format!("{CITATION} Computed with Terrace Lab {VERSION}."));
        // A file has no folder of the site beside it.
        dom::root().all("a[download]").iter().for_each(|link| link.show(links::are_public()));
        Self { figure: None }
    }

    fn message(event: Event) -> Option<Message> {
        Some(match event {
            Event::Click("share", link) => Message::Open(link.into()),
            Event::Click("close", _) | Event::Files(_) | Event::ScanFiles(_) => Message::Close,
            Event::Input("embed", Stage::Done) => Message::Choose,
            Event::Click("copy", id) => Message::Copy(
                ["share-link", "embed-code", "citation"].into_iter().find(|known| *known == id)?,
            ),
            _ => return None,
        })
    }

    fn update(&mut self, message: Message, _: &HtmlElement, state: &State) -> Vec<Effect> {
        match message {
            Message::Open(link) => {
                self.figure = (!link.is_empty()).then(|| link::read(&link).0);
                dom::id("share-files").show(self.figure.is_none());
                dom::id("share-title").text(if self.figure.is_some() {
                    "Share this figure"
                } else {
                    "Share"
                });
                open(self.figure.as_ref().unwrap_or(state));
                vec![Effect::Redraw]
            }
            Message::Close => {
                dialog().close();
                Vec::new()
            }
            Message::Choose => vec![Effect::Redraw],
            Message::Copy(id) => {
                host::copy(&dom::id(id), &dom::id("copied"));
                Vec::new()
            }
        }
    }

    fn render(&mut self, state: &State, _: &Result<Scene>) -> Vec<Effect> {
        if dialog().open() {
            fill(self.figure.as_ref().unwrap_or(state))
        } else {
            dom::id("embed-preview").text("")
        }
        Vec::new()
    }
}

fn open(state: &State) {
    let mut embedded = state.clone();
    embedded.set("embed", &true.into()).ok();
    for (list, names) in
        [("embed-plots", layout::plots(&embedded)), ("embed-controls", layout::embedded_controls(&embedded))]
    {
        for input in dom::id(list).all("input") {
            input.check(names.contains(&input.entry().as_str()));
            let is_offered = match list {
                "embed-plots" => input.is_checked() || layout::suits_view(state, &input.entry()),
                _ => Key::named(&input.entry()).is_none_or(|key| layout::is_offered(state, key)),
            };
            input.up("label").inspect(|label| label.show(is_offered));
        }
    }
    dom::id("embed-parts").show(state.choice(Choice::View) != "learn");
    dom::id("embed-text").set_entry(state.choice(Choice::Text));
    dom::id("copied").text("");
    dialog().show_modal().ok();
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

fn fill(state: &State) {
    let is_too_large = state.data.stored_name().inspect(|name| storage::pin(name)).is_some();
    let link = links::to(state);
    dom::id("share-link").set_entry(&link);
    let warning = match link.len() {
        _ if is_too_large => {
            "The data are too large for a link. In another browser it says that they are missing, so send the project file instead."
                .into()
        }
        length if length > LONGEST => format!(
            "This link has {length} characters, and some programs cut one that is over {LONGEST}. Send the project file instead."
        ),
        _ => String::new(),
    };
    dom::id("share-warning").show(!warning.is_empty());
    dom::id("share-warning").find("p").text(&warning);
    dom::id("share-local").show(!links::are_public());

    let (code, picture) = (qr_path(&link).filter(|_| link.len() <= LONGEST), dom::id("qr"));
    dom::id("qr-box").show(code.is_some());
    if let Some((path, size)) = code {
        picture.set("viewBox", &format!("0 0 {size} {size}"));
        picture.find("path").set("d", &path);
    }

    let mut embedded = state.clone();
    let controls =
        Some(dom::ticked("embed-controls")).filter(|list| !list.is_empty()).unwrap_or("none".into());
    for (name, value) in [
        ("embed", "1".into()),
        ("show", dom::ticked("embed-plots")),
        ("controls", controls),
        ("theme", dom::id("embed-theme").entry()),
        ("text", dom::id("embed-text").entry()),
    ] {
        // Learn is embedded as the article that it is.
        if state.choice(Choice::View) != "learn" || !matches!(name, "show" | "controls") {
            embedded.set(name, &value.into()).ok();
        }
    }
    // On a phone the plots stand one above the other. A frame has no media queries, so `min` is the switch.
    let [height, on_phone] = [2, 1].map(|columns| room::height(&embedded, columns));
    let style = match on_phone > height {
        true => format!(";min-height:min({on_phone}px,(640px - 100vw)*999)"),
        false => String::new(),
    };
    let source = links::to(&embedded);
    dom::id("embed-code").set_entry(&format!(
        "<iframe src=\"{}\" title=\"Terrace Lab: step flow with alternating steps\" width=\"100%\" height=\"{height}\" style=\"border:0{style}\" loading=\"lazy\" allowfullscreen data-external=\"1\"></iframe>",
        source.replace('&', "&amp;").replace('"', "%22")
    ));
    let preview = dom::id("embed-preview");
    // A new frame each time, since navigating the old one would add to the page's history.
    if preview.all("iframe").first().is_none_or(|frame| frame.attribute("src") != source) {
        preview.text("");
        let frame = dom::template("t-preview");
        frame.set("src", &source);
        frame.set("height", &height.to_string());
        preview.add(frame);
    }
}
