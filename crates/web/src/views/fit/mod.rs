//! Fit: the data, the model, the search, and what it found. No other view reaches the fitter or the file reader.

mod calm;
mod charts;
mod comparison;
mod conditions;
mod constraints;
mod editor;
mod files;
mod grid;
mod import;
mod kept;
mod kept_fits;
mod next;
mod pager;
mod posterior;
mod ranges;
mod residuals;
mod results;
mod run;
mod sample_errors;
mod tables;
mod term_values;
mod work;

use std::rc::Rc;

use bcf_figures::scene::Scene;
use bcf_scenario::train::Bunching;
use bcf_scenario::{Choice, Result, State, checks};
use wasm_bindgen::JsValue;
use web_sys::HtmlElement;

use self::comparison::Comparison;
use self::conditions::Conditions;
use self::editor::Editor;
use self::import::Imports;
use self::kept_fits::{Entry, KeptFits};
use self::pager::{Pager, Turn};
use self::ranges::Ranges;
use self::run::Runner;
use self::work::Kind;
use crate::dom::{self, Node};
use crate::entries;
use crate::host::File;
use crate::notices::Caution;
use crate::pool::Order;
use crate::view::{Effect, Event, Request, Stage, View, command};

/// What the workers have found.
#[derive(Default)]
struct Results {
    kept_fits: KeptFits,
    comparison: Comparison,
    posterior: posterior::Panel,
}

#[derive(Default)]
pub struct Fit {
    runner: Runner,
    ranges: Ranges,
    results: Results,
    list: kept::List,
    imports: Imports,
    editor: Editor,
    conditions: Conditions,
    residuals: Pager,
    charts: charts::Charts,
    /// The results of scans for a project that is to be saved, as soon as the storage has given its fits.
    scans_to_save: Option<JsValue>,
}

pub enum Message {
    Run(run::Message),
    Ranges(ranges::Message),
    Results(results::Message),
    Kept(kept::Message),
    Import(import::Message),
    Editor(editor::Message),
    Conditions(conditions::Message),
    TermValue,
    SampleError,
    Files(Rc<[File]>),
    SaveProject,
    RecalledScans(JsValue),
    Recalled(JsValue),
    News(JsValue),
    Constraint,
    Prior,
    Calm,
    Unfolded,
    TurnResiduals(Turn),
}

/// For the parameters in the form.
fn caution(state: &State) -> Result<Caution> {
    let (candidate, data) = (state.candidate(state.model()?)?, state.study_data()?);
    let (checks, bunching) =
        (data.checks_of(&candidate).unwrap_or_default(), Bunching::over_study(&candidate, &data));
    Ok(Caution::of_pair(state, checks::worst(&checks, state.theory()), &bunching, || {
        bunching.in_train(state)
    }))
}

impl Fit {
    /// Projects, reports and figures are opened first, so that tables which came with them are added to their data.
    fn open(&mut self, files: &[File], state: &State) -> Vec<Effect> {
        let (mut opened, mut notices, mut tables) = (state.clone(), Vec::new(), Vec::new());
        for file in files {
            match file.bytes.as_deref().filter(|bytes| files::holds_state(bytes)) {
                Some(bytes) => {
                    notices.extend(files::open(&file.name, bytes, &mut opened, &mut self.results.kept_fits))
                }
                None => tables.push(file),
            }
        }
        let imports = self.imports.take(&tables, &opened);
        if opened != *state {
            entries::put_back(&dom::root());
        }
        let edit = command(state, |state| {
            *state = opened;
            if tables.is_empty() { Ok(()) } else { state.set("view", &"fit".into()) }
        });
        edit.into_iter().chain(notices).chain(imports).collect()
    }
}

impl View for Fit {
    type Message = Message;

    fn new() -> Self {
        Self::default()
    }

    fn message(event: Event) -> Option<Message> {
        match event {
            Event::Input("constraint", Stage::Done) => Some(Message::Constraint),
            Event::Input("prior", Stage::Done) => Some(Message::Prior),
            Event::Input("calm", Stage::Done) => Some(Message::Calm),
            Event::Input("term-value", Stage::Done) => Some(Message::TermValue),
            Event::Input("sample-error", Stage::Done) => Some(Message::SampleError),
            Event::Input("corner", Stage::Done) => Some(Message::Unfolded),
            Event::Files(files) => Some(Message::Files(files.clone())),
            Event::Click("project", _) => Some(Message::SaveProject),
            Event::Fetched(Request::Scans, scans) => Some(Message::RecalledScans(scans.clone())),
            Event::Fetched(Request::Fits, fits) => Some(Message::Recalled(fits.clone())),
            Event::Fetched(Request::FitNews, news) => Some(Message::News(news.clone())),
            Event::Click("residual-page", turn) => Turn::named(turn).map(Message::TurnResiduals),
            _ => run::message(event)
                .map(Message::Run)
                .or_else(|| ranges::message(event).map(Message::Ranges))
                .or_else(|| results::message(event).map(Message::Results))
                .or_else(|| kept::message(event).map(Message::Kept))
                .or_else(|| import::message(event).map(Message::Import))
                .or_else(|| editor::message(event).map(Message::Editor))
                .or_else(|| conditions::message(event).map(Message::Conditions)),
        }
    }

