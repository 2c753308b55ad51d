//! The parameters that differ from one condition to another, or follow an Arrhenius law, and their values.

use std::rc::Rc;

use bcf_solver::fit::Data;
use bcf_solver::fit::study::{Candidate, Errors, Term};
use bcf_solver::{Model, Parameter, Theory};

use crate::options::MODELS;
use crate::{Key, Result, State, link, lists, number, quoted, refuse};

/// The most items in each list.
const MOST_ITEMS: usize = 200;

/// What may differ.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Varied {
    /// D ρeq, which scales the repulsion and the offset together.
    Mobility,
    /// One parameter of a fit.
    Parameter(Parameter),
}

impl Varied {
    /// Each that a model has.
    pub fn all(theory: Theory) -> impl Iterator<Item = Self> {
        [Self::Mobility].into_iter().chain(theory.parameters().iter().copied().map(Self::Parameter))
    }

    /// The one with this key.
    pub fn named(key: &str) -> Result<Self> {
        match MODELS.iter().flat_map(|model| Self::all(model.0)).find(|varied| varied.key() == key) {
            Some(varied) => Ok(varied),
            None => refuse!("{} is neither D_rho nor a parameter that can be fitted", quoted(key)),
        }
    }

    /// Its name in links, reports and the API.
    pub fn key(self) -> &'static str {
        match self {
            Self::Mobility => "D_rho",
            Self::Parameter(parameter) => parameter.key(),
        }
    }

    /// With subscript markup.
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Mobility => "Dρ_{eq}",
            Self::Parameter(parameter) => Key::of(parameter).spec().symbol,
        }
    }

    /// Whether a model has it.
    pub fn is_in(self, theory: Theory) -> bool {
        Self::all(theory).any(|known| known == self)
    }
}

/// What names a [`Term`] in any data.
#[derive(Clone, Debug, PartialEq)]
pub struct TermName {
    /// What it changes.
    pub varied: Varied,
    /// The label of its condition, or `None` for an activation energy.
    pub condition: Option<String>,
}

impl TermName {
    /// Its key among the parameters of a minimum or a sample: `D_rho[H2]`, or `E(D_rho)`.
    pub fn key(&self) -> String {
        match &self.condition {
            Some(label) => format!("{}[{label}]", self.varied.key()),
            None => format!("E({})", self.varied.key()),
        }
    }

    /// The inverse of [`Self::key`].
    pub fn from_key(key: &str) -> Option<Self> {
        let (varied, condition) = match key.strip_suffix(']') {
            Some(rest) => rest.split_once('[').map(|(varied, label)| (varied, Some(label.into())))?,
            None => (key.strip_prefix("E(")?.strip_suffix(')')?, None),
        };
        Some(Self { varied: Varied::named(varied).ok()?, condition })
    }
}

/// How the parameters of a state depend on the condition and the temperature of a row.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Variation {
    /// What has a value of its own under each condition.
    pub differ: Vec<Varied>,
    /// What is proportional to exp(−E/kT).
    pub activated: Vec<Varied>,
    /// The values under the conditions after the first, which for D ρeq are factors, and the energies in eV. A term that has
    /// none changes nothing.
    pub values: Vec<(TermName, f64)>,
}

/// A list of keys, each of which counts once.
pub(crate) fn parse_varied(text: &str) -> Result<Vec<Varied>> {
    let mut list = Vec::new();
    for varied in lists::parse(text, MOST_ITEMS, Varied::named)? {
        list.extend((!list.contains(&varied)).then_some(varied));
    }
    Ok(list)
}

/// `key:label:value` for a condition, and `key:value` for an energy.
pub fn parse_values(text: &str) -> Result<Vec<(TermName, f64)>> {
    lists::parse(text, MOST_ITEMS, |item| {
        let (key, condition, value) = match item.split(':').collect::<Vec<_>>()[..] {
            [key, label, value] => (key, Some(link::unescape(label)), value),
            [key, value] => (key, None, value),
            _ => refuse!("{} should be key:condition:value, or key:energy", quoted(item)),
        };
        Ok((TermName { varied: Varied::named(key)?, condition }, number::parse(value)?))
    })
}

/// The inverse of [`parse_values`].
pub fn values_text(values: &[(TermName, f64)]) -> String {
    lists::join(values, value_text)
}

fn value_text((name, value): &(TermName, f64)) -> String {
    let condition =
        name.condition.as_ref().map(|label| format!(":{}", link::escape(label))).unwrap_or_default();
    format!("{}{condition}:{}", name.varied.key(), number::exact(*value))
}

impl State {
    /// The terms that a model has on the present data. What the model lacks, or the data do not vary, has none.
    pub fn terms(&self, theory: Theory) -> Vec<(TermName, Term)> {
        let mut terms = Vec::new();
        for &varied in self.variation.differ.iter().filter(|varied| varied.is_in(theory)) {
            for (label, condition) in self.data.conditions().iter().zip(0..).skip(1) {
                let term = match varied {
                    Varied::Mobility => Term::Factor { condition },
                    Varied::Parameter(parameter) => Term::Value { parameter, condition },
                };
                terms.push((TermName { varied, condition: Some(label.clone()) }, term));
            }
        }
        let has_temperatures = !self.variation.activated.is_empty() && self.temperatures().len() > 1;
        for &varied in
            self.variation.activated.iter().filter(|varied| has_temperatures && varied.is_in(theory))
        {
            let parameter = match varied {
                Varied::Mobility => None,
                Varied::Parameter(parameter) => Some(parameter),
            };
            terms.push((
                TermName { varied, condition: None },
                Term::Energy { parameter, reference: self.stored(Key::Temperature) },
            ));
        }
        terms
    }

    /// The distinct temperatures of the rows in use, rising. A row without one is at the sample's.
    pub fn temperatures(&self) -> Vec<f64> {
        let own = self.stored(Key::Temperature);
        let used = self.data.rows().filter(|row| !row.is_left_out);
        let mut temperatures: Vec<f64> =
            used.map(|row| row.circumstances.environment.temperature.unwrap_or(own)).collect();
        temperatures.dedup();
        temperatures.sort_unstable_by(f64::total_cmp);
        temperatures.dedup();
        temperatures
    }

    /// `model` with the state's terms and their values.
    pub fn candidate(&self, model: Model) -> Result<Candidate> {
        let mut candidate = Candidate::from(model);
        for (name, term) in self.terms(model.theory()) {
            let value = self.variation.values.iter().rfind(|given| given.0 == name).map(|given| given.1);
            candidate =
                candidate.with_term(term, value).map_err(|error| crate::Error::from(error).at("terms"))?;
        }
        Ok(candidate)
    }

    /// `w_error` and `G_error`.
    pub fn errors(&self) -> Errors {
        Errors { width: self.stored(Key::WidthError), calibration: self.stored(Key::RateError) }
    }

    /// The rows in use for the solver, with all that is known about them.
    pub fn study_data(&self) -> Result<Rc<Data>> {
        self.data.of_study(self.errors())
    }

    /// The same, if one model at the stated widths and rates predicts them. That needs far less code, so the first view can load
    /// without the rest.
    pub fn plain_data(&self) -> Option<&Data> {
        let is_shared = self.variation.differ.is_empty() && self.variation.activated.is_empty();
        self.data.plain().filter(|_| is_shared && self.errors() == Errors::default())
    }
}
