//! The sample: its crystal, and what follows from that.

use crate::number::{exact, quantity, rounded};
use crate::units::{Cell, Units};
use crate::{Key, Result, State};

/// A crystal whose constants are built in.
#[derive(Debug, PartialEq)]
pub struct Crystal {
    /// Its formula.
    pub name: &'static str,
    /// a and c in m, and ρ₀ = 2/(√3 a²) in m⁻².
    values: [f64; 3],
    /// Where a and c are from.
    pub source: &'static str,
}

/// The keys that a crystal sets.
const LATTICE: [Key; 3] = [Key::Lattice, Key::Height, Key::SiteDensity];

/// What a fit assumes, and only Table I supplies.
const BORROWED: [Key; 6] =
    [Key::Width, Key::Temperature, Key::Diffusivity, Key::EquilibriumDensity, Key::Lifetime, Key::Flux];

/// The default. Its ρ₀ is rounded as in Table I.
pub const GAN: Crystal = Crystal {
    name: "GaN",
    values: [3.2e-10, 5.2e-10, bcf_solver::Surface::GAN.site_density],
    source: "at 1073 K, as given by Ju et al. (2022)",
};

/// Every built-in crystal.
pub static CRYSTALS: [Crystal; 2] = [
    GAN,
    Crystal {
        name: "AlN",
        values: [3.112e-10, 4.982e-10, 1.192e19],
        source: "at 300 K, from Vurgaftman and Meyer, J. Appl. Phys. 94, 3675 (2003), with no thermal expansion",
    },
];

impl Crystal {
    /// What links its monolayers to metres.
    pub fn cell(&self) -> Cell {
        Cell { height: self.values[1], sites: self.values[2] }
    }
}

/// ρ₀ = 2/(√3 a²), to the digits of a lattice parameter.
fn site_density(lattice: f64) -> f64 {
    rounded(2.0 / (libm::sqrt(3.0) * lattice * lattice), 4)
}

impl State {
    /// Its c and ρ₀.
    pub fn cell(&self) -> Cell {
        Cell { height: self.stored(Key::Height), sites: self.stored(Key::SiteDensity) }
    }

    /// How its quantities are shown and typed.
    pub fn units(&self) -> Units {
        let by_miscut = self.data.tables().iter().any(|table| table.has_miscut());
        Units { by_miscut, ..Units::new(self.cell(), self.choice(crate::Choice::RateUnit)) }
    }

    /// The built-in crystal that has its a and c.
    pub fn crystal(&self) -> Option<&'static Crystal> {
        let own = LATTICE.map(|key| self.stored(key));
        CRYSTALS.iter().find(|crystal| crystal.values[..2] == own[..2])
    }

    /// Its formula, or else its c.
    pub fn crystal_name(&self) -> String {
        let own = || format!("a crystal with c = {}", quantity(self.stored(Key::Height), "m", 4));
        self.crystal().map_or_else(own, |crystal| crystal.name.into())
    }

    /// Takes the constants of a crystal.
    pub fn set_crystal(&mut self, crystal: &Crystal) -> Result<()> {
        LATTICE.into_iter().zip(crystal.values).try_for_each(|(key, value)| self.enter(key, Some(value)))
    }

    /// Sets a key as the form does, with what follows from it: a sets ρ₀, and c keeps a miscut that was typed.
    /// In a link each key stands for itself.
    pub fn enter(&mut self, key: Key, value: Option<f64>) -> Result<()> {
        let (width, was) = (self.stored(Key::Width), self.given(key));
        let miscut = rounded(self.miscut_at(width), 12);
        self.set_number(key, value)?;
        match (key, value.filter(|_| value != was)) {
            (Key::Lattice, Some(lattice)) => {
                let known = CRYSTALS.iter().find(|crystal| crystal.values[0] == lattice);
                self.set_number(
                    Key::SiteDensity,
                    Some(known.map_or(site_density(lattice), |known| known.values[2])),
                )
            }
            // Of the two, the one that was typed is the round number.
            (Key::Height, Some(_)) if rounded(miscut, 6) == miscut && rounded(width, 6) != width => {
                self.set_number(Key::Miscut, Some(miscut))
            }
            _ => Ok(()),
        }
    }

    /// Whether the sample is other than that of Ju et al., so that their values are only assumed for it.
    fn is_own_sample(&self) -> bool {
        self.crystal() != Some(&GAN)
            || !self.data.is_of_gan()
            || (self.stored(Key::Temperature) - Self::default().stored(Key::Temperature)).abs() > 0.5
    }

    /// Whether a key still has the value of the GaN sample, on another one.
    pub fn is_borrowed(&self, key: Key) -> bool {
        let stored = if key == Key::Miscut { Key::Width } else { key };
        BORROWED.contains(&stored)
            && self.is_own_sample()
            && self.number(stored) == Self::default().number(stored)
    }

    /// The height of a monolayer, in a sentence.
    pub fn monolayer_text(&self) -> String {
        let hourly = Units::new(self.cell(), "um/h");
        format!(
            "One monolayer (ML) is one step, c/2 = {} high, so 1 ML/s is {}.",
            quantity(0.5 * self.stored(Key::Height), "m", 4).replace(' ', "\u{a0}"),
            hourly.rate(1.0)
        )
    }

    /// Each constant with where it comes from, in sentences with subscript markup.
    pub fn sources(&self) -> Vec<String> {
        let [lattice, height, sites] = LATTICE.map(|key| self.stored(key));
        let source = |index: usize| {
            let known = CRYSTALS.iter().find(|crystal| crystal.values[index] == [lattice, height][index]);
            known.map_or("your own".into(), |known| format!("{} {}", known.name, known.source))
        };
        let nm = |value| exact(rounded(crate::number::shifted(value, 9), 6));
        let follows = (sites / site_density(lattice) - 1.0).abs() < 0.005;
        vec![
            format!("a = {} nm: {}.", nm(lattice), source(0)),
            format!("c = {} nm: {}.", nm(height), source(1)),
            format!(
                "ρ_{{0}} = {}: {}.",
                quantity(sites, "m⁻²", 4),
                if follows { "2/(√3 a²)" } else { "set apart from a" }
            ),
        ]
    }
}
