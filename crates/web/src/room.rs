//! How large the page is drawn: in a large frame, on a projector and in full screen.

use bcf_figures::plots::is_film;
use bcf_scenario::{Choice, State};

use crate::{dom, layout};

/// The heights that suit a row of plots and a film, before they are enlarged.
pub const ROW: f64 = 270.0;
pub const FILM: f64 = 240.0;
/// A wider figure is enlarged.
const WIDEST: f64 = 1100.0;
/// Large text fills its frame as usual text would fill this one. At 1920 × 1080 that makes 11 px into 25.
const SLIDE: (f64, f64) = (830.0, 450.0);
/// It is at least this much larger, where that leaves the width of a phone.
const LARGE: f64 = 1.3;
const PHONE: f64 = 340.0;

pub fn is_full_screen() -> bool {
    dom::document().fullscreen_element().is_some_and(|element| element == *dom::root())
}

/// The state as it is shown. Full screen is its embedded figure, with large text.
pub fn shown(state: &State) -> State {
    let mut shown = state.clone();
    if is_full_screen() {
        shown.set("text", &"large".into()).ok();
        shown.set("embed", &true.into()).ok();
    }
    shown
}

/// About the height that suits an embedded figure with so many plots abreast.
pub fn height(state: &State, columns: usize) -> f64 {
    let plots = layout::plots(state);
    let films = plots.iter().filter(|name| is_film(name)).count();
    let charts = plots.len() - films + usize::from(plots.contains(&"times"));
    let controls = layout::embedded_controls(state).iter().filter(|&&name| name != "none").count();
    FILM * films as f64
        + ROW * charts.div_ceil(columns) as f64
        + 60.0 * controls.div_ceil(columns) as f64
        + 30.0
}

fn window_size() -> (f64, f64) {
    let size = [dom::window().inner_width(), dom::window().inner_height()];
    size.map(|side| side.ok().and_then(|side| side.as_f64()).unwrap_or_default()).into()
}

fn scale_in(state: &State, (width, tall): (f64, f64)) -> f64 {
    // Less than a figure asks its host for, so that the answer does not change the question.
    let least = 0.8 * height(state, 2);
    let scale = match state.choice(Choice::Text) {
        "large" => (width / SLIDE.0).min(tall / least.min(SLIDE.1)).max(LARGE.min(width / PHONE)),
        _ if state.is_on(Choice::Embed) => (width / WIDEST).min(tall / least),
        _ => 1.0,
    };
    (100.0 * scale.max(1.0)).floor() / 100.0
}

/// The factor by which everything is enlarged.
pub fn scale(state: &State) -> f64 {
    scale_in(state, window_size())
}

/// The same in a frame that has all the height that it wants.
pub fn scale_for_width(state: &State) -> f64 {
    scale_in(state, (window_size().0, f64::INFINITY))
}
