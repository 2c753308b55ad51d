//! Tells the scans among the user's files from tables and projects, by the start of each file. A scan may be far larger
//! than a table, so it is never read into the page's memory.

use wasm_bindgen::prelude::*;

use crate::dom::{self, Node};

/// How the files of microscopes start, and the text that their programs export.
const SIGNATURES: &str = "Gwyddion Simple|GWYP|\\*File list|:NANONIS|II*\0|WSxM|# Channel:|Data Size:";
/// The extensions of those that have no signature, or that are read only to say how to convert them.
const EXTENSIONS: &str = "ibw spm sxm gwy gsf mdt stp nid jpk sm4 tif tiff xyz";
/// No table has this many numbers in its first line.
const LEAST_MATRIX_COLUMNS: usize = 100;

fn has_extension(name: &str, list: &str) -> bool {
    let extension = name.rsplit('.').next().unwrap_or_default();
    list.split(' ').any(|known| known.eq_ignore_ascii_case(extension))
}

fn is_matrix(start: &[u8]) -> bool {
    let line = start.split(|byte| b"\r\n".contains(byte)).next().unwrap_or_default();
    let cells = line.split(|byte| b" \t;,".contains(byte)).filter(|cell| !cell.is_empty());
    line.iter().all(|byte| b"0123456789+-.eE \t;,".contains(byte)) && cells.count() >= LEAST_MATRIX_COLUMNS
}

/// A project, a report, a workbook or a saved figure.
fn is_for_fit(name: &str, start: &[u8]) -> bool {
    let has = |mark: &[u8]| start.windows(mark.len()).any(|window| window == mark);
    start.starts_with(b"{") || has_extension(name, "json xlsx ods svg") || has(b"tEXtSource\0")
}

fn sorts_as_scan(name: &str, start: &[u8], is_in_scan_view: bool) -> bool {
    let is_signed = SIGNATURES.split('|').any(|signature| start.starts_with(signature.as_bytes()));
    let is_likely = is_in_scan_view || has_extension(name, EXTENSIONS) || is_matrix(start);
    is_signed || (is_likely && !is_for_fit(name, start))
}

/// Whether the file with this name and these first bytes goes to the Scan view. www/js/host.js asks.
#[wasm_bindgen]
pub fn is_scan(name: &str, start: &[u8]) -> bool {
    sorts_as_scan(name, start, dom::root().attribute("data-view") == "scan")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_scan_is_known_in_any_view_by_its_start_or_its_extension() {
        let matrix = "1.5e-10\t".repeat(128) + "\n";
        for (name, start) in [("a.007", "\\*File list\r\n"), ("A.IBW", "\u{5}\0"), ("a.txt", &matrix)] {
            assert!(sorts_as_scan(name, start.as_bytes(), false), "{name}");
        }
    }

    #[test]
    fn other_text_goes_to_the_view_on_show_and_a_project_always_to_fit() {
        for start in ["G,f,sigma\n0,0.5,0.1", "0 0.5 0.1\n", ""] {
            assert_eq!(
                [false, true].map(|view| sorts_as_scan("a.txt", start.as_bytes(), view)),
                [false, true]
            );
        }
        for (name, start) in
            [("a.txt", "{\n \"format\""), ("a.xlsx", "PK"), ("a.png", "PNG tEXtSource\0http")]
        {
            assert!(!sorts_as_scan(name, start.as_bytes(), true), "{name}");
        }
    }
}
