//! Whether the surfaces had settled when they were measured, and whether they stayed so as they cooled.

use bcf_scenario::number::{fixed, quantity};
use bcf_scenario::table::{Kind, Row};
use bcf_scenario::traces::{self, Transition};
use bcf_scenario::train::duration_text;
use bcf_scenario::{Key, Observed};
use bcf_solver::Growth;
use bcf_solver::fit::study::{Candidate, Circumstances, Study};
use bcf_solver::fit::{Data, Measurement, Observable, Problem};
use serde::{Deserialize, Serialize};

use crate::job::{Job, bounded};
use crate::wording::label_text;

/// A film may well be as thin as this, in m.
const THIN_FILM: f64 = 1e-7;
/// A film that needs this many times its growth time to settle is far from settled.
const FAR_LONGER: f64 = 3.0;
/// A usual cool-down is taken to count for this many seconds at the growth temperature.
const COOL_DOWN: f64 = 60.0;
/// A change of f during that matters if it is this many σ.
const MATTERS: f64 = 2.0;
/// The rows that are looked at.
const MOST_ROWS: usize = 300;
/// Two measurements of one steady state contradict each other if they are this many σ apart.
const APART: f64 = 5.0;
/// Joining the traces explains a poor fit if it leaves less than this share of the excess of χ² over its degrees of freedom.
const LEFT_OF_EXCESS: f64 = 0.3;
const JOINED_STARTS: u32 = 10;

/// A row that was measured after its growth, under the best fit.
struct Film {
    row: Row,
    growth: f64,
    /// Seconds, if they were given.
    grown: Option<f64>,
    /// The time from equilibrium until f is within σ of its steady state.
    settling: f64,
    /// f when the growth stopped, and after a usual cool-down, unless the row gives its own.
    cooled: Option<(f64, f64)>,
}

/// What shows that traces start before the surface had settled.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Unsettled {
    /// The least χ² if each trace goes on from the end of the one before it, where that explains the misfit.
    pub joined_chi2: Option<f64>,
    /// A rate, and two values of f at which traces from it start.
    pub starts: Option<[f64; 3]>,
}

impl Job {
    /// Whether nothing was followed in time.
    fn is_static(&self) -> bool {
        let kind = |row: &Measurement| Observed::from(row.observable).kind();
        self.state.data.used().iter().all(|row| kind(row) == Some(Kind::Steady))
    }

    /// Heights are measured after the growth. So, presumably, are the steady states of several wafers if nothing was followed in time.
    fn films(&self, best: &Candidate) -> Vec<Film> {
        let data = &self.state.data;
        let is_watched = !self.is_static();
        let film = |(index, row): (usize, Row)| {
            let (Observed::Steady { growth } | Observed::Film { growth, .. }) =
                Observed::from(row.measured.observable)
            else {
                return None;
            };
            let details = data.details(&row);
            let has_history = details.grown.or(details.anneal).is_some();
            let is_of_wafers = row.measured.width.is_some() || !details.wafer.is_empty();
            if growth == 0.0 || !(details.is_wider || has_history || (is_of_wafers && !is_watched)) {
                return None;
            }
            let model = self.model_of_row(best, index).ok()?;
            let resting = model.flow(Growth::Rate(0.0)).ok()?;
            let path = model.flow(Growth::Rate(growth)).ok()?.trajectory(resting.steady_state()).ok()?;
            let stopped = path.at(details.grown.unwrap_or(f64::INFINITY));
            let cooled = resting.trajectory(stopped).ok()?.at(COOL_DOWN);
            Some(Film {
                row,
                growth,
                grown: details.grown,
                settling: path.time_to(row.measured.sigma / (path.end() - path.at(0.0)).abs()),
                cooled: details.anneal.is_none().then_some((stopped, cooled)),
            })
        };
        data.rows().filter(|row| !row.is_left_out).enumerate().filter_map(film).take(MOST_ROWS).collect()
    }

    fn film_name(&self, film: &Film) -> String {
        let units = self.state.units();
        let wafer =
            film.row.measured.width.map(|width| format!(", {}", units.wafer(width))).unwrap_or_default();
        format!(
            "G = {}{wafer}{}",
            units.rate(film.growth),
            label_text(&self.state.data.labels_text(&film.row))
        )
    }