    fn update(&mut self, message: Message, source: &HtmlElement, state: &State) -> Vec<Effect> {
        let kept_fits = &mut self.results.kept_fits;
        match message {
            // Else a table that was dropped, and not yet taken, would seem to have been fitted.
            Message::Run(run::Message::Start(_)) if self.imports.are_waiting() => self.imports.remind(),
            // A posterior is that of a saved fit, which has its own answers.
            Message::Run(run::Message::Start(kind))
                if !kind.is_sampling() && state.has_open_question(bcf_analysis::theory(state)) =>
            {
                conditions::remind()
            }
            // The two share the workers, and only one has them at a time.
            Message::Run(run::Message::Worker(answer)) if self.runner.is_idle() => self.ranges.take(answer),
            Message::Run(message) => {
                self.ranges.interrupt();
                self.runner.update(message, state, &mut self.results)
            }
            Message::Ranges(message) => {
                self.ranges.update(message, state, &mut self.runner, &mut self.results)
            }
            Message::Results(message) => results::update(message, state, kept_fits),
            Message::Kept(message) => self.list.update(message, source, state, kept_fits),
            Message::Import(message) => {
                let effects = self.imports.update(message, source, state);
                effects.into_iter().map(|effect| conditions::follow_import(state, effect)).collect()
            }
            Message::Editor(message) => self.editor.update(message, source, state),
            Message::Conditions(message) => self.conditions.update(message, source, state),
            Message::TermValue => term_values::edit(source, state),
            Message::SampleError => sample_errors::edit(source, state),
            Message::Files(files) => self.open(&files, state),
            Message::SaveProject => vec![Effect::Fetch(Request::Scans)],
            Message::RecalledScans(scans) => {
                self.scans_to_save = Some(scans);
                vec![Effect::Fetch(Request::Fits)]
            }
            Message::Recalled(fits) => {
                kept_fits.take_stored(&fits);
                let saved =
                    self.scans_to_save.take().map(|scans| files::save_project(state, kept_fits, &scans));
                saved.into_iter().chain([Effect::Redraw]).collect()
            }
            Message::News(news) => {
                kept_fits.take_news(&news);
                vec![Effect::Fetch(Request::FitNews), Effect::Redraw]
            }
            Message::Constraint => constraints::edit(source, state),
            Message::Prior => posterior::edit_prior(source, state),
            Message::Calm => calm::edit(source, state),
            Message::Unfolded => vec![Effect::Redraw],
            Message::TurnResiduals(turn) => {
                self.residuals.turn(turn);
                vec![Effect::Redraw]
            }
        }
    }

    fn follow(&mut self, state: &State) -> Vec<Effect> {
        if state.is_on(Choice::Embed) {
            return Vec::new();
        }
        self.results.kept_fits.follow(state);
        let current = self.results.kept_fits.shown().filter(|entry| entry.kept.differences(state).is_none());
        let lacks_bands =
            |entry: &&Entry| entry.bands.as_ref().is_none_or(|bands| bands.0 != state.growth_range());
        let mut effects = Vec::new();
        if let Some(key) = current.filter(lacks_bands).map(|entry| entry.key.clone())
            && state.choice(Choice::View) == "fit"
            && self.runner.is_idle()
        {
            self.ranges.interrupt();
            effects = self.runner.start(Kind::Bands, &key, state, &mut self.results);
        }
        effects.extend(self.ranges.follow(state, &mut self.runner, &mut self.results));
        effects
    }

    fn render(&mut self, state: &State, scene: &Result<Scene>) -> Vec<Effect> {
        let Results { kept_fits, comparison, posterior } = &mut self.results;
        let mut effects: Vec<_> =
            kept_fits.load_once().into_iter().chain([Effect::Work(Order::Warm)]).collect();
        let (chi2, residuals) = residuals::render(state, &mut self.residuals).unzip();
        constraints::render(state);
        dom::id("data-evictable").show(state.data.stored_name().is_some() && !state.data.tables().is_empty());
        self.editor.render(state);
        self.conditions.render(state);
        sample_errors::render(state);
        effects.extend(self.imports.render(state));
        calm::render(state);
        comparison.render(state);
        self.list.render(kept_fits);

        let shown = kept_fits.shown();
        let differences = shown.and_then(|entry| entry.kept.differences(state));
        let current = shown.filter(|_| differences.is_none());
        effects.extend(results::render(shown.map(|entry| &entry.kept), differences.as_deref(), chi2));
        if let Some(entry) = shown {
            effects.extend(posterior.render(entry, current.is_some(), self.runner.sampling(), state));
        }
        let mut plots = self.charts.render(state, scene, current);
        plots.extend(residuals);
        effects.push(Effect::Plots("fit-plots".into(), plots));
        // The answer has its own word on the fit that it is about.
        let is_answered = shown.is_some_and(|entry| entry.kept.is_on_show(state));
        effects.push(Effect::Caution(caution(state).ok().filter(|_| !is_answered).unwrap_or_default()));
        effects.extend(next::render(scene));
        effects
    }
}
