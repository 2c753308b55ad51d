//! Which column is which, and in what unit.

use bcf_scenario::import::{ColumnPreview, Options, Outcome, Question};
use bcf_scenario::table::Kind;
use bcf_scenario::units::Unit;
use bcf_scenario::{Result, quoted, refuse};

use crate::column::Column;
use crate::date_columns::{self, DateColumns, Layout};
use crate::draft::Draft;
use crate::headings::{self, Found};
use crate::names::{self, ERROR, RELATIVE, TILT};
use crate::records::{Record, Separator};
use crate::study_names::{self, SINGLE};

/// The columns that a table may have besides those of its kind.
const EXTRA: [&str; 3] = ["miscut", "t0", "left out"];

#[derive(Clone)]
pub(crate) struct Header {
    pub line: usize,
    pub kind: Kind,
    /// The number of cells in a row.
    pub width: usize,
    /// Those by which its rows are told from other lines.
    pub columns: Vec<Column>,
    /// The columns of a study that add to those. They are chosen once the rows are known.
    pub optional: Vec<Column>,
    pub headings: Vec<String>,
    /// What each heading means by itself.
    pub found: Vec<Found>,
    /// The cells of each line between the headings and the first row, which may be units.
    pub lines_below: Vec<Vec<String>>,
    /// The columns that stand in for f. A share of the wider or the narrower terrace is in the column `f`.
    pub share: Option<&'static [&'static str]>,
    /// Whether the column `w` holds the widths of single terraces.
    pub is_single: bool,
    /// Whether the user said what the columns are.
    pub is_by_hand: bool,
    /// The indices of the columns that are hidden or otherwise set aside.
    pub set_aside: Vec<usize>,
    /// They are found once the rows are known.
    pub dates: DateColumns,
}

impl Header {
    pub fn new(draft: &Draft, set_aside: &[usize], options: &Options) -> Outcome<Self> {
        Self::bind(draft, draft.headings.len(), &headings::find(&draft.headings), set_aside, false, options)
    }

    /// From the user's headings, for rows of so many cells.
    pub fn by_hand(draft: &Draft, width: usize, options: &Options) -> Outcome<Self> {
        let refusal = |cause: String| Question::Columns.at(draft.line.max(1), cause);
        let (mut found, mut named) = (Vec::new(), Vec::new());
        for (index, text) in options.columns.iter().enumerate().filter(|entry| !entry.1.trim().is_empty()) {
            let given = Found::new(index, text)
                .ok_or_else(|| refusal(format!("{} is not the name of a column", quoted(text))))?;
            named.extend((!given.unit.is_empty()).then_some(index));
            found.push(given);
        }
        // A lone error is that of the measurement, wherever it stands.
        let is_sigma = |found: &&mut Found| found.name == ERROR || found.name.starts_with("sigma");
        if let [only] = &mut found.iter_mut().filter(is_sigma).collect::<Vec<_>>()[..] {
            only.name = "sigma";
        }
        let is_aligned = draft.headings.len() == width || matches!(draft.separator, Separator::Byte(_));
        let width = width.max(options.columns.len()).max(if is_aligned { draft.headings.len() } else { 0 });
        let mut header = Self::bind(draft, width, &found, &[], true, options)?;
        let own = headings::find(&draft.headings);
        for column in &mut header.columns {
            column.is_by_hand = named.contains(&column.index);
            let heading = draft.headings.get(column.index).filter(|_| is_aligned).map_or("", String::as_str);
            // Where the headings do not line up with the cells, a unit goes by the name.
            let known = own
                .iter()
                .find(|own| if is_aligned { own.index == column.index } else { own.name == column.name });
            let text = known.map_or(names::unit_within(heading, column.kept), |known| &known.unit);
            column.set_unit(text).map_err(|error| refusal(error.0))?;
        }
        for found in header.found.iter_mut().filter(|found| found.unit.is_empty() && is_aligned) {
            let heading = draft.headings.get(found.index).map_or("", String::as_str);
            let known = own.iter().find(|own| own.index == found.index).map(|own| own.unit.as_str());
            found.unit = known
                .unwrap_or(names::unit_within(heading, study_names::kept(found.name, header.kind)))
                .into();
        }
        Ok(header)
    }

