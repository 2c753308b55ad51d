//! What is fitted to what, and within which bounds.

use super::Data;
use super::admission::Admission;
use crate::error::{Error, Result, not_negative, require};
use crate::parameter::Parameter::{self, *};
use crate::parameter::Values;
use crate::{Model, Theory};

/// The paper's three ways to describe the asymmetry of the equilibrium.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// Form 1: M₀ = 0, and f⁰ is free.
    NoOffset,
    /// Form 2: f⁰ = ½, and M₀ is free.
    EvenRepulsion,
    /// Form 3: both are free.
    Both,
}

/// A local minimum of χ².
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Minimum {
    /// The parameters.
    pub model: Model,
    /// χ² there.
    pub chi2: f64,
    /// How many times χ² was evaluated on the way.
    pub evaluations: u32,
}

/// Where a fit may go. A parameter is fixed where its bounds are equal.
#[derive(Clone, Copy, Debug)]
pub(super) struct Bounds {
    pub low: Values,
    pub high: Values,
    pub admission: Admission,
}

impl Bounds {
    pub fn set(&mut self, parameter: Parameter, low: f64, high: f64) {
        (self.low[parameter], self.high[parameter]) = (low, high);
    }

    /// Narrowed to what |D W₀| ≤ w R₀ leaves of the diffusion limit's bounds.
    pub fn coupled(mut self, model: &Model) -> Self {
        if model.theory == Theory::Diffusion {
            let (width, Self { low, high, .. }) = (model.base.width, self);
            let needed = 0.0f64.clamp(low[DiffusionW0], high[DiffusionW0]).abs() / width;
            self.low[KinkResistance] = needed.clamp(low[KinkResistance], high[KinkResistance]);
            let [least, most] = [-width, width]
                .map(|side| (side * high[KinkResistance]).clamp(low[DiffusionW0], high[DiffusionW0]));
            self.set(DiffusionW0, least, most);
        }
        self
    }

    /// The same box, with everything in it admitted.
    pub fn unwalled(self) -> Self {
        Self { admission: Admission::default(), ..self }
    }

    /// Narrowed to what the theory itself allows.
    pub fn within_theory(mut self, model: &Model) -> Self {
        for parameter in [Balance].into_iter().chain(LIMITED_BY_THEORY) {
            if self.is_free(parameter) {
                let (least, most) = widest(model, parameter);
                self.set(
                    parameter,
                    self.low[parameter].clamp(least, most),
                    self.high[parameter].clamp(least, most),
                );
            }
        }
        self
    }

    pub fn is_free(&self, parameter: Parameter) -> bool {
        self.low[parameter] < self.high[parameter]
    }
}

/// A fit that is ready to run.
#[derive(Clone, Debug)]
pub struct Problem {
    pub(super) model: Model,
    pub(super) data: Data,
    /// A selection of large data, which is enough to tell where the minima are.
    pub(super) coarse: Option<Data>,
    pub(super) bounds: Bounds,
}

/// Rows of each kind that a search looks at before it turns to all of them.
const COARSE_ROWS: usize = 200;

impl Problem {
    /// Frees every parameter of the model's theory. The rest of the model (w, ρ₀, and for the exact theory
    /// D, ρeq and τ) is held.
    pub fn new(model: Model, data: Data) -> Result<Self> {
        if data.rows.is_empty() {
            return Err(Error::TooFewPoints { found: 0, needed: 1 });
        }
        let mut bounds = Bounds { low: model.values, high: model.values, admission: Admission::default() };
        for &parameter in model.theory.parameters() {
            let (low, high) = widest(&model, parameter);
            bounds.set(parameter, low, high);
        }
        Ok(Self { model, coarse: data.thinned(COARSE_ROWS), data, bounds })
    }

    /// Fixes M₀ or f⁰ as the form says.
    pub fn with_form(self, form: Form) -> Result<Self> {
        match form {
            Form::NoOffset => {
                let offset = self.model.theory.repulsion_and_offset().1;
                self.with_fixed(offset, 0.0)
            }
            Form::EvenRepulsion => self.with_fixed(Balance, 0.5),
            Form::Both => Ok(self),
        }
    }

    /// Holds a parameter at `value`.
    pub fn with_fixed(mut self, parameter: Parameter, value: f64) -> Result<Self> {
        self.model = self.model.with(parameter, value)?;
        self.bounds.set(parameter, value, value);
        Ok(self)
    }

