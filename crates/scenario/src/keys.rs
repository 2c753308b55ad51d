//! The one table of numeric settings. The form, links, validation and docs/parameters.md come from it.

use bcf_solver::Parameter;

use crate::units::Units;
use crate::{Result, number, refuse};

/// How a slider's travel maps to values.
#[derive(Clone, Copy, Debug)]
pub enum Slider {
    /// Evenly between two values.
    Linear(f64, f64),
    /// Evenly in the logarithm.
    Log(f64, f64),
    /// Both signs up to the second value: even up to about the first, and logarithmic beyond.
    Signed(f64, f64),
}

impl Slider {
    /// The value at a position from 0 to 1, to three digits.
    pub fn value(self, position: f64) -> f64 {
        let value = match self {
            Self::Linear(low, high) => low + position * (high - low),
            Self::Log(low, high) => low * (high / low).powf(position),
            Self::Signed(knee, most) => knee * ((2.0 * position - 1.0) * (most / knee).asinh()).sinh(),
        };
        number::rounded(value, 3)
    }

    /// The nearest position to a value.
    pub fn position(self, value: f64) -> f64 {
        let position = match self {
            Self::Linear(low, high) => (value - low) / (high - low),
            Self::Log(low, high) => (value / low).ln() / (high / low).ln(),
            Self::Signed(knee, most) => 0.5 + 0.5 * (value / knee).asinh() / (most / knee).asinh(),
        };
        position.clamp(0.0, 1.0)
    }
}

/// How a key is kept.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Role {
    /// It always has a value, which starts as this.
    Stored(f64),
    /// Likewise, and it is a whole number.
    Count(f64),
    /// It is worked out from the rest unless it is given.
    Optional,
    /// Another way to give stored keys. Setting it sets them.
    Alias,
}

/// One row of the table.
#[derive(Debug)]
pub struct Spec {
    /// The name in links, files, the form and the API.
    pub name: &'static str,
    /// Its symbol, with `_{…}` for subscripts and `^{…}` for superscripts.
    pub symbol: &'static str,
    /// What it is, in a few words.
    pub label: &'static str,
    /// Its unit.
    pub unit: &'static str,
    /// How it is kept.
    pub role: Role,
    /// The values allowed, ends included.
    pub range: (f64, f64),
    /// Its slider.
    pub slider: Slider,
    /// A line of help.
    pub help: &'static str,
}

use Role::*;
use Slider::*;

const INF: f64 = f64::INFINITY;
const GAN: bcf_solver::Surface = bcf_solver::Surface::GAN;
const ANY: (f64, f64) = (-1e100, 1e100);
const SIZE: (f64, f64) = (0.0, 1e100);
const POSITIVE: (f64, f64) = (1e-30, 1e30);
const UNLIMITED: (f64, f64) = (0.0, INF);
const WIDTH: (f64, f64) = (1e-15, 1e6);
/// The growth rates allowed anywhere, in ML/s.
pub(crate) const RATE: (f64, f64) = (-1e12, 1e12);
const COEFFICIENT: Slider = Log(1e-4, 1e4);
const LENGTH: Slider = Log(1e-11, 1e-3);
const GROWTH: Slider = Signed(1e-3, 0.05);

macro_rules! keys {
    ($($key:ident $name:literal $symbol:literal $label:literal $unit:literal, $role:expr, $range:expr, $slider:expr, $help:literal;)*) => {
        /// A numeric setting. Where two keys of a record overlap, the later one here wins.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub enum Key { $(#[doc = $help] $key,)* }

        impl Key {
            /// Every key, in order.
            pub const ALL: &[Self] = &[$(Self::$key),*];
        }

        static SPECS: &[Spec] = &[$(Spec {
            name: $name, symbol: $symbol, label: $label, unit: $unit, role: $role, range: $range, slider: $slider, help: $help,
        }),*];
    };
}

