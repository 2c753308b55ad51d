//! Fit: the model against the data, the search, and what it found.

mod constraints;
mod editor;
mod import;
mod next;
mod results;
mod run;

use bcf_figures::fitted;
use bcf_figures::picture::Plot;
use bcf_figures::plots::data;
use bcf_figures::scene::{Scene, rate_text};
use bcf_scenario::checks;
use bcf_scenario::number::{fixed, pretty, quantity};
use bcf_scenario::traces::Transition;
use bcf_scenario::{Result, State};
use bcf_solver::fit::{Measurement, Observable};
pub use import::open_files;
use web_sys::HtmlElement;

use crate::app::{App, sentence};
use crate::cells;
use crate::dom::{self, Node};
use crate::pool::Pool;

/// Rows of a long table that are shown at a time.
const PAGE: usize = 25;

#[derive(Default)]
pub struct FitView {
    pub pool: Pool,
    run: Option<run::Run>,
    outcome: Option<results::Outcome>,
    comparison: Option<results::Comparison>,
    imports: Vec<import::Import>,
    editor: editor::Editor,
    residual_page: usize,
}

/// Shows which rows of `total` are on page `page`, moves that within range, and returns those rows.
fn paginate(pager: &HtmlElement, page: &mut usize, total: usize) -> std::ops::Range<usize> {
    *page = (*page).min(total.saturating_sub(1) / PAGE);
    let rows = *page * PAGE..total.min((*page + 1) * PAGE);
    pager.show(total > PAGE);
    pager.find("span").text(&format!("Rows {} to {} of {total}", rows.start + 1, rows.end));
    rows
}

fn turn(page: &mut usize, direction: &str) {
    *page = match direction {
        "first" => 0,
        "previous" => page.saturating_sub(1),
        "next" => page.saturating_add(1),
        _ => usize::MAX,
    };
}

fn residual_row(row: &Measurement, predicted: f64) -> Vec<String> {
    let label = Transition::of(row).map(|transition| transition.label()).unwrap_or_default();
    let (what, is_time) = match row.observable {
        Observable::Time { level, .. } => {
            (format!("t_{{{}}} (s), {label}", bcf_scenario::number::rounded(100.0 * level, 4)), true)
        }
        Observable::Trace { time, .. } => (format!("f at {}, {label}", quantity(time, "s", 4)), false),
        Observable::Steady { growth } => {
            let width =
                row.width.map(|width| format!(", w = {}", quantity(width, "m", 3))).unwrap_or_default();
            (format!("f at G = {} ML/s{width}", rate_text(growth)), false)
        }
        _ => Default::default(),
    };
    // To the second digit of σ.
    let decimals = (1.0 - row.sigma.log10().floor()).clamp(0.0, 12.0) as usize;
    let show = |value| {
        if is_time && !(1e-3..1e6).contains(&row.value) { pretty(value, 3) } else { fixed(value, decimals) }
    };
    cells![
        what,
        format!("{} ± {}", show(row.value), show(row.sigma)),
        show(predicted),
        fixed(row.residual(predicted), 2)
    ]
    .into()
}

impl App {
    pub fn render_fit(&mut self, scene: &Result<Scene>) {
        // A failure shows when a fit is asked for.
        self.fit.pool.warm().ok();
        let mut plots = match scene {
            Ok(scene) => data::against_data(scene),
            Err(error) => vec![Plot::chart("steady-1", "Steady states", Err(error.clone()))],
        };
        if let Some(bands) = self.fit.outcome.as_ref().and_then(|outcome| outcome.bands(&self.state)) {
            fitted::add_bands(&mut plots, bands);
        }
        self.cards.show("fit-plots", plots);
        let checks = self.state.model().and_then(|model| checks::over_data(&model, self.state.data.data()));
        super::explore::caution(
            checks::worst(&checks.unwrap_or_default(), self.state.theory()),
            self.state.theory(),
        );
        self.render_residuals();
        constraints::render(&self.state);
        self.fit.editor.render(&self.state.data);
        self.render_results();
        next::render(self, scene);
    }

    fn render_residuals(&mut self) {
        let data = self.state.data.data();
        let predicted = self.state.model().and_then(|model| Ok(data.predict(&model)?));
        let chi2 = |predicted: &Vec<f64>| {
            data.rows().iter().zip(predicted).map(|(row, &value)| row.residual(value).powi(2)).sum()
        };
        dom::id("chi2").text(&match &predicted {
            _ if data.rows().is_empty() => "There are no data.".into(),
            Ok(predicted) => format!("χ² = {}", fixed(chi2(predicted), 2)),
            Err(error) => sentence(&error.0),
        });
        let predicted = predicted.unwrap_or_default();
        let rows = paginate(&dom::id("residual-pages"), &mut self.fit.residual_page, predicted.len());
        dom::fill_table(
            &dom::id("residuals"),
            &rows.map(|index| residual_row(&data.rows()[index], predicted[index])).collect::<Vec<_>>(),
        );
    }

    pub fn fit_action(&mut self, action: &str, value: &str, button: &HtmlElement) {
        match action {
            "fit" | "refine" | "compare" => self.start_fit(action),
            "cancel" => self.stop_fit("Cancelled."),
            "residual-page" => turn(&mut self.fit.residual_page, value),
            "report" => self.save_report(value),
            "adopt" => self.command(|state: &mut State| {
                state.adopt(&bcf_scenario::Overlay::parse(value)?.model(state)?)
            }),
            "overlay" => self.command(|state| super::panel::overlay(state, value.into())),
            "import" => self.finish_import(value),
            _ => self.edit_data(action, value, button),
        }
        self.refresh();
    }

    pub fn fit_input(&mut self, name: &str, input: &HtmlElement) {
        match name {
            "constraint" => constraints::input(self, input),
            "cell" => self.edit_cell(input),
            "sigma" => self.give_sigma(input),
            _ => {}
        }
    }
}
