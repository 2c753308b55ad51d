//! The image of the scan on show with the tools that mark it, and its two charts.

use std::rc::Rc;

use bcf_figures::figure::Point;
use bcf_figures::height_map::HeightMap;
use bcf_figures::picture::{Image, Picture, Plot};
use bcf_figures::plots::terraces::{self, Subject};
use bcf_scenario::{Error, State, quoted};
use web_sys::HtmlElement;

use super::drag::Drag;
use super::fields::drop_refused;
use super::list::{Entry, List};
use super::marks::{self, Tool};
use super::wording;
use crate::dom::{self, Node};
use crate::room;
use crate::view::{Effect, Event, Press, Stage};

pub enum Message {
    /// Takes up a tool, or puts it down.
    Tool(Tool),
    /// Makes the mark of the tool in hand without a drag.
    Type,
    Area,
    Downhill,
    RemoveMark,
    Undo,
    Overlay,
    Pointer(Point, Press),
    PointerUp {
        is_cancelled: bool,
    },
}

pub fn message(event: Event) -> Option<Message> {
    Some(match event {
        Event::Click("scan-tool", name) => Message::Tool(Tool::named(name)?),
        Event::Click("scan-type", _) => Message::Type,
        Event::Input("scan-area", Stage::Done) => Message::Area,
        Event::Input("scan-downhill", Stage::Done) => Message::Downhill,
        Event::Click("scan-unmark", _) => Message::RemoveMark,
        Event::Click("scan-undo", _) => Message::Undo,
        Event::Input("scan-overlay", Stage::Done) => Message::Overlay,
        Event::Pointer(at, press @ (Press::Start { .. } | Press::Held)) => Message::Pointer(at, press),
        Event::PointerUp { is_cancelled } => Message::PointerUp { is_cancelled },
        _ => return None,
    })
}

#[derive(Default)]
pub struct Figures {
    /// The image on show. It stays the same `Rc` for as long as it would look the same, which spares painting it.
    map: Option<Rc<HeightMap>>,
    pub tool: Option<Tool>,
    drag: Option<Drag>,
}

impl Figures {
    pub fn update(
        &mut self,
        message: Message,
        source: &HtmlElement,
        entry: &mut Entry,
        state: &State,
    ) -> Vec<Effect> {
        match message {
            Message::Tool(tool) => {
                self.tool = Some(tool).filter(|_| self.tool != Some(tool));
                // The marks are part of the overlay.
                dom::id("scan-overlay").check(true);
            }
            Message::Type => {
                if let Some(tool) = self.tool.take() {
                    marks::start_typing(tool, entry);
                }
            }

            Message::Area => marks::edit_area(source, entry),
            Message::Downhill => marks::edit_downhill(source, entry),
            Message::RemoveMark => {
                marks::remove(source, entry);
                return vec![Effect::Focus("scan-undo"), Effect::Redraw];
            }
            Message::Undo => {
                drop_refused(&dom::id("scan-shown"));
                entry.undo();
            }
            Message::Overlay => {}
            Message::Pointer(at, press) => {
                self.follow_pointer(at, press, source, state);
                return Vec::new();
            }
            Message::PointerUp { is_cancelled } => {
                let Some(mark) = self.drag.take().and_then(Drag::end).filter(|_| !is_cancelled) else {
                    return Vec::new();
                };
                drop_refused(&dom::id("scan-marks"));
                mark.apply(entry);
                self.tool = None;
            }
        }
        vec![Effect::Redraw]
    }

    fn follow_pointer(&mut self, at: Point, press: Press, source: &HtmlElement, state: &State) {
        let (Some(tool), Some(map), Some(_)) = (self.tool, &self.map, source.up("#scan-image canvas")) else {
            return;
        };
        match (press, &mut self.drag) {
            (Press::Start { pointer, .. }, _) => {
                // The drag then goes on beyond the canvas, and stops at the border of the image.
                source.set_pointer_capture(pointer).ok();
                self.drag = Some(Drag::begin(tool, map, source, at, room::scale(state)));
            }
            (_, Some(drag)) => drag.move_to(at),
            (_, None) => {}
        }
    }

    fn image(&mut self, list: &List, entry: &Entry, state: &State) -> Result<Picture, Error> {
        let (record, settings) = (&entry.record, &entry.wanted.settings);
        let Some(scan) = list.picture(&record.id) else {
            self.map = None;
            let name = quoted(&record.name);
            return Err(Error(match (&entry.file, entry.has_picture) {
                (Some(_), true) => "Reading the scan…".into(),
                (Some(_), false) => format!("There is no image. Open {name} again to make one."),
                (None, _) => format!(
                    "The results and settings were kept, but not the scan itself. Open {name} again to see its image or to change what is measured."
                ),
            }));
        };
        let answer = wording::answer(record, state);
        let map = HeightMap {
            scan: scan.clone(),
            has_overlay: dom::id("scan-overlay").is_checked(),
            downhill: record.terraces().map(|terraces| terraces.downhill).or(settings.downhill),
            alpha: record.named_alpha(),
            region: settings.region,
            exclude: settings.exclude.clone(),
            is_synthetic: record.is_example(),
            summary: format!("{} {}", answer.verdict, answer.detail),
        };
        // The stage takes the shape of the scan, within limits.
        let shape = (scan.height / scan.width).clamp(0.3, 1.3);
        dom::id("scan-image").style().set_property("--shape", &format!("{shape:.3}")).ok();
        let map = self.map.take().filter(|shown| **shown == map).unwrap_or_else(|| Rc::new(map));
        Ok(Picture::Image(Image::new(self.map.insert(map).clone())))
    }

    pub fn render(&mut self, list: &List, state: &State) -> Vec<Effect> {
        let (mut image, mut charts) = (Vec::new(), Vec::new());
        let entry = list.shown().filter(|entry| entry.record.is_read());
        dom::id("scan-figures").show(entry.is_some());
        if let Some(entry @ Entry { record, .. }) = entry {
            let title =
                |title: &str| format!("{title}{}", if record.is_example() { " (synthetic)" } else { "" });
            let picture = self.image(list, entry, state);
            image.push(Plot { id: "scan".into(), title: title("Levelled heights"), picture, track: None });
            if let Some(terraces) = record.terraces() {
                let subject =
                    Subject { terraces, alpha: record.named_alpha(), is_synthetic: record.is_example() };
                charts.push(Plot::chart(
                    "scan-profile",
                    &title("Mean profile across a pair"),
                    Ok(terraces::profile(subject)),
                ));
                charts.push(Plot::chart(
                    "scan-widths",
                    &title("Widths of the terraces"),
                    Ok(terraces::histogram(subject)),
                ));
            }
            marks::render(self.tool, entry);
        } else {
            self.map = None;
        }
        vec![Effect::Plots("scan-image".into(), image), Effect::Plots("scan-charts".into(), charts)]
    }
}