keys! {
    Width "w" "w" "Terrace pair width" "m", Stored(GAN.width), WIDTH, Log(1e-8, 1e-6),
        "Width of an α and a β terrace together.";
    SiteDensity "rho0" "ρ_{0}" "Site density" "m⁻²", Stored(GAN.site_density), (1e-10, 1e30), Log(1e18, 1e20),
        "Lattice sites in a unit area of one layer.";
    EquilibriumDensity "rho_eq" "ρ_{eq}" "Adatom density" "m⁻²", Stored(GAN.equilibrium_density), (0.0, 1e30), Log(1e9, 1e17),
        "Adatoms in a unit area at equilibrium.";
    Diffusivity "D" "D" "Diffusivity" "m²/s", Stored(GAN.diffusivity), (1e-30, 1e10), Log(1e-14, 1e-4),
        "How fast adatoms spread over a terrace.";
    Lifetime "tau" "τ" "Adatom lifetime" "s", Stored(GAN.lifetime), (1e-30, INF), Log(1e-9, 1e1),
        "Mean time before an adatom evaporates; inf for never.";
    Flux "F" "F" "Deposition flux" "m⁻² s⁻¹", Stored(1.43e17), (0.0, 1e40), Linear(0.0, 5e17),
        "Atoms that land on a unit area each second.";
    RepulsionLength "ell" "ℓ" "Repulsion length" "m", Stored(GAN.repulsion.length), (0.0, 1e6), Log(1e-10, 1e-8),
        "Range of the push between steps; 0 for none.";
    Balance "f0" "f^{0}" "Repulsion balance" "", Stored(GAN.repulsion.balance), (1e-6, 0.999_999), Linear(0.05, 0.95),
        "Fraction at which the pushes from both sides cancel.";
    Offset "M0" "M_{0}" "Step offset" "", Stored(0.0), (-100.0, 100.0), Signed(1e-6, 1e-3),
        "μ/kT of a lone A step; a lone B step has minus this.";
    ABelow "kA_plus" "κ_{+}^{A}" "From below" "m/s", Stored(GAN.a.from_below), UNLIMITED, COEFFICIENT,
        "Attachment to A from the β terrace below it.";
    AAbove "kA_minus" "κ_{−}^{A}" "From above" "m/s", Stored(GAN.a.from_above), UNLIMITED, COEFFICIENT,
        "Attachment to A from the α terrace above it.";
    AAcross "kA_zero" "κ_{0}^{A}" "Across" "m/s", Stored(GAN.a.across), UNLIMITED, COEFFICIENT,
        "Crossing A without attaching.";
    BBelow "kB_plus" "κ_{+}^{B}" "From below" "m/s", Stored(GAN.b.from_below), UNLIMITED, COEFFICIENT,
        "Attachment to B from the α terrace below it.";
    BAbove "kB_minus" "κ_{−}^{B}" "From above" "m/s", Stored(GAN.b.from_above), UNLIMITED, COEFFICIENT,
        "Attachment to B from the β terrace above it.";
    BAcross "kB_zero" "κ_{0}^{B}" "Across" "m/s", Stored(GAN.b.across), UNLIMITED, COEFFICIENT,
        "Crossing B without attaching.";
    Growth "G" "G" "Growth rate" "ML/s", Optional, RATE, GROWTH,
        "Deposition less evaporation, in monolayers (ML) a second. It replaces F.";
    GrowthBefore "G_from" "G_{from}" "Rate before" "ML/s", Stored(-0.0018), RATE, GROWTH,
        "Growth rate until the change at t = 0.";
    Start "f_start" "f(0)" "Starting fraction" "", Optional, (0.0, 1.0), Linear(0.02, 0.98),
        "Leave empty to start from the steady state.";
    GrowthLow "G_min" "G_{min}" "Axis from" "ML/s", Optional, RATE, GROWTH,
        "Left end of the growth-rate axes; empty to fit the data.";
    GrowthHigh "G_max" "G_{max}" "Axis to" "ML/s", Optional, RATE, GROWTH,
        "Right end of the growth-rate axes; empty to fit the data.";
    Height "c" "c" "Two-step height" "m", Stored(5.2e-10), WIDTH, Log(1e-10, 1e-8),
        "Height of two steps, or monolayers, together.";
    Temperature "T" "T" "Temperature" "K", Stored(1073.0), (1.0, 1e5), Linear(300.0, 2500.0),
        "Converts between binding energies and densities.";
    Miscut "miscut" "θ" "Miscut angle" "°", Alias, (1e-6, 90.0), Log(0.03, 3.0),
        "Sets w = c / sin θ.";
    BindingEnergy "E_bind" "E" "Binding energy" "eV", Alias, (-1.0, 20.0), Linear(0.5, 2.5),
        "Terrace to kink, the mean of A and B. Sets the adatom density.";
    BindingDifference "E_diff" "E_{B} − E_{A}" "Difference" "eV", Alias, (-10.0, 10.0), Signed(1e-7, 1e-4),
        "How much more strongly B binds. Sets the step offset.";
    LengthABelow "D_over_kA_plus" "D/κ_{+}^{A}" "From below" "m", Alias, UNLIMITED, LENGTH,
        "Kinetic length of A from below; short is fast.";
    LengthAAbove "D_over_kA_minus" "D/κ_{−}^{A}" "From above" "m", Alias, UNLIMITED, LENGTH,
        "Kinetic length of A from above; short is fast.";
    LengthAAcross "D_over_kA_zero" "D/κ_{0}^{A}" "Across" "m", Alias, UNLIMITED, LENGTH,
        "Kinetic length for crossing A; long is opaque.";
    LengthBBelow "D_over_kB_plus" "D/κ_{+}^{B}" "From below" "m", Alias, UNLIMITED, LENGTH,
        "Kinetic length of B from below; short is fast.";
    LengthBAbove "D_over_kB_minus" "D/κ_{−}^{B}" "From above" "m", Alias, UNLIMITED, LENGTH,
        "Kinetic length of B from above; short is fast.";
    LengthBAcross "D_over_kB_zero" "D/κ_{0}^{B}" "Across" "m", Alias, UNLIMITED, LENGTH,
        "Kinetic length for crossing B; long is opaque.";
    ReducedRepulsion "D_rho_ell3" "Dρ_{eq}ℓ^{3}" "Repulsion" "m³/s", Alias, SIZE, Log(1e-26, 1e-20),
        "Strength of the repulsion, as growth feels it. Sets ℓ.";
    ReducedOffset "D_rho_M0" "Dρ_{eq}M_{0}" "Offset" "s⁻¹", Alias, ANY, Signed(0.05, 50.0),
        "The step offset, as growth feels it. Sets M₀.";
    KinkResistance "R0" "R_{0}" "Kink resistance" "", Optional, SIZE, Log(1e-3, 10.0),
        "Slowness of incorporation over that of diffusion.";
    DiffusionW0 "D_W0" "DW_{0}" "Constant bias" "m", Optional, ANY, Signed(1e-9, 1e-7),
        "Lead of A over B at any f. At most w R₀ in size.";
    DiffusionW1 "D_W1" "DW_{1}" "Bias at f = ½" "m", Optional, ANY, Signed(1e-9, 1e-7),
        "Lead of A that goes as f(1 − f). Far below w in size.";
    AttachmentW0 "K_W0" "K^{dyn}W_{0}" "Constant bias" "", Optional, (-1.0, 1.0), Signed(0.05, 1.0),
        "df/dt over G at f = ½, without repulsion.";
    AttachmentW1 "K_W1" "K^{dyn}W_{1}" "Tilt of the bias" "", Optional, (-1.0, 1.0), Signed(0.05, 1.0),
        "Lead of A that goes as 1 − 2f.";
    AttachmentRepulsion "K_rho_ell3" "K^{dyn}ρ_{eq}ℓ^{3}" "Repulsion" "m²/s", Optional, SIZE, Log(1e-18, 1e-13),
        "Strength of the repulsion when attachment is slow.";
    AttachmentOffset "K_rho_M0" "K^{dyn}ρ_{eq}M_{0}" "Offset" "m⁻¹ s⁻¹", Optional, ANY, Signed(1e6, 1e9),
        "The step offset when attachment is slow.";
    LineDiffusivity "D_L" "D_{L}" "Line diffusivity" "m²/s", Stored(1e-9), POSITIVE, Log(1e-13, 1e-6),
        "How fast adatoms move along the step edge.";
    KinkBelow "kL_plus" "k_{L+}" "Kink, open side" "m/s", Stored(3.0), POSITIVE, Log(1e-3, 1e3),
        "Attachment to a kink from its downhill side.";
    KinkAbove "kL_minus" "k_{L−}" "Kink, far side" "m/s", Stored(0.5), POSITIVE, Log(1e-3, 1e3),
        "Attachment from uphill, around its corner.";
    KinkSpacing "d" "d" "Kink spacing" "m", Stored(5e-9), WIDTH, Log(4e-10, 1e-7),
        "Distance between kinks along the step.";
    LineDensity "rho_Leq" "ρ_{Leq}" "Edge adatoms" "m⁻¹", Stored(1e5), POSITIVE, Log(1e2, 1e9),
        "Adatoms on a unit length of edge at equilibrium.";
    StickingBelow "k_plus" "k_{+}" "Sticking, below" "m/s", Stored(10.0), POSITIVE, Log(1e-3, 1e3),
        "From the lower terrace onto the edge.";
    StickingAbove "k_minus" "k_{−}" "Sticking, above" "m/s", Stored(2.0), POSITIVE, Log(1e-3, 1e3),
        "From the upper terrace onto the edge.";
    StepVelocity "v_step" "v" "Step velocity" "m/s", Stored(3e-10), (-1e6, 1e6), Signed(1e-10, 1e-8),
        "Sets how many adatoms the edge has to take in.";
    Lattice "a" "a" "Lattice parameter" "m", Stored(3.2e-10), WIDTH, Log(1e-10, 1e-9),
        "Distance between atoms along a row. On the page it sets ρ₀.";
    StepAngle "phi" "φ" "Step angle" "°", Alias, (1e-6, 60.0), Log(0.2, 30.0),
        "Angle of the step to the atomic rows. Sets d.";
    Steps "steps" "N" "Steps in the ring" "", Count(48.0), (2.0, 2000.0), Log(4.0, 400.0),
        "Rounded down to whole units, two at least.";
    Ripple "ripple" "δ" "Starting ripple" "", Stored(0.2), (0.0, 0.9), Log(1e-3, 0.9),
        "Widths start off by up to this share, at random.";
    RippleSeed "ripple_seed" "" "Seed of the ripple" "", Count(1.0), (0.0, 4_294_967_295.0), Linear(0.0, 100.0),
        "The same seed gives the same ripple.";
    Duration "duration" "t_{end}" "Duration" "s", Optional, (1e-9, 1e15), Log(1.0, 1e6),
        "Of the run; empty for time to bunch or heal.";
    Capillary "capillary" "Γ" "Capillary length" "m", Stored(1e-9), WIDTH, Log(1e-11, 1e-7),
        "Step stiffness over ρ₀kT. The default of 1 nm is assumed, not measured.";
    CapillaryB "capillary_B" "Γ^{B}" "For B alone" "m", Optional, WIDTH, Log(1e-11, 1e-7),
        "Its capillary length; empty for that of A.";
    Starts "starts" "" "Starts" "", Count(100.0), (1.0, 100_000.0), Log(1.0, 1000.0),
        "Number of local searches in a fit.";
    Seed "seed" "" "Seed" "", Count(1.0), (0.0, 4_294_967_295.0), Linear(0.0, 100.0),
        "The same seed gives the same fit.";
    NextWidth "w_next" "w" "Other width" "m", Optional, WIDTH, Log(1e-8, 1e-6),
        "Terrace width of a second sample; empty for twice this one.";
    CalmFor "calm_for" "" "Evenly spaced for" "s", Optional, UNLIMITED, Log(1e2, 1e7),
        "A fit may have no ripple that grows by e in this time; 0 allows any. Empty is 1e4 for the GaN data, and else 0.";
    DataWidth "w_data" "w" "Width of the sample" "m", Optional, WIDTH, Log(1e-8, 1e-6),
        "The sample's own w, while a view other than Fit looks at another. Opening Fit puts it back.";
    WidthError "w_error" "σ_{w}/w" "Error of the miscut" "", Stored(0.0), (0.0, 1.0), Linear(0.0, 0.2),
        "Relative error of w, or of the miscut, for each wafer whose rows give none: 0.04 is 4 %.";
    RateError "G_error" "σ_{G}/G" "Error of the rate calibration" "", Stored(0.0), (0.0, 0.5), Linear(0.0, 0.2),
        "Relative error of the calibration that all growth rates share: 0.05 is 5 %.";
}

