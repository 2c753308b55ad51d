//! Explore: the plots, the numbers that sum them up, and whether the model can be trusted here.

use bcf_figures::plots;
use bcf_figures::scene::Scene;
use bcf_scenario::checks::{self, verdict_word, wording};
use bcf_scenario::number::{exact, fixed, pretty, quantity};
use bcf_scenario::presets::Printed;
use bcf_scenario::{Choice, Result, State};
use bcf_solver::validity::Check;
use bcf_solver::{Growth, Theory};
use web_sys::HtmlElement;

use crate::dom::{self, Node, cells};
use crate::layout;
use crate::notices::sentence;
use crate::view::{Effect, Event, View};

pub struct Explore;

pub enum Message {
    /// The table of checks was opened or closed. It is filled only while it is open.
    Validity,
}

impl View for Explore {
    type Message = Message;

    fn new() -> Self {
        Self
    }

    fn message(event: Event) -> Option<Message> {
        matches!(event, Event::Input("validity", _)).then_some(Message::Validity)
    }

    fn update(&mut self, Message::Validity: Message, _: &HtmlElement, _: &State) -> Vec<Effect> {
        vec![Effect::Redraw]
    }

    fn render(&mut self, state: &State, scene: &Result<Scene>) -> Vec<Effect> {
        let plots = Effect::Plots("explore-plots".into(), plots::named(&layout::plots(state), state, scene));
        dom::id("explore-numbers").show(scene.is_ok());
        let Ok(scene) = scene else { return vec![plots, Effect::Caution(None)] };
        let ((low, high), theory) = (state.rate_span(), state.theory());
        let fractions = scene.moments.iter().map(|moment| moment.fraction);
        let checks = checks::over(&scene.model, &[low, high], fractions).unwrap_or_default();
        if !state.is_on(Choice::Embed) {
            dom::fill_figures(&dom::id("readouts"), &readouts(scene));
            validity(scene, &checks);
        }
        vec![plots, Effect::Caution(checks::worst(&checks, theory).map(|check| (check, theory)))]
    }
}

fn readouts(scene: &Scene) -> Vec<[String; 3]> {
    let (state, surface) = (&scene.state, scene.model.surface());
    let printed = if state.is_preset() { state.preset().printed } else { Printed::default() };
    let remark = |printed: Option<f64>, otherwise: &str| {
        printed.map_or(otherwise.into(), |value| format!("printed: {}", exact(value)))
    };
    let end = scene.forward.end();
    let growth = scene.flow.rates(end).map_or(scene.rate, |rates| rates.growth);
    let lifetime = state.growth().lifetime(&surface);
    let is_shortened = matches!(state.growth(), Growth::Rate(_))
        && lifetime < 0.999 * surface.lifetime
        && state.theory() == Theory::Exact;
    let [t80, t50, t20] = [0.8, 0.5, 0.2].map(|level| pretty(scene.forward.time_to(level), 3));
    let mut entries = vec![
        cells!["Steady f", fixed(end, 4), "at this G"],
        cells![
            "Actual G",
            quantity(growth, "ML/s", 3),
            if is_shortened {
                format!("with τ cut to {}", quantity(lifetime, "s", 2))
            } else {
                "from step speeds".into()
            }
        ],
        cells!["t_{80}, t_{50}, t_{20}", format!("{t80}, {t50}, {t20} s"), "to 80, 50, 20 % left"],
    ];
    if let Some(found) = scene.model.equilibrium() {
        entries.extend([
            cells!["f*", fixed(found.fraction, 4), remark(printed.fraction, "at G = 0")],
            cells![
                "G*",
                quantity(found.growth_rate, "ML/s", 3),
                remark(printed.growth_rate, "dG/df at f*").replace(
                    "printed",
                    if printed.chi2.is_some() { "printed" } else { "printed, unit corrected" }
                )
            ],
            cells!["t*", quantity(found.time, "s", 4), remark(printed.time, "decay near f*")],
        ]);
    }
    if !state.has_reduced() {
        let [a, b] = [surface.a, surface.b].map(|step| pretty(step.incorporation_probability(), 2));
        entries.push(cells!["Θ_{A}, Θ_{B}", format!("{a}, {b}"), "1 is opaque"]);
    }
    let (data, is_printed_data) = (state.data.data(), state.data.is_gan());
    let points = format!("{} points", data.rows().len());
    entries.push(cells![
        "χ²",
        data.chi2(&scene.model).map_or("undefined".into(), |chi2| fixed(chi2, 2)),
        remark(printed.chi2.filter(|_| is_printed_data), &points)
    ]);
    if let Some(other) = scene.rivals.last().filter(|_| state.is_on(Choice::Versus))
        && let Ok((over_time, steady)) = scene.largest_difference(&other.model)
    {
        let name = format!("Largest gap to {}", other.name);
        entries.push(cells![
            name,
            format!("{}, {}", pretty(over_time, 2), pretty(steady, 2)),
            "in f(t), in steady f"
        ]);
    }
    entries
}

fn validity(scene: &Scene, checks: &[Check]) {
    let theory = scene.model.theory();
    let outcome = match (checks::worst(checks, theory), checks::worst(checks, Theory::Simplified)) {
        (Some(_), _) => "Not every assumption holds",
        (None, Some(_)) if theory == Theory::Exact => {
            "The exact model is valid here, and the simplified one is in doubt"
        }
        (None, _) => "Every assumption holds",
    };
    dom::id("regime").text(&format!("{}. {outcome}.", checks::regime(&scene.model, scene.forward.end())));
    if !dom::id("validity").has_attribute("open") {
        return;
    }
    let row = |check: &Check| {
        let wording = wording(check.criterion);
        let needed = [Theory::Exact, Theory::Simplified, Theory::Mixed]
            .iter()
            .position(|&theory| check.criterion.binds(theory));
        let needed = needed.map_or("none: the row above decides", |index| {
            ["every model", "all but exact", "this limit"][index]
        });
        cells![
            sentence(wording.claim).trim_end_matches('.'),
            wording.symbol,
            pretty(check.ratio, 2),
            verdict_word(check.verdict()),
            needed
        ]
        .into()
    };
    for (element, check) in
        dom::fill_table(&dom::id("checks"), &checks.iter().map(row).collect::<Vec<_>>()).iter().zip(checks)
    {
        element.set("data-verdict", verdict_word(check.verdict()));
    }
}
