//! The plots that a link can name. Each has a line in [`bcf_scenario::plot_registry`].

mod changes;
pub mod data;
mod density;
mod dynamics;
mod kinks;
mod map;
mod meanders;
pub mod overview;
mod repulsion;
pub mod residuals;
mod ripples;
mod runs;
mod steady;
pub mod study;
pub mod terraces;
mod tiling;
pub mod wafers;

use std::rc::Rc;

use bcf_scenario::train::Record;
use bcf_scenario::{Error, Result, State};

pub use self::map::Map;
use crate::figure::Figure;
use crate::film::Film;
use crate::picture::{Picture, Plot, Track, Waves};
use crate::scene::Scene;
use crate::top_view::TopView;
use crate::train_film::TrainFilm;

/// The kinds of function that make a plot.
#[derive(Clone, Copy)]
enum Maker {
    Chart(fn(&Scene) -> Result<Figure>),
    /// A chart that follows the film.
    Tracking(fn(&Scene) -> Track),
    /// A chart that can be drawn even where the model has no solution.
    OfState(fn(&State) -> Result<Figure>),
    Crystal(fn(&Scene) -> Result<Film>),
    /// Any number of plots against the data, with names and titles of their own.
    Several(fn(&Scene) -> Vec<Plot>),
    /// The rest are about the state's train, and the last three need what is [`Computed`].
    OfUnit(fn(&State) -> Result<Figure>),
    TopView(fn(&State) -> Result<TopView>),
    Train(fn(&State, &Rc<Record>) -> TrainFilm),
    OfRun(fn(&Record) -> Result<Figure>),
    OfMap(fn(&State, &Map) -> Figure),
}

/// What takes too long for a frame, as far as it has got. [`needs`] says which parts some plots take.
#[derive(Default)]
pub struct Computed {
    /// The state's run.
    pub run: Option<Result<Rc<Record>>>,
    /// Its map.
    pub map: Option<Result<Map>>,
}

/// A line of the registry.
#[derive(Clone, Copy)]
struct Entry {
    name: &'static str,
    title: &'static str,
    maker: Maker,
}

/// The same in [`OUTLINE`].
#[derive(Clone, Copy)]
struct Outline {
    name: &'static str,
    title: &'static str,
    kind: Kind,
    /// Only a plot of one pair has it.
    maker: Option<Maker>,
}

/// What can be said of a plot without its function.
#[derive(Clone, Copy, PartialEq)]
enum Kind {
    OfPair,
    Crystal,
    OfData,
    OfState,
    OfUnit,
    TopView,
    Train,
    OfRun,
    OfMap,
}

/// The registry with the functions of the plots of one pair alone. It is made while compiling, so that code which
/// reads only this does not bring in the others.
const OUTLINE: [Outline; REGISTRY.len()] = {
    let (mut outline, mut index) =
        ([Outline { name: "", title: "", kind: Kind::OfPair, maker: None }; REGISTRY.len()], 0);
    while index < REGISTRY.len() {
        let Entry { name, title, maker } = REGISTRY[index];
        let (kind, maker) = match maker {
            Maker::Chart(_) | Maker::Tracking(_) => (Kind::OfPair, Some(maker)),
            Maker::Several(_) => (Kind::OfData, None),
            Maker::Crystal(_) => (Kind::Crystal, Some(maker)),
            Maker::OfState(_) => (Kind::OfState, None),
            Maker::OfUnit(_) => (Kind::OfUnit, None),
            Maker::TopView(_) => (Kind::TopView, None),
            Maker::Train(_) => (Kind::Train, None),
            Maker::OfRun(_) => (Kind::OfRun, None),
            Maker::OfMap(_) => (Kind::OfMap, None),
        };
        outline[index] = Outline { name, title, kind, maker };
        index += 1;
    }
    outline
};

fn is_one_of(name: &str, kinds: &[Kind]) -> bool {
    OUTLINE.iter().any(|entry| entry.name == name && kinds.contains(&entry.kind))
}

