//! Writes the tables of docs/ that come from the code: `cargo run -p bcf-analysis --example docs`.
//! Its test says whether they are current.

use std::error::Error;

use bcf_analysis::next::Survey;
use bcf_scenario::keys::Role;
use bcf_scenario::number::{exact, fixed, pretty};
use bcf_scenario::options::theory_name;
use bcf_scenario::plots::PLOTS;
use bcf_scenario::presets::{self, PRESETS};
use bcf_scenario::published::Refit;
use bcf_scenario::train::{Case, Outlook, duration_text};
use bcf_scenario::{Key, Result, State};
use bcf_solver::{Growth, Model};

fn table(headings: &str, rows: impl IntoIterator<Item = Vec<String>>) -> String {
    let rule = "|---".repeat(headings.split('|').count());
    rows.into_iter()
        .fold(format!("| {headings} |\n{rule}|\n"), |text, row| text + "| " + &row.join(" | ") + " |\n")
}

fn model(name: &str) -> Result<Model> {
    State::new(presets::named(name)?).model()
}

fn beside(computed: String, printed: Option<f64>) -> String {
    format!("{computed} ({})", printed.map(exact).unwrap_or_default().replace('-', "−"))
}

fn keys() -> String {
    let row = |key: &Key| {
        let spec = key.spec();
        let default = match spec.role {
            Role::Stored(value) | Role::Count(value) => exact(value),
            Role::Optional => "auto".into(),
            Role::Alias => "alias".into(),
        };
        vec![
            format!("`{}`", spec.name),
            format!("{}. {}", spec.label, spec.help),
            spec.unit.into(),
            default,
            key.allowed(),
        ]
    };
    table("Key | Meaning | Unit | Default | Allowed", Key::ALL.iter().map(row))
}

fn table_one() -> Result<String> {
    let row = |(flux, growth, f): (f64, f64, f64)| {
        let flow = model("table1")?.flow(Growth::Flux(flux))?;
        let found = flow.steady_state();
        Ok(vec![
            exact(flux),
            beside(fixed(flow.rates(found)?.growth, 5), Some(growth)),
            beside(fixed(found, 4), Some(f)),
        ])
    };
    Ok(table(
        "F (m⁻² s⁻¹) | G (ML/s) | Steady f",
        [(0.0, -0.0018, 0.146), (1.43e17, 0.0109, 0.837)].into_iter().map(row).collect::<Result<Vec<_>>>()?,
    ))
}

fn table_two() -> Result<String> {
    let row = |(name, printed): (&str, [f64; 10])| {
        let found = State::default().data.plain().unwrap().predict(&model(name)?)?;
        let cell = |(found, printed): (f64, f64)| {
            beside(fixed(found, if printed < 1.0 { 3 } else { 0 }), Some(printed))
        };
        Ok([name.to_owned()].into_iter().chain(found.into_iter().zip(printed).map(cell)).collect())
    };
    let headings = "Fit | f₁ | f₂ | f₃ | f₄ | t₈₀, 1→2 | t₅₀ | t₂₀ | t₈₀, 2→4 | t₅₀ | t₂₀";
    Ok(table(headings, presets::TABLE_TWO.into_iter().map(row).collect::<Result<Vec<_>>>()?))
}

fn fits() -> Result<String> {
    let mut rows = Vec::new();
    for preset in PRESETS.iter().filter(|preset| preset.printed.chi2.is_some()) {
        let (model, printed) = (model(preset.name)?, preset.printed);
        let Some(found) = model.equilibrium() else { continue };
        rows.push(vec![
            preset.name.into(),
            beside(fixed(found.fraction, 4), printed.fraction),
            beside(fixed(found.growth_rate, 5), printed.growth_rate),
            beside(fixed(found.time, 0), printed.time),
            beside(fixed(State::default().data.plain().unwrap().chi2(&model)?, 2), printed.chi2),
            fixed(Refit::new(preset)?.chi2, 2),
        ]);
    }
    Ok(table("Fit | f\\* | G\\* (ML/s) | t\\* (s) | χ² | χ², refitted", rows))
}

