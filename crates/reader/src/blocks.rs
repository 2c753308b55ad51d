//! What each line of a file is. One that has the shape of a row, of a header or of units is never skipped: it is
//! understood, or the user is asked.

use bcf_scenario::quoted;
use bcf_scenario::table::MOST_ROWS;
use bcf_scenario::units::Unit;

use super::find::{self, Draft, Start};
use super::header::{Column, Header};
use super::records::{self, Record, Separator, starts_as_number};
use super::remarks::{Mention, Remark, Setting};
use super::shapes::is_value;
use super::{Marked, Options, Outcome, Question, too_long};

const MOST_HEADERS: usize = 5000;

/// The rows under one header.
pub(super) struct Block<'a> {
    pub header: Header,
    /// Each with whether it was marked to be left out.
    pub rows: Vec<(Record<'a>, bool)>,
}

/// A whole file. Each of its blocks has rows, and there is one at least.
pub(super) struct Body<'a> {
    pub blocks: Vec<Block<'a>>,
    /// What the other lines say about units, and about values for all rows.
    pub mentions: Vec<Mention>,
    pub settings: Vec<Setting>,
    pub said: Vec<String>,
    skipped: Vec<usize>,
    separator: Separator,
    is_spec: bool,
}

impl Block<'_> {
    /// Refuses a row whose cells cannot be matched to the headings.
    fn check_widths(&self, separator: Separator) -> Outcome<()> {
        let (header, rows) = (&self.header, || self.rows.iter().map(|row| &row.0));
        let (width, used) =
            (header.width, header.columns.iter().map(|column| column.index + 1).max().unwrap_or(0));
        // With spaces, a gap or a heading of two words shifts every cell after it. Only notes may be missing.
        let numbers = rows()
            .filter_map(|row| row.cells.iter().take(width).rposition(|cell| starts_as_number(cell)))
            .max()
            .unwrap_or(0)
            + 1;
        let is_sure =
            rows().any(|row| row.cells.len() >= width) || header.unused().all(|index| index >= used);
        for row in rows() {
            let found = row.cells.len();
            let fits = match separator {
                Separator::Space if found > width => used < width && !starts_as_number(row.cell(width - 1)),
                Separator::Space if found < width => is_sure && found >= numbers.max(used),
                _ => found <= width,
            };
            if !fits {
                let hint = match separator {
                    Separator::Byte(b',') => {
                        ". If its commas are decimal commas, separate the cells with semicolons or tabs"
                    }
                    _ => "",
                };
                let is_alone = rows().any(|other| other.cells.len() == width);
                let question = if is_alone { Question::Skip(row.line) } else { Question::Columns };
                return Err(
                    question.at(row.line, format!("it has {found} cells under {width} headings{hint}"))
                );
            }
        }
        Ok(())
    }
}

impl<'a> Body<'a> {
    pub fn read(start: &Start<'a>, header: Header, options: &Options) -> Outcome<Self> {
        let (separator, line) = (start.separator, header.line);
        let mut body = Self {
            blocks: vec![Block { header, rows: Vec::new() }],
            mentions: Vec::new(),
            settings: Vec::new(),
            said: Vec::new(),
            skipped: Vec::new(),
            separator,
            is_spec: start.draft.is_spec,
        };
        let records = records::split(start.after, separator, start.draft.line + 1);
        let records = records.filter(|record| !record.as_ref().is_ok_and(|record| record.cells.is_empty()));
        let mut records: std::collections::VecDeque<_> = records.collect::<Result<_, _>>()?;
        // Where other rows are numbered plainly, or none has a label, "#2" is one that was taken out.
        let is_plain = |record: &&Record| !record.is_comment() && records::is_numeric(record.text);
        let has_labels = !records.iter().filter(is_plain).any(|record| starts_as_number(record.cell(0)));
        let has_plain = records.iter().any(|record| is_plain(&record));
        while let Some(record) = records.pop_front() {
            let is_label = |first: &str| {
                has_labels
                    && first.starts_with('#')
                    && (!has_plain || first[1..].trim().parse::<u32>().is_ok())
            };
            let is_labelled = is_label(record.cell(0));
            body.take(
                record,
                is_labelled,
                &|| find::first_row(records.iter().map(|record| record.text)),
                options,
            )?;
        }
        body.blocks.retain(|block| !block.rows.is_empty());
        if let Some(extra) = body.blocks.iter().flat_map(|block| &block.rows).nth(MOST_ROWS) {
            return Err(too_long(extra.0.line).into());
        }
        for (text, number) in
            start.before.lines().zip(1..).filter(|_| !body.blocks.is_empty()).collect::<Vec<_>>()
        {
            records::split(text, separator, number)
                .flatten()
                .try_for_each(|record| body.take_above(&record))?;
        }
        if body.blocks.is_empty() {
            return Err(super::at_line(line)(bcf_scenario::Error(
                "there are no rows under this header".into(),
            ))
            .into());
        }
        body.blocks.iter().try_for_each(|block| block.check_widths(separator))?;
        Ok(body)
    }

