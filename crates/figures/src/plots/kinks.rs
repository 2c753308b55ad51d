//! What happens along a step (Appendix A).

use bcf_scenario::number::{pretty, quantity};
use bcf_scenario::{Key, Result, State};
use bcf_solver::kink;

use crate::figure::{Axis, Figure, Ink, Mark, Series, Zone};

pub fn edge(state: &State) -> Result<Figure> {
    let (edge, influx) = (state.edge(), state.stored(Key::SiteDensity) * state.stored(Key::StepVelocity));
    let spacing = edge.spacing;
    let point = |x| Ok((x, edge.excess_density(influx, x)?));
    let segment = Axis::linear("", "", (-0.5 * spacing, 0.5 * spacing))
        .grid(60)
        .map(point)
        .collect::<Result<Vec<_>>>()?;
    let shifted = |by: f64| segment.iter().map(|&(x, density)| (x + by * spacing, density)).collect();
    let mut series: Vec<_> =
        [-1.0, 0.0, 1.0].map(|by| Series::new("along the edge", Ink::Main, Mark::Line, shifted(by))).into();
    let mean = influx / edge.competition(1.0)?.incorporation_rate;
    series.push(Series::new("mean", Ink::Muted, Mark::Dashed, vec![(-spacing, mean), (spacing, mean)]));
    let zones = [-0.5, 0.5]
        .map(|at| Zone { range: (at * spacing, at * spacing), ink: Ink::Muted, label: "kink".into() })
        .into();
    let y = Axis::around(
        "excess, ρ_{L} − ρ_{Leq}",
        "m⁻¹",
        segment.iter().map(|point| 1.1 * point.1).chain([0.0]),
    );
    let summary = format!(
        "Between kinks {} apart the mean excess is {}.",
        quantity(spacing, "m", 3),
        quantity(mean, "m⁻¹", 3)
    );
    Ok(Figure {
        zones,
        ..Figure::new(
            Axis::linear("distance along the step, x", "m", (-spacing, spacing)),
            y,
            series,
            summary,
        )
    })
}

pub fn theta(state: &State) -> Result<Figure> {
    let found = state.edge().competition(state.stored(Key::EquilibriumDensity))?;
    let (reach, theta) = (found.reach, found.sticking.incorporation);
    let x =
        Axis::log("spacing over diffusion range, Q", "", ((0.5 * reach).min(0.01), (2.0 * reach).max(100.0)));
    let curve = |formula: fn(f64, f64) -> f64| {
        x.grid(120).map(|reach| (reach, formula(reach, found.kink_barrier))).collect()
    };
    let series = vec![
        Series::new("this theory (A51)", Ink::Main, Mark::Line, curve(kink::incorporation)),
        Series::new("earlier formula (A49)", Ink::Muted, Mark::Dashed, curve(kink::earlier_incorporation)),
        Series::new("this edge", Ink::Main, Mark::Dots, vec![(reach, theta)]),
    ];
    let summary = format!(
        "This edge has Q = {} and Θ = {}. The curves take both kink coefficients at their mean.",
        pretty(reach, 3),
        pretty(theta, 3)
    );
    Ok(Figure::new(x, Axis::log("incorporation, Θ", "", ((0.5 * theta).min(1e-4), 1.0)), series, summary))
}
