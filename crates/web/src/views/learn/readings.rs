//! The numbers that an exercise asks about. A lesson names them in its `data-reads`.

use bcf_figures::adatoms::Profile;
use bcf_figures::scene::Scene;
use bcf_scenario::number::{fixed, pretty, quantity};
use bcf_scenario::train::{Case, duration_text};
use bcf_scenario::{Result, State};
use bcf_solver::fit::{Data, GAN};
use bcf_solver::{Growth, Model, Trajectory};

use crate::dom::cells;

/// The e-folding time of a ripple with this rate of growth.
fn bunching_time(growth: f64) -> String {
    if growth > 0.0 { duration_text(growth.recip()) } else { "no bunching".into() }
}

/// For each parameter set of the figure, its bunching time at the present G.
fn rivals(scene: &Scene) -> Result<Vec<[String; 3]>> {
    let growth = Growth::Rate(scene.rate);
    let others = scene.rivals.iter().map(|rival| (rival.name.as_str(), &rival.model));
    let reading = |(name, model): (&str, &Model)| {
        let (f, chi2) = (model.flow(growth)?.steady_state(), Data::new(&GAN)?.chi2(model)?);
        let ripple = model.spectrum(growth, f)?.fastest().growth;
        let time = format!("{}{}", if ripple > 0.0 { "bunches in " } else { "" }, bunching_time(ripple));
        Ok(cells![name, time, format!("steady f = {}; χ² = {}", fixed(f, 2), fixed(chi2, 1))])
    };
    [(scene.name(), &scene.model)].into_iter().chain(others).map(reading).collect()
}

/// The wavelength and the e-folding time of the fastest meander.
fn meander(state: &State) -> Result<Vec<[String; 3]>> {
    let wave = state.train()?.meanders(state.growth(), &state.capillary())?.fastest()?;
    let (length, time) = if wave.growth > 0.0 {
        (quantity(std::f64::consts::TAU / wave.wavenumber, "m", 2), duration_text(wave.growth.recip()))
    } else {
        ("none grows".into(), "no meandering".into())
    };
    Ok(vec![
        cells!["Fastest meander", length, "its wavelength"],
        cells!["Meandering time", time, "its e-folding time"],
    ])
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
                cells![
                    "Bunching time",
                    bunching_time(fastest.map_or(0.0, |mode| mode.growth)),
                    "its e-folding time"
                ],
            ]
        }
        "meander" => meander(&scene.state)?,
        "train-bunching" => {
            let growth = Case::of_train(&scene.state).spectrum?.fastest().growth;
            vec![cells!["Bunching time", bunching_time(growth), "of straight steps"]]
        }
        "bunching" => {
            let fastest = scene.model.spectrum(growth, end.1)?.fastest();
            vec![cells!["Bunching time", bunching_time(fastest.growth), "in the steady state"]]
        }
        "rivals" => rivals(scene)?,
        _ => panic!("no lesson can read {name}"),
    })
}