    fn block(&mut self) -> &mut Block<'a> {
        self.blocks.last_mut().expect("a body starts with a block")
    }

    fn hear(&mut self, line: usize, text: &str) {
        let Remark { mentions, settings } = Remark::read(line, text);
        self.mentions.extend(mentions);
        self.settings.extend(settings);
    }

    fn is_setting_of_spec(&self, record: &Record) -> bool {
        let mut letters = record.text.chars();
        self.is_spec
            && letters.next() == Some('#')
            && letters.next().is_some_and(|c| c.is_ascii_uppercase() && c != 'L')
    }

    /// A line that is neither a row nor a header.
    fn take_aside(&mut self, record: &Record, header: &Header) {
        match header.units_in(&record.unmarked(self.separator), self.separator, false) {
            Some(units) => {
                let named = header.columns.iter().zip(units).filter(|(column, text)| {
                    !matches!(text.trim_matches(['[', ']', '(', ')']), "" | "-" | "–" | "1")
                        && column.unit_named(text).is_some()
                });
                self.mentions.extend(named.map(|(column, text)| Mention::plain(record.line, column, text)));
            }
            None => self.hear(record.line, record.text),
        }
    }

    /// A line above the first header.
    fn take_above(&mut self, record: &Record) -> Outcome<()> {
        let Block { header, rows } = &self.blocks[0];
        let (header, bare) = (header.clone(), record.unmarked(self.separator));
        let shape = |record: &Record| {
            (0..header.width + 1)
                .map(|index| (record.cell(index).is_empty(), starts_as_number(record.cell(index))))
                .collect::<Vec<_>>()
        };
        let is_like_row = header.used(&bare).all(|(cell, column)| is_value(cell, column))
            && shape(&bare) == shape(&rows[0].0);
        if is_like_row && !self.is_setting_of_spec(record) {
            return Err(Question::Skip(record.line)
                .at(record.line, "it looks like a row, but stands above the header. Move it, or skip it"));
        }
        self.take_aside(record, &header);
        Ok(())
    }

    /// A line below it. `next` finds the row that follows.
    fn take(
        &mut self,
        mut record: Record<'a>,
        is_labelled: bool,
        next: &dyn Fn() -> &'a str,
        options: &Options,
    ) -> Outcome<()> {
        let (separator, line) = (self.separator, record.line);
        let is_spec_line = self.is_setting_of_spec(&record) && !records::is_error(record.cell(0));
        let Block { header, rows } = self.block();
        let is_marked = record.is_comment();
        let remark = if is_marked { None } else { record.take_remark(header.width) };
        let is_first = rows.is_empty();
        let is_number = |(cell, _): (&str, &Column)| starts_as_number(cell) || records::is_error(cell);
        if !is_marked && !is_first && header.used(&record).all(is_number) {
            rows.push((record, false));
            remark.inspect(|text| self.hear(line, text));
            return Ok(());
        }
        let mut bare = record.unmarked(separator);
        bare.take_remark(header.width);
        if let Some(units) = is_first
            .then(|| {
                header.units_in(&bare, separator, !is_marked && !Remark::read(line, record.text).is_plain())
            })
            .flatten()
        {
            let set =
                header.columns.iter_mut().zip(units).try_for_each(|(column, text)| column.set_unit(&text));
            return set.map_err(|error| Question::Columns.at(line, error));
        }
        // A column that is too narrow for its numbers is copied as ####.
        let is_overflow = record.cells.len() > 1
            && record.cell(0).len() > 2
            && record.cell(0).bytes().all(|byte| byte == b'#')
            && separator != Separator::Space;
        let has_label = header.unused().next() == Some(0);
        let is_statement = || {
            header.used(&record).filter(|&cell| is_number(cell)).count() < 2
                && Remark::read(line, record.text).is_plain()
        };
        let is_row = !is_spec_line
            && ((!is_marked && header.used(&record).any(is_number) && !is_statement())
                || is_overflow
                || (is_labelled && has_label && header.has_values(&record)));
        if is_row {
            rows.push((record, false));
            remark.inspect(|text| self.hear(line, text));
        } else if is_marked
            && !is_spec_line
            && header.has_values(&bare)
            && !Remark::read(line, record.text).is_plain()
        {
            match options.marked {
                Some(Marked::Skip) => self.skipped.push(line),
                Some(marked) => rows.push((bare, marked == Marked::LeaveOut)),
                None => return Err(Question::Marked.at(
                    line,
                    format!(
                        "{} looks like a row, but is marked as a comment. Remove the mark, or skip the line",
                        quoted(record.text)
                    ),
                )),
            }
        } else if is_spec_line || !self.take_header(&record, next, options)? {
            let header = self.block().header.clone();
            let is_units = header.units_in(&bare, separator, false).is_some();
            // Before the first row, a line of words continues the headings.
            if !(is_marked
                || is_first
                || is_units
                || header.is_aside(&record, separator)
                || Remark::read(line, record.text).is_plain())
            {
                self.block().rows.push((record, false));
                return Ok(());
            }
            self.skipped.push(line);
            self.take_aside(&record, &header);
        }
        Ok(())
    }

    /// Starts a new block, if `record` is a header.
    fn take_header(
        &mut self,
        record: &Record,
        next: &dyn Fn() -> &'a str,
        options: &Options,
    ) -> Outcome<bool> {
        let (separator, line, count) = (self.separator, record.line, self.blocks.len());
        let Block { header, rows } = self.block();
        let is_spec = record.text.starts_with("#L");
        let Some(mut draft) = [2, 1, 0].into_iter().find_map(|least| Draft::parse(record.text, line, least))
        else {
            return Ok(false);
        };
        let is_known =
            |heading: &String| header.columns.iter().any(|column| header.heading(column.index) == heading);
        let has_names = draft.names() >= 2
            || (draft.headings.len() > 1 && draft.headings.iter().any(is_known))
            || (is_spec && draft.is_spec);
        if !has_names || draft.is_prose() {
            return Ok(false);
        }
        let row = next();
        draft.align(row);
        let is_same = draft.headings == header.headings;
        // Directly under the header, words such as "rate" and "error" explain it.
        let is_gloss = rows.is_empty() && !Header::is_complete(&draft);
        if !is_same
            && (row.is_empty()
                || is_gloss
                || (draft.is_comment && !draft.is_spec && !draft.fits(row, separator)))
        {
            return Ok(false);
        }
        let later = match header.carried_to(&draft).filter(|_| is_same || header.is_by_hand) {
            _ if is_same => Header { line, ..header.clone() },
            Some(carried) => carried,
            None => {
                draft.check_mark(row, separator).and(Header::new(&draft, options)).map_err(|refusal| {
                    super::Refusal {
                        error: bcf_scenario::Error(format!(
                            "{}. To read the table above by itself, skip the lines from here on",
                            refusal.error
                        )),
                        question: Some(Question::Rest(line)),
                    }
                })?
            }
        };
        if later.kind != header.kind || count > MOST_HEADERS {
            let cause = format!(
                "a table of {} starts here, under one of {}. Read one at a time, by skipping the lines of the other",
                later.kind.label(),
                header.kind.label()
            );
            return Err(Question::Rest(line).at(line, cause));
        }
        let order = |header: &Header| {
            header.columns.iter().map(|column| (column.name, column.index)).collect::<Vec<_>>()
        };
        if rows.is_empty() && order(&later) != order(header) && !later.is_by_hand && !draft.is_spec {
            return Err(Question::Skip(line).at(
                line,
                format!("it names the columns otherwise than line {}. Skip one of the two", header.line),
            ));
        }
        if rows.is_empty() && !is_same && !draft.is_spec {
            // It may add units.
            return Ok(false);
        }
        self.said.extend(
            (!is_same && self.said.len() < 5)
                .then(|| format!("From line {line} on, the columns follow the header there.")),
        );
        let mut later = later;
        if is_same {
            // A row of units under it may differ from the last, so those of the headings alone are kept for now.
            for column in later.columns.iter_mut().filter(|column| !column.is_by_hand) {
                let heading = draft.headings.get(column.index).map_or("", String::as_str);
                let own = super::names::interpret(heading)
                    .map_or(super::names::unit_within(heading, column.kept).into(), |found| found.1);
                column.unit.take_if(|_| own.is_empty());
            }
        }
        self.blocks.push(Block { header: later, rows: Vec::new() });
        Ok(true)
    }

    /// Gives a column with no unit the one that it had under the same headings, and refuses where others differ.
    pub(super) fn carry_units(&mut self) -> Outcome<()> {
        for index in 1..self.blocks.len() {
            let [earlier, later] = self
                .blocks
                .get_disjoint_mut([index - 1, index])
                .expect("two blocks")
                .map(|block| &mut block.header);
            let is_repeat = earlier.headings == later.headings;
            for column in &mut later.columns {
                let Some(before) = earlier.column(column.name) else { continue };
                match (&before.unit, &column.unit) {
                    (Some(unit), None) if is_repeat => column.unit = Some(unit.clone()),
                    (Some((unit, text)), None) | (None, Some((unit, text))) if *unit != Unit::ONE => {
                        let cause = format!(
                            "{} is in {} under one header, and has no unit under the other. Name it under both, or set it by hand",
                            column.name,
                            quoted(text)
                        );
                        return Err(Question::Columns.at(later.line, cause));
                    }
                    _ => {}
                }
            }
        }
        Ok(())
    }

    pub fn notes(&self) -> Vec<String> {
        let mut notes = [self.blocks[0].header.notes(), self.said.clone()].concat();
        if !self.skipped.is_empty() {
            let lines: Vec<_> = self.skipped.iter().take(12).map(usize::to_string).collect();
            let more = self.skipped.len().checked_sub(13).map(|more| format!(" and {} more", more + 1));
            notes.push(format!(
                "Skipped as comments or headings: line {}{}.",
                lines.join(", "),
                more.unwrap_or_default()
            ));
        }
        notes
    }
}
