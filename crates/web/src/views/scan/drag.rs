//! A drag of the pointer or a finger over the image, which makes a mark.

use bcf_figures::figure::Point;
use bcf_figures::height_map::HeightMap;
use bcf_figures::picture::Placement;
use bcf_scans::measure::{self, Area};
use bcf_scenario::number::rounded;
use web_sys::HtmlElement;

use super::marks::{Mark, Tool};
use crate::canvas;
use crate::dom::{self, Node};

/// A shorter drag, or a thinner box, is taken for a slip. It is in pixels.
const SHORTEST: f64 = 5.0;

pub struct Drag {
    tool: Tool,
    placement: Placement,
    /// CSS pixels to one of the picture.
    scale: f64,
    from: measure::Point,
    to: measure::Point,
}

/// The outline that follows the pointer.
fn outline() -> Option<HtmlElement> {
    dom::id("scan-image").all(".selection").pop()
}

impl Drag {
    /// `at` is in CSS pixels within `canvas`, which shows `map`.
    pub fn begin(tool: Tool, map: &HeightMap, canvas: &HtmlElement, at: Point, scale: f64) -> Self {
        let size = [canvas.client_width(), canvas.client_height()].map(|side| f64::from(side) / scale);
        let placement = Placement::new(map, size.into(), canvas::text_width);
        let from = placement.place((at.0 / scale, at.1 / scale));
        Self { tool, placement, scale, from, to: from }
    }

    pub fn move_to(&mut self, at: Point) {
        self.to = self.placement.place((at.0 / self.scale, at.1 / self.scale));
        let [from, to] = [self.from, self.to].map(|place| self.placement.pixel(place));
        let (across, down) = (to.0 - from.0, to.1 - from.1);
        // A direction is shown as a box of no height, turned about its start.
        let (corner, size, turn) = match self.tool {
            Tool::Downhill => (from, (across.hypot(down), 0.0), down.atan2(across)),
            Tool::Region | Tool::Exclude => {
                ((from.0.min(to.0), from.1.min(to.1)), (across.abs(), down.abs()), 0.0)
            }
        };
        let Some(outline) = outline() else { return };
        let [left, top, width, height] =
            [corner.0, corner.1, size.0, size.1].map(|length| format!("{:.1}px", length * self.scale));
        let transform = format!("translate({left},{top}) rotate({turn:.3}rad)");
        for (name, value) in [("width", width), ("height", height), ("transform", transform)] {
            outline.style().set_property(name, &value).ok();
        }
        outline.show(true);
    }

    /// Its mark, unless it was too short to be meant.
    pub fn end(self) -> Option<Mark> {
        outline().inspect(|outline| outline.show(false));
        let Self { from, to, placement, .. } = self;
        let [start, end] = [from, to].map(|place| placement.pixel(place));
        let (across, up) = (end.0 - start.0, start.1 - end.1);
        let [x, y, width, height] =
            [from.x.min(to.x), from.y.min(to.y), (to.x - from.x).abs(), (to.y - from.y).abs()]
                .map(|length| rounded(length, 3));
        let area = Some(Area { x, y, width, height }).filter(|_| across.abs().min(up.abs()) >= SHORTEST);
        match self.tool {
            Tool::Region => area.map(Mark::Region),
            Tool::Exclude => area.map(Mark::Exclude),
            Tool::Downhill => {
                (across.hypot(up) >= SHORTEST).then(|| Mark::Downhill(up.atan2(across).to_degrees().round()))
            }
        }
    }
}
