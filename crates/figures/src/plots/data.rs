//! The model against the data (Fig. 9).

use bcf_scenario::checks::span;
use bcf_scenario::number::{fixed, quantity, round_up};
use bcf_scenario::table::{Kind, Row};
use bcf_scenario::traces::{self, Transition};
use bcf_scenario::{Choice, Key, Observed, Result, State};
use bcf_solver::{Growth, Model, Trajectory};

use super::{dynamics, steady};
use crate::figure::{Axis, Figure, Ink, Mark, Point, Series};
use crate::picture::Plot;
use crate::scene::Scene;

/// The most plots of each kind. The tables and χ² have all the data.
pub(super) const MOST_PLOTS: usize = 12;
/// The id of the plot of every wafer's steady states.
pub(super) const ALL_STEADY: &str = "steady-all";
/// The title of an axis of wider shares.
pub(super) const WIDER: &str = "wider share, max(f, 1 − f)";

/// Tests whether a row measures f itself, in an environment where the parameters are those of the state's own model. The
/// others need the plots of [`super::study`].
pub(super) fn of_model(state: &State) -> impl Fn(&Row) -> bool {
    let (terms, own) = (state.terms(state.theory()), state.stored(Key::Temperature));
    let differs = terms.iter().any(|term| term.0.condition.is_some());
    let is_activated = terms.iter().any(|term| term.0.condition.is_none());
    move |row| {
        let how = &row.circumstances;
        let has_other_condition = how.environment.condition != 0 || how.environment_before().condition != 0;
        let has_other_temperature =
            how.environment.temperature.is_some_and(|kelvin| (kelvin - own).abs() > 0.5);
        !(how.is_wider || (differs && has_other_condition) || (is_activated && has_other_temperature))
    }
}

/// The times, or the trace, of one transition.
pub struct Group {
    /// That of its plot.
    pub id: String,
    /// The change of G, and the wafer.
    pub transition: Transition,
    /// Whether its rows are points of a trace, and not characteristic times.
    pub is_trace: bool,
    /// Each at (t, level or f).
    rows: Vec<(Row, Point)>,
}

impl Group {
    /// The groups of the data that get a plot.
    pub fn all(scene: &Scene) -> Vec<Self> {
        let is_of_model = of_model(&scene.state);
        let (mut groups, rows) =
            (Vec::new(), scene.state.data.rows().filter(is_of_model).collect::<Vec<_>>());
        let mut transitions = traces::transitions(&rows, |row| Transition::of(&row.measured));
        // In the order of the tables, but with the wafers of one change side by side.
        transitions.sort_by_key(|entry| entry.1[0].place);
        transitions.truncate(MOST_PLOTS);
        let changes: Vec<_> = transitions.iter().map(|entry| (entry.0.from, entry.0.to)).collect();
        transitions
            .sort_by_key(|entry| changes.iter().position(|&change| change == (entry.0.from, entry.0.to)));
        for (transition, rows) in transitions {
            for is_trace in [false, true] {
                let point = |&row: &Row| match Observed::from(row.measured.observable) {
                    Observed::Time { level, .. } if !is_trace => Some((row, (row.measured.value, level))),
                    Observed::Trace { time, .. } if is_trace => Some((row, (time, row.measured.value))),
                    Observed::Steady { .. }
                    | Observed::Time { .. }
                    | Observed::Trace { .. }
                    | Observed::Film { .. }
                    | Observed::Logged { .. }
                    | Observed::Unknown => None,
                };
                let rows: Vec<_> = rows.iter().filter_map(point).collect();
                if !rows.is_empty() {
                    groups.push(Self {
                        id: format!("transition-{}", groups.len() + 1),
                        transition,
                        is_trace,
                        rows,
                    });
                }
            }
        }
        groups
    }

    /// The time axis that holds its rows.
    pub fn axis(&self) -> Axis {
        let (first, latest) = span(self.rows.iter().map(|row| row.1.0).chain([0.0, 1e-200]));
        Axis::linear(
            "time, t",
            "s",
            (1.2 * first, if self.is_trace { 1.04 * latest } else { round_up(1.5 * latest) }),
        )
    }

    /// The id of the plot that it has in common with the same change of G on other wafers.
    pub fn shared_id(&self, scene: &Scene) -> String {
        let is_same = |row: &Row| {
            Transition::of(&row.measured)
                .is_some_and(|other| (other.from, other.to) == (self.transition.from, self.transition.to))
        };
        let (table, row) = scene.state.data.rows().find(is_same).map(|row| row.place).unwrap_or_default();
        format!("{}-{}-{}", if self.is_trace { "traces" } else { "times" }, table + 1, row + 1)
    }

