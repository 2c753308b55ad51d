//! Named starting values. Links depend on them, so a released preset never changes.
//!
//! The numbers of the fits and the limiting cases are those printed by Ju et al. in Tables I to V. `calm` and
//! `calm-barrier` are the two best fits to their data that do not bunch at the measured rates, rounded; they are not in the
//! paper. The other examples and the step trains are illustrative: they are chosen to show an effect, and were not measured.

use bcf_solver::Theory::{self, *};
use bcf_solver::train::StepType;
use bcf_solver::{Segment, Step};

use crate::Key::{self, *};
use crate::{Result, options};

/// Results as the paper prints them, for comparison only.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Printed {
    /// f*.
    pub fraction: Option<f64>,
    /// G*, in ML/s.
    pub growth_rate: Option<f64>,
    /// t*, in s.
    pub time: Option<f64>,
    /// χ² against the GaN data.
    pub chi2: Option<f64>,
}

/// A set of starting values.
#[derive(Debug, PartialEq)]
pub struct Preset {
    /// Its name in a link.
    pub name: &'static str,
    /// The heading that it is listed under.
    pub group: &'static str,
    /// What it is.
    pub label: &'static str,
    /// The name of its parameter set in a legend. Presets that differ only in their experiment share it.
    pub set_name: &'static str,
    /// Its model.
    pub theory: Theory,
    /// What the paper gives for it.
    pub printed: Printed,
    /// Values for the model's own parameters, in their order.
    pub(crate) fitted: &'static [f64],
    /// What differs from Table I.
    pub(crate) changes: &'static [(Key, f64)],
    /// The steps of its train, if they are not A and B. Such a unit is illustrative.
    pub unit: &'static [StepType],
    /// Its recipe, if it has one.
    pub recipe: &'static [Segment],
    /// Whether its steps are meant to be those of GaN.
    pub is_of_gan: bool,
}

/// A preset as a newcomer meets it.
pub struct Scenario {
    /// The name of the preset.
    pub preset: &'static str,
    /// Its subject.
    pub title: &'static str,
    /// What to look for.
    pub hint: &'static str,
    /// The plots that show it, or none for the usual ones.
    pub plots: &'static [&'static str],
}

/// Those of GaN all have the parameters of Table I. That set bunches on evaporation, so one card opens with a warning, as
/// its hint says.
#[rustfmt::skip]
pub static SCENARIOS: [Scenario; 6] = [
    Scenario { preset: "table1", title: "GaN grows", plots: &[],
        hint: "A outruns B, so the α terraces widen. Then lower G." },
    Scenario { preset: "rest", title: "Growth stops", plots: &[],
        hint: "The steps push each other apart, fast and then slowly." },
    Scenario { preset: "table1-evaporation", title: "GaN evaporates", plots: &[],
        hint: "The β terraces widen. This set also bunches here; the real sample did not." },
    Scenario { preset: "barrier", title: "A barrier at A", plots: &["crystal", "density", "dynamics"],
        hint: "Adatoms pile up above A, and drift back to feed B." },
    Scenario { preset: "transparent", title: "A transparent B", plots: &["crystal", "density", "dynamics"],
        hint: "Adatoms cross B without stopping, so A gets them." },
    Scenario { preset: "loop", title: "Hysteresis", plots: &["crystal", "steady", "dynamics"],
        hint: "G rises and falls, and f jumps at another rate each way." },
];

/// Table III's "(small)" and "(large)" are true limits. These lengths, in m, give them to seven digits.
pub(crate) const SMALL: f64 = 1e-15;
pub(crate) const LARGE: f64 = 1.0;
/// The mixed limit has no use for four coefficients. These values put it well inside its own assumptions.
pub(crate) const MIXED_LIMIT: [(Key, f64); 4] =
    [(ABelow, 1e7), (AAbove, 1e-8), (AAcross, 1e-8), (BAbove, 1e-8)];
