//! The posterior of the fit on show, and the table that edits its prior.

use bcf_analysis::posterior::Posterior;
use bcf_analysis::{Job, plots};
use bcf_scenario::keys::plain;
use bcf_scenario::number::{fixed, quantity};
use bcf_scenario::units::Units;
use bcf_scenario::{Constraint, Key, Result, State};
use web_sys::HtmlElement;

use super::constraints::{heading, row_of};
use super::kept_fits::Entry;
use super::work::Run;
use crate::dom::{self, Node};
use crate::edit::Edit;
use crate::entries;
use crate::notices::error_text;
use crate::view::{Effect, typed};

pub fn edit_prior(input: &HtmlElement, state: &State) -> Vec<Effect> {
    let (Some((spec, inputs)), units) = (row_of(input), state.units()) else { return Vec::new() };
    let read = |input| entries::number(input, spec.unit, &units);
    let result = Edit::new(state, "prior", |state| {
        let (low, high) =
            (read(&inputs[0])?.unwrap_or(f64::NEG_INFINITY), read(&inputs[1])?.unwrap_or(f64::INFINITY));
        let range = Constraint::new(spec.name, low, high)?.as_range()?;
        state.prior.retain(|other| other.parameter != range.parameter);
        state.prior.extend((low.is_finite() || high.is_finite()).then_some(range));
        Job::new(state, false)?.prior().map(drop)
    });
    typed(input, &dom::id("prior-error"), result)
}

#[derive(Default)]
pub struct Panel {
    /// The runs that are in so far, while more are on their way.
    pub provisional: Option<Posterior>,
    /// What `prior` was worked out from.
    shown_prior: String,
    prior: Vec<Constraint>,
    /// Tells the posterior on show from any other, so that its plots are made once. The corner plot waits
    /// until its fold is open.
    shown: Option<(u64, usize, usize, bool, Units)>,
}

impl Panel {
    fn render_prior(&mut self, key: &str, state: &State) {
        let signature = format!("{key} {}", state.text("prior"));
        if self.shown_prior != signature {
            let prior: Result<_> = Job::new(state, false).and_then(|job| job.prior());
            dom::id("prior-problem").text(&error_text(&prior));
            // A prior that is refused has to stay within reach, to be corrected.
            (self.shown_prior, self.prior) = (signature, prior.unwrap_or_else(|_| state.prior.clone()));
        }
        let units = state.units();
        for (row, range) in dom::id("prior")
            .children_like(self.prior.len(), &|| dom::template("t-prior"))
            .iter()
            .zip(&self.prior)
        {
            let (spec, given) = (
                Key::of(range.parameter).spec(),
                state.prior.iter().rfind(|given| given.parameter == range.parameter),
            );
            row.set("data-key", spec.name);
            row.find("th").rich(&heading(spec, &units));
            row.find("td:last-child").text(if range.parameter.is_logarithmic() {
                "its logarithm"
            } else {
                "its value"
            });
            let ends = [
                (range.low, given.map(|given| given.low), "from"),
                (range.high, given.map(|given| given.high), "to"),
            ];
            for (input, (end, given, role)) in row.all("input").iter().zip(ends) {
                entries::offer_number(
                    input,
                    given.filter(|given| given.is_finite()).map(|_| end),
                    spec.unit,
                    &units,
                );
                input.set("placeholder", &units.entry(end, spec.unit));
                input.set("aria-label", &format!("Prior of {}, {role}", plain(spec.symbol)));
            }
        }
    }