    /// That the best fit contradicts the way in which rows without a history were taken.
    pub(crate) fn history_alarms(&self, best: &Candidate) -> Vec<String> {
        let (films, mut alarms) = (self.films(best), Vec::new());
        let thickness =
            |film: &Film| film.settling * film.growth.abs() * 0.5 * self.state.stored(Key::Height);
        let slowest = films
            .iter()
            .filter(|film| film.grown.is_none())
            .max_by(|a, b| thickness(a).total_cmp(&thickness(b)));
        if let Some(film) = slowest.filter(|film| thickness(film) > THIN_FILM && film.settling.is_finite()) {
            alarms.push(format!(
                "Rows without a thickness are taken as steady states, but the best fit needs {} of film, or {}, to settle at {}.{} If your \
                 films are thinner, give their thickness or growth time, and fit again.",
                quantity(thickness(film), "m", 2),
                duration_text(film.settling),
                self.film_name(film),
                if self.steady_only(best).is_some() { " These data do not measure that time." } else { "" }
            ));
        }
        let loss = |film: &Film| {
            film.cooled.map_or(0.0, |(stopped, cooled)| (stopped - cooled).abs() / film.row.measured.sigma)
        };
        if let Some(film) =
            films.iter().max_by(|a, b| loss(a).total_cmp(&loss(b))).filter(|film| loss(film) > MATTERS)
        {
            let (stopped, cooled) = film.cooled.unwrap_or_default();
            alarms.push(format!(
                "At the best fit, f would relax from {} to {} within a minute of stopping the growth at {}. If your wafers were measured \
                 after a cool-down, give its length as a column, and fit again.",
                fixed(stopped, 2),
                fixed(cooled, 2),
                self.film_name(film)
            ));
        }
        alarms
    }

    /// What else there is to say about the histories.
    pub(crate) fn history_remarks(&self, best: &Candidate) -> Vec<String> {
        let (films, mut remarks) = (self.films(best), Vec::new());
        let shortfall =
            |film: &&Film| film.grown.filter(|&grown| grown > 0.0).map_or(0.0, |grown| film.settling / grown);
        let unsettled: Vec<_> = films.iter().filter(|film| shortfall(film) > FAR_LONGER).collect();
        if let Some(film) = unsettled.iter().max_by(|a, b| shortfall(a).total_cmp(&shortfall(b))) {
            remarks.push(format!(
                "{} far from settled when the growth stopped, which the fit allows for: at {}, the best fit needs {}, and the film was grown for {}.",
                if unsettled.len() == 1 { "One film was".into() } else { format!("{} films were", unsettled.len()) },
                self.film_name(film),
                duration_text(film.settling),
                duration_text(film.grown.unwrap_or_default())
            ));
        }
        let could_be_wider = |row: Row| {
            row.is_left_out || (!row.circumstances.is_wider && row.measured.value > 0.5 - row.measured.sigma)
        };
        if !films.is_empty() && self.is_static() && self.state.data.rows().all(could_be_wider) {
            remarks.push(
                "No f is below ½. If these are the shares of the wider terrace, as an AFM gives them, mark them so: taken as f, they can put f⁰ far from the truth."
                    .into(),
            );
        }
        if films.iter().any(|film| film.cooled.is_some()) && self.steady_only(best).is_some() {
            remarks.push(
                "Steady states do not measure how fast f relaxes, so they cannot show that it survived a cool-down. A wafer that was held at temperature \
                 after its growth would test that."
                    .into(),
            );
        }
        remarks
    }

    /// For a poor fit with this χ² and these degrees of freedom, the evidence that its traces do not start from steady states.
    pub(crate) fn unsettled(&self, best: &Candidate, chi2: f64, dof: usize) -> Option<Unsettled> {
        let used: Vec<Row> = self.state.data.rows().filter(|row| !row.is_left_out).collect();
        let is_same_trace = |a: &Row, b: &Row| {
            Transition::of(&a.measured) == Transition::of(&b.measured) && a.circumstances == b.circumstances
        };
        let mut runs: Vec<&[Row]> = used.chunk_by(|a, b| is_same_trace(a, b) && time(a) <= time(b)).collect();
        runs.retain(|run| time(&run[0]).is_some());
        let joined_chi2 = self
            .joined_chi2(&used, &runs, best)
            .filter(|joined| joined - (dof as f64) < LEFT_OF_EXCESS * (chi2 - dof as f64));
        let starts = contradicting_starts(&runs);
        (joined_chi2.is_some() || starts.is_some()).then_some(Unsettled { joined_chi2, starts })
    }

