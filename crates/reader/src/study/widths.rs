//! The columns of terrace widths: those that give f a second time, and whether a width is that of one terrace or of two.

use bcf_scenario::import::{Outcome, TERRACE_WIDTH};
use bcf_scenario::table::{self, Kind};
use bcf_scenario::units::{LENGTH, is_listed};

use super::survey::leading_number;
use super::{Doubts, history};
use crate::body::{Block, Body};
use crate::cells::Cells;
use crate::column::Column;
use crate::records::{Record, is_blank};
use crate::shares::{self, MOST_RATIO};
use crate::study_names::{SHARES, SINGLE};
use crate::{decimal, headings, names};

/// Two columns agree if their wider shares differ by less than this, which rounding may explain.
const AGREEMENT: f64 = 0.03;

/// Roughly the share of the wider terrace that one or two columns give in a row.
fn wider_share(row: &Record, columns: &[Column]) -> Option<f64> {
    let number = |column: &Column| leading_number(row.cell(column.index));
    let share = match columns {
        [one, other] => number(one)? / (number(one)? + number(other)?),
        [ratio] if shares::is_ratio(ratio.name) => 1.0 / (1.0 + number(ratio)?),
        _ => number(columns.first()?).map(|share| if share > 1.1 { share / 100.0 } else { share })?,
    };
    Some(share.max(1.0 - share))
}

fn agree(block: &Block, one: &[Column], other: &[Column]) -> bool {
    let rows = block.rows.iter().map(|row| &row.record);
    let differences: Vec<f64> =
        rows.filter_map(|row| Some((wider_share(row, one)? - wider_share(row, other)?).abs())).collect();
    2 * differences.iter().filter(|&&difference| difference < AGREEMENT).count() > differences.len()
}

/// A column that says of each row whether its f is the wider share.
fn choose_switch(block: &mut Block) {
    let is_switch = |cell: &str| is_listed("yes no y n true false 0 1 x", &cell.to_lowercase());
    let is_flag = |found: &headings::Found| {
        found.name == "is wider" || (found.name == "wider" && block.filled(found.index).all(is_switch))
    };
    let flag = block.header.spare().into_iter().find(is_flag);
    block.header.optional.extend(flag.map(|found| Column::new("is wider", found.index, block.header.kind)));
}

/// Whether these are wafers of which some were at rest. There the wider share and f may differ, even if growth always widens α.
fn has_wafers_at_rest(block: &Block) -> bool {
    let header = &block.header;
    let is_at_rest = |rate: &Column| block.filled(rate.index).any(|cell| leading_number(cell) == Some(0.0));
    let has_rest = header.any_column("wafer").is_some() && header.column("G").is_some_and(is_at_rest);
    header.kind == Kind::Steady && (has_rest || header.any_column("anneal").is_some())
}

/// Asks about a column f that only repeats the share of the wide terrace, or that is never below ½ on such wafers.
fn ask_if_wider(block: &mut Block, doubts: &mut Doubts) {
    let header = &block.header;
    let Some(f) = header.column("f").filter(|_| header.share.is_none()) else { return };
    let is_narrow = |cell: &str| leading_number(cell).is_none_or(|f| f < 0.5 || (1.1..50.0).contains(&f));
    let has_wide = ["wide", "ratio", "wider"].iter().any(|name| header.any_column(name).is_some());
    if !(has_wide || has_wafers_at_rest(block))
        || header.any_column("is wider").is_some()
        || block.filled(f.index).any(is_narrow)
    {
        return;
    }
    let title = header.title(f.index);
    let text = format!(
        "{title} is the share of the wider terrace in every row. Is that terrace known to be α? Heights from an AFM do not tell."
    );
    match doubts.ask("wider", text, &[("alpha", "Yes, it is α"), ("wider", "No, α was not told from β")]) {
        Some("wider") => block.header.share = Some(&["wider"]),
        Some(_) => {}
        None => doubts.assume(format!(
            "{title} is taken as the α fraction. If α was not told from β, head it “Wider share”."
        )),
    }
}

