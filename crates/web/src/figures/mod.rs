//! What each plot shows, computed from the state. Nothing here touches the page.

mod dynamics;
mod film;
pub mod fit;
mod kinks;
mod repulsion;
mod scene;
mod steady;

use bcf_scenario::options::PLOTS;
use bcf_scenario::{Error, Result, State};
pub use film::{Film, Pose};
pub use scene::{Scene, rate_text};

use crate::figure::Figure;
use crate::plot::Picture;

/// A card's content, or why it has none.
pub struct Plot {
    /// Its name in the page and in the names of exported files.
    pub id: String,
    /// With subscript markup.
    pub title: String,
    pub picture: Result<Picture>,
}

impl Plot {
    pub fn chart(id: &str, title: &str, figure: Result<Figure>) -> Self {
        Self { id: id.into(), title: title.into(), picture: figure.map(Picture::Chart) }
    }
}

/// The plots with these names. `times` gives one for each transition in the data.
pub fn named(names: &[&str], state: &State, scene: &Result<Scene>) -> Vec<Plot> {
    let mut plots = Vec::new();
    for (name, title) in names.iter().filter_map(|name| PLOTS.into_iter().find(|plot| plot.0 == *name)) {
        let scene = scene.as_ref().map_err(Error::clone);
        let figure = match (name, scene) {
            ("edge", _) => kinks::edge(state),
            ("theta", _) => kinks::theta(state),
            (_, Err(error)) => Err(error),
            ("crystal", Ok(scene)) => {
                let picture = Film::new(scene).map(|film| Picture::Crystal(Box::new(film)));
                plots.push(Plot { id: name.into(), title: title.into(), picture });
                continue;
            }
            ("times", Ok(scene)) => {
                plots.extend(fit::transitions(scene, &fit::Bands::default()));
                continue;
            }
            ("dynamics", Ok(scene)) => dynamics::over_time(scene),
            ("relaxation", Ok(scene)) => dynamics::relaxation(scene),
            ("rate", Ok(scene)) => dynamics::rate(scene),
            ("density", Ok(scene)) => steady::density(scene),
            ("repulsion", Ok(scene)) => repulsion::shape(scene),
            ("offset", Ok(scene)) => repulsion::against_offset(scene),
            ("balance", Ok(scene)) => repulsion::against_balance(scene),
            ("potential", Ok(scene)) => Ok(repulsion::magnitude(scene)),
            (_, Ok(scene)) => steady::explore(scene),
        };
        plots.push(Plot::chart(name, title, figure));
    }
    plots
}

#[cfg(test)]
mod tests {
    use bcf_scenario::presets::PRESETS;

    use super::*;

    #[test]
    fn every_preset_gives_every_plot() {
        for preset in &PRESETS {
            let state = State::new(preset);
            for plot in named(&PLOTS.map(|plot| plot.0), &state, &Scene::new(&state)) {
                let picture =
                    plot.picture.unwrap_or_else(|error| panic!("{} {}: {error}", preset.name, plot.id));
                assert!(picture.csv().lines().count() > 3, "{} {}", preset.name, plot.id);
                assert!(!picture.description().contains("undefined"), "{}", picture.description());
            }
        }
    }
}
