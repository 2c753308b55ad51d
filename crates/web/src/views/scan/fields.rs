//! What the fields of the view share: lengths in a scan, and passing from one scan to another.

use bcf_scenario::number::{self, exact, length_unit, rounded, shifted};
use bcf_scenario::units::{LENGTH, Units};
use bcf_scenario::{Result, quoted, refuse};
use web_sys::HtmlElement;

use crate::dom::{self, Node};
use crate::entries;

/// With the unit that suits it, and no more digits than it needs.
pub fn length_text(length: f64) -> String {
    let (power, unit) = if length == 0.0 { (-9, "nm") } else { length_unit(length) };
    format!("{} {unit}", exact(rounded(shifted(length, -power), 5)))
}

/// A length that has to name its unit, unless it is 0: a bare 5 could be 5 nm or 5 µm.
pub fn read_length(text: &str) -> Result<f64> {
    if number::parse(text).is_ok_and(|bare| bare != 0.0) {
        refuse!("{} needs a unit, such as µm or nm", quoted(text.trim()));
    }
    match Units::default().read(text, LENGTH)? {
        length if length.is_finite() && length >= 0.0 => Ok(length),
        _ => refuse!("{} is not a length in a scan", quoted(text.trim())),
    }
}

/// Drops the refused text in the fields under `parent`, which are about to show something else.
pub fn drop_refused(parent: &HtmlElement) {
    for input in parent.all("[aria-invalid=true]") {
        entries::judge(&input, &dom::id(&input.attribute("aria-errormessage")), &Ok(()));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_length_needs_a_unit_and_reads_back() {
        assert_eq!(
            ["5 µm", "5um", "5000 nm", "0"].map(|text| read_length(text).unwrap()),
            [5e-6, 5e-6, 5e-6, 0.0]
        );
        assert!(["5", "", "-1 nm", "5 s", "inf m"].iter().all(|text| read_length(text).is_err()));
        assert_eq!([1.25e-6, 4e-7, 0.0].map(length_text), ["1.25 µm", "400 nm", "0 nm"]);
    }
}
