//! The dialog that sets the axes of a plot, sizes it for paper and saves it.

use bcf_figures::figure::Axis;
use bcf_figures::paper::{Paper, annotate_png};
use bcf_figures::picture::Picture;
use bcf_figures::theme::LIGHT;
use bcf_scenario::looks::{AxisChoice, Print, SizeSpec, Spacing};
use bcf_scenario::units::LENGTH;
use bcf_scenario::{Result, State, link, number};
use wasm_bindgen::JsCast;
use web_sys::{HtmlCanvasElement, HtmlDialogElement, HtmlElement};

use super::card::Card;
use crate::dom::{self, Node};
use crate::edit::Edit;
use crate::host::Download;
use crate::notices::error_text;
use crate::parts::in_part;
use crate::view::{Effect, typed};
use crate::{canvas, entries, links};

/// The preview is this much larger than the figure on paper, where there is room.
const ENLARGED: f64 = 1.6;

pub enum Format {
    Png,
    Svg,
    Csv,
}

/// What can be done in the dialog.
pub enum Action {
    Axis,
    Paper,
    Export(Format),
}

in_part! { "more",
    pub fn render(card: &Card, state: &State) {
        fill(card, state);
    }
}

in_part! { "more",
    pub fn update(action: Action, card: &Card, source: &HtmlElement, state: &State) -> Vec<Effect> {
        match action {
            Action::Axis => edit_axis(card, source, state),
            Action::Paper => edit_paper(card, source, state),
            Action::Export(format) => export(card, format, state).map(Effect::Download).into_iter().collect(),
        }
    }
}

pub fn element() -> HtmlDialogElement {
    dom::id("figure").unchecked_into()
}

/// The rows of the x and the y axis.
fn axes(card: &Card) -> impl Iterator<Item = (HtmlElement, &Axis)> {
    let axes =
        card.figure().filter(|_| card.has_axes()).into_iter().flat_map(|figure| [&figure.x, &figure.y]);
    dom::id("figure-axes").all("tbody tr").into_iter().zip(axes)
}

/// In the light theme, with `density` pixels to a CSS pixel.
fn painted(picture: &Picture, paper: &Paper, density: f64, time: f64) -> Result<HtmlCanvasElement> {
    let image: HtmlCanvasElement = dom::create("canvas").unchecked_into();
    canvas::paint(picture, &image, paper.size()?, density, &LIGHT, paper.texts(), time);
    Ok(image)
}

fn fill(card: &Card, state: &State) {
    let (Some(picture), units) = (&card.picture, state.units()) else { return element().close() };
    dom::id("figure-title").rich(&card.root.find(".title").attribute("data-markup"));
    dom::id("figure-axes").show(card.has_axes());
    for (side, (row, axis)) in axes(card).enumerate() {
        let (unit, (low, high)) = (units.name(axis.unit), axis.ends());
        let symbol = axis.name.rsplit(", ").next().unwrap_or_default();
        row.find("th").rich(&if unit.is_empty() { symbol.into() } else { format!("{symbol} ({unit})") });
        for ((input, chosen), shown) in
            row.all("input").iter().zip(state.axis(&card.id, side).ends).zip([low, high])
        {
            entries::offer_number(input, chosen, axis.unit, &units);
            input.set("placeholder", &units.entry(units.rounded(shown, axis.unit), axis.unit));
        }
        entries::offer(&row.find("select"), axis.spacing().name());
    }
    let (paper, inputs) = (Paper::new(&card.id, picture, &state.print), dom::id("figure-paper").all("input"));
    for ((input, chosen), shown) in inputs.iter().zip(state.print.sizes).zip(paper.sizes) {
        entries::offer(input, &chosen.map(number::exact).unwrap_or_default());
        input.set("placeholder", &number::exact(shown));
    }
    // Text that is being typed is tried as it stands, so it is not written back.
    for (input, text) in inputs[3..].iter().zip(&paper.texts).filter(|entry| !entry.0.has_focus()) {
        entries::offer(input, text);
    }

    let width = ENLARGED * paper.sizes[0] / 25.4 * 96.0;
    let density = |size: (f64, f64)| dom::window().device_pixel_ratio().max(1.0) * width.min(800.0) / size.0;
    let (image, frame) = (
        paper.size().and_then(|size| painted(picture, &paper, density(size), card.time())),
        dom::id("figure-preview"),
    );
    dom::id("figure-error").text(&error_text(&image));
    frame.text("");
    if let Ok(image) = image {
        let image = frame.add(image.unchecked_into());
        image.style().set_property("width", &format!("{width:.0}px")).ok();
        image.set("role", "img");
        image.set("aria-label", &format!("Preview. {}", picture.description()));
    }
    let [across, down] = [0, 1].map(|side| (paper.sizes[side] / 25.4 * Paper::DPI).round());
    dom::id("figure-size").text(&format!(
        "{} × {} mm. The PNG has {across} × {down} pixels, at {} dpi.",
        paper.sizes[0],
        paper.sizes[1],
        Paper::DPI
    ));
}