/// Takes the columns that give f a second time, since they may hold its error or the width of the pair.
pub(super) fn choose(block: &mut Block, is_width_stated: bool, doubts: &mut Doubts) {
    if block.header.kind == Kind::Times {
        return;
    }
    choose_switch(block);
    let measured: Vec<Column> = shares::measured_columns(&block.header).cloned().collect();
    for names in SHARES {
        let spare = block.header.spare();
        let column =
            |&name: &&'static str| block.column_under(spare.iter().find(|found| found.name == name)?, name);
        let Some(columns) = names.iter().map(column).collect::<Option<Vec<_>>>() else { continue };
        if agree(block, &measured, &columns) {
            block.header.optional.extend(columns);
        } else {
            let [own, other] = [&columns[0], &measured[0]].map(|column| block.header.title(column.index));
            doubts.note(format!("{own} is not used, since it does not agree with {other}."));
        }
    }
    ask_if_wider(block, doubts);
    let header = &block.header;
    let is_needed = !is_width_stated && header.column("w").or(header.column("miscut")).is_none();
    if let Some([first, second]) =
        shares::pair(header).filter(|pair| pair.iter().any(|column| column.unit.is_none()))
    {
        let (mut unit, indices) = (first.unit.clone().or(second.unit.clone()), [first.index, second.index]);
        if unit.is_none() && is_needed {
            let units = ["nm", "Å", "µm"];
            unit = history::with_unit(block, first.clone(), &units, "the widths do not give w", doubts)
                .and_then(|column| column.unit);
        }
        // A unit that only one of the two names is that of both.
        for column in block.header.columns.iter_mut().chain(&mut block.header.optional) {
            if indices.contains(&column.index) && column.kept == LENGTH {
                column.unit.clone_from(&unit);
            }
        }
    }
}

/// The width in the column `w` over that of the pair, in the first row that gives both.
fn share_of_pair(block: &Block, cells: &Cells, own: &Column) -> Option<f64> {
    block.rows.iter().map(|row| &row.record).filter(|row| !is_blank(row.cell(own.index))).find_map(|row| {
        let miscut = block.header.column("miscut").and_then(|column| cells.quantity_in(row, column).ok());
        let from_miscut = miscut.and_then(|miscut| table::width_of(miscut.value, cells.cell).ok());
        let pair = from_miscut.or_else(|| Some(shares::pair_width(cells, row).ok()??.value))?;
        Some(cells.quantity_in(row, own).ok()?.value / pair)
    })
}

fn ask_if_single(title: &str, doubts: &mut Doubts) -> bool {
    let text = format!("Is {title} the width of one terrace, or of an α and a β terrace together?");
    let answer =
        doubts.ask(TERRACE_WIDTH, text, &[("single", "One terrace, on average"), ("pair", "The pair")]);
    doubts.assume(format!(
        "{title} is taken as w, the width of an α and a β terrace together. If it is that of one terrace, \
         call it “Mean terrace width”, or give the option terraceWidth: \"single\"."
    ));
    answer == Some("single")
}

/// Asks about the widths in remarks, if those give w.
pub(super) fn settle_remarks(body: &mut Body, doubts: &mut Doubts) {
    let is_given =
        |name| body.blocks[0].header.column(name).is_some() || doubts.options.value(name).is_some();
    if is_given("w") || is_given("miscut") {
        return;
    }
    for setting in body.settings.iter_mut().filter(|setting| setting.is_single.is_none()) {
        setting.is_single = Some(ask_if_single("“Terrace width” in the remarks", doubts));
    }
}

/// Decides whether the column `w` holds single terraces: by its heading, by the user's word, or by the other columns.
pub(super) fn settle_single(blocks: &mut [Block], doubts: &mut Doubts) -> Outcome<()> {
    let decimal = decimal::mark(blocks)?;
    for block in blocks {
        let header = &block.header;
        let Some(column) = header.column("w") else { continue };
        let title = header.title(column.index);
        let heading = header.heading(column.index);
        let is_open =
            names::is_open_width(heading) && names::interpret(heading).is_some_and(|found| found.0 == "w");
        block.header.is_single = if header.heading_of("w") == SINGLE || !is_open {
            header.heading_of("w") == SINGLE
        } else if let Some(share) =
            share_of_pair(block, &Cells::new(block, decimal, doubts.options.cell), column)
        {
            let is_half = (1.0 / MOST_RATIO..MOST_RATIO).contains(&(2.0 * share));
            doubts.options.answer(TERRACE_WIDTH).map_or(is_half, |answer| answer == "single")
        } else {
            ask_if_single(&title, doubts)
        };
    }
    Ok(())
}
