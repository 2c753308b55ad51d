//! The plots of studies, for the synthetic sheets in `tests/data/studies`.

use bcf_analysis::plots::{self, Bands};
use bcf_analysis::{Job, Report};
use bcf_figures::figure::{Figure, Mark, Point, Series};
use bcf_figures::picture::{Picture, Plot};
use bcf_figures::plots::{overview, residuals, study};
use bcf_figures::scene::Scene;
use bcf_scenario::State;
use bcf_scenario::table::{Conversion, DataSet, Details, Kind, Table};

use crate::support::{assert_pictures, ruler, state};

const MIXED: &str = "preset=M1&view=fit&form=1&starts=6&calm_for=0&scale_errors=0";

/// One of the sheets, of which only these headings are known.
fn sheet(name: &str) -> Table {
    let path = format!("{}/../../tests/data/studies/{name}.csv", env!("CARGO_MANIFEST_DIR"));
    let (text, cell) = (std::fs::read_to_string(path).unwrap(), State::default().units().cell);
    let mut lines = text.lines().map(|line| line.split(',').collect::<Vec<_>>());
    let headings = lines.next().unwrap();
    let mut table = Table::new(name, if name == "log" { Kind::Log } else { Kind::Steady }, Vec::new());
    for cells in lines {
        let text = |heading: &str| headings.iter().position(|&known| known == heading).map(|at| cells[at]);
        let number = |heading: &str| text(heading).and_then(|text| text.parse::<f64>().ok());
        let layers = |thickness: f64| thickness / (0.5 * cell.height);
        let rate = number("G (ML/s)")
            .unwrap_or_else(|| layers(1e-6 * number("Growth rate (um/h)").unwrap()) / 3600.0);
        let (miscut, fraction) = (number("Miscut (deg)"), number("f").or(number("Wider share")));
        let width = miscut.map(|miscut| cell.width(miscut));
        let measured = fraction.zip(number("f err")).map_or(Kind::UNMEASURED, <[f64; 2]>::from);
        let numbers: Vec<f64> =
            number("time (s)").into_iter().chain([rate]).chain(measured).chain(width).collect();
        let details = Details {
            wafer: text("Sample").unwrap_or_default().into(),
            width_error: number("Miscut err").map(|error| width.unwrap() * error / miscut.unwrap()),
            rate_error: number("G err"),
            condition: text("Carrier").unwrap_or_default().into(),
            temperature: number("T (°C)").map(|celsius| celsius + 273.15),
            is_wider: text("Wider share").is_some(),
            grown: number("Thickness (nm)").map(|thickness| layers(1e-9 * thickness) / rate),
            anneal: number("Anneal (s)").or(number("Cool-down (s)")),
            ..Details::default()
        };
        table.push(table.kind.row(&numbers).unwrap(), details).unwrap();
        table.converted =
            miscut.map(|_| Conversion { height: cell.height, rates: false, widths: true, grown: false });
    }
    table
}

fn linked(text: &str) -> Table {
    DataSet::parse(text).unwrap().tables()[0].clone()
}

fn with_data(options: &str, tables: Vec<Table>) -> State {
    let mut state = state(&format!("{MIXED}&{options}"));
    state.data = DataSet::new(tables).unwrap();
    state
}

/// Gives its rows the values that the state predicts, with a noise that is the same in every run.
fn simulated(options: &str, mut table: Table) -> Table {
    let state = with_data(options, vec![table.clone()]);
    let exact = state.study_data().unwrap().without_errors().unwrap();
    let predicted = exact.evaluate(&state.candidate(state.model().unwrap()).unwrap()).unwrap().predicted;
    let measured = table.rows.iter_mut().filter(|row| row.is_measured());
    for ((row, value), index) in measured.zip(predicted).zip(0..) {
        row.value = value + 1.4 * row.sigma * (2.4 * f64::from(index).powi(2)).sin();
    }
    table
}

