//! Explore: the plots, the numbers that sum them up, and whether the model can be trusted here.

use bcf_figures::picture::Plot;
use bcf_figures::plots;
use bcf_figures::scene::Scene;
use bcf_scenario::checks::{self, verdict_word, wording};
use bcf_scenario::ensemble::Decision;
use bcf_scenario::number::{exact, fixed, pretty, quantity};
use bcf_scenario::presets::Printed;
use bcf_scenario::train::{Bunching, Case, Outlook, duration_text};
use bcf_scenario::units::RATE;
use bcf_scenario::{Choice, Key, Result, State};
use bcf_solver::validity::Check;
use bcf_solver::{Growth, Theory};
use web_sys::HtmlElement;

use crate::dom::{self, Node, cells};
use crate::fitted::{Fitted, Reading};
use crate::notices::{Caution, sentence};
use crate::parts::{Part, in_part};
use crate::playhead::{EXPLORE, Then};
use crate::pool::Answer;
use crate::simulation::Simulation;
use crate::view::{Effect, Event, View, command};
use crate::{layout, links};

pub struct Explore {
    /// For the plots of a train, which an embedded figure or `show` can ask for.
    simulation: Simulation,
    fitted: Fitted,
}

pub enum Message {
    /// The table of checks was opened or closed. It is filled only while it is open.
    Validity,
    ResetFilm,
    Worker(Answer),
    Fitted(Fitted),
}

impl View for Explore {
    type Message = Message;

    fn new() -> Self {
        Self { simulation: Simulation::default(), fitted: Fitted::No }
    }

    fn message(event: Event) -> Option<Message> {
        match event {
            Event::Input("validity", _) => Some(Message::Validity),
            Event::Click("reset-film", _) => Some(Message::ResetFilm),
            Event::Worker(answer) => Some(Message::Worker(answer.clone())),
            Event::Fitted(fitted) => Some(Message::Fitted(fitted.clone())),
            _ => None,
        }
    }

    fn update(&mut self, message: Message, _: &HtmlElement, state: &State) -> Vec<Effect> {
        match message {
            Message::Validity => vec![Effect::Redraw],
            Message::ResetFilm => command(state, State::unsteer)
                .into_iter()
                .chain([Effect::Rewind(EXPLORE.into(), Then::Wait)])
                .collect(),
            Message::Worker(answer) => handle(&mut self.simulation, answer),
            Message::Fitted(fitted) => {
                self.fitted = fitted;
                Vec::new()
            }
        }
    }

    fn render(&mut self, state: &State, scene: &Result<Scene>) -> Vec<Effect> {
        let names = layout::plots(state);
        let (mut plots, mut effects) = match Part::More.is_loaded() {
            true => any_plots(&mut self.simulation, &names, state, scene),
            false => (plots::of_pair(&names, scene), Vec::new()),
        };
        dom::id("explore-numbers").show(scene.is_ok());
        let reading = self.fitted.apply(&mut plots, state);
        let mut caution =
            scene.as_ref().map(|scene| judge(scene, self.fitted.is_from_fit(), reading)).unwrap_or_default();
        if names.iter().all(|name| plots::is_of_train(name)) {
            caution.check = caution.check.filter(|_| state.unit.is_empty());
            caution.train = None;
        }
        caution.train = caution.train.or(self.simulation.shortfall().map(|text| (text, None)));
        effects.extend([Effect::Plots(EXPLORE.into(), plots), Effect::Caution(caution)]);
        effects
    }
}

in_part! { "more",
    fn any_plots(simulation: &mut Simulation, names: &[&str], state: &State, scene: &Result<Scene>) -> (Vec<Plot>, Vec<Effect>) {
        simulation.plots(names, state, scene)
    }
}

in_part! { "more",
    fn handle(simulation: &mut Simulation, answer: Answer) -> Vec<Effect> {
        simulation.handle(answer)
    }
}

/// Fills the numbers and the checks under the plots, and returns what has to be said above them. Where the parameters
/// are from a fit, the `reading` of its ensemble takes the place of what they alone would say.
fn judge(scene: &Scene, is_from_fit: bool, reading: Option<Reading>) -> Caution {
    let state = &scene.since_change();
    let rates = scene.moments.iter().map(|moment| moment.growth_rate);
    let (low, high) = checks::span(rates.chain([state.stored(Key::GrowthBefore)]));
    let fractions = scene.moments.iter().map(|moment| moment.fraction);
    let checks = checks::over(&scene.model, &[low, high], fractions).unwrap_or_default();
    let case = Case::of_pair(state, scene.duration() - scene.changed_at());
    let (ranges, verdict) = reading.map(|reading| (reading.readouts, reading.verdict)).unzip();
    let verdict = verdict.flatten();
    if !state.is_on(Choice::Embed) {
        let entries = [ranges.unwrap_or_else(|| readouts(scene)), comparisons(scene)].concat();
        dom::fill_figures(&dom::id("readouts"), &entries);
        let own = validity(scene, &checks, &case.bunching);
        dom::id("regime").text(&match &verdict {
            Some(verdict) => format!("{} At the best fit alone: {own}", verdict.answer),
            None if is_from_fit => format!("With these values: {own}"),
            None => own,
        });
    }
    let mut caution = Caution::of_pair(state, checks::worst(&checks, state.theory()), &case.bunching, || {
        case.in_train(state)
    });
    if let Some(verdict) = verdict.filter(|_| state.unit.is_empty()) {
        let text =
            format!("{} {} These plots assume that the pairs stay alike.", verdict.answer, verdict.evidence);
        caution.train =
            (verdict.decision != Decision::No).then(|| (text, Some(Box::new(case.in_train(state)))));
    } else if let Some((text, _)) = caution.train.as_mut().filter(|_| is_from_fit) {
        *text = text.replace("The steps bunch", "With these values the steps bunch");
    }
    caution
}

