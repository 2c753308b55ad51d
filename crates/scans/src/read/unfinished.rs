//! Scans that were stopped before their last line.
//!
//! An instrument fills the lines that it did not reach with NaN, zero or another constant, and they lie at the top or the bottom.

use super::error::{Error, Result};
use crate::Scan;

/// Removes the lines that were not measured, and says so if there are any.
pub(super) fn crop(scan: &mut Scan) -> Result<Option<String>> {
    let mut rows: Vec<&[f64]> = scan.z.chunks_exact(scan.nx).collect();
    let above = unmeasured(&rows);
    rows.reverse();
    let below = unmeasured(&rows[..scan.ny - above]);
    let kept = scan.ny - above - below;
    if kept < 2 {
        return Err(Error::new("The scan stopped before it had two complete lines, so there is no image."));
    }
    if kept == scan.ny {
        return Ok(None);
    }
    let note = stopped(kept, scan.ny);
    scan.z.truncate((above + kept) * scan.nx);
    scan.z.drain(..above * scan.nx);
    scan.height *= kept as f64 / scan.ny as f64;
    scan.ny = kept;
    Ok(Some(note))
}

/// The note on a scan that has `kept` of its `planned` lines.
pub(super) fn stopped(kept: usize, planned: usize) -> String {
    format!("The scan stopped after {kept} of its {planned} lines, and only those are used.")
}

/// The number of unmeasured rows at the start, including the one in which the scan stopped.
fn unmeasured(rows: &[&[f64]]) -> usize {
    let missing = rows.iter().take_while(|row| row.iter().all(|z| z.is_nan())).count();
    let constant = rows.iter().take_while(|row| row.iter().all(|&z| same(z, row[0]))).count();
    // A synthetic staircase without noise has constant rows too, so these count only beside rows that were plainly measured.
    let is_filled = constant >= missing + 2 && rows[constant..].iter().take(2).any(|row| has_noise(row));
    let blank = if is_filled { constant } else { missing };
    if blank == 0 || blank == rows.len() {
        return blank;
    }
    let filler = rows[blank - 1][0];
    let row = rows[blank];
    let is_filler = |pixels: &[f64]| pixels.iter().all(|&z| same(z, filler));
    // A measured pixel may equal a constant filler by chance, but hardly four in a row.
    let run = if filler.is_nan() { 1 } else { 4.min(row.len()) };
    blank + usize::from(is_filler(&row[..run]) || is_filler(&row[row.len() - run..]))
}

fn same(a: f64, b: f64) -> bool {
    a == b || (a.is_nan() && b.is_nan())
}

fn has_noise(row: &[f64]) -> bool {
    let changes = row.windows(2).filter(|pair| !same(pair[0], pair[1])).count();
    changes >= 3 && changes * 8 >= row.len()
}
