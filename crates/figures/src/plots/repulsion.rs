//! The chemical potential of the steps, and the equilibrium that it sets (Figs. 3-5 and S1).

use bcf_scenario::number::{fixed, pretty};
use bcf_scenario::{Error, Result};
use bcf_solver::{Equilibrium, Model, Repulsion, Surface, Theory};

use crate::figure::{Axis, Figure, Ink, Mark, Point, Series};
use crate::scene::Scene;

/// A surface with ℓ = w, on which M is in units of (ℓ/w)³.
fn scaled(balance: f64, offset: f64) -> Surface {
    Surface { repulsion: Repulsion { length: Surface::GAN.width, balance, offset }, ..Surface::GAN }
}

fn equilibrium(scene: &Scene) -> Result<(Equilibrium, f64)> {
    let found =
        scene.model.equilibrium().ok_or_else(|| Error("With ℓ = 0 nothing sets an equilibrium.".into()))?;
    Ok((found, scene.model.surface().repulsion.balance))
}

/// The current curve, and two others of the family to compare it with.
fn family(
    scene: &Scene,
    symbol: &str,
    own: f64,
    others: [f64; 2],
    curve: impl Fn(f64) -> Vec<Point>,
    here: Point,
) -> Vec<Series> {
    let name = |value: f64| format!("{symbol} = {}", fixed(value, 2));
    let other = |value: f64, mark| Series::new(&name(value), Ink::Muted, mark, curve(value));
    vec![
        Series::new(&scene.label(&name(own)), Ink::Main, Mark::Line, curve(own)),
        other(others[0], Mark::Dotted),
        other(others[1], Mark::Dashed),
        Series::new("equilibrium", Ink::Main, Mark::Dots, vec![here]).unlisted(),
    ]
}

fn fractions() -> impl Iterator<Item = f64> {
    Axis::linear("", "", (0.004, 0.996)).grid(160)
}

fn summary(found: &Equilibrium) -> String {
    format!(
        "With (w/ℓ)³M₀ = {} the equilibrium is f* = {}.",
        pretty(found.scaled_offset, 3),
        fixed(found.fraction, 3)
    )
}

fn offset_axis(name: &'static str, found: &Equilibrium) -> Axis {
    let reach = (1.3 * found.scaled_offset.abs()).max(20.0);
    Axis::linear(name, "", (-reach, reach))
}

pub fn shape(scene: &Scene) -> Result<Figure> {
    let (found, balance) = equilibrium(scene)?;
    let curve = |balance| fractions().map(|f| (f, scaled(balance, 0.0).chemical_potential(f))).collect();
    let series = family(scene, "f^{0}", balance, [0.3, 0.7], curve, (found.fraction, -found.scaled_offset));
    Ok(Figure::new(
        Axis::fraction("α fraction, f"),
        offset_axis("(w/ℓ)^{3}(M − M_{0})", &found),
        series,
        summary(&found),
    ))
}

pub fn against_offset(scene: &Scene) -> Result<Figure> {
    let (found, balance) = equilibrium(scene)?;
    let curve = |balance| fractions().map(|f| (-scaled(balance, 0.0).chemical_potential(f), f)).collect();
    let series = family(scene, "f^{0}", balance, [0.3, 0.7], curve, (found.scaled_offset, found.fraction));
    Ok(Figure::new(
        offset_axis("scaled offset, (w/ℓ)^{3}M_{0}", &found),
        Axis::fraction("equilibrium, f*"),
        series,
        summary(&found),
    ))
}

pub fn against_balance(scene: &Scene) -> Result<Figure> {
    let (found, balance) = equilibrium(scene)?;
    let fraction = |balance, offset| {
        Some(Model::new(Theory::Simplified, scaled(balance, offset)).ok()?.equilibrium()?.fraction)
    };
    let curve = |offset| {
        fractions().map(|balance| (balance, fraction(balance, offset).unwrap_or(f64::NAN))).collect()
    };
    let series =
        family(scene, "(w/ℓ)^{3}M_{0}", found.scaled_offset, [-5.0, 5.0], curve, (balance, found.fraction));
    Ok(Figure::new(
        Axis::fraction("repulsion balance, f^{0}"),
        Axis::fraction("equilibrium, f*"),
        series,
        summary(&found),
    ))
}

pub fn magnitude(scene: &Scene) -> Result<Figure> {
    let curve = |model: &Model| {
        let surface = model.surface();
        let mut grid: Vec<f64> = fractions().chain(model.equilibrium().map(|found| found.fraction)).collect();
        grid.sort_unstable_by(f64::total_cmp);
        grid.into_iter().map(|f| (f, surface.chemical_potential(f).abs().max(1e-12))).collect()
    };
    let mut series = vec![Series::new(scene.name(), Ink::Main, Mark::Line, curve(&scene.model))];
    series.extend(
        scene.rivals.iter().map(|rival| Series::new(&rival.name, rival.ink, rival.mark, curve(&rival.model))),
    );
    let [low, high] = [0.1, 0.9].map(|f| pretty(scene.model.surface().chemical_potential(f).abs(), 2));
    let summary =
        format!("It is {low} at f = 0.1 and {high} at f = 0.9. The simplified model needs it far below 1.");
    Ok(Figure::new(Axis::fraction("α fraction, f"), Axis::log("|M|", "", (1e-8, 1.0)), series, summary))
}