/// Twelve synthetic wafers with one row each, and widths that `scatter` about three values. Their rates repeat unless they `drift`.
fn dozen(scatter: f64, drift: f64) -> Table {
    let mut table = Table::new("synthetic", Kind::Steady, Vec::new());
    for index in 0..12 {
        let own = f64::from(index);
        let width = [5.7e-8, 4.2e-8, 3e-8][index as usize / 4] * (scatter * (1.7 * own).sin()).exp();
        let rate = [0.001, 0.003, 0.008, 0.02][index as usize % 4] * (drift * (2.9 * own).sin()).exp();
        let details = Details {
            wafer: format!("W{}", index + 1),
            width_error: Some(0.04 * width),
            rate_error: Some(0.1 * rate),
            is_wider: true,
            ..Details::default()
        };
        table.push(Kind::Steady.row(&[rate, 0.6, 0.01, width]).unwrap(), details).unwrap();
    }
    simulated("", table)
}

/// Synthetic traces of one change of G: on two wafers of the same stated width, and on one of them under another condition.
fn traces() -> Table {
    let mut table = Table::new("synthetic", Kind::Traces, Vec::new());
    for (wafer, before, after) in [("W1", "", "N2"), ("W2", "", "N2"), ("W2", "N2", "H2")] {
        for time in [-50.0, 60.0, 150.0, 300.0, 600.0, 1000.0] {
            let details = Details {
                wafer: wafer.into(),
                width_error: Some(3e-9),
                rate_error: Some(1e-3),
                condition: after.into(),
                condition_from: before.into(),
                ..Details::default()
            };
            table
                .push(Kind::Traces.row(&[0.002, 0.0127, time, 0.5, 0.01, 5.7e-8]).unwrap(), details)
                .unwrap();
        }
    }
    simulated("differ=D_rho&terms=D_rho:H2:3", table)
}

/// A synthetic log in which G changes every `period` rows.
fn long_log(rows: u32, period: u32) -> Table {
    let row = |index: u32| {
        let rate = [0.0, 0.0127, 0.003, -0.001][(index / period % 4) as usize];
        Kind::Log.row(&[f64::from(index), rate, 0.5, 0.01]).unwrap()
    };
    simulated("", Table::new("synthetic", Kind::Log, (0..rows).map(row).collect()))
}

struct Fit {
    job: Job,
    report: Report,
    scene: Scene,
}

impl Fit {
    fn new(mut state: State) -> Self {
        state.frame_temperature().unwrap();
        let job = Job::new(&state, true).unwrap();
        let report = job.run().unwrap();
        let best = job.best(&report).unwrap();
        state.adopt_fit(&best.model, job.term_values(&best)).unwrap();
        Self { job, report, scene: Scene::new(&state).unwrap() }
    }

    fn plots(&self) -> Vec<Plot> {
        let covariance = self.job.covariance(&self.job.best(&self.report).unwrap()).unwrap();
        let mut plots = plots::against_data(&self.scene, &plots::bands(&self.scene, &covariance, 1.0));
        plots.extend(plots::arrhenius(
            &self.job,
            &self.report,
            &plots::refits(&self.job, &self.report).unwrap(),
        ));
        following(plots, &self.scene.state)
    }

    fn residuals(&self) -> Plot {
        residuals::plot(&self.scene.state, &study::evaluation(&self.scene.state).unwrap())
    }
}

fn following(mut plots: Vec<Plot>, state: &State) -> Vec<Plot> {
    for plot in &mut plots {
        if let Ok(Picture::Chart(figure)) = &mut plot.picture {
            figure.follow(&plot.id, state);
        }
    }
    plots
}

fn unfitted(state: &State) -> Vec<Plot> {
    following(plots::against_data(&Scene::new(state).unwrap(), &Bands::default()), state)
}

fn figure(plot: &Plot) -> &Figure {
    match &plot.picture {
        Ok(Picture::Chart(figure)) => figure,
        other => panic!("{} is no chart: {:?}", plot.id, other.as_ref().err()),
    }
}

fn titles(plots: &[Plot]) -> Vec<&str> {
    plots.iter().map(|plot| plot.title.as_str()).collect()
}