/// The set name of every preset whose values were made up.
pub const ILLUSTRATIVE: &str = "illustrative";
const NONE: Printed = Printed { fraction: None, growth_rate: None, time: None, chi2: None };

const fn fit(
    name: &'static str,
    label: &'static str,
    theory: Theory,
    fitted: &'static [f64],
    printed: [f64; 4],
) -> Preset {
    let [fraction, growth_rate, time, chi2] = printed;
    let printed = Printed {
        fraction: Some(fraction),
        growth_rate: Some(growth_rate),
        time: Some(time),
        chi2: Some(chi2),
    };
    let group = if matches!(theory, Simplified) {
        "Fits of the simplified model (Table III)"
    } else {
        "Fits of the limits (Table V)"
    };
    let changes: &[_] = if matches!(theory, Mixed) { &MIXED_LIMIT } else { &[] };
    Preset {
        group,
        set_name: name,
        printed,
        fitted,
        is_of_gan: true,
        ..example(name, label, theory, changes)
    }
}

/// `growth_rate` has the printed digits in units of 1e-2 ML/s; the table's heading says 1e-3, wrongly.
const fn case(
    name: &'static str,
    label: &'static str,
    changes: &'static [(Key, f64)],
    growth_rate: f64,
) -> Preset {
    let printed = Printed { growth_rate: Some(growth_rate), ..NONE };
    Preset {
        group: "Limiting cases (Table IV)",
        set_name: name,
        printed,
        ..example(name, label, Simplified, changes)
    }
}

const fn example(
    name: &'static str,
    label: &'static str,
    theory: Theory,
    changes: &'static [(Key, f64)],
) -> Preset {
    Preset {
        name,
        group: "More examples (illustrative)",
        label,
        set_name: ILLUSTRATIVE,
        theory,
        printed: NONE,
        fitted: &[],
        changes,
        unit: &[],
        recipe: &[],
        is_of_gan: false,
    }
}

const fn scenario(name: &'static str, label: &'static str, changes: &'static [(Key, f64)]) -> Preset {
    Preset { group: "Scenarios", ..example(name, label, Exact, changes) }
}

const fn table1(name: &'static str, label: &'static str, changes: &'static [(Key, f64)]) -> Preset {
    Preset { set_name: "Table I", is_of_gan: true, ..scenario(name, label, changes) }
}

/// Values for the parameters of the simplified model, and their name in a legend.
struct FittedSet {
    name: &'static str,
    values: &'static [f64],
}

const fn no_bunching(
    name: &'static str,
    label: &'static str,
    set: FittedSet,
    changes: &'static [(Key, f64)],
) -> Preset {
    let group = "No bunching at the measured rates (not in the paper)";
    let FittedSet { name: set_name, values: fitted } = set;
    Preset { group, set_name, fitted, is_of_gan: true, ..example(name, label, Simplified, changes) }
}

/// The no-bunching fit with χ² = 21.74, in which A takes adatoms more easily from above.
const CALM: FittedSet = FittedSet {
    name: "no-bunching fit (inverse barrier)",
    values: &[5.342e-8, 3.28e-9, LARGE, 1.0591e-8, LARGE, SMALL, 2.397e-23, 0.2807, -0.2785],
};
/// The one with χ² = 28.63, in which A has a Schwoebel barrier. The minimum has D/κ₋ᴬ = 7.64 µm and a bunching time of
/// just 10⁴ s at G = −0.0018 ML/s. That length is rounded down, so that the time stays above its limit.
const CALM_BARRIER: FittedSet = FittedSet {
    name: "no-bunching fit (Schwoebel barrier)",
    values: &[SMALL, 7.6e-6, 9.11e-8, 1.0153e-8, LARGE, 7.863e-9, 2.345e-23, 0.423, -0.01289],
};
/// From rest to the one measured rate of evaporation.
const EVAPORATION: [(Key, f64); 2] = [(Growth, -0.0018), (GrowthBefore, 0.0)];
/// Slow against the relaxation, so that f follows the stable branches.
const SWEEP: [Segment; 2] =
    [Segment { duration: 2e6, from: 0.001, to: 0.012 }, Segment { duration: 2e6, from: 0.012, to: 0.001 }];

