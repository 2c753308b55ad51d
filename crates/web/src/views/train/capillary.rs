//! The capillary length Γ that a measured meander wavelength implies.

use bcf_scenario::number::{quantity, rounded};
use bcf_scenario::train::{Implied, Meandering, Region};
use bcf_scenario::{Key, Result, State, refuse};
use web_sys::HtmlElement;

use super::answer::Answer;
use crate::dom::{self, Node};
use crate::entries;
use crate::view::{Effect, Event, Stage, command};

/// The wavelengths that a scan can show, in m.
const MEASURABLE: (f64, f64) = (1e-9, 1e-2);

pub enum Message {
    Wavelength,
    Adopt,
}

pub fn message(event: Event) -> Option<Message> {
    Some(match event {
        Event::Input("wavelength", Stage::Trying | Stage::Done) => Message::Wavelength,
        Event::Click("adopt-capillary", _) => Message::Adopt,
        _ => return None,
    })
}

/// What a wavelength says.
#[derive(Default)]
struct Finding {
    text: String,
    /// The Γ to adopt, in m.
    length: Option<f64>,
}

/// The measured wavelength, which is no part of the state.
#[derive(Default)]
pub struct Calibration {
    /// In m.
    wavelength: Option<f64>,
    /// Unless it is out of date.
    finding: Option<Finding>,
}

/// Gives the first step this Γ. B keeps its ratio to it.
fn adopt(state: &mut State, length: f64) -> Result<()> {
    let factor = length / state.stored(Key::Capillary);
    state.set_number(Key::CapillaryB, state.given(Key::CapillaryB).map(|own| rounded(factor * own, 4)))?;
    state.set_number(Key::Capillary, Some(length))
}

fn finding(state: &State, meandering: &Meandering, wavelength: f64) -> Result<Finding> {
    let text = |length: f64| quantity(length, "m", 3);
    let (place, tried) = (format!("At G = {}", state.units().rate(meandering.rate)), Meandering::stiffest());
    let tried = format!("up to {}", quantity(tried, "m", 1));
    let lengths = match meandering.implied(wavelength)? {
        Implied::Lengths(lengths) => lengths,
        Implied::AlwaysStraight => refuse!(
            "{place} these steps stay straight for every Γ {tried}, so this model does not explain a meander."
        ),
        Implied::OutOfReach(shortest, longest) => refuse!(
            "{place} no Γ {tried} gives that wavelength. Those that were found lie between {} and {}.",
            text(shortest),
            text(longest)
        ),
    };
    let distance = |length: &f64| (length / state.stored(Key::Capillary)).ln().abs();
    let nearest = lengths.iter().copied().min_by(|a, b| distance(a).total_cmp(&distance(b)));
    let length = rounded(nearest.unwrap_or_default(), 4);
    let values: Vec<String> = lengths.into_iter().map(text).collect();
    let mut text =
        format!("{place} and this miscut, {} implies Γ = {}.", text(wavelength), values.join(" or "));
    let mut adopted = state.clone();
    adopt(&mut adopted, length)?;
    for (_, region) in Region::along(&adopted)?.into_iter().filter(|found| found.0 == meandering.rate).take(1)
    {
        if let Region::Outside(limit) = region {
            text += &format!(" With that Γ this point is outside the model, since {}.", limit.reason());
        }
    }
    Ok(Finding { text, length: Some(length) })
}

fn typed_wavelength(input: &HtmlElement, state: &State) -> Result<Option<f64>> {
    match entries::number(input, "m", &state.units())? {
        Some(length) if !(MEASURABLE.0..=MEASURABLE.1).contains(&length) => {
            refuse!("the wavelength must be from 1 nm to 10 mm")
        }
        length => Ok(length),
    }
}

impl Calibration {
    /// The state has changed.
    pub fn forget(&mut self) {
        self.finding = None;
    }

    pub fn update(&mut self, message: Message, source: &HtmlElement, state: &State) -> Vec<Effect> {
        if let Message::Adopt = message {
            let Some(length) = self.finding.as_ref().and_then(|finding| finding.length) else {
                return Vec::new();
            };
            let mut effects = command(state, |state| adopt(state, length));
            effects.push(Effect::Focus("wavelength"));
            return effects;
        }
        let typed = typed_wavelength(source, state);
        entries::judge(source, &dom::id("wavelength-error"), &typed);
        let wavelength = typed.unwrap_or(None);
        if wavelength != self.wavelength {
            *self = Self { wavelength, finding: None };
        }
        vec![Effect::Redraw]
    }

    pub fn render(&mut self, state: &State, answer: &Answer) {
        let Finding { text, length } =
            self.finding.get_or_insert_with(|| match (&answer.meandering, self.wavelength) {
                (Ok(meandering), Some(wavelength)) => finding(state, meandering, wavelength)
                    .unwrap_or_else(|error| Finding { text: error.0, length: None }),
                _ => Finding::default(),
            });
        let (button, other) =
            (dom::id("adopt-capillary"), length.filter(|&length| length != state.stored(Key::Capillary)));
        dom::id("calibration").show(answer.meandering.is_ok());
        dom::id("implied").text(text);
        button.show(other.is_some());
        button.text(&format!("Use Γ = {}", quantity(other.unwrap_or_default(), "m", 3)));
    }
}
