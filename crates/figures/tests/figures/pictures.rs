//! Every plot as SVG, against the reviewed picture in `tests/snapshots`.

use bcf_figures::paper::{self, Paper};
use bcf_figures::picture::{Picture, Plot};
use bcf_figures::plots::{self, Computed, data, wafers};
use bcf_figures::scene::Scene;
use bcf_scenario::plots::PLOTS;
use bcf_scenario::train::{self, Experiment, Trial};
use bcf_scenario::{State, link};

use crate::support::{assert_pictures, assert_snapshot, ruler, state};

fn assert_named(case: &str, fragment: &str) {
    let state = state(fragment);
    let (needs_run, needs_map) = plots::needs(&state.show);
    let run = needs_run.then(|| {
        let mut experiment = Experiment::new(Trial::of(&state)?)?;
        let mut record = experiment.record();
        while !experiment.is_done() {
            experiment.advance().unwrap();
            record.frames.push(experiment.frame());
        }
        Ok(record.into())
    });
    let map = needs_map.then(|| {
        let mut map = plots::Map::blank(train::Survey::of(&state)?);
        map.columns = (0..map.columns.len()).map(|index| Some(map.survey.column(index))).collect();
        Ok(map)
    });
    let plots = plots::named(&state.show, &state, &Scene::new(&state), &Computed { run, map });
    assert_pictures(case, following(plots, &state));
}

fn following(mut plots: Vec<Plot>, state: &State) -> Vec<Plot> {
    for plot in &mut plots {
        if let Ok(Picture::Chart(figure)) = &mut plot.picture {
            figure.follow(&plot.id, state);
        }
    }
    plots
}

#[test]
fn chosen_axes_and_units() {
    assert_named(
        "axes",
        "preset=SM1&G_unit=um/h&show=steady,dynamics&axes=steady:x:symlog::,steady:y::0.3:0.9,dynamics:x:log::",
    );
}

#[test]
fn wafers_together_with_a_row_left_out() {
    let rows =
        "0:0.45:0.02:4e-8,0.01:0.72:0.02:4e-8,x0.005:0.4:0.02:4e-8,0:0.43:0.02:8e-8,0.005:0.88:0.02:8e-8";
    let traces = "0:0.01:-50:0.44:0.02:4e-8,0:0.01:100:0.6:0.02:4e-8,0:0.01:300:0.7:0.02:8e-8";
    let scene = Scene::new(&state(&format!(
        "preset=SM1&together=1&data=steady:synthetic,{rows};traces:synthetic,{traces}"
    )))
    .unwrap();
    assert_pictures("wafers", wafers::together(data::against_data(&scene), &scene));
}

#[test]
fn a_figure_for_paper_has_its_size_its_texts_and_its_link() {
    let state = state(
        "show=steady&print=steady:120::9:A_~3Cb~3E_~26_title:A_caption_that_is_too_long_for_one_line_of_a_figure_of_this_width_and_so_takes_two",
    );
    let picture = plots::named(&state.show, &state, &Scene::new(&state), &Computed::default())
        .remove(0)
        .picture
        .unwrap();
    let (link, sized) = (
        format!("https://example.org/{}", link::write(&state)),
        Paper::new("steady", &picture, &state.print),
    );
    let svg = sized.svg(&picture, ruler, 0.0, &link).unwrap();
    assert!(
        svg.contains("width=\"120mm\"")
            && svg.contains("A &lt;b&gt; &amp; title")
            && paper::is_figure(svg.as_bytes())
    );
    assert_eq!(paper::link_in(svg.as_bytes()), Some(link));
    assert_eq!(Paper::new("rate", &picture, &state.print).texts(), ["", ""]);
    assert!(Paper { sizes: [30.0, 20.0, 20.0], ..sized }.size().unwrap_err().0.contains("no room"));
    assert_snapshot("paper.svg", svg);
}

#[test]
fn no_choice_of_axes_puts_a_bad_number_into_a_picture() {
    for choice in [
        "log::",
        "symlog::",
        ":1e99:",
        "::-1e99",
        "log:1e-300:1e100",
        "symlog:-1e100:1e100",
        ":0.5:0.5000000001",
        "log::1e-300",
    ] {
        for name in PLOTS
            .iter()
            .map(|plot| plot.0)
            .filter(|name| plots::needs(&[name]) == (false, false) && !plots::is_film(name))
        {
            let id = if name == "times" { "transition-1" } else { name };
            let state = state(&format!("show={name}&axes={id}:x:{choice},{id}:y:{choice}"));
            let plots = plots::named(&state.show, &state, &Scene::new(&state), &Computed::default());
            for picture in following(plots, &state).into_iter().filter_map(|plot| plot.picture.ok()) {
                let svg = picture.svg(picture.print_size(), ["", ""], ruler, 0.0);
                assert!(
                    svg.len() < 500_000
                        && !["NaN", "inf", "undefined", "2147483"].iter().any(|bad| svg.contains(bad)),
                    "{name} {choice}"
                );
            }
        }
    }
}

#[test]
fn every_plot_of_the_registry() {
    let names: Vec<_> = PLOTS.iter().map(|plot| plot.0).collect();
    assert_named("gan", &format!("steps=12&show={}", names.join(",")));
}

#[test]
fn recipes_folds_and_unstable_branches() {
    assert_named("sweep", "preset=hysteresis&recipe=2e6:0:0.02,2e6:0.02:0&data=none&show=steady,dynamics");
}

#[test]
fn overlays_and_master_curves() {
    assert_named("rivals", "preset=SM1&overlay=SD3,A1&versus=1&master=1&show=steady,dynamics");
}

#[test]
fn each_set_has_a_lane_for_where_it_bunches() {
    assert_named("sets", "overlay=SD3,calm,calm-barrier&show=steady");
}

#[test]
fn a_train_that_bunches() {
    assert_named(
        "sd3",
        "preset=SD3&G=0.0127&G_from=0.0127&steps=16&duration=600&show=train,map,ripples,positions,shares,bunches,spread",
    );
}

#[test]
fn units_of_one_and_of_six_steps() {
    assert_named("barrier", "preset=schwoebel&steps=24&show=train,ripples");
    assert_named("sic", "preset=6H-whole&steps=12&show=train,map,positions,shares,bunches");
}

#[test]
fn steps_that_meander_bunch_and_heal() {
    assert_named("wavy", "preset=meander&show=meanders,surface");
    assert_named("evaporating", "preset=meander&G=-0.002&show=meanders,surface");
    assert_named("resting", "preset=meander&G=0&show=meanders,surface");
}

#[test]
fn a_trace() {
    assert_named("trace", "show=times&data=traces:synthetic,0:0.01:100:0.53:0.02,0:0.01:400:0.75:0.02");
}