const fn table4(diffusivity: f64, across: f64) -> [(Key, f64); 8] {
    let a = [(ABelow, 100.0), (AAbove, 10.0), (AAcross, across)];
    [
        (Diffusivity, diffusivity),
        (Balance, 0.5),
        a[0],
        a[1],
        a[2],
        (BBelow, 10.0),
        (BAbove, 1.0),
        (BAcross, across),
    ]
}

const fn train(
    name: &'static str,
    label: &'static str,
    changes: &'static [(Key, f64)],
    unit: &'static [StepType],
) -> Preset {
    Preset { group: "Step trains (illustrative)", unit, ..example(name, label, Exact, changes) }
}

const BARRIER: StepType = StepType {
    step: Step { from_below: 10.0, from_above: 0.1, across: 0.0 },
    offset: 0.0,
    repulsion: 4.5e-10,
};

/// A step of SiC. All are partly transparent and have a barrier, which keeps the units evenly spaced during
/// growth. They differ in κ₊ alone, and the fast ones catch up with the slow ones.
const fn sic_step(from_below: f64) -> StepType {
    StepType { step: Step { from_below, from_above: 0.002, across: 0.1 }, offset: 0.0, repulsion: 1e-9 }
}

const FAST: StepType = sic_step(2.0);
const MIDDLING: StepType = sic_step(0.5);
const SLOW: StepType = sic_step(0.1);
const SLOWEST: StepType = sic_step(0.01);

/// A wafer of SiC, cut about 0.5° off, that starts at rest. ρ₀ is that of a = 0.308 nm, and a step is 0.252 nm high.
const fn sic(steps: f64) -> [(Key, f64); 8] {
    [
        (Width, steps * 3e-8),
        (SiteDensity, 1.217e19),
        (Height, 5.04e-10),
        (EquilibriumDensity, 1e13),
        (Diffusivity, 1e-8),
        (Lifetime, 1e-2),
        (Growth, 0.03),
        (GrowthBefore, 0.0),
    ]
}

