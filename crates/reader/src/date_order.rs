//! Whether the dates of a file have the day or the month first.

use bcf_scenario::import::{DateOrder, Outcome, Question};

use crate::dates::Date;

/// The orders that the dates of a file may have.
pub(crate) struct Orders {
    /// One, or both if nothing decides.
    pub possible: Vec<DateOrder>,
    /// The first line with a date that depends on the order.
    pub ambiguous_line: Option<usize>,
}

pub(crate) fn name(order: DateOrder) -> &'static str {
    match order {
        DateOrder::DayFirst => "the day first",
        DateOrder::MonthFirst => "the month first",
    }
}

/// Takes the order from any of `dates` that shows it, else from what was `stated`, else from the custom of
/// 03.04.2025. Each date comes with its line.
pub(crate) fn find(dates: impl Iterator<Item = (usize, Date)>, stated: Option<DateOrder>) -> Outcome<Orders> {
    let (mut shown, mut ambiguous_line, mut all_have_points) = (None, None, true);
    for (line, date) in dates {
        if date.is_ambiguous() {
            ambiguous_line = ambiguous_line.or(Some(line));
            all_have_points &= date.has_points;
        }
        let Some(order) = date.shown_order() else { continue };
        let (first_line, first) = *shown.get_or_insert((line, order));
        if first != order {
            let cause =
                format!("its date has {}, but that on line {first_line} has {}", name(order), name(first));
            return Err(Question::Skip(line).at(line, cause));
        }
    }
    let by_custom = all_have_points.then_some(DateOrder::DayFirst);
    let possible = match shown.map(|shown| shown.1).or(stated).or(by_custom) {
        Some(order) => vec![order],
        None => vec![DateOrder::DayFirst, DateOrder::MonthFirst],
    };
    Ok(Orders { possible, ambiguous_line })
}
