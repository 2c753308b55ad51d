//! The tables of a finished fit.

use bcf_analysis::{Estimate, Report, symbol};
use bcf_scenario::number::fixed;
use bcf_scenario::units::Units;
use bcf_scenario::{Overlay, options, variation};
use web_sys::HtmlElement;

use crate::dom::{self, Node, cells};

/// Puts the buttons that overlay, adopt or watch a minimum into a cell.
pub fn offer(cell: &HtmlElement, report: &Report, minimum: usize, name: &str) {
    let Ok(theory) = options::theory(&report.model) else { return };
    let (mut values, terms) = (report.minima[minimum].values(), report.minima[minimum].term_values());
    values.truncate(theory.parameters().len());
    let mut value = Overlay::Fit { theory, values }.text();
    if !terms.is_empty() {
        value += &format!("|{}", variation::values_text(&terms));
    }
    for button in cell.children_like(1, &|| dom::template("t-offer"))[0].all("button") {
        button.show(
            button.attribute("data-action") != "watch" || report.minima[minimum].bunching.is_doubtful(),
        );
        button.set("data-value", &value);
        button.set("aria-label", &format!("{} {name}", button.text_content().unwrap_or_default()));
    }
}

pub fn render_estimates(report: &Report) {
    let has_errors = report.estimates().iter().any(|entry| entry.1.stderr.is_some());
    let row = |(name, _): &(String, &Estimate)| {
        let [value, error, interval, ends] = report.estimate_text(name);
        [symbol(name), value, interval, ends].into_iter().chain(has_errors.then_some(error)).collect()
    };
    dom::id("error-head").show(has_errors);
    dom::fill_table(&dom::id("estimates"), &report.estimates().iter().map(row).collect::<Vec<_>>());
}

pub fn render_minima(report: &Report, units: &Units) {
    let (admitted, all) = (report.admitted().count(), report.minima.len());
    dom::id("minima-count").text(&match all - admitted {
        0 => format!("{admitted} distinct"),
        1 => format!("{admitted} admitted, and a closer one that fails"),
        failed => format!("{admitted} admitted, and {failed} closer ones that fail"),
    });
    let names = || report.minima[0].parameters.0.iter().map(|entry| entry.0.as_str());
    // A column for each minimum.
    let line = |heading: &str, cell: &dyn Fn(usize) -> String| {
        [heading.to_owned()].into_iter().chain((0..report.minima.len()).map(cell)).collect::<Vec<_>>()
    };
    dom::fill_head(&dom::id("minima-head"), &line("Minimum", &|index| (index + 1).to_string()));
    let mut rows = vec![line("χ²", &|index| fixed(report.minima[index].chi2, 2))];
    rows.extend(names().map(|name| line(&symbol(name), &|index| report.minima[index].value_text(name))));
    rows.push(line("Pairs stay alike?", &|index| report.minima[index].bunching.answer(units)));
    rows.push(line("Other assumptions", &|index| report.minima[index].validity_text()));
    let verdict = |index: usize| {
        report.minima[index].reason.as_ref().map_or("yes".into(), |reason| format!("no: {reason}"))
    };
    if admitted < all {
        rows.insert(1, line("Admitted?", &verdict));
    }
    dom::fill_table(&dom::id("minima"), &rows);
    let cells = dom::id("minima-offers").children_like(1 + report.minima.len(), &|| dom::create("td"));
    cells[1..]
        .iter()
        .enumerate()
        .for_each(|(index, cell)| offer(cell, report, index, &format!("minimum {}", index + 1)));
}

pub fn render_combinations(report: &Report) {
    dom::id("rank").text(&format!(
        "These measurements depend on {} independent combinations of the {} free parameters.",
        report.rank, report.free
    ));
    let combinations = report
        .combinations
        .iter()
        .map(|combination| cells![combination.formula(), combination.verdict()].into());
    dom::fill_table(&dom::id("combinations"), &combinations.collect::<Vec<_>>());
    let mut known = report.estimates();
    known.retain(|entry| entry.1.stderr.is_some() && report.minima[0].parameters.get(&entry.0).is_some());
    dom::id("correlation-box").show(known.len() > 1);
    dom::fill_head(
        &dom::id("correlation-head"),
        &["Correlation".to_owned()]
            .into_iter()
            .chain(known.iter().map(|entry| symbol(&entry.0)))
            .collect::<Vec<_>>(),
    );
    let row = |entry: &(String, &Estimate)| {
        let values =
            known.iter().map(|other| fixed(entry.1.correlation.get(&other.0).copied().unwrap_or(1.0), 2));
        [symbol(&entry.0)].into_iter().chain(values).collect()
    };
    dom::fill_table(&dom::id("correlations"), &known.iter().map(row).collect::<Vec<_>>());
}