/// Every preset. The first is the default.
#[rustfmt::skip]
pub static PRESETS: [Preset; 38] = [
    table1("table1", "GaN at 1073 K (Table I)", &[]),
    table1("rest", "Growth stops on GaN (Table I)", &[(Growth, 0.0), (GrowthBefore, 0.0127)]),
    table1("table1-evaporation", "GaN evaporates (Table I)", &EVAPORATION),
    scenario("barrier", "A barrier at A (illustrative)", &[
        (ABelow, 10.0), (AAbove, 0.01), (AAcross, 0.0), (BBelow, 10.0), (BAbove, 0.5), (BAcross, 0.0), (Balance, 0.5),
        (Growth, 0.002), (GrowthBefore, 0.0),
    ]),
    scenario("transparent", "A transparent B (illustrative)", &[
        (ABelow, 10.0), (AAbove, 0.01), (AAcross, 0.0), (BBelow, 0.3), (BAbove, 0.01), (BAcross, 10.0), (Balance, 0.5),
        (Growth, 0.002), (GrowthBefore, 0.0),
    ]),
    Preset {
        recipe: &SWEEP,
        ..scenario("loop", "Hysteresis (illustrative)", &[
            (ABelow, 0.3), (AAbove, 0.2), (AAcross, 0.1), (BBelow, 0.01), (BAbove, 0.5), (BAcross, 3.0), (Balance, 0.4),
            (Growth, 0.007), (GrowthBefore, 0.001), (GrowthLow, 0.0), (GrowthHigh, 0.013),
        ])
    },
    example("bistable", "Two stable states on evaporation", Simplified, &[(BBelow, 2.0), (BAcross, 0.2), (Flux, 0.0), (GrowthBefore, 0.002)]),
    example("hysteresis", "Two stable states during growth", Simplified, &[
        (BBelow, 0.925), (BAcross, 1000.0), (Balance, 0.2), (GrowthBefore, 0.0), (GrowthHigh, 0.024),
    ]),
    example("pairing", "Equal steps that pair on evaporation", Exact, &[
        (ABelow, 10.0), (AAbove, 0.1), (AAcross, 0.0), (BBelow, 10.0), (BAbove, 0.1), (BAcross, 0.0), (Balance, 0.5),
        (Flux, 0.0), (Start, 0.52),
    ]),
    no_bunching("calm", "No-bunching fit, inverse barrier at A (bunches between the measured rates)", CALM, &[]),
    no_bunching("calm-barrier", "No-bunching fit, Schwoebel barrier at A (bunches slowly between the measured rates)",
        CALM_BARRIER, &[(Growth, 0.0127), (GrowthBefore, 0.0)]),
    no_bunching("evaporation", "GaN evaporates (no-bunching fit, inverse barrier at A)", CALM, &EVAPORATION),
    fit("SD1", "SD1: near diffusion-limited, M₀ = 0", Simplified,
        &[4.04e-9, SMALL, LARGE, 4.57e-9, 4.04e-9, SMALL, 7.96e-24, 0.390, 0.0], [0.390, 0.0026, 4970.0, 59.5]),
    fit("SD2", "SD2: near diffusion-limited, f⁰ = ½", Simplified,
        &[SMALL, SMALL, 1.85e-9, 2.26e-9, 2.44e-9, SMALL, 4.88e-24, 0.5, 3.13e-2], [0.410, 0.0022, 5730.0, 108.7]),
    fit("SD3", "SD3: the paper's best fit", Simplified,
        &[LARGE, 7.29e-9, LARGE, 4.57e-8, 5.58e-8, SMALL, 4.44e-23, 0.278, -0.527], [0.464, 0.0062, 2680.0, 19.6]),
    fit("SM1", "SM1: mixed kinetics, M₀ = 0", Simplified,
        &[SMALL, LARGE, LARGE, 1.82e-8, LARGE, 8.98e-9, 3.58e-23, 0.441, 0.0], [0.441, 0.0028, 4150.0, 25.0]),
    fit("SM2", "SM2: mixed kinetics, f⁰ = ½", Simplified,
        &[SMALL, LARGE, LARGE, 1.90e-8, LARGE, 1.19e-8, 3.25e-23, 0.5, 8.16e-2], [0.461, 0.0024, 4540.0, 30.3]),
    fit("SM3", "SM3: mixed kinetics, both free", Simplified,
        &[SMALL, LARGE, LARGE, 1.80e-8, LARGE, 7.66e-9, 3.87e-23, 0.416, -6.36e-2], [0.442, 0.0032, 3840.0, 24.1]),
    fit("D1", "D1: diffusion-limited, M₀ = 0", Diffusion,
        &[4.11e-2, 2.13e-9, -3.89e-9, 7.85e-24, 0.388, 0.0], [0.388, 0.0027, 4900.0, 60.4]),
    fit("D2", "D2: diffusion-limited, f⁰ = ½", Diffusion,
        &[6.61e-3, 3.79e-10, 3.15e-9, 4.09e-24, 0.5, 3.93e-2], [0.377, 0.0025, 4910.0, 101.6]),
    fit("D3", "D3: diffusion-limited, both free", Diffusion,
        &[0.619, 1.71e-8, -5.73e-8, 4.32e-23, 0.286, -0.452], [0.453, 0.0067, 2530.0, 25.3]),
    fit("A1", "A1: attachment-limited, M₀ = 0", Attachment,
        &[8.29e-2, 3.27e-2, 5.06e-16, 0.379, 0.0], [0.379, 0.0023, 4720.0, 72.9]),
    fit("A2", "A2: attachment-limited, f⁰ = ½", Attachment,
        &[7.88e-2, 7.59e-2, 2.85e-16, 0.5, 2.52e6], [0.384, 0.0019, 5400.0, 51.9]),
    fit("A3", "A3: attachment-limited, both free", Attachment,
        &[7.94e-2, 9.60e-2, 2.04e-16, 0.584, 3.14e6], [0.396, 0.0018, 5720.0, 50.2]),
    fit("M1", "M1: mixed limit, M₀ = 0", Mixed, &[1.82e-8, 9.09e-9, 3.58e-23, 0.443, 0.0], [0.443, 0.0028, 4150.0, 25.0]),
    fit("M2", "M2: mixed limit, f⁰ = ½", Mixed, &[1.90e-8, 1.19e-8, 3.25e-23, 0.5, 8.16e-2], [0.461, 0.0024, 4540.0, 30.3]),
    fit("M3", "M3: mixed limit, both free", Mixed, &[1.80e-8, 7.67e-9, 3.87e-23, 0.416, -6.40e-2], [0.442, 0.0032, 3840.0, 24.1]),
    case("diffusion-opaque", "Diffusion-limited, opaque", &table4(1e-14, 0.0), 0.4e-2),
    case("diffusion-transparent", "Diffusion-limited, transparent", &table4(1e-14, 1e3), 1.2e-2),
    case("attachment-opaque", "Attachment-limited, opaque", &table4(1e-4, 0.0), 1.2e-2),
    case("attachment-transparent", "Attachment-limited, transparent", &table4(1e-4, 1e3), 1.2e-2),
    case("mixed-kinetics", "Mixed kinetics", &[
        (Diffusivity, 1e-8), (Balance, 0.5), (ABelow, 1e6), (AAbove, 1e-3), (AAcross, 0.0), (BBelow, 0.5), (BAbove, 1e-4), (BAcross, 1.0),
    ], 0.2e-2),
    train("schwoebel", "One step type with a Schwoebel barrier", &[(Width, 3e-8), (Flux, 0.0), (GrowthBefore, 0.0)], &[BARRIER]),
    train("meander", "The same steps meander in growth", &[(Width, 3e-8), (Growth, 0.2), (GrowthBefore, 0.2)], &[BARRIER]),
    train("4H-half", "4H SiC: half-cell steps", &sic(4.0), &[FAST, SLOW, FAST, SLOW]),
    train("4H-whole", "4H SiC: whole-cell steps", &sic(4.0), &[FAST, SLOW, FAST, SLOWEST]),
    train("6H-half", "6H SiC: half-cell steps", &sic(6.0), &[FAST, MIDDLING, SLOW, FAST, MIDDLING, SLOW]),
    train("6H-whole", "6H SiC: whole-cell steps", &sic(6.0), &[FAST, MIDDLING, SLOW, FAST, MIDDLING, SLOWEST]),
];

/// The predictions for the GaN data as Table II prints them, for comparison only.
pub const TABLE_TWO: [(&str, [f64; 10]); 4] = [
    ("SD3", [0.117, 0.464, 0.828, 0.839, 263.0, 1397.0, 4129.0, 104.0, 264.0, 410.0]),
    ("SM1", [0.146, 0.441, 0.837, 0.848, 248.0, 1327.0, 4601.0, 87.0, 273.0, 481.0]),
    ("SM2", [0.153, 0.461, 0.843, 0.853, 239.0, 1305.0, 4686.0, 81.0, 269.0, 528.0]),
    ("SM3", [0.145, 0.442, 0.832, 0.843, 261.0, 1372.0, 4594.0, 91.0, 273.0, 460.0]),
];

impl Preset {
    /// Its scenario, if it is one.
    pub fn scenario(&self) -> Option<&'static Scenario> {
        SCENARIOS.iter().find(|scenario| scenario.preset == self.name)
    }
}

/// The preset with this name.
pub fn named(name: &str) -> Result<&'static Preset> {
    let name = options::one_of(name, &PRESETS.each_ref().map(|preset| preset.name))?;
    Ok(PRESETS.iter().find(|preset| preset.name == name).unwrap_or(&PRESETS[0]))
}
