//! The parts of the side panel that are lists: presets, the recipe, overlays and the choice of plots.

use bcf_figures::scene::Scene;
use bcf_scenario::number::{exact, rounded};
use bcf_scenario::plots::PLOTS;
use bcf_scenario::presets::PRESETS;
use bcf_scenario::units::{RATE, TIME, Units};
use bcf_scenario::{Choice, Key, Result, State, Value, refuse};
use web_sys::HtmlElement;

use crate::dom::{self, Node};
use crate::edit::{Edit, overlay};
use crate::view::{Effect, Event, Stage, View, command, typed};
use crate::{entries, layout};

pub struct Panel;

pub enum Message {
    ResetPreset,
    ShowRecipe,
    EditRecipe,
    Recipe(Recipe),
    AddOverlay,
    /// The overlay, as in a link.
    RemoveOverlay(String),
    ChoosePlots,
}

pub enum Recipe {
    AddSegment,
    RemoveSegment,
    Gan,
    Sweep,
    Clear,
}

impl View for Panel {
    type Message = Message;

    fn new() -> Self {
        for select in [dom::id("preset"), dom::id("add-overlay")] {
            // An overlay is a pair, so a preset with a unit of its own cannot be one.
            let groups = PRESETS.chunk_by(|a, b| a.group == b.group);
            for presets in groups.filter(|presets| select.id() == "preset" || presets[0].unit.is_empty()) {
                let group = select.add(dom::create("optgroup"));
                group.set("label", presets[0].group);
                presets.iter().for_each(|preset| dom::option(&group, preset.name, preset.label));
            }
        }
        for (name, title) in PLOTS {
            dom::checkbox(&dom::id("plot-choice"), name, title);
        }
        Self
    }

    fn message(event: Event) -> Option<Message> {
        Some(match event {
            Event::Click("preset", _) => Message::ResetPreset,
            Event::Click("recipe", "show") => Message::ShowRecipe,
            Event::Input("recipe", Stage::Done) => Message::EditRecipe,
            Event::Click("recipe", "add") => Message::Recipe(Recipe::AddSegment),
            Event::Click("recipe", "remove") => Message::Recipe(Recipe::RemoveSegment),
            Event::Click("recipe", "gan") => Message::Recipe(Recipe::Gan),
            Event::Click("recipe", "sweep") => Message::Recipe(Recipe::Sweep),
            Event::Click("recipe", "clear") => Message::Recipe(Recipe::Clear),
            Event::Input("overlay", Stage::Done) => Message::AddOverlay,
            Event::Click("remove-overlay", text) => Message::RemoveOverlay(text.into()),
            Event::Input("plot", Stage::Done) => Message::ChoosePlots,
            _ => return None,
        })
    }

    fn update(&mut self, message: Message, source: &HtmlElement, state: &State) -> Vec<Effect> {
        match message {
            Message::ResetPreset => command(state, |state| state.set("preset", &state.preset().name.into())),
            Message::ShowRecipe => {
                ["all-inputs", "recipe-box"].map(dom::id).iter().for_each(|fold| fold.flag("open", true));
                dom::id("recipe").find("input").focus().ok();
                Vec::new()
            }
            Message::EditRecipe => {
                let edit = Edit::new(state, "recipe", |state| {
                    state.set("recipe", &typed_recipe(&state.units())?.into())
                });
                typed(source, &dom::id("recipe-error"), edit)
            }
            Message::Recipe(change) => command(state, |state| change_recipe(state, change, source)),
            Message::AddOverlay => {
                let name = source.entry();
                source.set_entry("");
                command(state, |state| overlay(state, name))
            }
            Message::RemoveOverlay(text) => command(state, |state| {
                state.overlays.retain(|overlay| overlay.text() != text);
                Ok(())
            }),
            Message::ChoosePlots => {
                command(state, |state| state.set("show", &dom::ticked("plot-choice").into()))
            }
        }
    }

