//! The card that asks whether the labels and the temperatures of the rows mark different conditions.

use bcf_analysis::{Job, scaled_by_mobility, theory};
use bcf_scenario::conditions::{Answer, Question, Topic};
use bcf_scenario::variation::{Variation, Varied};
use bcf_scenario::{Choice, Result, State, quoted};
use bcf_solver::Theory;
use web_sys::HtmlElement;

use super::{constraints, term_values};
use crate::dom::{self, Node};
use crate::edit::Edit;
use crate::notices::sentence;
use crate::view::{Effect, Event, Stage, or_notice};

/// The most groups that a question names.
const MOST_NAMED: usize = 8;

/// Each answer with the value of its radio button.
const ANSWERS: [(Answer, &str); 3] =
    [(Answer::Shared, "shared"), (Answer::Differ, "differ"), (Answer::Activated, "activated")];

pub enum Message {
    /// Shows the card for data that need no answer.
    Show,
    Answer,
    /// A parameter was ticked, or its tick was cleared.
    Tick,
}

pub fn message(event: Event) -> Option<Message> {
    Some(match event {
        Event::Click("show-conditions", _) => Message::Show,
        Event::Input("answer", Stage::Done) => Message::Answer,
        Event::Input("varied", Stage::Done) => Message::Tick,
        _ => return None,
    })
}

/// What the answers in a state depend on.
#[derive(PartialEq)]
struct Settings {
    questions: Vec<Question>,
    differ: Vec<Varied>,
    activated: Vec<Varied>,
    is_pooled: bool,
    theory: Theory,
}

impl Settings {
    fn of(state: &State) -> Self {
        Self {
            questions: state.questions(),
            differ: state.variation.differ.clone(),
            activated: state.variation.activated.clone(),
            is_pooled: state.is_on(Choice::Pooled),
            theory: theory(state),
        }
    }
}

#[derive(Default)]
pub struct Conditions {
    /// The state on show.
    shown: Option<State>,
    /// Those for which `answers` holds.
    settings: Option<Settings>,
    /// The button that is chosen in each question. A state cannot hold all of them: `pooled` answers both questions at once, and
    /// "some parameters" is no answer until one is ticked.
    answers: Vec<Option<Answer>>,
    /// Whether the card stays on show for data that need no answer.
    is_opened: bool,
}

/// Takes the user to the questions.
pub fn remind() -> Vec<Effect> {
    dom::id("conditions-reminder").show(true);
    vec![Effect::Focus("conditions-reminder")]
}

/// Takes away every answer.
pub fn forget(state: &mut State) -> Result<()> {
    state.variation = Variation::default();
    state.set_pooled(false)
}

/// An edit of the tables may raise a new question, which an earlier `pooled` must not answer.
pub fn follow_edit(before: &State, next: &mut State) -> Result<()> {
    if !next.is_on(Choice::Pooled) {
        return Ok(());
    }
    let known = before.questions();
    let is_known = |new: &Question| known.iter().any(|old| old.topic == new.topic && old.is_required);
    next.set_pooled(next.questions().iter().filter(|new| new.is_required).all(is_known))
}

/// If `effect` brings data with other labels or temperatures, the answers that were about the old ones go.
pub fn follow_import(before: &State, effect: Effect) -> Effect {
    let names = |state: &State| -> Vec<String> {
        state.questions().into_iter().flat_map(|question| question.groups).map(|group| group.name).collect()
    };
    match effect {
        Effect::Edit(edit) if edit.state().data != before.data && names(edit.state()) != names(before) => {
            Effect::Edit(Edit::new(edit.state(), "", forget).unwrap_or(edit))
        }
        other => other,
    }
}

/// The parameters that an answer is about.
fn list(variation: &mut Variation, answer: Answer) -> Option<&mut Vec<Varied>> {
    match answer {
        Answer::Shared => None,
        Answer::Differ => Some(&mut variation.differ),
        Answer::Activated => Some(&mut variation.activated),
    }
}

fn is_offered(question: &Question, answer: Answer) -> bool {
    match answer {
        Answer::Shared => true,
        Answer::Differ => question.can_differ,
        Answer::Activated => question.topic == Topic::Temperatures,
    }
}

fn answer_named(name: &str) -> Option<Answer> {
    ANSWERS.iter().find(|entry| entry.1 == name).map(|entry| entry.0)
}

