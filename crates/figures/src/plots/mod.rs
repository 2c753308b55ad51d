//! The plots that a link can name. Each has a line in [`bcf_scenario::plot_registry`].

pub mod data;
mod dynamics;
mod kinks;
mod repulsion;
mod steady;

use bcf_scenario::{Error, Result, State};

use crate::figure::Figure;
use crate::film::Film;
use crate::picture::{Picture, Plot};
use crate::scene::Scene;

/// The kinds of function that make a plot.
enum Maker {
    Chart(fn(&Scene) -> Result<Figure>),
    /// A chart that can be drawn even where the model has no solution.
    OfState(fn(&State) -> Result<Figure>),
    Crystal(fn(&Scene) -> Result<Film>),
    /// Any number of plots, with names and titles of their own.
    Several(fn(&Scene) -> Vec<Plot>),
}

macro_rules! entries {
    ($($name:literal $title:literal $kind:ident($function:path);)*) => {
        [$(($name, $title, Maker::$kind($function))),*]
    };
}

const REGISTRY: &[(&str, &str, Maker)] = &bcf_scenario::plot_registry!(entries);

/// The plots with these names.
pub fn named(names: &[&str], state: &State, scene: &Result<Scene>) -> Vec<Plot> {
    let mut plots = Vec::new();
    for &(name, title, ref maker) in
        names.iter().filter_map(|name| REGISTRY.iter().find(|entry| entry.0 == *name))
    {
        let picture = match (maker, scene) {
            (Maker::OfState(make), _) => make(state).map(Picture::Chart),
            (_, Err(error)) => Err(Error::clone(error)),
            (Maker::Chart(make), Ok(scene)) => make(scene).map(Picture::Chart),
            (Maker::Crystal(make), Ok(scene)) => make(scene).map(|film| Picture::Crystal(Box::new(film))),
            (Maker::Several(make), Ok(scene)) => {
                plots.extend(make(scene));
                continue;
            }
        };
        plots.push(Plot { id: name.into(), title: title.into(), picture });
    }
    plots
}

#[cfg(test)]
mod tests {
    use bcf_scenario::presets::PRESETS;

    use super::*;

    #[test]
    fn every_preset_gives_every_plot() {
        let names: Vec<_> = REGISTRY.iter().map(|entry| entry.0).collect();
        for preset in &PRESETS {
            let state = State::new(preset);
            for plot in named(&names, &state, &Scene::new(&state)) {
                let picture =
                    plot.picture.unwrap_or_else(|error| panic!("{} {}: {error}", preset.name, plot.id));
                assert!(picture.csv().lines().count() > 3, "{} {}", preset.name, plot.id);
                assert!(!picture.description().contains("undefined"), "{}", picture.description());
            }
        }
    }
}
