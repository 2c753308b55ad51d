//! The parts of the side panel that are lists: presets, the recipe, overlays and the choice of plots.

use bcf_figures::scene::Scene;
use bcf_scenario::number::{exact, rounded};
use bcf_scenario::plots::PLOTS;
use bcf_scenario::presets::PRESETS;
use bcf_scenario::{Result, State, Value};
use web_sys::HtmlElement;

use crate::app::{App, complain};
use crate::dom::{self, Node};

pub fn build() {
    for select in [dom::id("preset"), dom::id("add-overlay")] {
        for presets in PRESETS.chunk_by(|a, b| a.group == b.group) {
            let group = select.add(dom::create("optgroup"));
            group.set("label", presets[0].group);
            for preset in presets {
                let option = group.add(dom::create("option"));
                option.set("value", preset.name);
                option.text(preset.label);
            }
        }
    }
    for (name, title) in PLOTS {
        super::checkbox(&dom::id("plot-choice"), "plot", name, title);
    }
}

pub fn render(state: &State, scene: &Result<Scene>) {
    dom::id("preset-reset").set("data-value", state.preset().name);
    dom::id("preset-edited").show(!state.is_preset());
    let list = dom::id("recipe");
    let text = state.text("recipe");
    // Rows are left alone while the recipe is unchanged, so that refused text stays to be corrected.
    if list.get_attribute("data-recipe").as_ref() != Some(&text) {
        list.set("data-recipe", &text);
        dom::id("recipe-error").text("");
        dom::id("recipe-table").show(!state.recipe.is_empty());
        for (index, (row, segment)) in list
            .children_like(state.recipe.len(), &|| dom::template("t-segment"))
            .iter()
            .zip(&state.recipe)
            .enumerate()
        {
            row.find("button").set("data-index", &index.to_string());
            let ramp = if segment.to == segment.from { String::new() } else { exact(segment.to) };
            for (input, text) in
                row.all("input").iter().zip([exact(segment.duration), exact(segment.from), ramp])
            {
                input.set_entry(&text);
                input.set("aria-invalid", "false");
            }
        }
    }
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
    let shown = super::explore::plots(state);
    dom::id("plot-choice")
        .all("input")
        .iter()
        .for_each(|input| input.check(shown.contains(&input.entry().as_str())));
}

/// Adds an overlay, given as in a link, unless it is there.
pub fn overlay(state: &mut State, text: String) -> Result<()> {
    let mut texts: Vec<String> = state.overlays.iter().map(|overlay| overlay.text()).collect();
    if !texts.contains(&text) {
        texts.push(text);
    }
    state.set("overlay", &texts.join(",").into())
}

pub fn add_overlay(app: &mut App, select: &HtmlElement) {
    app.command(|state| overlay(state, select.entry()));
    select.set_entry("");
}

pub fn choose_plots(app: &mut App) {
    app.command(|state| state.set("show", &super::ticked("plot-choice").into()));
}

pub fn recipe_input(app: &mut App, input: &HtmlElement) {
    let segment = |row: &HtmlElement| {
        let entries: Vec<String> = row.all("input").iter().map(Node::entry).collect();
        let given = &entries[..if entries[2].trim().is_empty() { 2 } else { 3 }];
        Ok(given
            .iter()
            .map(|text| bcf_scenario::number::parse(text).map(exact))
            .collect::<Result<Vec<_>>>()?
            .join(":"))
    };
    let text = dom::id("recipe").all("tr").iter().map(segment).collect::<Result<Vec<_>>>();
    let result = app.edit("recipe", |state| state.set("recipe", &text?.join(",").into()));
    complain(input, &dom::id("recipe-error"), &result);
}

pub fn recipe_action(app: &mut App, action: &str, button: &HtmlElement) {
    app.command(|state| {
        let scene = Scene::new(state);
        let recipe = match action {
            "gan" => {
                state.set("G_from", &Value::Number(-0.0018))?;
                state.set("f_start", &Value::Null)?;
                "8000:0,2000:0.0127".into()
            }
            "sweep" => {
                let scene = scene?;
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
            "add" => {
                let scene = scene?;
                let duration = scene.recipe.last().map_or(1000.0, |last| last.duration.clamp(1e-9, 1e15));
                format!(
                    "{},{}:{}",
                    dom::id("recipe").attribute("data-recipe"),
                    exact(duration),
                    exact(rounded(scene.rate, 3))
                )
            }
            "remove" => {
                let index = button.attribute("data-index").parse().unwrap_or(usize::MAX);
                if index < state.recipe.len() {
                    state.recipe.remove(index);
                }
                return Ok(());
            }
            _ => String::new(),
        };
        state.set("recipe", &recipe.into())
    });
}