/// Empties the lists of the other answers, and starts that of this one with the usual choice.
fn choose(state: &mut State, question: &Question, chosen: Answer) -> Result<()> {
    let theory = theory(state);
    if chosen == Answer::Activated && state.variation.activated.is_empty() {
        state.frame_temperature()?;
    }
    for (answer, _) in ANSWERS.into_iter().filter(|entry| is_offered(question, entry.0)) {
        let Some(list) = list(&mut state.variation, answer) else { continue };
        if answer != chosen {
            list.clear();
        } else if !list.iter().any(|varied| varied.is_in(theory)) {
            *list = vec![Varied::Mobility];
        }
    }
    Ok(())
}

/// Whether D ρeq scales it, so that the two cannot be in one list.
fn is_scaled(varied: Varied, theory: Theory) -> bool {
    scaled_by_mobility(theory).map(Varied::Parameter).contains(&varied)
}

fn tick(state: &mut State, answer: Answer, varied: Varied, is_on: bool) {
    let theory = theory(state);
    let Some(list) = list(&mut state.variation, answer) else { return };
    let excludes = |one: Varied, other: Varied| one == Varied::Mobility && is_scaled(other, theory);
    list.retain(|&known| known != varied && !(is_on && (excludes(known, varied) || excludes(varied, known))));
    list.extend(is_on.then_some(varied));
}

fn groups_text(question: &Question) -> String {
    let mut parts = Vec::new();
    for group in question.groups.iter().take(MOST_NAMED) {
        let name = match question.topic {
            Topic::Labels if group.name.is_empty() => "no label".into(),
            Topic::Labels => quoted(&group.name),
            Topic::Temperatures => group.name.clone(),
        };
        parts.push(match group.rows {
            0 => format!("{name} (no measured rows)"),
            1 => format!("{name} (1\u{a0}row)"),
            rows => format!("{name} ({rows}\u{a0}rows)"),
        });
    }
    let more = question.groups.len().saturating_sub(MOST_NAMED);
    parts.extend((more > 0).then(|| format!("and {more} more")));
    parts.join(", ")
}

/// A tick for D ρeq, and folded ones for the free parameters. One that is ticked is listed even if it is fixed, so that it can be cleared.
fn render_ticks(holder: &HtmlElement, ticked: &[Varied], state: &State) {
    let (element, theory) = (holder.children_like(1, &|| dom::template("t-varied")).remove(0), theory(state));
    let is_listed = |varied: &Varied| match *varied {
        Varied::Mobility => false,
        Varied::Parameter(parameter) => constraints::is_free(state, parameter) || ticked.contains(varied),
    };
    let others: Vec<_> = Varied::all(theory).filter(is_listed).collect();
    for (selector, list) in [(".usual", &[Varied::Mobility][..]), (".buttons", &others)] {
        let rows = element.find(selector).children_like(list.len(), &|| dom::template("t-check"));
        for (row, &varied) in rows.iter().zip(list) {
            let remark = if varied == Varied::Mobility {
                ", the usual choice: it sets how fast steps relax"
            } else {
                ""
            };
            row.find("span").rich(&format!("{}{remark}", varied.symbol()));
            row.find("input").set("value", varied.key());
            row.find("input").check(ticked.contains(&varied));
        }
    }
    let [repulsion, offset] = scaled_by_mobility(theory).map(|scaled| Varied::Parameter(scaled).symbol());
    let mobility = Varied::Mobility.symbol();
    element.find(".help").rich(&format!(
        "{mobility} scales {repulsion} and {offset} together, so it cannot be ticked with either."
    ));
    // The fold opens when it gains a tick, and the user may close it again.
    let (fold, has_ticks) = (element.find("details"), others.iter().any(|other| ticked.contains(other)));
    if has_ticks && !fold.has_attribute("data-ticked") {
        fold.flag("open", true);
    }
    fold.flag("data-ticked", has_ticks);
}

fn render_question(element: &HtmlElement, question: &Question, chosen: Option<Answer>, state: &State) {
    let (name, legend, shared) = match question.topic {
        Topic::Labels => ("labels", "Are these different conditions?", "No: they share every parameter"),
        Topic::Temperatures => {
            ("temperatures", "Are these temperatures different conditions?", "No: no parameter depends on T")
        }
    };
    element.set("data-topic", name);
    element.find("legend").text(legend);
    element.find(".groups").text(&groups_text(question));
    element.find("[value=shared] + span").text(shared);
    let mut variation = state.variation.clone();
    for (answer, value) in ANSWERS {
        let (button, is_offered) =
            (element.find(&format!("[type=radio][value={value}]")), is_offered(question, answer));
        button.set("name", name);
        button.check(chosen == Some(answer));
        button.up("label").inspect(|label| label.show(is_offered));
        if let Some(ticked) = list(&mut variation, answer) {
            // A link may have both lists.
            let is_shown = is_offered
                && (chosen == Some(answer) || ticked.iter().any(|varied| varied.is_in(theory(state))));
            let holder = element.find(&format!("[data-list={value}]"));
            holder.show(is_shown);
            render_ticks(&holder, ticked, state);
        }
    }
}