/// Each row in use is on some plot, where a click finds it. On each such plot its prediction is a point of a series with this mark.
fn assert_predicted_by(mark: Mark, state: &State, plots: &[Plot]) {
    let predicted = state.study_data().unwrap().evaluate(&state.candidate(state.model().unwrap()).unwrap());
    let used = state.data.rows().filter(|row| !row.is_left_out);
    for (row, predicted) in used.zip(predicted.unwrap().predicted) {
        let mut count = 0;
        for figure in plots.iter().filter(|plot| plot.id != "agreement").map(figure) {
            for series in &figure.series {
                let Some(index) = series.places.iter().position(|&place| place == row.place) else {
                    continue;
                };
                let (x, y) = series.points[index];
                let is_time = series.mark == Mark::Measured { horizontal: true, hollow: false };
                let wanted = if is_time { (predicted, y) } else { (x, predicted) };
                let is_near = |one: f64, other: f64| (one - other).abs() <= 1e-6 * other.abs();
                let is_wanted = |point: &Point| is_near(point.0, wanted.0) && is_near(point.1, wanted.1);
                let is_own = |other: &Series| {
                    (other.mark == mark || (mark, other.mark) == (Mark::Line, Mark::Dashed))
                        && (other.name.contains(&series.name) || series.name == "measured")
                };
                let mut own =
                    figure.series.iter().filter(|other| is_own(other)).flat_map(|other| &other.points);
                assert!(own.any(is_wanted), "row {:?} of {} should be at {wanted:?}", row.place, series.name);
                count += 1;
            }
        }
        assert!(count > 0, "row {:?} is on no plot", row.place);
    }
}

#[test]
fn wafers_with_errors_have_curves_at_their_fitted_widths() {
    let fit = Fit::new(with_data("", vec![sheet("errors")]));
    let mut plots = fit.plots();
    assert_eq!(titles(&plots), ["Steady states against growth rate", "Measured against predicted"]);
    assert_predicted_by(Mark::Crosses, &fit.scene.state, &plots);
    let csv = figure(&plots[0]).csv();
    assert!(
        csv.contains("\"W1, miscut 0.6°, with the error of the growth rate\",0.012,0.8133,6e-4\n"),
        "{csv}"
    );
    plots.push(fit.residuals());
    assert_pictures("errors", plots);

    // With exact rates, the predictions lie on the curves.
    let mut table = sheet("errors");
    for row in 0..table.rows.len() {
        table.set_details(row, Details { rate_error: None, ..table.details(row).clone() }).unwrap();
    }
    let state = with_data("G_error=0.05", vec![table]);
    assert_predicted_by(Mark::Line, &state, &unfitted(&state));
}

#[test]
fn an_outer_bar_adds_the_effect_of_the_width_in_quadrature() {
    let state = with_data("w=5e-8&w_error=0.05", vec![linked("steady:x,0.003:0.7:0.01")]);
    let at = |shift: f64| {
        let model = state.model().unwrap().with_width(5e-8 * shift.exp()).unwrap();
        model.flow(bcf_solver::Growth::Rate(0.003)).unwrap().steady_state()
    };
    let reach = 0.01f64.hypot(0.5 * (at(0.05) - at(-0.05)));
    let plots = unfitted(&state);
    let bar = figure(&plots[0]).series.iter().find(|series| series.name.ends_with("outer bar")).unwrap();
    assert!(reach > 0.011 && (bar.points[1].1 - 0.7 - reach).abs() < 1e-9, "{reach} {:?}", bar.points);
}

#[test]
fn each_condition_has_its_own_curve_only_if_something_differs() {
    let lines = |plots: &[Plot]| {
        figure(&plots[0])
            .series
            .iter()
            .filter(|series| series.mark == Mark::Line && !series.in_legend)
            .count()
    };
    for (case, options, count) in [("pooled", "", 2), ("conditions", "differ=D_rho", 4)] {
        let fit = Fit::new(with_data(options, vec![sheet("conditions")]));
        let mut plots = fit.plots();
        assert_eq!((plots.len(), lines(&plots)), (1, count));
        assert_predicted_by(Mark::Line, &fit.scene.state, &plots);
        plots.extend((case == "pooled").then(|| fit.residuals()));
        assert_pictures(case, plots);
    }
}

