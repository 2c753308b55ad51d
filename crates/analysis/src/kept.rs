//! A finished fit that is kept. In the browser's storage, in a project and in a file of its own, it is its
//! JSON report.

use bcf_scenario::number::fixed;
use bcf_scenario::options::theory_name;
use bcf_scenario::{Choice, Constraint, Key, Result, State, Value, refuse};
use bcf_solver::Model;
use bcf_solver::fit::study::Candidate;

use crate::estimate::{By, End, Estimate, Interval};
use crate::job::{ASSUMED, ERRORS, HELD, Job, SAME_CHI2, SAMPLE, calm_for, theory};
use crate::report::{Report, error_scale};
use crate::wording::listed;

/// The longest name, in characters.
const LONGEST_NAME: usize = 80;

/// How far the χ² of a saved report may be from that of its parameters, relative to 1 + χ².
const CHI2_TOLERANCE: f64 = 1e-4;

/// A report with the job that it came from.
pub struct Kept {
    /// Its settings and data.
    pub job: Job,
    /// Without its request.
    pub report: Report,
    best: Candidate,
}

/// The ends of an interval in a report that does not name them. A side with no limit ran to a bound or a cap.
fn inferred_ends(estimate: &Estimate, bound: Option<&Constraint>) -> Option<[End; 2]> {
    let reached = [estimate.profile.first()?.0, estimate.profile.last()?.0];
    let bounds = bound.map_or([f64::NAN; 2], |bound| [bound.low, bound.high]);
    Some([0, 1].map(|side| match [estimate.lower, estimate.upper][side] {
        Some(value) => End { value, by: By::Data },
        None if is_close(bounds[side], reached[side]) => End { value: bounds[side], by: By::User },
        None => End { value: reached[side], by: By::Cap },
    }))
}

pub(crate) fn is_close(one: f64, other: f64) -> bool {
    one == other || (one - other).abs() <= 1e-9 * one.abs().min(other.abs())
}

/// The bounds that concern the model to fit, in the order of its parameters.
fn bounds(state: &State) -> Vec<Option<&Constraint>> {
    let of = |&parameter| state.constraints.iter().rfind(|bound| bound.parameter == parameter);
    theory(state).parameters().iter().map(of).collect()
}

impl Kept {
    /// A fit that has just been made.
    pub fn new(job: Job, report: Report) -> Result<Self> {
        Ok(Self { best: job.best(&report)?, job: job.scaled_like(report.error_scale)?, report })
    }

    /// From a saved report of any release. One whose numbers do not belong to its data is refused.
    pub fn open(mut report: Report) -> Result<Self> {
        if report.request == Value::Null {
            refuse!("it has no request, so its data and settings are unknown");
        }
        let job =
            Job::from_request(&std::mem::take(&mut report.request)).map_err(|error| error.at("request"))?;
        let keys: Vec<_> = theory(&job.state).parameters().iter().map(|parameter| parameter.key()).collect();
        let variables = job.keys();
        let variables: Vec<_> = variables.iter().map(String::as_str).collect();
        if report.model != theory_name(theory(&job.state))
            || !report.parameters.arrange(&keys)
            || !report.minima.iter_mut().all(|minimum| minimum.parameters.arrange(&variables))
            || !report.arrange_terms(&job)
            || !report.minima.first().is_some_and(|best| best.admitted)
        {
            refuse!("its parameters are not those of the model that it names");
        }
        let minimum = job.study.minimum_at(&job.best(&report)?)?;
        if (minimum.chi2 - report.chi2).abs() > CHI2_TOLERANCE * (1.0 + report.chi2.abs()) {
            refuse!(
                "it says χ² = {}, but its parameters and data give {}",
                fixed(report.chi2, 3),
                fixed(minimum.chi2, 3)
            );
        }
        report.posterior.as_mut().map(|posterior| posterior.arrange(&job)).transpose()?;
        if report.held == Value::Null {
            Self::migrate(&job, &mut report)?;
        }
        let mut kept = Self::new(job, report)?;
        kept.rename(&kept.report.name.clone().unwrap_or_default());
        Ok(kept)
    }

