//! Chooses the optional columns of a study. It looks at the rows, since a heading alone often leaves their meaning open.

mod doubts;
mod errors;
mod history;
mod labels;
mod survey;
mod time;
mod unused;
mod widths;

use bcf_scenario::import::Outcome;
use bcf_scenario::table::Ignored;

pub(crate) use self::doubts::Doubts;
pub(crate) use self::time::choose as choose_time;
use crate::body::Body;

/// Gives each header its optional columns, and returns the columns that are left.
pub(crate) fn choose_columns(body: &mut Body, doubts: &mut Doubts) -> Outcome<Vec<Ignored>> {
    let is_width_stated = body.settings.iter().any(|setting| matches!(setting.name, "w" | "miscut"))
        || doubts.options.value("w").or(doubts.options.value("miscut")).is_some();
    for block in &mut body.blocks {
        labels::choose(block, doubts);
        history::choose(block, doubts);
        widths::choose(block, is_width_stated, doubts);
        errors::choose(block, is_width_stated, doubts);
    }
    let ignored = unused::list(&mut body.blocks, doubts);
    for block in &mut body.blocks {
        labels::fill_down(block, doubts);
    }
    widths::settle_single(&mut body.blocks, doubts)?;
    widths::settle_remarks(body, doubts);
    Ok(ignored)
}