#[test]
fn the_gan_data_are_plain_until_something_differs() {
    assert!(!study::applies(&state(MIXED)));
    let mut tables = DataSet::gan().tables().to_vec();
    tables[0].rows[0].value = 0.12;
    tables.push(linked("steady:x,0.003:0.7:0.01"));
    assert!(!study::applies(&with_data("", tables)));

    let state = state(&format!("{MIXED}&differ=D_rho&terms=D_rho:no_H2:0.5"));
    assert_ne!(state.candidate(state.model().unwrap()).unwrap().terms()[0].1, 1.0);
    let plots = unfitted(&state);
    assert!(plots[1].title.ends_with("H2 → no H2"), "{}", plots[1].title);
    assert_predicted_by(Mark::Line, &state, &plots);
}

#[test]
fn labels_change_the_plots_only_if_they_say_more_than_the_widths() {
    let applies = |rows: &str| study::applies(&with_data("", vec![linked(&format!("steady:x,{rows}"))]));
    assert!(!applies("0:0.5:0.01:4e-8!wafer.a!T.1000,0.01:0.7:0.01:5e-8!wafer.b!T.1000"));
    assert!(applies("0:0.5:0.01:4e-8!wafer.a,0.01:0.7:0.01:4e-8!wafer.b"));
    assert!(applies("0:0.5:0.01:4e-8!T.1000,0.01:0.7:0.01:5e-8!T.1100"));
    assert!(applies("0.01:0.6:0.01:3e-8,0.01:0.7:0.01:4e-8,0.01:0.8:0.01:5e-8,0.01:0.9:0.01:6e-8"));
}

#[test]
fn an_activated_parameter_has_an_arrhenius_plot() {
    let fit = Fit::new(with_data("activated=D_rho", vec![sheet("temperatures")]));
    let plots = fit.plots();
    assert_eq!(titles(&plots), ["Steady states against growth rate", "Arrhenius plot of Dρ_{eq}"]);
    assert_predicted_by(Mark::Line, &fit.scene.state, &plots[..1]);

    // The line is the model's own value, and each point is a fit of that alone to the rows of one temperature.
    let (series, best) = (&figure(&plots[1]).series, fit.job.best(&fit.report).unwrap());
    let repulsion = |candidate: &bcf_solver::fit::study::Candidate, x: f64| {
        let environment = bcf_solver::fit::study::Environment { condition: 0, temperature: Some(1000.0 / x) };
        let model = candidate.model_in(environment);
        model.value(*model.theory().parameters().iter().find(|each| each.key() == "D_rho_ell3").unwrap())
    };
    for &(x, y) in &series.iter().find(|series| series.mark == Mark::Line).unwrap().points {
        assert!((y / repulsion(&best, x) - 1.0).abs() < 1e-9);
    }
    let (points, mut hottest) = (series.last().unwrap(), sheet("temperatures"));
    hottest.left_out = (0..16).collect();
    let mut alone = fit.scene.state.clone();
    (alone.data, alone.variation) = (DataSet::new(vec![hottest]).unwrap(), Default::default());
    for &parameter in best.model.theory().parameters().iter().filter(|each| each.key() != "D_rho_ell3") {
        let value = best.model.value(parameter);
        alone.constraints.push(bcf_scenario::Constraint { parameter, low: value, high: value });
    }
    let report = Job::new(&alone, true).unwrap().run().unwrap();
    let estimate = report.estimate("D_rho_ell3").unwrap();
    assert!((points.points[2].1 / estimate.value - 1.0).abs() < 1e-3);
    assert!((points.errors[2] / estimate.stderr.unwrap() - 1.0).abs() < 0.03);
    assert_pictures("temperatures", plots);
}

#[test]
fn the_arrhenius_band_is_the_error_of_the_value_at_any_reference_temperature() {
    let fit = |kelvin: f64| {
        Fit::new(with_data(&format!("activated=D_rho&T={kelvin}"), vec![sheet("temperatures")]))
    };
    let plots = fit(1060.0).plots();
    let band = &figure(&plots[1]).series.iter().find(|series| series.mark == Mark::Band).unwrap().points;
    let (upper, lower) = (band[8], band[band.len() - 9]);
    let other = fit(1000.0 / upper.0).report;
    let estimate = other.estimate("D_rho_ell3").unwrap();
    assert!((0.5 * (upper.1 / lower.1).ln() * estimate.value / estimate.stderr.unwrap() - 1.0).abs() < 0.01);
}

