//! The conditions that a trace must meet before any number is given from it.
//!
//! The limits were set on synthetic scans, so that the wrong results which occur without them are refused.

use super::curvature::Curvature;
use super::image::HEIGHT_UNIT;
use super::refusals::{self, FEWEST_PAIRS};
use super::results::{Estimate, Refusal};
use super::trace::Trace;
use super::widths::Comparison;
use super::{parity, sawtooth};

/// The least height of a step's peak over the noise.
const LEAST_CONTRAST: f64 = 4.0;
/// The least mean width of a terrace, in pixels across the steps.
const FEWEST_PIXELS: f64 = 6.5;
/// The least mean width of a terrace, in standard deviations of the blur. A sine wave has about 4.
const FEWEST_BLURS: f64 = 6.5;
/// The same for terraces that do not alternate. A pair of steps that is blurred into one looks like those, at 6 or 7.
const FEWEST_BLURS_IF_EQUAL: f64 = 8.0;
/// The limit of [`sawtooth::bump_on_terraces`].
const HIGHEST_BUMP: f64 = 0.08;
/// The limit of [`sawtooth::reversed_edges`].
const MOST_REVERSED: f64 = 0.3;
/// The limit of [`Trace::agreement`].
const LEAST_AGREEMENT: f64 = 0.95;
/// Steps are near the scan lines if a line crosses fewer pairs than this.
const NEAR_THE_LINES: f64 = 2.5;
/// The limit of the agreement for such steps, beside which a streak along a line passes for an edge.
const LEAST_AGREEMENT_NEAR_THE_LINES: f64 = 0.96;
/// The limit of [`Trace::coverage`].
const LEAST_COVERAGE: f64 = 0.35;
/// The limit of [`Trace::merged_share`].
const MOST_MERGED: f64 = 0.25;
/// The limit of [`Trace::cliff_share`].
const MOST_CLIFFS: f64 = 0.1;
/// The limit of [`Curvature::inflation`].
const MOST_INFLATION: f64 = 0.025;
/// The largest relative scatter of the pairs' widths that is disorder and not bunching.
const MOST_SCATTER: f64 = 0.33;
/// Edges from this multiple of the expected height on are double steps. Instruments are off by up to a quarter, so a single step
/// can measure 1.25 and a double one 1.5.
const DOUBLE_STEP: f64 = 1.38;
/// Alternating edges below this multiple of the expected height can be the two images of each step that a double tip gives.
const HALF_STEP: f64 = 0.65;
/// Edges below this multiple of the expected height are no steps.
const LOWEST_STEP: f64 = 0.4;

/// How completely a trace explains its scan, from 0 to 1.
pub fn quality(trace: &Trace) -> f64 {
    let clarity = (trace.shape.contrast() / (1.5 * LEAST_CONTRAST)).min(1.0);
    trace.coverage * trace.agreement.powi(2) * clarity
}

/// Whether the trace has found edges that stand out of the noise and are as high as one to two steps.
pub fn shows_steps(trace: &Trace, expected_height: f64) -> bool {
    let ratio = trace.shape.height * HEIGHT_UNIT / expected_height;
    trace.shape.contrast() >= 0.75 * LEAST_CONTRAST && (LOWEST_STEP..2.6).contains(&ratio)
}

/// A trace with what has been worked out from it. Lengths are in metres.
pub struct Evidence<'a> {
    pub trace: &'a Trace,
    /// The size of one of the scan's pixels across the steps.
    pub pixel: f64,
    pub curvature: Curvature,
    pub step_height: Estimate,
    pub expected_height: f64,
    /// The number of whole pairs that were measured.
    pub pairs: usize,
    /// The number of pairs that fit into the scan.
    pub room_for_pairs: f64,
    /// The number of pairs that one scan line crosses, if the steps lie nearer to the lines than to their normal.
    pub pairs_per_line: Option<f64>,
}