/// What the paper gives for the parameters on show.
fn printed(state: &State) -> Printed {
    if state.is_preset() { state.preset().printed } else { Printed::default() }
}

fn remark(printed: Option<f64>, otherwise: &str) -> String {
    printed.map_or(otherwise.into(), |value| format!("printed: {}", exact(value)))
}

fn readouts(scene: &Scene) -> Vec<[String; 3]> {
    let (state, surface) = (&scene.state, scene.model.surface());
    let printed = printed(state);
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
            scene.units.quantity(growth, RATE, 3),
            if is_shortened {
                format!("with τ cut to {}", quantity(lifetime, "s", 2))
            } else {
                "from step speeds".into()
            }
        ],
        cells!["t_{80}, t_{50}, t_{20}", format!("{t80}, {t50}, {t20} s"), "to 80, 50, 20 % left"],
    ];
    if !state.recipe.is_empty() {
        entries = vec![cells!["Final f", fixed(scene.end().1, 4), "after the recipe"]];
    }
    if let Some(found) = scene.model.equilibrium() {
        entries.extend([
            cells!["f*", fixed(found.fraction, 4), remark(printed.fraction, "at G = 0")],
            cells![
                "G*",
                scene.units.quantity(found.growth_rate, RATE, 3),
                remark(printed.growth_rate.filter(|_| scene.units.rate_name == RATE), "dG/df at f*").replace(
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
    entries
}

/// How the model compares with the data, if it is of the wafer that was measured, and with the other model.
fn comparisons(scene: &Scene) -> Vec<[String; 3]> {
    let (state, mut entries) = (&scene.state, Vec::new());
    let is_printed_data = state.data.is_gan();
    // The data of a study are scored in the Fit view, which has the code for them.
    entries.extend(state.plain_data().filter(|_| state.shows_data() && state.is_at_measured_width()).map(
        |data| {
            let points = format!("{} points", data.rows().len());
            cells![
                "χ²",
                match data.chi2(&scene.model) {
                    _ if data.rows().is_empty() => "no data".into(),
                    chi2 => chi2.map_or("undefined".into(), |chi2| fixed(chi2, 2)),
                },
                remark(printed(state).chi2.filter(|_| is_printed_data), &points)
            ]
        },
    ));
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

/// Fills the table of checks if it is open, and returns what they amount to.
fn validity(scene: &Scene, checks: &[Check], bunching: &Bunching) -> String {
    let (state, theory) = (&scene.state, scene.model.theory());
    let before = Case::before(state, &scene.model).map(|case| case.bunching);
    let doubt_before = before.as_ref().filter(|before| before.is_doubtful());
    let scope = if doubt_before.is_some() { " after the change" } else { "" };
    let outcome = match (checks::worst(checks, theory), checks::worst(checks, Theory::Simplified)) {
        _ if bunching.is_doubtful() => {
            format!("The pairs do not stay alike: {}", bunching.finding(&scene.units))
        }
        (Some(_), _) => "Not every assumption holds".into(),
        _ if bunching.verdict == Outlook::Undetermined => "The assumptions for one pair hold".into(),
        (None, Some(_)) if theory == Theory::Exact => {
            format!("The exact model is valid{scope}, and the simplified one is in doubt")
        }
        (None, _) => format!("Every assumption holds for straight steps{scope}"),
    };
    let more = match doubt_before {
        _ if bunching.verdict == Outlook::Undetermined => {
            " Whether the pairs stay alike is undetermined.".into()
        }
        Some(before) => format!(" Before the change the steps bunch: {}.", before.finding(&scene.units)),
        None => String::new(),
    };
    let summary = format!("{}. {outcome}.{more}", checks::regime(&scene.model, scene.forward.end()));
    if !dom::id("validity").has_attribute("open") {
        return summary;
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
    let of_train = |claim: &str, bunching: &Bunching| {
        let value = match (bunching.ratio(), bunching.time) {
            (Some(ratio), Some(time)) => format!("{} (t_{{e}} = {})", pretty(ratio, 2), duration_text(time)),
            (ratio, _) => ratio.map_or("", |_| "0").into(),
        };
        cells![claim, "time held/t_{e}", value, bunching.verdict.word(), "every model"].into()
    };
    let trains = [
        Some(of_train("The pairs stay alike", bunching)),
        before.as_ref().map(|before| of_train("The same, before the change", before)),
    ];
    let rows: Vec<Vec<String>> = trains.into_iter().flatten().chain(checks.iter().map(row)).collect();
    for (element, row) in dom::fill_table(&dom::id("checks"), &rows).iter().zip(&rows) {
        element.set("data-verdict", &row[3]);
    }
    links::point(&dom::id("bunching-before"), doubt_before.map(|before| before.in_train(state)).as_ref());
    summary
}
