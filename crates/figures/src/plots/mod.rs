//! The plots that a link can name. Each has a line in [`bcf_scenario::plot_registry`].

pub mod data;
mod density;
mod dynamics;
mod kinks;
mod map;
mod repulsion;
mod ripples;
mod runs;
mod steady;
pub mod wafers;

use std::rc::Rc;

use bcf_scenario::train::{Column, Record, Survey};
use bcf_scenario::{Error, Result, State};

use crate::figure::Figure;
use crate::film::Film;
use crate::picture::{Picture, Plot, Track};
use crate::scene::Scene;
use crate::train_film::TrainFilm;

/// The kinds of function that make a plot.
enum Maker {
    Chart(fn(&Scene) -> Result<Figure>),
    /// A chart that follows the film.
    Tracking(fn(&Scene) -> Track),
    /// A chart that can be drawn even where the model has no solution.
    OfState(fn(&State) -> Result<Figure>),
    Crystal(fn(&Scene) -> Result<Film>),
    /// Any number of plots, with names and titles of their own.
    Several(fn(&Scene) -> Vec<Plot>),
    /// The rest are about the state's train, and the last three need what is [`Computed`].
    OfUnit(fn(&State) -> Result<Figure>),
    Train(fn(&State, &Rc<Record>) -> TrainFilm),
    OfRun(fn(&Record) -> Result<Figure>),
    OfMap(fn(&State, &Map) -> Figure),
}

/// A map with the columns that are done.
pub type Map = (Survey, Vec<Option<Column>>);

/// What takes too long for a frame, as far as it has got. [`needs`] says which parts some plots take.
#[derive(Default)]
pub struct Computed {
    /// The state's run.
    pub run: Option<Result<Rc<Record>>>,
    /// Its map.
    pub map: Option<Result<Map>>,
}

fn entry(name: &str) -> Option<&'static (&'static str, &'static str, Maker)> {
    REGISTRY.iter().find(|entry| entry.0 == name)
}

/// Whether these plots need a run, and a map.
pub fn needs(names: &[&str]) -> (bool, bool) {
    let makers = || names.iter().filter_map(|name| entry(name)).map(|entry| &entry.2);
    (
        makers().any(|maker| matches!(maker, Maker::Train(_) | Maker::OfRun(_))),
        makers().any(|maker| matches!(maker, Maker::OfMap(_))),
    )
}

/// Whether a plot is about a train, and not about one pair.
pub fn is_of_train(name: &str) -> bool {
    needs(&[name]) != (false, false) || matches!(entry(name), Some((.., Maker::OfUnit(_))))
}

/// Whether a plot moves, and so has a player.
pub fn is_film(name: &str) -> bool {
    matches!(entry(name), Some((.., Maker::Crystal(_) | Maker::Train(_))))
}

fn part<T>(part: &Option<Result<T>>) -> Result<&T> {
    part.as_ref().ok_or_else(|| Error("it has not been computed".into()))?.as_ref().map_err(Error::clone)
}

macro_rules! entries {
    ($($name:literal $title:literal $kind:ident($function:path);)*) => {
        [$(($name, $title, Maker::$kind($function))),*]
    };
}

const REGISTRY: &[(&str, &str, Maker)] = &bcf_scenario::plot_registry!(entries);

/// The plots with these names.
pub fn named(names: &[&str], state: &State, scene: &Result<Scene>, computed: &Computed) -> Vec<Plot> {
    let mut plots = Vec::new();
    for &(name, title, ref maker) in names.iter().filter_map(|name| entry(name)) {
        let mut track = None;
        let picture = match (maker, scene) {
            (Maker::OfState(make) | Maker::OfUnit(make), _) => make(state).map(Picture::Chart),
            (Maker::Train(make), _) => part(&computed.run).map(|run| Picture::Train(make(state, run))),
            (Maker::OfRun(make), _) => part(&computed.run).and_then(|run| make(run)).map(Picture::Chart),
            (Maker::OfMap(make), _) => part(&computed.map).map(|map| Picture::Chart(make(state, map))),
            (_, Err(error)) => Err(Error::clone(error)),
            (Maker::Chart(make), Ok(scene)) => make(scene).map(Picture::Chart),
            (Maker::Tracking(make), Ok(scene)) => track.insert(make(scene))(None).map(Picture::Chart),
            (Maker::Crystal(make), Ok(scene)) => make(scene).map(|film| Picture::Crystal(Box::new(film))),
            (Maker::Several(make), Ok(scene)) => {
                plots.extend(make(scene));
                continue;
            }
        };
        plots.push(Plot { id: name.into(), title: title.into(), picture, track });
    }
    plots
}

#[cfg(test)]
mod tests {
    use bcf_scenario::presets::PRESETS;

    use super::*;

    #[test]
    fn every_preset_gives_every_plot_of_the_pair() {
        let names: Vec<_> = REGISTRY.iter().map(|entry| entry.0).filter(|name| !is_of_train(name)).collect();
        for preset in &PRESETS {
            let state = State::new(preset);
            for plot in named(&names, &state, &Scene::new(&state), &Computed::default()) {
                let picture =
                    plot.picture.unwrap_or_else(|error| panic!("{} {}: {error}", preset.name, plot.id));
                assert!(picture.csv().lines().count() > 3, "{} {}", preset.name, plot.id);
                assert!(!picture.description().contains("undefined"), "{}", picture.description());
            }
        }
    }
}