    /// The least χ² if each trace that starts at the rate of the one before it, on the same wafer, goes on where that one ends.
    fn joined_chi2(&self, used: &[Row], runs: &[&[Row]], best: &Candidate) -> Option<f64> {
        let others = self.state.data.rows_and_changes().filter(|row| !row.is_left_out && time(row).is_none());
        let mut rows: Vec<(Measurement, Circumstances)> =
            others.map(|row| (row.measured, row.circumstances)).collect();
        let (mut log, mut clock, mut joins) = (self.state.data.tables().len() as u32, 0.0, 0);
        let mut last: Option<(Transition, u32)> = None;
        for run in runs {
            let (transition, mut how) = (Transition::of(&run[0].measured)?, run[0].circumstances);
            let goes_on = last.is_some_and(|(before, wafer)| {
                (before.to, before.width, wafer) == (transition.from, transition.width, how.wafer)
            });
            (log, joins) = (log + u32::from(!goes_on), joins + u32::from(goes_on));
            how.log = log;
            let mut before = how;
            (before.environment, before.growth_error) = (how.environment_before(), how.growth_error_before);
            let change = |time, growth| Measurement {
                observable: Observable::Logged { time, growth },
                sigma: f64::INFINITY,
                ..run[0].measured
            };
            // The switch comes one sampling interval after the last point of the trace before, or after the trace's own baseline.
            let switch = clock - time(&run[0])?.min(0.0);
            rows.extend([(change(clock, transition.from), before), (change(switch, transition.to), how)]);
            for row in *run {
                let (growth, how) =
                    if time(row)? < 0.0 { (transition.from, before) } else { (transition.to, how) };
                rows.push((
                    Measurement {
                        observable: Observable::Logged { time: switch + time(row)?, growth },
                        ..row.measured
                    },
                    how,
                ));
            }
            let (first, end) = (time(&run[0])?, time(&run[run.len() - 1])?);
            clock = switch + end.max(0.0) + (end - first) / (run.len() as f64 - 1.0).max(1.0);
            last = Some((transition, how.wafer));
        }
        if joins == 0 || used.len() > 20 * MOST_ROWS {
            return None;
        }
        let problem = bounded(
            Problem::new(*self.problem.model(), Data::of_study(&rows, self.state.errors()).ok()?).ok()?,
            &self.state,
        )
        .ok()?;
        let study = Study::new(problem, &self.terms.iter().map(|term| term.1).collect::<Vec<_>>()).ok()?;
        let found =
            (0..JOINED_STARTS).filter_map(|index| study.start(1, index)).chain(study.refine(best).ok());
        Some(study.distinct(found.map(|found| found.candidate).collect()).ok()?[0].chi2)
    }
}

/// The time of a point of a trace.
fn time(row: &Row) -> Option<f64> {
    traces::time(&row.measured)
}

/// The noise of the traces in units of their σ, which may be understated. It is taken from the median of the second differences.
fn scatter(runs: &[&[Row]]) -> f64 {
    /// The median size of the second difference of three standard normal deviates: 0.6745 √6.
    const EXPECTED: f64 = 1.652;
    let bend = |three: &[Row]| {
        (three[0].measured.value - 2.0 * three[1].measured.value + three[2].measured.value).abs()
            / three[1].measured.sigma
    };
    let mut bends: Vec<f64> = runs.iter().flat_map(|run| run.windows(3).map(bend)).collect();
    bends.sort_unstable_by(f64::total_cmp);
    bends.get(bends.len() / 2).map_or(1.0, |median| median / EXPECTED)
}

/// A rate from which two traces of one wafer start at values of f that cannot both be its steady state.
fn contradicting_starts(runs: &[&[Row]]) -> Option<[f64; 3]> {
    let starts: Vec<&Row> = runs
        .iter()
        .take(MOST_ROWS)
        .filter_map(|run| run.iter().rfind(|row| time(row) <= Some(0.0)))
        .collect();
    let state = |row: &Row| {
        let (transition, how) = (Transition::of(&row.measured)?, row.circumstances);
        Some((transition.from, transition.width, how.wafer, how.environment_before(), how.is_wider))
    };
    let noise = scatter(runs).max(1.0);
    for (index, one) in starts.iter().enumerate() {
        for other in starts[..index].iter().filter(|other| state(other) == state(one)) {
            let (a, b) = (other.measured, one.measured);
            if (a.value - b.value).abs() > APART * noise * a.sigma.hypot(b.sigma) {
                return Some([state(one)?.0, a.value, b.value]);
            }
        }
    }
    None
}

impl Unsettled {
    pub(crate) fn text(&self, job: &Job) -> String {
        let starts = self.starts.map(|[rate, one, other]| {
            format!(
                " Two traces from G = {} start at f = {} and {}.",
                job.state.units().rate(rate),
                fixed(one, 2),
                fixed(other, 2)
            )
        });
        let joined = self
            .joined_chi2
            .map(|chi2| format!(" Joined end to end, the traces fit with χ² = {}.", fixed(chi2, 1)));
        format!(
            "The {}cause of the poor fit is that traces start before the surface had settled, while each is taken to start from a steady state.{}{} \
             Give the whole record as a log, with the columns t, G, f and sigma.",
            if self.joined_chi2.is_some() { "" } else { "likely " },
            starts.unwrap_or_default(),
            joined.unwrap_or_default()
        )
    }
}
