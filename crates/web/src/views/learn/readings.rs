//! The numbers that an exercise asks about. A lesson names them in its `data-reads`.

use bcf_figures::adatoms::Profile;
use bcf_figures::scene::Scene;
use bcf_scenario::Result;
use bcf_scenario::number::{fixed, pretty, quantity};
use bcf_scenario::train::{Case, duration_text};
use bcf_solver::{Growth, Model, Trajectory};

use crate::dom::cells;

/// The value of `each` for the model and then for its first overlay.
fn both(scene: &Scene, name: &str, each: impl Fn(&Model) -> Result<String>) -> Result<Vec<[String; 3]>> {
    let models = [("our fit", &scene.model)]
        .into_iter()
        .chain(scene.rivals.iter().map(|rival| (&rival.name[..], &rival.model)));
    models.map(|(whose, model)| Ok(cells![format!("{name}, {whose}"), each(model)?, ""])).collect()
}

fn ripple_time(growth: f64) -> String {
    if growth > 0.0 { duration_text(growth.recip()) } else { "never".into() }
}

/// A name, a value and a remark for each number.
pub fn read(name: &str, scene: &Scene) -> Result<Vec<[String; 3]>> {
    let (growth, end) = (Growth::Rate(scene.rate), scene.end());
    Ok(match name {
        "steady" => vec![cells!["Steady f", fixed(end.1, 2), "α’s share in the end"]],
        "speeds" => {
            let rates = scene.flow.rates(scene.forward.at(0.0))?;
            let [a, b] = [rates.velocity_a, rates.velocity_b].map(|speed| pretty(1e9 * speed, 2));
            vec![cells!["Speeds of A and B", format!("{a}, {b} nm/s"), "just after G changed"]]
        }
        "rest" => {
            let fraction = scene.model.equilibrium().map_or("none".into(), |found| fixed(found.fraction, 2));
            vec![cells!["Equilibrium f*", fraction, "with no growth"]]
        }
        "peaks" => {
            let peak = |(terrace, name): (&Vec<bcf_solver::Adatoms>, &str)| {
                let densest = (0..terrace.len())
                    .max_by(|&a, &b| terrace[a].excess_density.total_cmp(&terrace[b].excess_density));
                let share = densest.unwrap_or(0) as f64 / (terrace.len() - 1) as f64;
                cells![
                    format!("Peak on {name}"),
                    format!("{} %", 5.0 * (20.0 * share).round()),
                    "of the way downhill"
                ]
            };
            Profile::new(&scene.model, end)?.terraces.iter().zip(["α", "β"]).map(peak).collect()
        }
        "jump" => {
            let [alpha, beta] = Profile::new(&scene.model, end)?.terraces;
            let jump = alpha[0].excess_density - beta[beta.len() - 1].excess_density;
            vec![cells!["Jump in ρ across B", quantity(jump, "m⁻²", 2), "in the steady state"]]
        }
        "shape" => {
            let ratio = |path: &Trajectory| fixed(path.time_to(0.2) / path.time_to(0.5), 2);
            let exponential = format!("{} for an exponential", fixed(5f64.log2(), 2));
            vec![
                cells!["t_{20}/t_{50}, there", ratio(&scene.forward), exponential],
                cells!["and back", ratio(&scene.back), ""],
            ]
        }
        "folds" => {
            let (low, high) = scene.state.growth_range();
            let text = |&(from, to): &(f64, f64)| format!("{} to {} ML/s", pretty(from, 2), pretty(to, 2));
            let diagram = scene.model.diagram(low, 10.0 * high)?;
            vec![cells![
                "Two stable states",
                diagram.bistable.first().map_or("at no G".into(), text),
                "the width of the loop"
            ]]
        }
        "ripple" => {
            let fastest = Case::of_train(&scene.state).fastest.filter(|mode| mode.growth > 0.0);
            let length = fastest.map_or("none grows".into(), |mode| {
                format!("{} steps", pretty(std::f64::consts::TAU / mode.phase, 2))
            });
            vec![
                cells!["Fastest ripple", length, "its wavelength"],
                cells!["It grows by e in", ripple_time(fastest.map_or(0.0, |mode| mode.growth)), ""],
            ]
        }
        "rivals" => {
            let steady = |model: &Model| Ok::<_, bcf_scenario::Error>(model.flow(growth)?.steady_state());
            let time =
                |model: &Model| Ok(ripple_time(model.spectrum(growth, steady(model)?)?.fastest().growth));
            [
                both(scene, "Steady f", |model| Ok(fixed(steady(model)?, 2)))?,
                both(scene, "A ripple grows by e", time)?,
            ]
            .concat()
        }
        _ => panic!("no lesson can read {name}"),
    })
}
