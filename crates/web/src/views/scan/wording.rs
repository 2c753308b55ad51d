//! The results of scans as sentences and as CSV.

use bcf_figures::height_map::Set;
use bcf_scans::measure::{Estimate, Terraces};
use bcf_scans::read::Needs;
use bcf_scenario::State;
use bcf_scenario::number::{exact, fixed, length_unit, pretty, quantity, rounded, shifted};
use bcf_scenario::table::csv_text;
use bcf_scenario::units::{LENGTH, RATE};

use super::record::{Outcome, Record};
use super::rows::rate_text;

/// "0.700 ± 0.008": the error has two digits if they are 35 or less, and the value has as many decimals.
pub fn with_error(Estimate { value, sigma }: Estimate) -> String {
    if !sigma.is_normal() {
        return pretty(value, 3);
    }
    let decimals = (-(sigma / 3.55).log10().floor()).clamp(0.0, 6.0) as usize;
    format!("{}\u{a0}±\u{a0}{}", fixed(value, decimals), fixed(sigma, decimals))
}

/// The same for a length, in the unit 10^`power` m.
pub fn scaled(length: Estimate, power: i32) -> String {
    with_error(Estimate { value: shifted(length.value, -power), sigma: shifted(length.sigma, -power) })
}

fn length(length: Estimate) -> String {
    let (power, unit) = length_unit(length.value);
    format!("{}\u{a0}{unit}", scaled(length, power))
}

/// "1 scan" or "2 scans".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// What was found in one scan.
pub struct Answer {
    /// A few words, with their full stop.
    pub verdict: &'static str,
    /// The numbers or the reason, in whole sentences.
    pub detail: String,
}

pub fn answer(record: &Record, state: &State) -> Answer {
    let (verdict, detail) = match &record.outcome {
        Outcome::Terraces(terraces) if terraces.alternates => {
            ("The terraces alternate.", numbers(record, terraces, state))
        }
        Outcome::Terraces(terraces) => ("No alternation was found.", numbers(record, terraces, state)),
        Outcome::Refused(reason) => ("This scan was not measured.", reason.clone()),
        Outcome::Incomplete(needs) => ("This file has not been read yet.", request(needs)),
        Outcome::Unread(reason) => ("This file has not been read.", reason.clone()),
    };
    Answer { verdict, detail }
}

/// What the user has yet to say about a file.
fn request(needs: &Needs) -> String {
    let missing = match (needs.size, needs.unit) {
        (true, true) => "the width of the scan or the unit of z. Enter both",
        (true, false) => "the width of the scan. Enter it",
        (false, _) => "the unit of z. Choose it",
    };
    format!("It holds {} × {} heights, but does not state {missing} above.", needs.nx, needs.ny)
}

fn numbers(record: &Record, terraces: &Terraces, state: &State) -> String {
    let share = with_error(terraces.wider);
    let shares = match record.fraction() {
        Some(fraction) => {
            format!("The wider share is {share}, and α takes f\u{a0}=\u{a0}{}.", with_error(fraction))
        }
        None if terraces.alternates => format!("The wider ones take a share of {share} of each pair."),
        None => format!("The wider share, {share}, differs from ½ by no more than disorder explains."),
    };
    format!(
        "{shares} A pair of terraces is w\u{a0}=\u{a0}{} wide, which is a miscut of {}° in {}. As a check, the steps are {} \
         high, against c/2\u{a0}=\u{a0}{}.",
        length(terraces.w),
        with_error(terraces.miscut(state.cell())),
        state.crystal_name(),
        length(terraces.step_height),
        quantity(0.5 * state.cell().height, LENGTH, 3).replace(' ', "\u{a0}"),
    )
}

/// What the user should check: the warnings of the measurement, and whether it was made for another crystal.
pub fn warnings(record: &Record, state: &State) -> Vec<String> {
    let mut warnings = record.terraces().map(|terraces| terraces.warnings.clone()).unwrap_or_default();
    if record.is_read() {
        warnings.extend(record.about.iter().flat_map(|about| about.notes.iter().cloned()));
    }
    let expected = record.inputs.settings.step_height;
    if record.about.is_some() && expected != 0.5 * state.cell().height {
        warnings.push(format!(
            "This scan was measured for steps of {}, and the crystal that is chosen now has another c. Check the crystal, \
             since the miscut depends on it.",
            quantity(expected, LENGTH, 3)
        ));
    }
    warnings
}

/// The name and the value of each detail.
pub fn details(record: &Record) -> Vec<[String; 2]> {
    let mut details = Vec::new();
    if let Some(about) = &record.about {
        let [width, height] = [about.width, about.height].map(|side| quantity(side, LENGTH, 3));
        details.push(["Format and channel".into(), format!("{}, {}", about.format, about.channel)]);
        details.push(["Size".into(), format!("{width} × {height}, in {} × {} pixels", about.nx, about.ny)]);
    }
    if let Some(terraces) = record.terraces() {
        let chance = if terraces.p_value < 1e-6 {
            "p < 10⁻⁶".into()
        } else {
            format!("p = {}", pretty(terraces.p_value, 2))
        };
        details.extend([
            [
                "Measured".into(),
                format!(
                    "{}, with {}",
                    counted(terraces.widths.len(), "terrace"),
                    counted(terraces.pairs, "whole pair")
                ),
            ],
            ["Downhill".into(), format!("{}°, anticlockwise from the right", fixed(terraces.downhill, 0))],
            ["Chance of such a difference from disorder alone".into(), chance],
            ["Error of w without the calibration".into(), quantity(terraces.w_scatter, LENGTH, 2)],
        ]);
    }
    details
}