    /// Lets a parameter vary between two values. An infinite bound, or one past what the theory allows,
    /// stands for the widest.
    pub fn with_bounds(mut self, parameter: Parameter, low: f64, high: f64) -> Result<Self> {
        self.model.with(parameter, 0.5)?;
        let (least, most) = widest(&self.model, parameter);
        require(parameter.key(), low, low < high, "given a lower bound below its upper bound")?;
        require(parameter.key(), high, high > least, "given a higher upper bound")?;
        require(parameter.key(), low, low < most, "given a smaller lower bound")?;
        self.bounds.set(parameter, low.max(least), high.min(most));
        Ok(self)
    }

    /// Admits only parameters at which every one of [`Data::checks`] that binds the theory holds.
    pub fn with_valid_only(mut self) -> Self {
        self.bounds.admission.is_valid_only = true;
        self
    }

    /// Admits only parameters at which no [ripple](crate::train::Spectrum) grows by e within this time, at any
    /// growth rate and width in the data. The diffusion and attachment limits leave that undetermined.
    pub fn with_calm_for(mut self, seconds: f64) -> Result<Self> {
        if not_negative("calmFor", seconds)? > 0.0
            && matches!(self.model.theory, Theory::Diffusion | Theory::Attachment)
        {
            return Err(Error::Undetermined);
        }
        self.bounds.admission.calm_for = seconds;
        Ok(self)
    }

    /// Whether a model meets those two requirements, as far as they were made.
    pub fn admits(&self, model: &Model) -> bool {
        self.bounds.admission.admits(model, &self.data)
    }

    /// Why nothing was found.
    pub(super) fn no_fit(&self) -> Error {
        if self.bounds.admission.is_open() { Error::NoFit } else { Error::NoneAdmitted }
    }

    /// The model that it was made from, with the fixed values.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// The measurements.
    pub fn data(&self) -> &Data {
        &self.data
    }

    /// The parameters that are not fixed.
    pub fn free(&self) -> impl Iterator<Item = Parameter> + Clone {
        self.model.theory.parameters().iter().copied().filter(|&parameter| self.bounds.is_free(parameter))
    }

    /// `model` as a minimum, with its χ² on all the data. This restores one that was stored as parameters.
    pub fn minimum_at(&self, model: Model) -> Result<Minimum> {
        Ok(Minimum { model, chi2: self.data.chi2(&model)?, evaluations: 1 })
    }

    pub(super) fn search_data(&self) -> &Data {
        self.coarse.as_ref().unwrap_or(&self.data)
    }
}

/// Kinetic lengths range over eight decades either side of w, which is the limit for any data. The other
/// bounds are the theory's own (after Eq. B3), or keep ℓ below a millimetre and |M₀| below 100.
pub(super) fn widest(model: &Model, parameter: Parameter) -> (f64, f64) {
    let width = model.base.width;
    let mut mobility = model.base.diffusivity * model.base.equilibrium_density;
    if model.theory == Theory::Attachment {
        mobility /= width;
    }
    match parameter {
        Repulsion | AttachmentRepulsion => (1e-54 * mobility, 1e-9 * mobility),
        Offset | AttachmentOffset => (-100.0 * mobility, 100.0 * mobility),
        Balance => (0.001, 0.999),
        KinkResistance => (1e-8, 1e8),
        DiffusionW0 => (-1e8 * width, 1e8 * width),
        DiffusionW1 => (-width, width),
        AttachmentW0 | AttachmentW1 => (-1.0, 1.0),
        _ => (1e-8 * width, 1e8 * width),
    }
}

/// The parameters whose widest bounds are the theory's own.
pub(super) const LIMITED_BY_THEORY: [Parameter; 3] = [DiffusionW1, AttachmentW0, AttachmentW1];

/// Whether the parameters have a meaning in their theory.
pub(super) fn is_within_theory(model: &Model) -> bool {
    let (values, width) = (&model.values, model.base.width);
    let is_own = match model.theory {
        Theory::Diffusion => {
            values[DiffusionW1].abs() <= width && values[DiffusionW0].abs() <= width * values[KinkResistance]
        }
        Theory::Attachment => values[AttachmentW0].abs() <= 1.0 && values[AttachmentW1].abs() <= 1.0,
        _ => true,
    };
    is_own && values[Balance] > 0.0 && values[Balance] < 1.0
}