fn edit_axis(card: &Card, source: &HtmlElement, state: &State) -> Vec<Effect> {
    let Some((side, (row, axis))) = axes(card).enumerate().find(|entry| entry.1.0.contains(Some(source)))
    else {
        return Vec::new();
    };
    let edit = Edit::new(state, "axes", |state| {
        let end = |index: usize| entries::number(&row.all("input")[index], axis.unit, &state.units());
        let (spacing, mut ends) = (Spacing::named(&row.find("select").entry())?, [end(0)?, end(1)?]);
        // An end that was chosen for another spacing gives way.
        if spacing == Spacing::Log && *source == row.find("select") {
            ends = ends.map(|end| end.filter(|&end| end > 0.0));
        }
        AxisChoice { spacing: Some(spacing), ends }.checked()?;
        state.set_axis(
            &card.id,
            side,
            AxisChoice { spacing: Some(spacing).filter(|&spacing| spacing != axis.own_spacing()), ends },
        )
    });
    typed(source, &dom::id("axes-error"), edit)
}

fn edit_paper(card: &Card, source: &HtmlElement, state: &State) -> Vec<Effect> {
    let texts: Vec<String> = dom::id("figure-paper").all("input").iter().map(Node::entry).collect();
    let size = |index: usize| {
        let (text, SizeSpec { name, unit, .. }) = (texts[index].trim(), Print::SIZES[index]);
        let read = || match number::parse(text.trim_end_matches(unit)) {
            Err(_) if unit == "mm" => {
                state.units().read(text, LENGTH).map(|length| number::shifted(length, 3))
            }
            bare => bare,
        };
        (!text.is_empty()).then(read).transpose().map_err(|error| error.at(name))
    };
    let edit = Edit::new(state, "print", |state| {
        let (sizes, texts) = ([size(0)?, size(1)?, size(2)?], [3, 4].map(|index| texts[index].trim().into()));
        state.print = Print { plot: card.id.clone(), sizes, texts }.checked()?;
        Ok(())
    });
    typed(source, &dom::id("paper-error"), edit)
}

/// The link in a picture has all the data, however large.
fn export(card: &Card, format: Format, state: &State) -> Option<Download> {
    let (picture, name) = (card.picture.as_ref()?, |ending| format!("terrace-lab-{}.{ending}", card.id));
    let (paper, lesson) = (Paper::new(&card.id, picture, &state.print), card.root.up(".lesson"));
    let link = || {
        lesson.map_or_else(
            || links::base() + &link::write(state),
            |lesson| lesson.find("a.open").attribute("href"),
        )
    };
    Some(match format {
        Format::Csv => Download::Text { name: name("csv"), text: picture.csv() },
        Format::Svg => Download::Text {
            name: name("svg"),
            text: paper.svg(picture, canvas::text_width, card.time(), &link()).ok()?,
        },
        Format::Png => {
            let image = painted(picture, &paper, paper.density(), card.time()).ok()?;
            Download::Png { name: name("png"), canvas: image, link: link(), annotate: annotate_png }
        }
    })
}
