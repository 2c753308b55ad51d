//! A mark after a number never changes its value, and a power of ten is one.

use crate::support::{refusal, rows_in_use};

fn times(cell: &str) -> String {
    format!("G_from\tG_to\tlevel\tt (s)\tsigma\n0\t1\t0.8\t{cell}\t5\n")
}

#[test]
fn a_number_with_a_footnote_mark_is_refused() {
    for cell in ["250¹", "250²", "210³", "2.10³", "250 ¹", "250*", "250†", "250ᵃ", "250 d", "250¹⁾"]
    {
        refusal(&times(cell), "line 2", "footnote");
    }
    for cell in ["250 a", "250 [1]", "250*1", "250^1", "¹250", "*250", "0:04:10¹"] {
        refusal(&times(cell), "line 2", cell);
    }
    refusal("G,f,sigma,w (nm)\n0,0.5,0.1,250 a\n", "line 2", "footnote");
}

#[test]
fn a_power_of_ten_and_a_unit_are_no_marks() {
    for cell in ["10³", "1×10³", "1 · 10³", "10000×10⁻¹", "10³ s"] {
        assert_eq!(rows_in_use(&times(cell))[0][3], 1000.0, "{cell}");
    }
    assert_eq!(rows_in_use("G,f¹,sigma,wᵃ (nm)\n0,0.5,0.1,250 Å\n"), [[0.0, 0.5, 0.1, 2.5e-8]]);
}
