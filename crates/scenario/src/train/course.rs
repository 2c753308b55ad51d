//! The growth condition as time goes on.

use bcf_solver::train::Run;
use bcf_solver::{Growth, Segment};

use crate::State;

/// The state's recipe, after which its last rate holds; or else its one growth condition.
#[derive(Clone, Debug, PartialEq)]
pub struct Course {
    recipe: Vec<Segment>,
    last: Growth,
}

impl Course {
    /// That of a state.
    pub fn of(state: &State) -> Self {
        let last = state.recipe.last().map_or(state.growth(), |segment| Growth::Rate(segment.to));
        Self { recipe: state.recipe.clone(), last }
    }

    /// Each segment, with the time at which it starts.
    fn segments(&self) -> impl Iterator<Item = (f64, &Segment)> {
        self.recipe
            .iter()
            .scan(0.0, |clock, segment| Some((std::mem::replace(clock, *clock + segment.duration), segment)))
    }

    /// The length of the recipe, if there is one.
    pub(super) fn duration(&self) -> Option<f64> {
        self.segments().last().map(|(start, segment)| start + segment.duration)
    }

    pub(super) fn at(&self, time: f64) -> Growth {
        let current = self.segments().find(|(start, segment)| time < start + segment.duration);
        current.map_or(self.last, |(start, segment)| Growth::Rate(segment.rate_at(time - start)))
    }

    /// Takes a run on to the time `end`.
    pub fn follow(&self, run: &mut Run, end: f64) -> bcf_solver::Result<()> {
        let now = run.time();
        for (start, segment) in self.segments() {
            let (early, late) = ((now - start).max(0.0), (end - start).min(segment.duration));
            if early < late {
                let [from, to] = [early, late].map(|time| Growth::Rate(segment.rate_at(time)));
                run.advance(late - early, from, to)?;
            }
        }
        run.advance((end - now.max(self.duration().unwrap_or(0.0))).max(0.0), self.last, self.last)
    }
}
