//! Reading and setting numeric keys, the derived ones included.

use bcf_solver::kink::{self, Binding};
use bcf_solver::{Model, Parameter, Surface, Theory};

use super::State;
use crate::keys::Role;
use crate::options::theory_name;
use crate::{Key, Result, refuse};

impl State {
    /// The value of a key, if it is stored or was given.
    pub fn given(&self, key: Key) -> Option<f64> {
        self.numbers[key as usize]
    }

    /// The value of a key that always has one.
    pub fn stored(&self, key: Key) -> f64 {
        self.given(key).unwrap_or_default()
    }

    /// The value of any key. `None` if it is left to the page, or the model has no such parameter.
    pub fn number(&self, key: Key) -> Option<f64> {
        let surface = self.surface();
        let binding = || Binding::of(&surface, self.stored(Key::Temperature));
        match key {
            Key::Flux => Some(self.growth().flux(&surface)),
            _ if self.given(key).is_some() => self.given(key),
            Key::Growth => Some(self.growth_rate()),
            Key::Miscut => Some(self.miscut_at(surface.width)),
            Key::BindingEnergy => Some(binding().mean),
            Key::BindingDifference => Some(binding().difference),
            Key::StepAngle => {
                Some(kink::angle(self.stored(Key::Lattice), self.stored(Key::KinkSpacing)).to_degrees())
            }
            _ if key.is_reduced() => Some(self.model().ok()?.value(parameter(self.theory, key)?)),
            _ => Some(Model::new(Theory::Mixed, surface).ok()?.value(parameter(Theory::Simplified, key)?)),
        }
    }

    /// Sets a key, or with `None` leaves an optional one to be worked out.
    pub fn set_number(&mut self, key: Key, value: Option<f64>) -> Result<()> {
        let role = key.spec().role;
        let Some(value) = value else {
            if role != Role::Optional {
                refuse!("a number is needed");
            }
            self.numbers[key as usize] = None;
            return Ok(());
        };
        let value = key.check(value)?;
        if role == Role::Alias {
            let (target, value) = self.resolve(key, value)?;
            return self
                .set_number(target, Some(value))
                .map_err(|error| error.at(&format!("it sets {}", target.spec().name)));
        }
        if key.is_reduced() && parameter(self.theory, key).is_none() {
            refuse!("the {} model has no such parameter", theory_name(self.theory));
        }
        let changed = self.numbers[key as usize].replace(value) != Some(value);
        match key {
            Key::Flux => self.numbers[Key::Growth as usize] = None,
            Key::Growth => self.numbers[Key::Flux as usize] = Self::new(self.preset).given(Key::Flux),
            _ if changed && self.is_superseded(key) => self.drop_reduced(),
            _ => {}
        }
        Ok(())
    }

    /// Whether the model's reduced parameters, where given, stand in for this physical one.
    pub fn is_superseded(&self, key: Key) -> bool {
        let repulsion =
            matches!(key, Key::RepulsionLength | Key::Offset) && self.theory == Theory::Attachment;
        repulsion || (Key::ABelow..=Key::BAcross).contains(&key)
    }

    /// The stored key that an alias sets, and its value.
    fn resolve(&self, alias: Key, value: f64) -> Result<(Key, f64)> {
        let (surface, temperature) = (self.surface(), self.stored(Key::Temperature));
        let mobility = surface.diffusivity * surface.equilibrium_density;
        let bound = Binding { mean: value, difference: value }.apply(surface, temperature);
        Ok(match alias {
            Key::Miscut => (Key::Width, self.width_at(value)),
            Key::BindingEnergy => (Key::EquilibriumDensity, bound.equilibrium_density),
            Key::BindingDifference => (Key::Offset, bound.repulsion.offset),
            Key::StepAngle => {
                (Key::KinkSpacing, kink::spacing(self.stored(Key::Lattice), value.to_radians())?)
            }
            Key::ReducedRepulsion => (Key::RepulsionLength, libm::cbrt(value / mobility)),
            Key::ReducedOffset => (Key::Offset, value / mobility),
            length => {
                let index = length as usize - Key::LengthABelow as usize;
                (Key::ALL[Key::ABelow as usize + index], surface.diffusivity / value)
            }
        })
    }

    /// Takes the steps and the repulsion of a surface.
    pub(super) fn set_kinetics(&mut self, &Surface { a, b, repulsion, .. }: &Surface) -> Result<()> {
        let values = [repulsion.length, repulsion.balance, repulsion.offset];
        let values = values
            .into_iter()
            .chain([a, b].into_iter().flat_map(|step| [step.from_below, step.from_above, step.across]));
        for (&key, value) in Key::ALL[Key::RepulsionLength as usize..].iter().zip(values) {
            // A fit that ends on a bound may pass it by a rounding.
            let (low, high) = key.spec().range;
            let value = if (value / high - 1.0).abs() < 1e-12 || (value / low - 1.0).abs() < 1e-12 {
                value.clamp(low, high)
            } else {
                value
            };
            self.set_number(key, Some(value)).map_err(|error| error.at(key.spec().name))?;
        }
        Ok(())
    }

    pub(super) fn drop_reduced(&mut self) {
        self.numbers[super::REDUCED].fill(None);
    }
}

fn parameter(theory: Theory, key: Key) -> Option<Parameter> {
    theory.parameters().iter().copied().find(|parameter| parameter.key() == key.spec().name)
}