    /// `entry` is the fit on show, which can be sampled only while it `is_current`. `sampling` is the run that
    /// samples any fit. An automatic posterior serves the answer and the other views, and has no tables here.
    pub fn render(
        &mut self,
        entry: &Entry,
        is_current: bool,
        sampling: Option<&Run>,
        state: &State,
    ) -> Vec<Effect> {
        let Entry { key, kept, .. } = entry;
        dom::id("sample").flag("disabled", !is_current);
        dom::id("prior-box").show(is_current);
        if is_current {
            self.render_prior(key, state);
        }
        let sampling = sampling.filter(|run| run.key == *key);
        let provisional =
            self.provisional.as_ref().filter(|_| sampling.is_some_and(|run| !run.kind.is_quiet()));
        let posterior = provisional.or(kept.report.posterior.as_deref().filter(|found| !found.automatic));
        let background = sampling.filter(|run| run.kind.is_quiet());
        dom::id("fit-sampling").show(background.is_some());
        background.inspect(|run| {
            dom::id("fit-sampling").find("progress").set("value", &run.progress().to_string())
        });
        dom::id("posterior-result").show(posterior.is_some());
        dom::id("posterior-intro").show(posterior.is_none());
        dom::id("sample").text(if kept.is_sampled_on_request() {
            "Sample again"
        } else {
            "Sample the posterior"
        });
        let Some(posterior) = posterior else { return Vec::new() };

        let is_final = provisional.is_none();
        let notes = [
            (
                is_current && posterior.prior() != self.prior,
                "The prior has changed since this was sampled. Sample again.",
            ),
            (
                kept.report.error_scale != 1.0 && !posterior.free_scale,
                "The posterior takes the σ at their word: it is not scaled.",
            ),
        ];
        let is_unchecked = kept.job.has_borrowed_validity() && !posterior.is_valid_only();
        let notes = notes.iter().filter(|note| note.0).map(|note| note.1.to_owned());
        dom::fill_list(
            &dom::id("posterior-warnings"),
            &notes.chain(posterior.warnings.iter().filter(|_| is_final).cloned()).collect::<Vec<_>>(),
        );
        let stage = match (is_final, posterior.converged) {
            (false, _) => "So far:",
            (true, true) => "Converged:",
            (true, false) => "Not converged:",
        };
        let scale = if posterior.free_scale {
            " To allow for the misfit, the σ have a free common scale, from 1 to 100."
        } else {
            ""
        };
        dom::id("posterior-summary").text(&format!("{stage} {}{scale}", posterior.summary()));
        dom::id("posterior-premises").rich(&format!(
            "Held: {}. Assumed: {}.{}",
            kept.job.held_text(),
            kept.job.assumed_text(),
            if is_unchecked { " The validity checks rest on values borrowed from GaN, so the posterior does not impose them." } else { "" }
        ));
        let (is_open, units) = (dom::id("corner-box").has_attribute("open"), state.units());
        let signature =
            Some((posterior.log_evidence.to_bits(), posterior.runs, posterior.next.len(), is_open, units));
        if std::mem::replace(&mut self.shown, signature) == signature {
            return Vec::new();
        }
        dom::fill_table(
            &dom::id("marginals"),
            &posterior.rows(&units).into_iter().map(Vec::from).collect::<Vec<_>>(),
        );
        dom::id("posterior")
            .all("[data-final]")
            .iter()
            .for_each(|part| part.show(!posterior.modes.is_empty()));
        render_modes(posterior);
        let best = posterior.best_next();
        dom::id("gain-best").text(&best.first().map_or(
            "No measurement in this range of G is offered.".into(),
            |best| {
                let [what, predicted, bits] = best.text(&units);
                format!("{what}. The posterior predicts {predicted}, so it would teach {bits}.")
            },
        ));
        dom::fill_table(
            &dom::id("gains"),
            &best.iter().map(|each| each.text(&units).into()).collect::<Vec<_>>(),
        );
        dom::id("corner-plot")
            .style()
            .set_property("--panels", &posterior.parameters.0.len().to_string())
            .ok();
        vec![
            Effect::Plots(
                "corner-plot".into(),
                is_open.then(|| plots::corner(posterior)).into_iter().collect(),
            ),
            Effect::Plots("gain-plots".into(), plots::information(posterior)),
        ]
    }
}

/// The largest, with a column for each.
fn render_modes(posterior: &Posterior) {
    const MOST: usize = 6;
    let modes = &posterior.modes[..posterior.modes.len().min(MOST)];
    let shares: Vec<_> =
        modes.iter().map(|mode| format!("{} at χ² = {}", mode.share_text(), fixed(mode.chi2, 2))).collect();
    let rest = posterior.modes.len() - modes.len();
    dom::id("mode-shares").text(&match shares.len() {
        1 => format!("There is one, at χ² = {}.", fixed(modes[0].chi2, 2)),
        _ => format!(
            "{}{}.",
            shares.join("; "),
            if rest > 0 { format!("; and {rest} smaller") } else { String::new() }
        ),
    });
    dom::id("mode-box").show(modes.len() > 1);
    dom::fill_head(
        &dom::id("modes-head"),
        &["Share".to_owned()]
            .into_iter()
            .chain(modes.iter().map(|mode| mode.share_text()))
            .collect::<Vec<_>>(),
    );
    let row = |(name, _): &(String, _)| {
        let spec = Key::named(name)?.spec();
        let values = modes.iter().map(|mode| {
            mode.parameters.get(name).map(|&value| quantity(value, spec.unit, 3)).unwrap_or_default()
        });
        Some([spec.symbol.to_owned()].into_iter().chain(values).collect())
    };
    dom::fill_table(&dom::id("modes"), &posterior.parameters.0.iter().filter_map(row).collect::<Vec<_>>());
}