#[test]
fn films_are_drawn_along_whatever_was_varied() {
    let fit = Fit::new(with_data("G_unit=um/h", vec![sheet("after-growth")]));
    let plots = fit.plots();
    assert_eq!(
        titles(&plots),
        [
            "Films against growth rate, 20.0 nm thick",
            "Films against thickness, G = 0.012 µm/h",
            "Films against anneal time, G = 0.012 µm/h, 20.0 nm thick"
        ]
    );
    assert_predicted_by(Mark::Line, &fit.scene.state, &plots);
    assert_pictures("films", plots);

    let state = with_data("", vec![sheet("as-kept/cool-down")]);
    assert_eq!(titles(&unfitted(&state)), ["Films against growth rate, annealed for 20 s"]);
    assert_predicted_by(Mark::Line, &state, &unfitted(&state));
}

#[test]
fn wider_shares_and_fractions_have_plots_of_their_own() {
    let rows = "-0.001:0.3:0.01,0.003:0.7:0.01,-0.001:0.7:0.01!wider.1,0.003:0.7:0.01!wider.1";
    let state = with_data("", vec![linked(&format!("steady:x,{rows}"))]);
    let plots = unfitted(&state);
    assert_predicted_by(Mark::Line, &state, &plots);
    let names: Vec<_> = plots.iter().map(|plot| &figure(plot).y.name).collect();
    assert_eq!(names, ["α fraction, f", "wider share, max(f, 1 − f)"]);
}

#[test]
fn a_dozen_wafers_with_their_own_widths_need_few_plots() {
    for (case, scatter, drift) in
        [("dozen", 0.05, 0.0), ("dozen-near", 0.05, 0.04), ("dozen-scattered", 0.45, 0.7)]
    {
        let fit = Fit::new(with_data("", vec![dozen(scatter, drift)]));
        let mut plots = fit.plots();
        assert!(plots.len() <= 3, "{:?}", titles(&plots));
        assert_predicted_by(Mark::Crosses, &fit.scene.state, &plots);
        plots.truncate(1);
        assert_pictures(case, plots);
    }
}

#[test]
fn films_that_have_nothing_in_common_get_a_prediction_each_and_no_curve() {
    let row = |index: u32| {
        let own = f64::from(index);
        let (rate, width, grown) =
            (0.002 * (1.0 + own), 3e-8 * (1.0 + (1.7 * own).sin().abs()), 40.0 * 1.5f64.powf(own));
        format!("{rate}:0.6:0.01:{width}!grown.{grown}!condition.{}", ["N2", "H2"][index as usize % 2])
    };
    let table = linked(&format!("steady:synthetic,{}", (0..10).map(row).collect::<Vec<_>>().join(",")));
    let state = with_data("", vec![simulated("", table)]);
    let mut plots = unfitted(&state);
    let ids: Vec<_> = plots.iter().map(|plot| plot.id.as_str()).collect();
    assert_eq!(ids, ["by-rate-1", "by-grown-1", "by-width-1", "agreement"]);
    assert_predicted_by(Mark::Crosses, &state, &plots);
    plots.truncate(1);
    assert_pictures("unrelated", plots);
}

#[test]
fn a_series_of_temperatures_is_drawn_over_temperature() {
    let rows: Vec<_> = (0..8).map(|index| format!("0.003:0.6:0.01!T.{}", 1020 + 15 * index)).collect();
    let options = "activated=D_rho&terms=D_rho:2.4";
    let state =
        with_data(options, vec![simulated(options, linked(&format!("steady:synthetic,{}", rows.join(","))))]);
    assert_predicted_by(Mark::Line, &state, &unfitted(&state));
    assert_pictures("series", unfitted(&state));
}

