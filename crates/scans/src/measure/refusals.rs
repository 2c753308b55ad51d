//! The wording of each refusal: its cause, and what scan would work.

use bcf_scenario::number::quantity;

use super::results::{Cause, Refusal};

/// The fewest pairs of terraces that give a usable error.
pub const FEWEST_PAIRS: usize = 4;

pub fn length(metres: f64) -> String {
    quantity(metres, "m", 2)
}

pub fn bad_input(message: impl Into<String>) -> Refusal {
    Refusal { cause: Cause::BadInput, message: message.into() }
}

pub fn no_steps() -> Refusal {
    let message = "No steps stand out of the noise. Check that this is the height channel. A scan that works shows about ten \
                   pairs of clean terraces, each 10 pixels wide or more, with steps that cross the scan lines.";
    Refusal { cause: Cause::NoSteps, message: message.into() }
}

pub fn along_the_lines() -> Refusal {
    let message = "The steps run nearly along the scan lines, where they are confused with streaks and are damaged by \
                   flattening. Turn the scan direction by 30° or more, so that each line crosses several steps.";
    Refusal { cause: Cause::NoSteps, message: message.into() }
}

/// Steps that levelling has damaged can fail any check, so their direction is named beside it.
pub fn perhaps_along_the_lines(mut refusal: Refusal) -> Refusal {
    if refusal.cause != Cause::NoSteps {
        refusal.message += " The steps also run nearly along the scan lines, which may be the real cause: turn the scan \
                            direction by 30° or more.";
    }
    refusal
}

pub fn too_low(height: f64, expected: f64) -> Refusal {
    let message = format!(
        "The edges in this scan are only {} high, and a step should be {}. Check the unit of the heights, the channel and \
         the material.",
        length(height),
        length(expected)
    );
    Refusal { cause: Cause::NoSteps, message }
}

pub fn double_tip(height: f64, expected: f64) -> Refusal {
    let message = format!(
        "The edges come in pairs, but are only {} high, and a step should be {}. A double tip shows each step as two such \
         edges. Scan again with a new tip, or check the material and the calibration of the heights.",
        length(height),
        length(expected)
    );
    Refusal { cause: Cause::Irregular, message }
}

pub fn uphill(given: f64, found: f64) -> Refusal {
    bad_input(format!(
        "The steps do not descend towards {given:.0}°, the direction that was given. They descend towards about {found:.0}°. \
         Correct the direction, or let it be found from the scan."
    ))
}

/// `w` is the rough width of a pair.
pub fn too_few_pairs(pairs: usize, w: f64) -> Refusal {
    let found = match pairs {
        0 => "No whole pair of terraces is".to_owned(),
        1 => "Only 1 pair of terraces is".to_owned(),
        _ => format!("Only {pairs} pairs of terraces are"),
    };
    let message = format!(
        "{found} in view, and at least {FEWEST_PAIRS} pairs are needed. Scan a larger area: about {} would hold ten pairs.",
        quantity(10.0 * w, "m", 1)
    );
    Refusal { cause: Cause::TooFewPairs, message }
}

/// `width` is the mean width of a terrace, and `pixel` the size of a pixel across the steps.
pub fn too_narrow(width: f64, pixel: f64) -> Refusal {
    let message = format!(
        "The terraces are too narrow: their edges are only about {:.0} pixels apart. Scan a smaller area or use more pixels, so \
         that a pixel is {} or less.",
        width / pixel,
        quantity(width / 12.0, "m", 1)
    );
    Refusal { cause: Cause::TooNarrow, message }
}

pub fn too_blurred() -> Refusal {
    let message = "The terraces are too narrow for the blur of their edges, so no flat parts are left between the steps. \
                   Use a sharper tip, a slower and less noisy scan, or a smaller area. Vibration and optical interference \
                   also look like this.";
    Refusal { cause: Cause::TooNarrow, message: message.into() }
}

/// `spacing` is the mean distance between the edges.
pub fn too_high(height: f64, expected: f64, spacing: f64) -> Refusal {
    let (measured, single) = (length(height), length(expected));
    let message = if height < 2.6 * expected {
        format!(
            "The steps are {measured} high, about twice the expected {single}, so each edge is a pair of steps that is not \
             resolved. The edges are about {} apart, which would be w, but the narrow terrace cannot be measured. Scan a \
             smaller area with a sharper tip, or check the material.",
            length(spacing)
        )
    } else {
        format!(
            "The edges are {measured} high and a single step is {single}, so the steps are bunched. Scan a place with single \
             steps, or check the unit of the heights and the material."
        )
    };
    Refusal { cause: Cause::Bunched, message }
}

pub fn partly_unresolved() -> Refusal {
    let message = "Many edges are twice as high as the others or more, so their steps are bunched, or paired too closely to be \
                   resolved. Scan a smaller area with a sharper tip, or choose a region with single steps.";
    Refusal { cause: Cause::Bunched, message: message.into() }
}

pub fn bunched(pair_scatter: f64) -> Refusal {
    let message = format!(
        "The steps are bunched: the width of a pair of terraces varies by {:.0} % across the scan, so there is no one w. \
         Choose a region with evenly spaced pairs, or scan another place.",
        100.0 * pair_scatter
    );
    Refusal { cause: Cause::Bunched, message }
}

pub fn curved() -> Refusal {
    let message = "The steps curve around a spiral, a hillock or a hollow, so they have no one direction and their spacing is \
                   not set by the miscut. Choose a region in which they run side by side, or scan farther from the centre.";
    Refusal { cause: Cause::Curved, message: message.into() }
}

pub fn facing_both_ways() -> Refusal {
    let message = "The steps go both up and down, as they do around spirals, islands and dirt, so they form no one \
                   staircase. Choose a region in which they all descend the same way, or scan another place.";
    Refusal { cause: Cause::Curved, message: message.into() }
}

pub fn irregular() -> Refusal {
    let message = "The steps cannot be followed and numbered across the scan: they are too faint, or too often broken by dirt, \
                   islands or dislocations. Choose a clean region, or scan again with less noise.";
    Refusal { cause: Cause::Irregular, message: message.into() }
}