/// For the table: whether the terraces alternate, or why that is not known.
pub fn status(record: &Record) -> &'static str {
    match (&record.outcome, record.named_alpha()) {
        (_, Some(Set::Wider)) => "yes, α wider",
        (_, Some(Set::Narrower)) => "yes, α narrower",
        (Outcome::Terraces(terraces), None) if terraces.alternates => "yes",
        (Outcome::Terraces(_), None) => "none found",
        (Outcome::Refused(_), None) => "not measured",
        (Outcome::Incomplete(needs), None) if needs.size => "needs its size",
        (Outcome::Incomplete(_), None) => "needs its unit",
        (Outcome::Unread(_), None) => "not read",
    }
}

/// One line for each scan, in SI units.
pub fn csv(records: &[&Record], state: &State) -> String {
    let mut text = String::from(
        "scan,wafer,G (ML/s),used,alternation,w (m),sigma_w (m),miscut (deg),sigma_miscut (deg),wider share,sigma_wider,\
         f,step height (m),sigma_step (m),pairs,downhill (deg),p,remarks\n",
    );
    for record in records {
        let rate = state.units().read(rate_text(record, records), RATE).ok();
        let mut numbers = [None; 12];
        if let Some(terraces) = record.terraces() {
            let Terraces { w, wider, step_height, pairs, downhill, p_value, .. } = terraces;
            let (miscut, fraction) =
                (terraces.miscut(state.cell()), record.fraction().map(|fraction| fraction.value));
            let before = [w.value, w.sigma, miscut.value, miscut.sigma, wider.value, wider.sigma].map(Some);
            let after = [step_height.value, step_height.sigma, *pairs as f64, *downhill, *p_value].map(Some);
            numbers.copy_from_slice(&[&before[..], &[fraction], &after].concat());
        }
        let number = |value: Option<f64>| value.map(|value| exact(rounded(value, 6))).unwrap_or_default();
        let remarks = match &record.outcome {
            Outcome::Terraces(_) => warnings(record, state).join(" "),
            Outcome::Incomplete(_) => String::new(),
            Outcome::Refused(reason) | Outcome::Unread(reason) => reason.clone(),
        };
        let used = if record.left_out || record.terraces().is_none() { "no" } else { "yes" };
        let mut cells = vec![
            csv_text(&record.name),
            csv_text(&record.wafer_label()),
            number(rate),
            used.into(),
            csv_text(status(record)),
        ];
        cells.extend(numbers.map(number));
        cells.push(csv_text(&remarks));
        text += &(cells.join(",") + "\n");
    }
    text
}

#[cfg(test)]
mod tests {
    use super::super::record::tests::measured;
    use super::*;

    #[test]
    fn a_value_has_the_decimals_of_its_error() {
        let text = |value, sigma| with_error(Estimate { value, sigma }).replace('\u{a0}', " ");
        assert_eq!(text(0.70012, 0.0081), "0.700 ± 0.008");
        assert_eq!(text(120.13, 2.61), "120.1 ± 2.6");
        assert_eq!(text(426.2, 41.0), "426 ± 41");
        assert_eq!(text(0.5, 0.0), "0.500");
    }

    #[test]
    fn equal_terraces_are_not_said_to_alternate_or_to_have_an_alpha() {
        let mut record = Record { alpha: Some(Set::Narrower), ..measured("a", "", "", 120.0, 0.7) };
        let text = |record: &Record| {
            let Answer { verdict, detail } = answer(record, &State::default());
            format!("{verdict} {detail} {}", status(record))
        };
        assert!(
            text(&record).contains("terraces alternate") && text(&record).contains("f\u{a0}=\u{a0}0.300")
        );
        let Outcome::Terraces(terraces) = &mut record.outcome else { unreachable!() };
        terraces.alternates = false;
        assert!(!text(&record).contains("alternate") && !text(&record).contains('α'), "{}", text(&record));
    }

    #[test]
    fn the_csv_keeps_text_as_text_and_has_a_cell_for_each_heading() {
        let good = measured("=1+1", "@wafer", "0.936 um/h", 120.0, 0.7);
        let refused = Record { outcome: Outcome::Refused("No steps.".into()), ..Record::new("b", "b") };
        let text = csv(&[&good, &refused], &State::default());
        let lines: Vec<_> = text.lines().collect();
        assert!(lines[1].starts_with("'=1+1,'@wafer,1,yes,yes,1.2e-7,2.6e-9,0.248282,"), "{}", lines[1]);
        assert!(lines[2].starts_with("b,b,,no,not measured,,") && lines[2].ends_with(",No steps."));
        assert_eq!(lines.iter().map(|line| line.split(',').count()).collect::<Vec<_>>(), [18; 3]);
    }
}