    /// The same meanings under a later header, found by the text of their headings.
    pub fn carried_to(&self, draft: &Draft) -> Option<Self> {
        let place = |index: usize| {
            let heading = self.headings.get(index)?;
            let mut same = draft.headings.iter().enumerate().filter(|other| other.1 == heading);
            Some(same.next().filter(|_| same.next().is_none())?.0)
        };
        let carry = |column: &Column| Some(Column { index: place(column.index)?, ..column.clone() });
        let found =
            self.found.iter().filter_map(|found| Some(Found { index: place(found.index)?, ..found.clone() }));
        let columns = self.columns.iter().map(carry).collect::<Option<_>>()?;
        Some(Self {
            line: draft.line,
            width: draft.headings.len(),
            columns,
            optional: Vec::new(),
            headings: draft.headings.clone(),
            found: found.collect(),
            lines_below: Vec::new(),
            set_aside: self.set_aside.clone(),
            ..*self
        })
    }

    fn bind(
        draft: &Draft,
        width: usize,
        found: &[Found],
        set_aside: &[usize],
        is_by_hand: bool,
        options: &Options,
    ) -> Outcome<Self> {
        let (line, is_in_file) =
            (draft.line.max(1), |name: &str| found.iter().any(|found| found.name == name));
        let has = |name: &str| is_in_file(name) || options.value(name).is_some();
        let (kind, missing) = headings::kind(&has);
        if kind == Kind::Traces && is_in_file("level") && (is_in_file("G_from") || is_in_file("G_to")) {
            return Err(Question::Columns
                .at(line, "it has both level and f, so it could be times or a trace: use one"));
        }
        if !missing.is_empty() {
            let is_condition = |name: &&str| name.starts_with('G') || *name == "level";
            let question =
                if missing.iter().all(is_condition) { Question::values(&missing) } else { Question::Columns };
            let needed = headings::required(kind).join(", ");
            let (missing, label) = (missing.join(" or "), kind.label());
            return Err(question.at(
                line,
                format!("the header has no column {missing}; a table of {label} needs {needed}, sigma"),
            ));
        }
        let mut header = Self {
            line,
            kind,
            width,
            columns: Vec::new(),
            optional: Vec::new(),
            headings: draft.headings.clone(),
            found: found.to_vec(),
            lines_below: Vec::new(),
            share: headings::share(&has),
            is_single: false,
            is_by_hand,
            set_aside: set_aside.to_vec(),
            dates: DateColumns::default(),
        };
        let extra = EXTRA.iter().filter(|&&name| name != "t0" || kind == Kind::Traces);
        let visible: Vec<Found> =
            found.iter().filter(|found| !set_aside.contains(&found.index)).cloned().collect();
        let has_wafer = visible.iter().any(|found| matches!(found.name, "w" | "miscut" | SINGLE));
        let widths_or_ratio = header.share.filter(|_| header.heading_of("f") == "f").unwrap_or_default();
        for &name in widths_or_ratio.iter().chain(kind.columns()).chain(extra) {
            let ask = |error| Question::Columns.at(line, error);
            header.assign(name, &visible).map_err(ask)?;
            // A column that is set aside counts only where no other gives the same quantity.
            if header.column(name).is_none() && !(has_wafer && matches!(name, "w" | "miscut")) {
                header.assign(name, found).map_err(ask)?;
            }
        }
        Ok(header)
    }