#[test]
fn a_row_that_is_left_out_keeps_its_plot_and_can_be_taken_back() {
    let mut table = dozen(0.05, 0.0);
    let before = unfitted(&with_data("", vec![table.clone()]));
    table.toggle(0);
    let state = with_data("", vec![table]);
    let after = unfitted(&state);
    assert_eq!(titles(&before), titles(&after));
    let hollow = |series: &&Series| matches!(series.mark, Mark::Measured { hollow: true, .. });
    assert!(figure(&after[0]).series.iter().filter(hollow).flat_map(|series| &series.places).eq(&[(0, 0)]));
    assert_predicted_by(Mark::Crosses, &state, &after);
}

#[test]
fn traces_are_of_one_wafer_and_one_condition_at_the_fitted_width_and_rate() {
    let options = "differ=D_rho&terms=D_rho:H2:2.5";
    let apart = with_data(options, vec![traces()]);
    assert_eq!(unfitted(&apart).len(), 3);
    assert!(study::can_join(&Scene::new(&apart).unwrap()));
    assert_predicted_by(Mark::Line, &apart, &unfitted(&apart));
    let together = with_data(&format!("{options}&together=1"), vec![traces()]);
    assert_predicted_by(Mark::Line, &together, &unfitted(&together));
    assert_pictures("together", unfitted(&together));
}

#[test]
fn a_log_is_one_curve_with_its_changes_marked() {
    let fit = Fit::new(with_data("", vec![sheet("log")]));
    assert_predicted_by(Mark::Line, &fit.scene.state, &fit.plots());
    assert_pictures("log", fit.plots());

    let uncertain = with_data("w_error=0.05&G_error=0.05", vec![sheet("log")]);
    assert_predicted_by(Mark::Line, &uncertain, &unfitted(&uncertain));
}

#[test]
fn a_long_log_is_thinned_until_it_is_zoomed() {
    let table = long_log(100_000, 100);
    let size = |figure: &Figure| figure.series.iter().map(|series| series.points.len()).sum::<usize>();
    let plots = unfitted(&with_data("", vec![table.clone()]));
    assert!(size(figure(&plots[0])) < 5000 && figure(&plots[0]).zones.len() <= 6);
    assert!(figure(&plots[0]).summary.ends_with("changes 999 times."));

    let zoomed = unfitted(&with_data("axes=log-1:x::50000:50500", vec![table]));
    let measured = figure(&zoomed[0]).series.iter().find(|series| series.name == "measured").unwrap();
    assert_eq!(
        (
            measured.points.len(),
            figure(&zoomed[0]).zones.iter().filter(|zone| !zone.label.is_empty()).count()
        ),
        (501, 5)
    );
    assert_pictures("pulses", unfitted(&with_data("", vec![long_log(9000, 300)])));
}

#[test]
fn rows_that_have_no_plot_are_counted() {
    let rows: Vec<_> = (1..=15).map(|rate| format!("0:{rate}e-3:100:0.5:0.01!wafer.W{rate}")).collect();
    let plots = unfitted(&with_data("", vec![linked(&format!("traces:x,{}", rows.join(",")))]));
    assert!(plots[12].picture.as_ref().unwrap_err().0.contains("3 more rows are on none of them"));
}

#[test]
fn posterior_bands_lie_around_the_curve_of_their_condition() {
    let fit = Fit::new(with_data("differ=D_rho", vec![sheet("conditions")]));
    let job = Job::new(&fit.scene.state, true).unwrap();
    let posterior = job.conclude(&[0, 1, 2].map(|index| job.sample(index).unwrap())).unwrap();
    let bands = plots::posterior_bands(&fit.scene, &job.candidates(&posterior.samples).unwrap());
    let plots = plots::against_data(&fit.scene, &bands);
    let drawn =
        |mark| figure(&plots[0]).series.iter().filter(move |series| series.mark == mark && !series.in_legend);
    assert_eq!(drawn(Mark::Band).count(), 8);
    for band in drawn(Mark::Band) {
        // Both end at the right edge of the plot.
        let line = drawn(Mark::Line).find(|line| line.ink == band.ink).unwrap().points.last().unwrap();
        let (upper, lower) = (band.points[band.points.len() / 2 - 1], band.points[band.points.len() / 2]);
        assert!(lower.1 < line.1 && line.1 < upper.1 && upper.1 - lower.1 < 0.03, "{}", band.name);
    }
}