    /// Fills in what a report without `held` also lacks.
    fn migrate(job: &Job, report: &mut Report) -> Result<()> {
        let minima = job.restored(&report.minima_values())?;
        let Report { held, assumed, exact_chi2, minima, .. } = Report::new(job, &minima, &[])?;
        (report.held, report.assumed, report.exact_chi2, report.minima) = (held, assumed, exact_chi2, minima);
        for ((_, estimate), bound) in report.parameters.0.iter_mut().zip(bounds(&job.state)) {
            let Estimate { lower, upper, profile, .. } = estimate.clone();
            estimate.complete(Interval { lower, upper, ends: inferred_ends(estimate, bound), profile });
        }
        report.warnings = report.all_notes(job);
        Ok(())
    }

    /// The report as it is saved.
    pub fn saved(&self) -> Report {
        Report { request: self.job.request(), ..self.report.clone() }
    }

    /// The same for the browser's storage, with the data as the text of a link, which is far smaller.
    pub fn stored(&self) -> Report {
        Report { request: self.job.request_with(true), ..self.report.clone() }
    }

    /// Whether `other` has the same settings and found the same χ².
    pub fn repeats(&self, other: &Self) -> bool {
        let mut state = other.job.state.clone();
        (self.report.chi2 - other.report.chi2).abs() < SAME_CHI2
            && self.put_into(&mut state).is_ok()
            && self.differences(&state).is_none()
    }

    /// Whether the user has asked for its posterior.
    pub fn is_sampled_on_request(&self) -> bool {
        self.report.posterior.as_ref().is_some_and(|posterior| !posterior.automatic)
    }

    /// An empty name takes it away.
    pub fn rename(&mut self, name: &str) {
        let name: String = name.trim().chars().filter(|c| !c.is_control()).take(LONGEST_NAME).collect();
        self.report.name = Some(name).filter(|name| !name.is_empty());
    }

    /// What was fitted, such as "simplified, form 3".
    pub fn subject(&self) -> String {
        format!("{}, form {}", self.report.model, self.job.state.choice(Choice::Form))
    }

    /// The best fit.
    pub fn best(&self) -> &Model {
        &self.best.model
    }

    /// Gives `state` its parameters, with the values of its terms.
    pub fn put_into(&self, state: &mut State) -> Result<()> {
        state.adopt_fit(&self.best.model, self.job.term_values(&self.best))
    }

    pub(crate) fn candidate(&self) -> &Candidate {
        &self.best
    }

    /// Whether `state` has the same terms and errors. The temperature counts if an activated parameter is given at it.
    fn has_study_of(&self, state: &State) -> bool {
        state.terms(self.best.model.theory()) == self.job.terms && state.errors() == self.job.state.errors()
    }

    fn has_term_values_of(&self, state: &State) -> bool {
        let is_same =
            |other: Candidate| other.terms().iter().zip(self.best.terms()).all(|(a, b)| is_close(a.1, b.1));
        state.candidate(self.best.model).is_ok_and(is_same)
    }

    /// The state to sample its posterior with: `now`, with its own data and settings put back. If its
    /// errors are scaled up, the σ get a free scale. Validity checks that rest on borrowed values are not imposed, since they
    /// would cut off parameters that may well be the true ones.
    pub fn state_to_sample(&self, now: &State) -> Result<State> {
        let mut state = now.clone();
        if self.differences(now).is_some() {
            self.restore(&mut state)?;
        }
        if let Some(broken) = self.report.broken {
            state = broken.lifted_from(&state)?;
        }
        if self.job.has_borrowed_validity() {
            state.set(Choice::ValidOnly.spec().0, &false.into())?;
        }
        state.set(Choice::ScaleErrors.spec().0, &(self.report.error_scale > 1.0).into())?;
        Ok(state)
    }

    pub(crate) fn has_parameters_of(&self, state: &State) -> bool {
        let theory = self.best().theory();
        let is_same = |model: Model| {
            theory.parameters().iter().all(|&each| is_close(model.value(each), self.best().value(each)))
        };
        state.theory() == theory && state.model().is_ok_and(is_same)
    }

    /// Whether the data and the surface of `state` are these, so that both have one χ² and the same checks.
    pub fn is_on_show(&self, state: &State) -> bool {
        let own = &self.job.state;
        self.has_parameters_of(state)
            && HELD.iter().chain(&ASSUMED).all(|&key| own.given(key) == state.given(key))
            && own.data == state.data
            && self.has_study_of(state)
            && self.has_term_values_of(state)
    }