/// Whether these plots need a run, and a map.
pub fn needs(names: &[&str]) -> (bool, bool) {
    let any = |kinds| names.iter().any(|name| is_one_of(name, kinds));
    (any(&[Kind::Train, Kind::OfRun]), any(&[Kind::OfMap]))
}

/// Whether a plot is about a train.
pub fn is_of_train(name: &str) -> bool {
    is_one_of(name, &[Kind::OfUnit, Kind::TopView, Kind::Train, Kind::OfRun, Kind::OfMap])
}

/// Whether [`of_pair`] makes it.
pub fn is_of_pair(name: &str) -> bool {
    is_one_of(name, &[Kind::OfPair, Kind::Crystal])
}

/// Whether a plot moves, and so has a player.
pub fn is_film(name: &str) -> bool {
    is_one_of(name, &[Kind::Crystal, Kind::TopView, Kind::Train])
}

fn part<T>(part: &Option<Result<T>>) -> Result<&T> {
    part.as_ref().ok_or_else(|| Error("it has not been computed".into()))?.as_ref().map_err(Error::clone)
}

macro_rules! entries {
    ($($name:literal $title:literal $kind:ident($function:path);)*) => {
        [$(Entry { name: $name, title: $title, maker: Maker::$kind($function) }),*]
    };
}

const REGISTRY: &[Entry] = &bcf_scenario::plot_registry!(entries);

/// The plots with these names, as far as they are of one pair.
pub fn of_pair(names: &[&str], scene: &Result<Scene>) -> Vec<Plot> {
    let mut plots = Vec::new();
    for &Outline { name, title, maker, .. } in
        names.iter().filter_map(|name| OUTLINE.iter().find(|entry| entry.name == *name))
    {
        let mut track = None;
        let picture = match (maker, scene) {
            (Some(_), Err(error)) => Err(Error::clone(error)),
            (Some(Maker::Chart(make)), Ok(scene)) => make(scene).map(Picture::Chart),
            (Some(Maker::Tracking(make)), Ok(scene)) => track.insert(make(scene))(None).map(Picture::Chart),
            (Some(Maker::Crystal(make)), Ok(scene)) => {
                make(scene).map(|film| Picture::Crystal(Box::new(film)))
            }
            _ => continue,
        };
        plots.push(Plot { id: name.into(), title: title.into(), picture, track });
    }
    plots
}

/// The plots with these names, of any kind.
pub fn named(names: &[&str], state: &State, scene: &Result<Scene>, computed: &Computed) -> Vec<Plot> {
    let mut plots = Vec::new();
    for &Entry { name, title, maker } in
        names.iter().filter_map(|name| REGISTRY.iter().find(|entry| entry.name == *name))
    {
        let picture = match maker {
            Maker::Several(make) => match scene {
                Ok(scene) => {
                    plots.extend(make(scene));
                    continue;
                }
                Err(error) => Err(error.clone()),
            },
            Maker::OfState(make) | Maker::OfUnit(make) => make(state).map(Picture::Chart),
            Maker::TopView(make) => make(state).map(|view| Picture::Waves(Waves::new(view))),
            Maker::Train(make) => part(&computed.run).map(|run| Picture::Train(make(state, run))),
            Maker::OfRun(make) => part(&computed.run).and_then(|run| make(run)).map(Picture::Chart),
            Maker::OfMap(make) => part(&computed.map).map(|map| Picture::Chart(make(state, map))),
            _ => {
                plots.extend(of_pair(&[name], scene));
                continue;
            }
        };
        plots.push(Plot { id: name.into(), title: title.into(), picture, track: None });
    }
    plots
}

#[cfg(test)]
mod tests {
    use bcf_scenario::presets::PRESETS;

    use super::*;

    #[test]
    fn every_preset_gives_every_plot_of_the_pair() {
        let names: Vec<_> =
            REGISTRY.iter().map(|entry| entry.name).filter(|name| !is_of_train(name)).collect();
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