    /// The name of the heading that the column `name` stands under.
    pub fn heading_of(&self, name: &'static str) -> &'static str {
        match (name, self.share) {
            ("f", Some(&[share @ ("wider" | "narrower")])) => share,
            ("w", _) if self.found.iter().all(|found| found.name != "w") => SINGLE,
            _ => name,
        }
    }

    /// An error that does not say whose it is belongs to the column before it. Only `sigma` itself, which is
    /// the name that this program gives, may stand anywhere.
    fn sigmas<'a>(&self, found: &'a [Found]) -> Vec<&'a Found> {
        let own = format!("sigma {}", self.kind.measured());
        let of_share = study_names::error_of(self.heading_of(self.kind.measured()));
        let Some(measured) = self.column(self.kind.measured()).map(|column| column.index) else {
            // Beside widths or a ratio, an error that follows one of them is its own.
            let follows_quantity = |error: &Found| {
                found.iter().any(|other| {
                    other.index + 1 == error.index && study_names::error_of(other.name).is_some()
                })
            };
            let mut named: Vec<_> = found.iter().filter(|found| found.name == own).collect();
            if named.is_empty() {
                named.extend(found.iter().filter(|found| found.name == "sigma" && !follows_quantity(found)));
            }
            return named;
        };
        let is_next = |found: &Found| {
            found.index > measured && (measured + 1..found.index).all(|index| self.set_aside.contains(&index))
        };
        // What stands first follows no column, unless that is only a label of the rows.
        let is_first = |error: &Found| {
            error.index < measured
                && found
                    .iter()
                    .all(|other| other.index >= error.index || matches!(other.name, "wafer" | "condition"))
                && (error.index == 0 || error.index + 1 == measured)
        };
        let ranks: [&dyn Fn(&Found) -> bool; 3] = [
            &|found| {
                found.name == own
                    || Some(found.name) == of_share
                    || (matches!(found.name, "sigma" | ERROR) && is_next(found))
            },
            &|found| found.name == "sigma",
            &|found| found.name == ERROR && is_first(found),
        ];
        let mut ranked = ranks.iter().map(|rank| {
            found.iter().filter(|found| rank(found) && found.unit != RELATIVE).collect::<Vec<_>>()
        });
        ranked.find(|matches| !matches.is_empty()).unwrap_or_default()
    }

    fn assign(&mut self, name: &'static str, found: &[Found]) -> Result<()> {
        let mut matches = match name {
            "sigma" => {
                let by_hand = found.iter().filter(|found| self.is_by_hand && found.name.starts_with("sigma"));
                Some(by_hand.collect::<Vec<_>>())
                    .filter(|named| !named.is_empty())
                    .unwrap_or_else(|| self.sigmas(found))
            }
            _ => found.iter().filter(|found| found.name == self.heading_of(name)).collect(),
        };
        // Beside another f or t, a capital F is the flux and a capital T the temperature.
        let capital = |found: &&Found| {
            let word = self.heading(found.index).split(|c: char| !c.is_alphanumeric() && c != '_').next();
            match self.is_by_hand {
                true => found.is_bare_capital(),
                false => word.is_some_and(|word| matches!(word, "F" | "T" | "T0")),
            }
        };
        if !matches.iter().all(capital) {
            matches.retain(|found| !capital(found));
        }
        match matches[..] {
            [] => Ok(()),
            [Found { index, unit, .. }] => {
                let mut column = Column::new(name, *index, self.kind);
                column.set_unit(unit)?;
                self.columns.push(column);
                Ok(())
            }
            [one, other, ..] => {
                refuse!(
                    "both {} and {} look like {name}: use one",
                    self.title(one.index),
                    self.title(other.index)
                )
            }
        }
    }

    /// Finds the columns that hold the dates of a trace or a log whose `first` row this is.
    pub fn find_dates(&mut self, first: &Record) {
        if let (Kind::Traces | Kind::Log, Some(time)) = (self.kind, self.column("t")) {
            let mut unused: Vec<usize> = self.unused().collect();
            unused.sort_by_key(|index| self.set_aside.contains(index));
            let switch = self.column("t0").map(|column| column.index);
            self.dates = date_columns::find(
                &Layout { headings: &self.headings, unused, time: time.index, switch },
                first,
            );
        }
    }

    pub fn heading(&self, index: usize) -> &str {
        self.headings.get(index).map_or("", String::as_str)
    }

    /// A column, for a message.
    pub fn title(&self, index: usize) -> String {
        match self.heading(index) {
            "" => format!("column {}", index + 1),
            heading => quoted(heading),
        }
    }

    pub fn column(&self, name: &str) -> Option<&Column> {
        self.columns.iter().find(|column| column.name == name)
    }

    /// Whether it has the heading that this program gives the time of a log, whose rows are then taken as they stand.
    pub fn is_written_log(&self) -> bool {
        self.headings.first().is_some_and(|heading| heading == "time in log (s)")
    }

    /// The same among the optional columns too.
    pub fn any_column(&self, name: &str) -> Option<&Column> {
        self.all_columns().find(|column| column.name == name)
    }

    pub fn all_columns(&self) -> impl Iterator<Item = &Column> {
        self.columns.iter().chain(&self.optional)
    }

    /// The headings that were understood, and that no column uses. Those that are set aside come last.
    pub fn spare(&self) -> Vec<Found> {
        let is_spare = |found: &&Found| self.all_columns().all(|column| column.index != found.index);
        let mut spare: Vec<Found> = self.found.iter().filter(is_spare).cloned().collect();
        spare.sort_by_key(|found| self.set_aside.contains(&found.index));
        spare
    }

    /// The indices of the columns that give nothing to the table.
    pub fn ignored(&self) -> impl Iterator<Item = usize> {
        let dates = [self.dates.of_time, self.dates.of_switch, self.dates.suffix];
        self.unused().filter(move |&index| {
            self.optional.iter().all(|column| column.index != index) && !dates.contains(&Some(index))
        })
    }

    /// The indices of the columns that are optional or not used.
    pub fn unused(&self) -> impl Iterator<Item = usize> {
        (0..self.width).filter(|&index| self.columns.iter().all(|column| column.index != index))
    }

    fn meaning(&self, index: usize) -> Option<&'static str> {
        names::interpret(self.heading(index)).map(|(name, _)| name)
    }

    /// An error that was not taken for σ, because it follows another column.
    pub fn stray_error(&self) -> Option<usize> {
        self.unused().find(|&index| index > 0 && !self.is_by_hand && self.meaning(index) == Some(ERROR))
    }

    /// The columns that may be a miscut, in a table that has neither that nor w.
    pub fn tilts(&self) -> impl Iterator<Item = usize> {
        let is_open = !self.is_by_hand && self.column("w").or(self.column("miscut")).is_none();
        self.ignored().filter(move |&index| {
            is_open && (self.meaning(index) == Some(TILT) || names::suggests_miscut(self.heading(index)))
        })
    }

    /// What a column was taken for, as the user would name it.
    fn name_of(&self, column: &Column) -> &'static str {
        match column.name {
            "w" if self.is_single => SINGLE,
            "f" => self.heading_of("f"),
            name => name,
        }
    }

    /// Writes what each column was taken for.
    pub fn describe(&self, previews: &mut [ColumnPreview]) {
        for (index, preview) in previews.iter_mut().enumerate() {
            let column = self.all_columns().find(|column| column.index == index);
            preview.meaning = column.map_or("", |column| self.name_of(column)).into();
            preview.unit =
                column.and_then(|column| column.unit.as_ref()).map(|unit| unit.1.clone()).unwrap_or_default();
        }
    }

    pub fn notes(&self) -> Vec<String> {
        let describe = |column: &Column| {
            let unit = column
                .unit
                .as_ref()
                .filter(|unit| unit.0 != Unit::ONE)
                .map(|unit| format!(", converted from {}", unit.1));
            let unit = match study_names::owner(column.name) {
                Some(_) if column.is_relative() => Some(", relative to its value".into()),
                _ => unit,
            };
            let name = study_names::title(self.name_of(column));
            format!("{} is {name}{}", self.title(column.index), unit.unwrap_or_default())
        };
        let mut meanings: Vec<_> = self.all_columns().map(describe).collect();
        let dates = [
            (self.dates.of_time, "the date of t"),
            (self.dates.of_switch, "the date of t0"),
            (self.dates.suffix, "part of t"),
        ];
        for (index, name) in dates {
            meanings.extend(index.map(|index| format!("{} is {name}", self.title(index))));
        }
        let mut notes = vec![format!("Columns: {}.", meanings.join("; "))];
        let ignored: Vec<_> = self
            .ignored()
            .filter(|&index| !self.heading(index).is_empty())
            .take(20)
            .map(|index| self.title(index))
            .collect();
        notes.extend((!ignored.is_empty()).then(|| format!("Not used: {}.", ignored.join(", "))));
        notes
    }
}