#[test]
fn explore_shows_only_the_rows_that_its_curve_should_pass_through() {
    let rows = "0.001:0.6:0.01!condition.a,0.002:0.6:0.01!condition.b,0.003:0.7:0.01!condition.a!wider.1,\
                0.004:0.7:0.01!condition.a!anneal.20";
    for (options, rates) in [("", vec![0.001, 0.002]), ("differ=D_rho", vec![0.001])] {
        let state = with_data(options, vec![linked(&format!("steady:x,{rows}"))]);
        let plots = bcf_figures::plots::of_pair(&["steady"], &Scene::new(&state));
        let measured = figure(&plots[0]).series.iter().find(|series| series.name == "measured").unwrap();
        assert_eq!(measured.points.iter().map(|point| point.0).collect::<Vec<_>>(), rates);
        assert!(figure(&plots[0]).summary.ends_with("The Fit view shows them."));
    }
}

#[test]
fn the_plot_of_times_says_where_the_transitions_of_other_conditions_are() {
    let state = with_data("differ=D_rho", vec![traces()]);
    let plots = bcf_figures::plots::named(&["times"], &state, &Scene::new(&state), &Default::default());
    assert_eq!(figure(&plots[0]).series.iter().map(|series| series.places.len()).sum::<usize>(), 12);
    assert!(plots[1].picture.as_ref().unwrap_err().0.contains("in the Fit view"));
}

#[test]
fn the_preview_of_a_table_has_its_changes_and_its_error_bars() {
    let mut log = sheet("log");
    log.rows[9] = Kind::Log.row(&[540.0, 0.0, Kind::UNMEASURED[0], Kind::UNMEASURED[1]]).unwrap();
    let plot = |id, table: &Table| Plot::chart(id, "", Ok(overview::rows(table, &Default::default())));
    let plots = vec![plot("log", &log), plot("wafers", &dozen(0.05, 0.0))];
    assert!(!figure(&plots[0]).csv().contains("inf"));
    assert_pictures("preview", plots);
}

#[test]
fn odd_rows_labels_and_axes_put_no_bad_number_and_no_markup_into_a_picture() {
    let sets = [
        "steady:x,0:0.5:0.01!sigma_G.0.001",
        "steady:x,0:0.5:0.01!grown.0,0:0.5:0.01!grown.10,1e-9:0.5:0.01!anneal.1e15",
        "steady:x,0.01:0.8:0.01:5e-8!sigma_w.4e-8!sigma_G.1,0.01:0.8:0.01:4e-8!sigma_w.1e-9",
        "steady:x,0.01:0.8:0.01!condition.a~5F~7Bb~7D,-0.01:0.2:0.01!condition.~3Dc,x0.02:0.8:0.01!condition.d",
        "steady:x,0.01:0.8:0.01!T.1000,0.01:0.7:0.01!T.1100,0.01:0.6:0.01!T.1200",
        "log:x,5:0.01:0.8:0.01",
        "log:x,5:0.01:0.8:0.01,5:0:0.8:0.01,x5:0.02:0.8:0.01",
        "traces:x,0:0.01:0:0.5:0.01!wider.1",
    ];
    for data in sets {
        for choice in ["::", "log::", "symlog::", ":-1e5:1e5", ":1e9:"] {
            let ids = ["by-rate-1", "by-width-1", "by-grown-1", "by-temperature-1", "log-1", "transition-1"];
            let axes = ids.map(|id| format!("{id}:x:{choice}")).join(",");
            let plots = unfitted(&state(&format!("{MIXED}&overlay=SD3&axes={axes}&data={data}")));
            assert!(!plots.is_empty(), "{data}");
            for plot in &plots {
                let picture =
                    plot.picture.as_ref().unwrap_or_else(|error| panic!("{data} {choice}: {error}"));
                let text = picture.svg(picture.print_size(), ["", ""], ruler, 0.0)
                    + &picture.csv()
                    + &picture.description();
                assert!(
                    !["NaN", "inf", "undefined", "2147483"].iter().any(|bad| text.contains(bad)),
                    "{data} {choice}"
                );
                assert!(figure(plot).series.iter().all(|series| !series.name.contains('{')), "{data}");
            }
        }
    }
}
