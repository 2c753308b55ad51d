//! The true widths and growth rates that fit best.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;

use bcf_scenario::table::Row;
use bcf_scenario::{Result, State};
use bcf_solver::fit::Data;
use bcf_solver::fit::study::{Adjusted, Candidate, Evaluation};

/// An evaluation, with what it was made from.
struct Known {
    data: Rc<Data>,
    candidate: Candidate,
    evaluation: Rc<Evaluation>,
}

thread_local! {
    /// The plots and the residuals both need it, and with a long log it takes longer than all the rest.
    static LAST: RefCell<Option<Known>> = const { RefCell::new(None) };
}

/// How the parameters of a state compare with its data.
pub fn evaluation(state: &State) -> Result<Rc<Evaluation>> {
    let (data, candidate) = (state.study_data()?, state.candidate(state.model()?)?);
    let known = LAST.take().filter(|known| Rc::ptr_eq(&known.data, &data) && known.candidate == candidate);
    let evaluation = match known {
        Some(known) => known.evaluation,
        None => Rc::new(data.evaluate(&candidate)?),
    };
    LAST.set(Some(Known { data, candidate, evaluation: evaluation.clone() }));
    Ok(evaluation)
}

/// What the rows that share one true width have in common.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Wafer {
    label: u32,
    width: Option<u64>,
    width_error: Option<u64>,
}

impl Wafer {
    pub fn of(row: &Row) -> Self {
        Self {
            label: row.circumstances.wafer,
            width: row.measured.width.map(f64::to_bits),
            width_error: row.circumstances.width_error.map(f64::to_bits),
        }
    }
}

/// The nuisance parameters of an evaluation, by wafer.
#[derive(Default)]
pub struct Fitted {
    widths: BTreeMap<Wafer, f64>,
    /// By the bits of the stated rate too.
    rates: BTreeMap<(Wafer, u64), f64>,
    /// The factor on all rates, if it is uncertain.
    pub calibration: Option<f64>,
}

impl Fitted {
    pub fn new(state: &State, evaluation: &Evaluation) -> Self {
        let mut fitted = Self::default();
        if evaluation.adjustments.is_empty() {
            return fitted;
        }
        let used = state.data.rows().filter(|row| !row.is_left_out);
        let wafers: Vec<Wafer> = used.map(|row| Wafer::of(&row)).collect();
        for adjustment in &evaluation.adjustments {
            match (adjustment.quantity, adjustment.row.map(|row| wafers[row])) {
                (Adjusted::Calibration, _) => fitted.calibration = Some(adjustment.fitted),
                (Adjusted::Width, Some(wafer)) => {
                    fitted.widths.insert(wafer, adjustment.fitted);
                }
                (Adjusted::Rate, Some(wafer)) => {
                    fitted.rates.insert((wafer, (adjustment.stated + 0.0).to_bits()), adjustment.fitted);
                }
                _ => {}
            }
        }
        fitted
    }

    /// That of a wafer, if it is uncertain.
    pub fn width(&self, wafer: Wafer) -> Option<f64> {
        self.widths.get(&wafer).copied()
    }

    /// One of its rates, if that has an error of its own. The calibration is not in it.
    pub fn rate(&self, wafer: Wafer, stated: f64) -> Option<f64> {
        self.rates.get(&(wafer, (stated + 0.0).to_bits())).copied()
    }
}