    /// Whether the settings of `state` would scale its errors as they are scaled. A report without findings is from a
    /// release whose default was to scale none, so the default stands for that.
    fn is_scaled_as_in(&self, state: &State) -> bool {
        let Report { reduced_chi2, p_value, error_scale: own, .. } = self.report;
        let is_old_default =
            self.report.findings.is_none() && own == 1.0 && state.choice(Choice::ScaleErrors) == "auto";
        is_old_default || is_close(error_scale(state, reduced_chi2, p_value), own)
    }

    /// `validOnly` and `calmFor` as the user set them, whether or not the fit could meet them.
    fn asked_constraints(&self) -> (bool, Option<f64>) {
        let (own, broken) = (&self.job.state, self.report.broken.unwrap_or_default());
        (own.is_on(Choice::ValidOnly) || broken.valid_only, calm_for(own).or(broken.calm_for))
    }

    /// Its constraints, in a few words.
    pub fn constraints_text(&self) -> String {
        let broken = self.report.broken.map(|broken| format!("; breaks the constraint {}", broken.clause()));
        self.job.requirements_text() + &broken.unwrap_or_default()
    }

    /// What `state` has changed, if that would change the result.
    pub fn differences(&self, state: &State) -> Option<String> {
        let own = &self.job.state;
        let numbers =
            HELD.iter().chain(&ASSUMED).map(|&key| (own.given(key) != state.given(key), key.spec().symbol));
        let differs = |choice| own.choice(choice) != state.choice(choice);
        let is_same_model = theory(own) == theory(state);
        let (valid_only, calm) = self.asked_constraints();
        let others = [
            (own.data != state.data, "the data"),
            (state.errors() != own.errors(), "the errors of the miscut and the rates"),
            (!is_same_model, "the model to fit"),
            (
                is_same_model && own.data == state.data && state.terms(theory(own)) != self.job.terms,
                "what differs by condition or temperature",
            ),
            (differs(Choice::Form), "the choice of form"),
            (is_same_model && bounds(own) != bounds(state), "the bounds"),
            (
                valid_only != state.is_on(Choice::ValidOnly) || (is_same_model && calm != calm_for(state)),
                "the constraints",
            ),
            (!self.is_scaled_as_in(state), "the scaling of errors"),
            (!(self.has_parameters_of(state) && self.has_term_values_of(state)), "the parameters"),
        ];
        let changed: Vec<_> = numbers.chain(others).filter(|entry| entry.0).map(|entry| entry.1).collect();
        (!changed.is_empty()).then(|| listed(&changed))
    }

    /// Puts its data, its settings and its best fit into `state`.
    pub fn restore(&self, state: &mut State) -> Result<()> {
        let own = &self.job.state;
        // A fit that was only refined must not leave the next search with one start.
        let starts = (self.job.starts() > 1).then_some(&Key::Starts);
        for &key in
            HELD.iter().chain(&ASSUMED).chain(&SAMPLE).chain(&ERRORS).chain(&[Key::Seed]).chain(starts)
        {
            state.set_number(key, own.given(key))?;
        }
        (state.data, state.constraints) = (own.data.clone(), own.constraints.clone());
        for choice in [Choice::Form, Choice::Intervals] {
            state.set(choice.spec().0, &own.choice(choice).into())?;
        }
        state.variation = own.variation.clone();
        state.pool_the_rest(theory(own))?;
        self.put_into(state)?;
        state.frame_rates()?;
        // A setting that would come out the same by itself is left out of the link.
        if theory(state) != theory(own) {
            state.set(Choice::FitModel.spec().0, &theory_name(theory(own)).into())?;
        }
        let scaling = Choice::ScaleErrors.spec().0;
        state.set(scaling, &"auto".into())?;
        if !self.is_scaled_as_in(state) {
            state.set(scaling, &own.choice(Choice::ScaleErrors).into())?;
        }
        let (valid_only, calm) = self.asked_constraints();
        state.set(Choice::ValidOnly.spec().0, &valid_only.into())?;
        state.set_number(Key::CalmFor, None)?;
        if calm_for(state) != calm {
            state.set_number(Key::CalmFor, Some(calm.unwrap_or(0.0)))?;
        }
        if let Some(posterior) = &self.report.posterior {
            state.prior.clear();
            let usual = Job::new(state, false)?.prior().unwrap_or_default();
            state.prior = posterior.prior().into_iter().filter(|range| !usual.contains(range)).collect();
        }
        Ok(())
    }
}
