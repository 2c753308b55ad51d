//! The pointer on a chart: the read-out under it, the box that zooms, and clicks.

use bcf_figures::figure::{Cursor, Point};
use bcf_scenario::State;
use bcf_scenario::looks::AxisChoice;
use web_sys::HtmlElement;

use super::card::{Card, length, place_at};
use crate::dom::Node;
use crate::view::{Effect, Event, Press, command};

/// Pixels that the pointer may move within a click.
const SLACK: f64 = 4.0;

#[derive(Default)]
pub struct Pointer {
    /// Where it last was, within the element under it.
    at: Point,
    /// Where the box that zooms was begun.
    anchor: Option<Point>,
    /// The read-out or the box that is showing.
    shown: Option<HtmlElement>,
}

/// The table and the row of the point that a click there would leave out, or take back.
fn row_at(card: &Card, at: Point) -> Option<(usize, usize)> {
    let (figure, frame) = card.chart().filter(|_| card.group == "fit-plots")?;
    frame.row_at(figure, at)
}

impl Pointer {
    pub fn hide(&mut self) {
        self.shown.take().inspect(|shown| shown.show(false));
    }

    fn dragged_from(&self) -> Option<Point> {
        self.anchor.filter(|anchor| (anchor.0 - self.at.0).hypot(anchor.1 - self.at.1) > SLACK)
    }

    /// Follows a move over a card. A press on a plot over time gives the time to move its film to, unless Shift
    /// makes it a zoom.
    pub fn track(&mut self, card: &Card, at: Point, press: Press) -> Option<f64> {
        let (figure, frame) = card.chart()?;
        let is_timed = matches!(figure.cursor, Cursor::Time | Cursor::Moment);
        self.at = at;
        match press {
            Press::Start { pointer, has_shift } => {
                self.anchor = Some(at).filter(|_| card.has_axes() && (has_shift || !is_timed));
                // The click that ends a drag then comes to the canvas, wherever the pointer is.
                self.anchor.inspect(|_| drop(card.canvas.set_pointer_capture(pointer)));
            }
            Press::None => self.anchor = None,
            Press::Held => {}
        }
        if let Some(anchor) = self.dragged_from() {
            let (one, other, selection) =
                (frame.clamp(anchor), frame.clamp(at), card.root.find(".selection"));
            for (side, size) in [("width", one.0 - other.0), ("height", one.1 - other.1)] {
                selection.style().set_property(side, &length(size.abs())).ok();
            }
            place_at(&selection, Some((one.0.min(other.0), one.1.min(other.1))));
            self.shown = Some(selection);
            return None;
        }
        card.canvas.flag("data-on-row", row_at(card, at).is_some());
        self.read(card);
        (is_timed && press != Press::None && self.anchor.is_none()).then(|| frame.values_at(at).0)
    }

    fn read(&mut self, card: &Card) {
        let Some((figure, frame)) = card.chart() else { return };
        if let Some((placed, text)) = frame.reading(figure, self.at) {
            let reading = card.root.find(".reading");
            reading.find("span").rich(&text);
            reading.flag("data-left", placed.0 > 0.5 * frame.bottom_right.0);
            reading.flag("data-above", placed.1 > 0.5 * frame.bottom_right.1);
            place_at(&reading, Some(placed));
            self.shown = Some(reading);
        }
    }

    /// Keeps a read-out true to a chart that has changed under it.
    pub fn reread(&mut self, card: &Card) {
        if self.anchor.is_none() && self.shown.as_ref().is_some_and(|shown| card.root.contains(Some(shown))) {
            self.hide();
            self.read(card);
        }
    }

    /// The button has come up.
    pub fn click(&mut self, card: &Card, state: &State) -> Vec<Effect> {
        let (anchor, at) = (self.dragged_from(), self.at);
        self.anchor = None;
        let Some((figure, frame)) = card.chart() else { return Vec::new() };
        let Some(anchor) = anchor else {
            let picked = (figure.cursor == Cursor::Pick && frame.holds(at))
                .then(|| Event::Picked(frame.values_at(at)));
            let row = row_at(card, at).map(|(table, row)| Event::RowPicked { table, row });
            return picked.or(row).map(Effect::Announce).into_iter().collect();
        };
        self.hide();
        command(state, |state| {
            for (side, ends) in frame.zoom(anchor, at).into_iter().enumerate() {
                let known = state.axis(&card.id, side);
                let ends = ends.map_or(known.ends, |ends| ends.map(Some));
                state.set_axis(&card.id, side, AxisChoice { ends, ..known })?;
            }
            Ok(())
        })
    }
}