fn table_four() -> Result<String> {
    let row = |preset: &presets::Preset| {
        let found = model(preset.name)?.equilibrium().map_or(f64::NAN, |found| found.growth_rate);
        let digits = preset.printed.growth_rate.map(|rate| bcf_scenario::number::shifted(rate, 2));
        Ok(vec![format!("`{}`", preset.name), beside(pretty(100.0 * found, 3), digits)])
    };
    Ok(table(
        "Preset | G\\* (10⁻² ML/s)",
        PRESETS
            .iter()
            .filter(|preset| preset.group.contains("Table IV"))
            .map(row)
            .collect::<Result<Vec<_>>>()?,
    ))
}

fn next_measurement() -> Result<String> {
    let surveys = Survey::pair(&State::new(presets::named("SM1")?), &model("SD3")?)?;
    let rows = surveys
        .iter()
        .flat_map(|survey| survey.best().map(|found| survey.describe(&found, &Default::default()).to_vec()));
    Ok(table("Measurement | SM1 against SD3 | Apart", rows))
}

fn stability() -> Result<String> {
    let row = |preset: &'static presets::Preset| {
        let cell = |rate: f64| {
            let mut state = State::new(preset);
            [Key::Growth, Key::GrowthBefore]
                .into_iter()
                .try_for_each(|key| state.set_number(key, Some(rate)))?;
            let bunching = Case::of_pair(&state, 0.0).bunching;
            let word = if bunching.verdict == Outlook::Undetermined { "undetermined" } else { "stable" };
            Ok(bunching.time.map_or(word.into(), |time| format!("**{}**", duration_text(time))))
        };
        [Ok(preset.name.to_owned())].into_iter().chain([-0.0018, 0.0, 0.0109, 0.0127].map(cell)).collect()
    };
    let others = ["table1", "calm", "calm-barrier"];
    let fits = PRESETS.iter().filter(|preset| preset.printed.chi2.is_some() || others.contains(&preset.name));
    Ok(table("Fit | G = −0.0018 | 0 | 0.0109 | 0.0127 ML/s", fits.map(row).collect::<Result<Vec<_>>>()?))
}

fn main() -> std::result::Result<(), Box<dyn Error>> {
    update(false)
}

#[test]
fn the_tables_of_the_docs_are_current() -> std::result::Result<(), Box<dyn Error>> {
    update(true)
}

fn update(only_check: bool) -> std::result::Result<(), Box<dyn Error>> {
    let presets = PRESETS.iter().map(|preset| {
        vec![format!("`{}`", preset.name), theory_name(preset.theory).into(), preset.label.into()]
    });
    let blocks = [
        ("parameters", "keys", keys()),
        ("parameters", "presets", table("Preset | Model | What it is", presets)),
        (
            "parameters",
            "plots",
            table("Name | Plot", PLOTS.iter().map(|&(name, title)| vec![format!("`{name}`"), title.into()])),
        ),
        ("validation", "table I", table_one()?),
        ("validation", "table II", table_two()?),
        ("validation", "fits", fits()?),
        ("validation", "table IV", table_four()?),
        ("trains", "stability", stability()?),
        ("fitting", "next measurement", next_measurement()?),
    ];
    for (page, name, block) in blocks {
        let path = format!("{}/../../docs/{page}.md", env!("CARGO_MANIFEST_DIR"));
        let (text, marker) = (std::fs::read_to_string(&path)?, format!("<!-- generated: {name} -->\n"));
        let (before, rest) =
            text.split_once(&marker).ok_or(format!("docs/{page}.md has no block for {name}"))?;
        let (old, after) = rest.split_once("<!-- end -->").ok_or("a generated block has no end")?;
        if !only_check {
            println!("{block}");
            std::fs::write(&path, format!("{before}{marker}{block}<!-- end -->{after}"))?;
        } else if old != block {
            return Err(format!(
                "docs/{page}.md is out of date: run cargo run -p bcf-analysis --example docs"
            )
            .into());
        }
    }
    Ok(())
}
