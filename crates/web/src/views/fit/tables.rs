//! The tables of a finished fit, and of a comparison of models.

use bcf_scenario::fitting::Report;
use bcf_scenario::number::{fixed, pretty};
use bcf_scenario::{Key, Overlay, options};
use web_sys::HtmlElement;

use crate::dom::{self, Node, cells};

fn symbol(name: &str) -> &'static str {
    Key::named(name).map_or("", |key| key.spec().symbol)
}

/// Puts the buttons that overlay, adopt or watch a minimum into a cell.
fn offer(cell: &HtmlElement, report: &Report, minimum: usize, name: &str) {
    let Ok(theory) = options::theory(&report.model) else { return };
    for button in cell.children_like(1, &|| dom::template("t-offer"))[0].all("button") {
        button.show(
            button.attribute("data-action") != "watch" || report.minima[minimum].bunching.is_doubtful(),
        );
        button.set("data-value", &Overlay::Fit(theory, report.minima[minimum].values()).text());
        button.set("aria-label", &format!("{} {name}", button.text_content().unwrap_or_default()));
    }
}

pub fn render_report(report: &Report) {
    let scaled = if report.error_scale == 1.0 {
        "not scaled".into()
    } else {
        format!("scaled by {}", pretty(report.error_scale, 3))
    };
    dom::id("fit-summary").text(&format!(
        "The {} model: {}. Errors are {scaled}.",
        report.model,
        report.summary()
    ));
    dom::fill_list(&dom::id("fit-warnings"), &report.warnings);
    let names = || report.parameters.0.iter().map(|entry| entry.0.as_str());
    let estimate = |name| [symbol(name).to_owned()].into_iter().chain(report.estimate_text(name)).collect();
    dom::fill_table(&dom::id("estimates"), &names().map(estimate).collect::<Vec<_>>());

    // A column for each minimum.
    let line = |heading: &str, cell: &dyn Fn(usize) -> String| {
        [heading.to_owned()].into_iter().chain((0..report.minima.len()).map(cell)).collect::<Vec<_>>()
    };
    dom::fill_head(&dom::id("minima-head"), &line("Minimum", &|index| (index + 1).to_string()));
    let mut rows = vec![line("χ²", &|index| fixed(report.minima[index].chi2, 2))];
    rows.extend(names().map(|name| line(symbol(name), &|index| report.minima[index].value_text(name))));
    rows.push(line("Pairs stay alike?", &|index| report.minima[index].bunching.answer()));
    rows.push(line("Other assumptions", &|index| report.minima[index].validity_text()));
    dom::fill_table(&dom::id("minima"), &rows);
    let cells = dom::id("minima-offers").children_like(1 + report.minima.len(), &|| dom::create("td"));
    cells[1..]
        .iter()
        .enumerate()
        .for_each(|(index, cell)| offer(cell, report, index, &format!("minimum {}", index + 1)));

    dom::id("rank").text(&format!(
        "These measurements depend on {} independent combinations of the {} free parameters.",
        report.rank, report.free
    ));
    let combinations = report
        .combinations
        .iter()
        .map(|combination| cells![combination.formula(), combination.verdict()].into());
    dom::fill_table(&dom::id("combinations"), &combinations.collect::<Vec<_>>());
    let known: Vec<_> = report.parameters.0.iter().filter(|entry| entry.1.stderr.is_some()).collect();
    dom::id("correlation-box").show(known.len() > 1);
    dom::fill_head(
        &dom::id("correlation-head"),
        &["Correlation".to_owned()]
            .into_iter()
            .chain(known.iter().map(|entry| symbol(&entry.0).into()))
            .collect::<Vec<_>>(),
    );
    let row = |entry: &&(String, bcf_scenario::fitting::Estimate)| {
        let values =
            known.iter().map(|other| fixed(entry.1.correlation.get(&other.0).copied().unwrap_or(1.0), 2));
        [symbol(&entry.0).to_owned()].into_iter().chain(values).collect()
    };
    dom::fill_table(&dom::id("correlations"), &known.iter().map(row).collect::<Vec<_>>());
}

pub fn render_comparison(fits: &[(String, Report)]) {
    let row = |(form, report): &(String, Report)| {
        let validity = report.minima[0]
            .worst_check()
            .map_or("hold", |check| if check.verdict == "fails" { "fail" } else { "marginal" });
        let p_value = report.p_value.map_or("none".into(), |p| pretty(p, 2));
        let counts = (report.rank.to_string(), report.dof.to_string());
        cells![
            format!("{}, form {form}", report.model),
            fixed(report.chi2, 2),
            counts.0,
            counts.1,
            p_value,
            fixed(report.aic, 1),
            fixed(report.bic, 1),
            validity,
            report.minima[0].bunching.brief(),
            ""
        ]
        .into()
    };
    for (element, (form, report)) in
        dom::fill_table(&dom::id("comparison"), &fits.iter().map(row).collect::<Vec<_>>()).iter().zip(fits)
    {
        offer(&element.find("td:last-child"), report, 0, &format!("{} form {form}", report.model));
    }
}