impl Key {
    /// Its row of the table.
    pub fn spec(self) -> &'static Spec {
        &SPECS[self as usize]
    }

    /// The key with this name.
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|key| key.spec().name == name)
    }

    /// The key of a fit parameter.
    pub fn of(parameter: Parameter) -> Self {
        Self::named(parameter.key()).expect("every fit parameter is in the table")
    }

    /// Whether it is one of the 15 parameters of the theory.
    pub fn is_physical(self) -> bool {
        self <= Self::BAcross
    }

    /// Whether it is a reduced parameter of the diffusion or attachment limit.
    pub fn is_reduced(self) -> bool {
        (Self::KinkResistance..=Self::AttachmentOffset).contains(&self)
    }

    /// Whether choosing a preset resets it. w and ρ₀ belong to the sample, and stay.
    pub(crate) fn follows_preset(self) -> bool {
        (Self::EquilibriumDensity..=Self::GrowthHigh).contains(&self) || self.is_reduced()
    }

    /// The sizes that a real sample can have, where a slip in the unit would give another.
    fn usual(self) -> Option<(f64, f64)> {
        Some(match self {
            Self::Width | Self::NextWidth | Self::KinkSpacing => (2e-10, 1e-4),
            Self::Height | Self::Lattice => (1e-10, 2.5e-9),
            Self::RepulsionLength => (0.0, 1e-6),
            Self::Capillary | Self::CapillaryB => (1e-12, 1e-5),
            Self::SiteDensity => (1e17, 1e21),
            Self::Diffusivity | Self::LineDiffusivity => (0.0, 1e-2),
            Self::Temperature => (200.0, 3500.0),
            Self::Miscut => (1e-3, 15.0),
            Self::Growth | Self::GrowthBefore => (0.0, 500.0),
            _ => return None,
        })
    }

    /// The question to ask of a typed value that is allowed, but absurd.
    pub fn query(self, value: f64, units: &Units) -> Option<String> {
        let (low, high) = self.usual().filter(|usual| !(usual.0..=usual.1).contains(&value.abs()))?;
        let show = |value, digits| units.quantity(value, self.spec().unit, digits);
        let (side, end) = if value.abs() > high { ("above", high) } else { ("below", low) };
        Some(format!(
            "{} is far from any real sample: few are {side} {}. Is the unit right?",
            show(value, 3),
            show(end, 2)
        ))
    }

    /// Refuses a value outside its range.
    pub fn check(self, value: f64) -> Result<f64> {
        let Spec { range: (low, high), role, .. } = *self.spec();
        let whole = matches!(role, Count(_));
        if (low..=high).contains(&value) && (!whole || value.fract() == 0.0) {
            return Ok(value + 0.0);
        }
        refuse!(
            "must be {}{}, not {}",
            if whole { "a whole number " } else { "" },
            self.allowed(),
            number::exact(value)
        )
    }

    /// Its range in words.
    pub fn allowed(self) -> String {
        match self.spec().range {
            (low, INF) => format!("{} or more", number::exact(low)),
            (low, high) => format!("from {} to {}", number::exact(low), number::exact(high)),
        }
    }
}

/// A symbol without its markup, for text that has no subscripts: `κ_{+}^{A}` gives `κ+A`.
pub fn plain(symbol: &str) -> String {
    let symbol = symbol.replace("^{3}", "³").replace("^{0}", "⁰").replace("_{0}", "₀").replace("_{1}", "₁");
    symbol.replace("_{", "").replace("^{", "").replace('}', "")
}