    fn path(&self, model: &Model, state: &State) -> Result<Trajectory> {
        let model = model.with_width(self.transition.width.unwrap_or(state.measured_width()))?;
        Ok(model
            .flow(Growth::Rate(self.transition.to))?
            .trajectory(model.flow(Growth::Rate(self.transition.from))?.steady_state())?)
    }

    /// On a plot that it shares with some of `all`, its curve is as long as theirs.
    fn figure(&self, all: &[Self], scene: &Scene) -> Result<Figure> {
        let x = self.axis();
        let change = |group: &Self| (group.transition.from, group.transition.to, group.is_trace);
        let sharing =
            all.iter().filter(|other| scene.state.is_on(Choice::Together) && change(other) == change(self));
        let range = span(sharing.chain([self]).flat_map(|group| <[f64; 2]>::from(group.axis().range)));
        let ids = [self.id.clone(), self.shared_id(scene)];
        let (from, to) = ids.iter().fold(range, |range, id| scene.state.reach(id, range));
        let mut times: Vec<f64> = Axis::linear("", "", (from, to)).grid(150).collect();
        // A baseline has a corner at the switch, and a logarithmic axis spreads the early times.
        times.extend((from < 0.0).then_some(0.0));
        if ids.iter().any(|id| scene.state.axis(id, 0) != Default::default()) {
            times.extend(Axis::log("", "", (1e-4 * to, to)).grid(150));
        }
        times.sort_by(f64::total_cmp);
        let curve = |path: &Trajectory| {
            if self.is_trace {
                times.iter().map(|&time| (time, path.at(time.max(0.0)))).collect()
            } else {
                dynamics::remaining(path, 0.002)
            }
        };
        let path = self.path(&scene.model, &scene.state)?;
        let mut series = vec![Series::new(scene.name(), Ink::Main, Mark::Line, curve(&path))];
        for rival in &scene.rivals {
            series.push(Series::new(
                &rival.name,
                rival.ink,
                rival.mark,
                curve(&self.path(&rival.model, &scene.state)?),
            ));
        }
        let [points, left_out] = Series::measured("measured", &self.rows, !self.is_trace);
        let count = self.rows.iter().filter(|row| !row.0.is_left_out).count();
        series.insert(if self.rows.len() > 80 { 0 } else { series.len() }, points);
        series.push(left_out);
        let y = match self.is_trace {
            true => Axis::around(
                "α fraction, f",
                "",
                series.iter().flat_map(|series| &series.points).map(|point| point.1),
            ),
            false => Axis::fraction("remaining, Δf/Δf(0)"),
        };
        let summary = format!(
            "The model goes from f = {} to {}, half way in {}. {} measured points.",
            fixed(path.at(0.0), 3),
            fixed(path.end(), 3),
            quantity(path.time_to(0.5), "s", 3),
            count
        );
        Ok(Figure::new(x, y, series, summary))
    }
}

fn is_of_kind(row: &Row, kind: Kind) -> bool {
    Observed::from(row.measured.observable).kind() == Some(kind)
}

/// The terrace widths at which steady states were measured, with the ids of their plots.
pub fn widths(scene: &Scene) -> Vec<(String, f64)> {
    let own = scene.state.measured_width();
    let mut widths: Vec<f64> = Vec::new();
    for row in scene.state.data.rows().filter(|row| is_of_kind(row, Kind::Steady)) {
        let width = row.measured.width.unwrap_or(own);
        if widths.len() < MOST_PLOTS && !widths.iter().any(|&known| steady::is_same_width(known, width)) {
            widths.push(width);
        }
    }
    widths.extend(widths.is_empty().then_some(own));
    widths.into_iter().zip(1..).map(|(width, index): (f64, u32)| (format!("steady-{index}"), width)).collect()
}

/// One plot for each transition in the data.
pub fn transitions(scene: &Scene) -> Vec<Plot> {
    let all = Group::all(scene);
    all.iter()
        .map(|group| Plot::chart(&group.id, &group.transition.label(&scene.units), group.figure(&all, scene)))
        .collect()
}

/// The steady states at each measured width, then the transitions.
pub fn against_data(scene: &Scene) -> Vec<Plot> {
    let is_together = scene.state.is_on(Choice::Together);
    let plot = |(id, width): (String, f64)| {
        let title = format!("Steady states, {}", scene.units.wafer(width));
        Plot::chart(&id, &title, steady::at_width(scene, width, if is_together { ALL_STEADY } else { &id }))
    };
    widths(scene).into_iter().map(plot).chain(transitions(scene)).collect()
}