/// Why the terms of a state cannot be fitted, if they cannot.
fn refusal(state: &State) -> Option<String> {
    if state.terms(theory(state)).is_empty() {
        return None;
    }
    let cause = Job::new(state, false).err()?.0;
    let cause = cause.trim_start_matches("differ: ").trim_start_matches("activated: ");
    Some(sentence(&format!("this cannot be fitted: {cause}")))
}

impl Conditions {
    pub fn update(&mut self, message: Message, source: &HtmlElement, state: &State) -> Vec<Effect> {
        self.follow(state);
        self.shown = None;
        if let Message::Show = message {
            self.is_opened = true;
            return vec![Effect::DrawNow, Effect::Focus("conditions")];
        }
        let questions = state.questions();
        let place =
            dom::id("questions").all(".question").iter().position(|element| element.contains(Some(source)));
        // The page may be a frame behind the data.
        let Some(place) = place.filter(|&place| place < questions.len()) else { return vec![Effect::Redraw] };
        let mut answers = self.answers.clone();
        let edit = Edit::new(state, "", |next| {
            if let Some(answer) =
                source.up("[data-list]").and_then(|list| answer_named(&list.attribute("data-list")))
            {
                tick(next, answer, Varied::named(&source.entry())?, source.is_checked());
            } else if let Some(answer) = answer_named(&source.entry()) {
                answers[place] = Some(answer);
                choose(next, &questions[place], answer)?;
            }
            let terms = next.terms(theory(next));
            next.variation.values.retain(|value| terms.iter().any(|term| term.0 == value.0));
            next.set_pooled(false)?;
            let is_answered = |(question, &chosen): (&Question, &Option<Answer>)| {
                chosen == Some(Answer::Shared) || next.answer(question, theory(next)).is_some()
            };
            if questions.iter().zip(&answers).all(is_answered) {
                next.pool_the_rest(theory(next))?;
            }
            Ok(())
        });
        if let Ok(edit) = &edit {
            (self.answers, self.settings) = (answers, Some(Settings::of(edit.state())));
        }
        or_notice(edit)
    }

    /// Takes the answers from the state, if something other than this card has changed them.
    fn follow(&mut self, state: &State) {
        let new = Settings::of(state);
        if self.settings.as_ref() == Some(&new) {
            return;
        }
        self.answers = new.questions.iter().map(|question| state.answer(question, new.theory)).collect();
        self.is_opened &= self.settings.as_ref().is_some_and(|old| old.questions == new.questions);
        self.settings = Some(new);
    }

    pub fn render(&mut self, state: &State) {
        if self.shown.as_ref() == Some(state) {
            return;
        }
        self.shown = Some(state.clone());
        self.follow(state);
        let Some(Settings { questions, theory, .. }) = &self.settings else { return };
        // The card must not vanish under the click that takes its last term away.
        self.is_opened |=
            self.answers.iter().any(|answer| matches!(answer, Some(Answer::Differ | Answer::Activated)));
        let is_wanted = self.is_opened || questions.iter().any(|question| question.is_required);
        let is_open = questions.iter().any(|question| state.answer(question, *theory).is_none());
        let card = dom::id("conditions");
        card.show(is_wanted && !questions.is_empty());
        card.flag("data-open", is_open);
        dom::id("show-conditions")
            .show(!is_wanted && questions.iter().any(|question| question.topic == Topic::Labels));
        if !is_open {
            dom::id("conditions-reminder").show(false);
        }
        let elements = dom::id("questions").children_like(questions.len(), &|| dom::template("t-question"));
        let mut lacks_tick = false;
        for ((element, question), &chosen) in elements.iter().zip(questions).zip(&self.answers) {
            render_question(element, question, chosen, state);
            lacks_tick |= chosen.is_some_and(|chosen| {
                chosen != Answer::Shared && state.answer(question, *theory) != Some(chosen)
            });
        }
        let problem = if lacks_tick {
            Some("Tick at least one parameter, or answer no.".into())
        } else {
            refusal(state)
        };
        dom::id("conditions-error").text(&problem.unwrap_or_default());
        let reference = dom::id("conditions-reference");
        let text = state.reference_text(*theory);
        reference.show(text.is_some());
        let is_activated = state.terms(*theory).iter().any(|term| term.0.condition.is_none());
        reference.text(&format!(
            "The parameters in the form and in the answer are those for {}{}.",
            text.unwrap_or_default(),
            if is_activated { ", which is the T of the sample" } else { "" }
        ));
        term_values::render(state);
    }
}