    fn render(&mut self, state: &State, scene: &Result<Scene>) -> Vec<Effect> {
        dom::id("preset-edited").show(state.is_edited());
        fill_recipe(state);
        let chips = dom::id("overlays").children_like(state.overlays.len(), &|| dom::template("t-chip"));
        for (index, (chip, overlay)) in chips.iter().zip(&state.overlays).enumerate() {
            let name = scene
                .as_ref()
                .ok()
                .and_then(|scene| scene.rivals.get(index))
                .map_or("overlay", |rival| &rival.name);
            chip.find("span").text(name);
            chip.find("button").set("data-value", &overlay.text());
            chip.find("button").set("aria-label", &format!("Remove {name}"));
        }
        let shown = layout::plots(state);
        for input in dom::id("plot-choice").all("input") {
            let (name, row) = (input.entry(), input.up("label"));
            input.check(shown.contains(&name.as_str()));
            row.inspect(|row| row.show(input.is_checked() || layout::suits_view(state, &name)));
        }
        Vec::new()
    }
}

/// The units that the cells of a segment are kept in.
const SEGMENT: [&str; 3] = [TIME, RATE, RATE];

fn fill_recipe(state: &State) {
    let units = state.units();
    dom::id("recipe-table").show(!state.recipe.is_empty());
    let has_control = !state.is_on(Choice::Embed)
        || layout::embedded_controls(state).iter().any(|name| matches!(*name, "G" | "F"));
    dom::id("recipe-note")
        .show(!state.recipe.is_empty() && has_control && layout::is_offered(state, Key::Growth));
    dom::id("recipe-rate").text(&format!("G ({})", units.rate_name));
    let rows = dom::id("recipe").children_like(state.recipe.len(), &|| dom::template("t-segment"));
    for (index, (row, segment)) in rows.iter().zip(&state.recipe).enumerate() {
        row.find("button").set("data-index", &index.to_string());
        let values =
            [Some(segment.duration), Some(segment.from), Some(segment.to).filter(|&to| to != segment.from)];
        for ((input, value), kept) in row.all("input").iter().zip(values).zip(SEGMENT) {
            entries::offer_number(input, value, kept, &units);
        }
    }
}

/// What the rows say, as in a link.
fn typed_recipe(units: &Units) -> Result<String> {
    let segment = |row: &HtmlElement| {
        let cells = row
            .all("input")
            .into_iter()
            .zip(SEGMENT)
            .map(|(input, kept)| entries::number(&input, kept, units));
        match cells.collect::<Result<Vec<_>>>()?[..] {
            [Some(time), Some(from), to] => Ok([time, from, to.unwrap_or(from)].map(exact).join(":")),
            _ => refuse!("a segment needs a time and a growth rate"),
        }
    };
    Ok(dom::id("recipe").all("tr").iter().map(segment).collect::<Result<Vec<_>>>()?.join(","))
}

fn change_recipe(state: &mut State, change: Recipe, button: &HtmlElement) -> Result<()> {
    // It starts at t = 0.
    state.earlier.clear();
    let recipe = match change {
        Recipe::Gan => {
            state.set("G_from", &Value::Number(-0.0018))?;
            state.set("f_start", &Value::Null)?;
            "8000:0,2000:0.0127".into()
        }
        Recipe::Sweep => {
            let scene = Scene::new(state)?;
            let axis = state.growth_range();
            // Slow against the relaxation, so that f follows the stable branches.
            let duration = exact(rounded(
                scene.model.equilibrium().map_or(1e5, |found| 100.0 * found.time).clamp(1e-6, 1e14),
                1,
            ));
            let [low, high] = [axis.0, axis.1].map(|rate| exact(rounded(0.75 * rate, 2)));
            state.set("G_from", &low.as_str().into())?;
            state.set("f_start", &Value::Null)?;
            // The axis would otherwise widen to make room for each new sweep.
            state.set("G_min", &axis.0.into())?;
            state.set("G_max", &axis.1.into())?;
            format!("{duration}:{low}:{high},{duration}:{high}:{low}")
        }
        Recipe::AddSegment => {
            let scene = Scene::new(state)?;
            let duration = scene.recipe.last().map_or(1000.0, |last| last.duration.clamp(1e-9, 1e15));
            format!(
                "{},{}:{}",
                state.text("recipe"),
                exact(duration),
                exact(state.units().rounded(scene.rate, RATE))
            )
        }
        Recipe::RemoveSegment => {
            let index = button.attribute("data-index").parse().unwrap_or(usize::MAX);
            if index < state.recipe.len() {
                state.recipe.remove(index);
            }
            return Ok(());
        }
        Recipe::Clear => String::new(),
    };
    state.set("recipe", &recipe.into())
}