impl Evidence<'_> {
    /// The first condition that is not met. They are in the order in which one fault brings about another.
    pub fn check(&self) -> Result<(), Refusal> {
        self.check_that_there_are_edges()?;
        self.check_that_they_are_single_steps()?;
        self.check_that_they_form_one_staircase()
    }

    /// The conditions on the comparison of the two sets of terraces.
    pub fn check_comparison(&self, comparison: &Comparison) -> Result<(), Refusal> {
        if comparison.pair_scatter > MOST_SCATTER {
            return Err(refusals::bunched(comparison.pair_scatter));
        }
        let Estimate { value, sigma } = self.step_height;
        if comparison.alternates() && value + sigma < HALF_STEP * self.expected_height {
            return Err(refusals::double_tip(value, self.expected_height));
        }
        if !comparison.alternates() && self.trace.mean_width < FEWEST_BLURS_IF_EQUAL * self.trace.shape.blur {
            return Err(self.too_narrow());
        }
        Ok(())
    }

    fn mean_width(&self) -> f64 {
        self.trace.mean_width * self.trace.frame.spacing
    }

    fn could_be_double(&self) -> bool {
        let highest =
            (self.step_height.value + self.step_height.sigma).max(self.trace.shape.height * HEIGHT_UNIT);
        highest > DOUBLE_STEP * self.expected_height
    }

    fn check_that_there_are_edges(&self) -> Result<(), Refusal> {
        let trace = self.trace;
        let shows_steps = shows_steps(trace, self.expected_height);
        let has_room = self.room_for_pairs >= 2.0 * FEWEST_PAIRS as f64;
        if shows_steps
            && self.pairs < FEWEST_PAIRS
            && !has_room
            && trace.shape.height * HEIGHT_UNIT < DOUBLE_STEP * self.expected_height
        {
            return Err(refusals::too_few_pairs(self.pairs, 2.0 * self.mean_width()));
        }
        if trace.shape.contrast() < LEAST_CONTRAST || trace.coverage < 0.1 {
            return Err(if shows_steps && trace.coverage > 0.2 {
                self.irregular()
            } else {
                refusals::no_steps()
            });
        }
        // Aligning the lines takes height from steps that run along them, and in the end removes some.
        let is_damaged = quality(trace) < 0.6 || self.step_height.value < 0.65 * self.expected_height;
        if self.pairs_per_line.is_some_and(|pairs| pairs < 1.0) && shows_steps && is_damaged {
            return Err(refusals::along_the_lines());
        }
        Ok(())
    }

    fn check_that_they_are_single_steps(&self) -> Result<(), Refusal> {
        let (trace, width, expected) = (self.trace, self.mean_width(), self.expected_height);
        let is_blurred = trace.mean_width < FEWEST_BLURS * trace.shape.blur;
        if width < FEWEST_PIXELS * self.pixel
            || is_blurred
            || sawtooth::bump_on_terraces(trace) > HIGHEST_BUMP
        {
            return Err(self.too_narrow());
        }
        if self.step_height.value < LOWEST_STEP * expected {
            return Err(refusals::too_low(self.step_height.value, expected));
        }
        if self.could_be_double() {
            return Err(refusals::too_high(self.step_height.value, expected, width));
        }
        if trace.merged_share > MOST_MERGED || trace.cliff_share > MOST_CLIFFS {
            return Err(refusals::partly_unresolved());
        }
        Ok(())
    }

    fn check_that_they_form_one_staircase(&self) -> Result<(), Refusal> {
        let trace = self.trace;
        if sawtooth::reversed_edges(trace) > MOST_REVERSED {
            return Err(refusals::facing_both_ways());
        }
        if self.curvature.inflation > MOST_INFLATION {
            return Err(refusals::curved());
        }
        let is_complete = self.pairs >= FEWEST_PAIRS && trace.coverage >= LEAST_COVERAGE;
        let is_near_the_lines = self.pairs_per_line.is_some_and(|pairs| pairs < NEAR_THE_LINES);
        let least_agreement =
            if is_near_the_lines { LEAST_AGREEMENT_NEAR_THE_LINES } else { LEAST_AGREEMENT };
        if !is_complete || trace.agreement < least_agreement || parity::is_inconsistent(trace) {
            return Err(self.irregular());
        }
        Ok(())
    }

    /// The refusal for terraces that are lost in their edges, which names the pixels if those are the cause.
    fn too_narrow(&self) -> Refusal {
        let width = self.mean_width();
        if width < 10.0 * self.pixel {
            refusals::too_narrow(width, self.pixel)
        } else {
            refusals::too_blurred()
        }
    }

    /// The refusal for steps that cannot be followed, for which running along the lines is reason enough.
    fn irregular(&self) -> Refusal {
        if self.pairs_per_line.is_some_and(|pairs| pairs < NEAR_THE_LINES) {
            refusals::along_the_lines()
        } else {
            refusals::irregular()
        }
    }
}
