//! Which column is which, and in what unit.

use super::records::{self, Record, Separator};
use super::units::{Dimension, Unit};
use crate::table::Kind;
use crate::{Result, quoted, refuse};

/// Each column's spellings, in lower case and without spaces or punctuation.
const SPELLINGS: [(&str, &str); 7] = [
    ("G", "g gr gnet rate growth growthrate growthrateg netgrowthrate netgrowthrateg"),
    (
        "G_from",
        "gfrom from fromg g1 gi ginitial initialg gstart startg gbefore before gold ratefrom ratebefore growthratefrom growthratebefore initialgrowthrate",
    ),
    (
        "G_to",
        "gto to tog g2 gf gfinal finalg gend endg gafter after gnew rateto rateafter growthrateto growthrateafter finalgrowthrate",
    ),
    ("level", "level remaining deviation remainingdeviation"),
    ("t", "t time timet elapsed elapsedtime characteristictime"),
    (
        "f",
        "f fa falpha fss falphass fssalpha frac fraction fractionf alphafraction terracefraction terracefractionf terracefractionfalpha alphaterracefraction",
    ),
    ("w", "w width widthw period terracewidth terracewidthw terraceperiod"),
];
const SIGMAS: &str = "sigma sig err error errors errorbar unc uncertainty sd std stdev stddev stderr se standarderror standarddeviation 1sigma pm";

fn spelled(list: &str, word: &str) -> bool {
    list.split(' ').any(|spelling| spelling == word)
}

/// The column that a name stands for. A σ that says what it belongs to is `sigma f` or `sigma t`.
fn meaning(name: &str) -> Option<&'static str> {
    let name = name.to_lowercase().replace('α', "alpha").replace('σ', "sigma").replace('δ', "delta");
    let word: String =
        name.replace("+/-", "pm").replace('±', "pm").chars().filter(|c| c.is_alphanumeric()).collect();
    let plain = |word: &str| SPELLINGS.iter().find(|entry| spelled(entry.1, word)).map(|entry| entry.0);
    let of = |rest: &str| match plain(rest.strip_prefix("of").or(rest.strip_prefix("in")).unwrap_or(rest))? {
        "f" => Some("sigma f"),
        "t" => Some("sigma t"),
        _ => None,
    };
    let qualified = || {
        SIGMAS.split(' ').find_map(|sigma| word.strip_prefix(sigma).or(word.strip_suffix(sigma)).and_then(of))
    };
    let difference =
        || ["delta", "d", "u"].into_iter().find_map(|prefix| word.strip_prefix(prefix).and_then(of));
    plain(&word).or(spelled(SIGMAS, &word).then_some("sigma")).or_else(qualified).or_else(difference)
}

/// The column that a heading stands for, and the text of its unit.
fn interpret(heading: &str) -> Option<(&'static str, String)> {
    // Each bracket doubles the readings to try.
    if heading.len() > 100 || heading.matches(['(', '[', '±', '/']).count() > 4 {
        return None;
    }
    let whole = || meaning(heading).map(|column| (column, String::new()));
    if let Some((name, unit)) = heading.split_once(['(', '[']) {
        let (unit, after) = unit.split_once([')', ']']).unwrap_or((unit, ""));
        // In "f(t)" or "σ(f)" the brackets hold no unit, and in "Growth rate (G)" they hold the symbol.
        if meaning(unit).is_some() {
            return interpret(&format!("{name} {unit}{after}"))
                .or_else(|| interpret(&format!("{name}{after}")));
        }
        return Some((interpret(name.trim())?.0, unit.trim().to_owned()));
    }
    if let Some((name, rest)) = heading.split_once('±').or(heading.split_once("+/-"))
        && (rest.trim().is_empty() || meaning(rest).is_some())
        && let Some(found) = interpret(name.trim())
    {
        return Some(found);
    }
    if let Some(name) = heading.strip_suffix('%') {
        return Some((meaning(name)?, "%".into()));
    }
    // "t/s", "w_nm", "time in min".
    let split = |(at, mark): (usize, &str)| {
        let (column, unit) = (meaning(&heading[..at])?, heading[at + 1..].trim());
        let unit = unit.strip_prefix("in ").unwrap_or(unit);
        let all = [Dimension::Rate, Dimension::Fraction, Dimension::Time, Dimension::Length];
        let known = !unit.chars().all(|c| c.is_ascii_digit())
            && all.iter().any(|&dimension| Unit::parse(unit, dimension).is_some());
        (known || mark == "/").then(|| (column, unit.to_owned()))
    };
    whole().or_else(|| heading.match_indices(['/', '_', ' ', ',']).find_map(split))
}

pub(super) struct Column {
    /// One of [`Kind::columns`].
    pub name: &'static str,
    pub index: usize,
    pub dimension: Dimension,
    /// The unit that the file names, with its text.
    pub unit: Option<(Unit, String)>,
}

pub(super) struct Header {
    pub line: usize,
    pub kind: Kind,
    pub separator: Separator,
    pub commented: bool,
    /// The number of cells up to the last that has a heading.
    pub width: usize,
    pub columns: Vec<Column>,
    headings: Vec<String>,
}

type Found = (usize, &'static str, String);

impl Header {
    /// `None` if the line names fewer than two columns.
    pub fn parse(line: &str, number: usize) -> Option<Result<Self>> {
        let commented = records::is_comment(line);
        let line = if commented {
            line.trim_start().trim_start_matches(['#', '%', '!', '/']).trim_start_matches(' ')
        } else {
            line
        };
        let read = |separator| {
            let headings = records::cells(line, separator);
            let found = headings
                .iter()
                .enumerate()
                .filter_map(|(index, heading)| interpret(heading).map(|(name, unit)| (index, name, unit)));
            (found.collect::<Vec<Found>>(), headings, separator)
        };
        let mut readings = Separator::ALL
            .into_iter()
            .filter(|separator| separator.is_in(line))
            .map(read)
            .filter(|reading| reading.0.len() >= 2);
        let (found, headings, separator) = readings.next()?;
        Some(kind(&found).and_then(|kind| {
            let mut header = Self {
                line: number,
                kind,
                separator,
                commented,
                width: headings.len(),
                columns: Vec::new(),
                headings,
            };
            kind.columns().iter().try_for_each(|name| header.assign(name, &found))?;
            Ok(header)
        }))
    }

    fn assign(&mut self, name: &'static str, found: &[Found]) -> Result<()> {
        let own_sigma = if self.kind == Kind::Times { "sigma t" } else { "sigma f" };
        let mut matches: Vec<_> = found
            .iter()
            .filter(|found| found.1 == name || (name == "sigma" && found.1 == own_sigma))
            .collect();
        // Beside another f or t, a capital F is the flux and a capital T the temperature.
        let capital = |found: &&Found| {
            self.headings[found.0]
                .split(|c: char| !c.is_alphanumeric() && c != '_')
                .next()
                .is_some_and(|word| matches!(word, "F" | "T"))
        };
        if !matches.iter().all(capital) {
            matches.retain(|found| !capital(found));
        }
        match matches[..] {
            [] => Ok(()),
            [(index, _, unit)] => {
                let dimension = match name {
                    "G" | "G_from" | "G_to" => Dimension::Rate,
                    "w" => Dimension::Length,
                    _ if name == "t" || (name == "sigma" && self.kind == Kind::Times) => Dimension::Time,
                    _ => Dimension::Fraction,
                };
                let mut column = Column { name, index: *index, dimension, unit: None };
                column.set_unit(unit)?;
                self.columns.push(column);
                Ok(())
            }
            [one, other, ..] => {
                refuse!(
                    "both {} and {} look like {name}: rename or remove one",
                    quoted(&self.headings[one.0]),
                    quoted(&self.headings[other.0])
                )
            }
        }
    }

    pub fn column(&self, name: &str) -> Option<&Column> {
        self.columns.iter().find(|column| column.name == name)
    }

    /// Takes a row of units under the header. Returns whether it was one.
    pub fn take_units(&mut self, record: &Record) -> Result<bool> {
        let shift = usize::from(record.cell(0) == "#" && record.cells.len() > self.width);
        let cell = |column: &Column| record.cell(column.index + shift).trim_start_matches(['#', ' ']);
        let is_number = |column: &Column| cell(column) != "1" && crate::number::parse(cell(column)).is_ok();
        let names_unit = |column: &Column| {
            !matches!(cell(column), "" | "-" | "1") && Unit::parse(cell(column), column.dimension).is_some()
        };
        let bracketed = |column: &Column| {
            cell(column).starts_with(['(', '['])
                || (column.dimension == Dimension::Rate && cell(column).contains('/'))
        };
        let prose = record.is_comment() && record.cells.len() > self.width + shift;
        if prose
            || self.columns.iter().any(is_number)
            || !self
                .columns
                .iter()
                .any(|column| names_unit(column) || (bracketed(column) && !record.is_comment()))
        {
            return Ok(false);
        }
        for index in 0..self.columns.len() {
            let text = cell(&self.columns[index]);
            self.columns[index].set_unit(text)?;
        }
        Ok(true)
    }

    /// Whether a row is a repeated header, a rule, or a line of prose.
    pub fn is_aside(&self, record: &Record) -> bool {
        let is_rule = record.cells.iter().all(|cell| cell.chars().all(|c| "-=_:+|".contains(c)));
        let used = || self.columns.iter().map(|column| record.cell(column.index));
        let is_prose =
            !used().any(records::starts_as_number) && used().filter(|cell| !cell.is_empty()).count() < 2;
        let is_sentence = !matches!(self.separator, Separator::Byte(_))
            && record.cells.iter().filter(|cell| records::starts_as_number(cell)).count() == 0;
        record.cells == self.headings
            || is_rule
            || is_prose
            || (is_sentence && record.cells.len() != self.width)
    }

    /// Refuses a row whose cells cannot be matched to the headings.
    pub fn check_width(&self, record: &Record, separator: Separator) -> Result<()> {
        let (found, width) = (record.cells.len(), self.width);
        let last_used = self.columns.iter().map(|column| column.index).max().unwrap_or(0);
        match separator {
            Separator::Byte(b',') if found > width => refuse!(
                "it has {found} cells under {width} headings. If its commas are decimal commas, separate the cells with \
                 semicolons or tabs"
            ),
            // Words of a note in the last column.
            Separator::Space
                if found > width
                    && last_used + 1 < width
                    && !records::starts_as_number(record.cell(width - 1)) =>
            {
                Ok(())
            }
            // With spaces, a gap shifts every cell after it.
            Separator::Space
                if found < width
                    && record.cells.iter().all(|cell| records::starts_as_number(cell))
                    && last_used + 1 == width =>
            {
                refuse!("it has {found} cells under {width} headings")
            }
            _ if found > width => refuse!("it has {found} cells under {width} headings"),
            _ => Ok(()),
        }
    }

    pub fn notes(&self) -> Vec<String> {
        let describe = |column: &Column| {
            let unit = column
                .unit
                .as_ref()
                .filter(|unit| unit.0 != Unit::ONE)
                .map(|unit| format!(", converted from {}", unit.1));
            format!("{} is {}{}", quoted(&self.headings[column.index]), column.name, unit.unwrap_or_default())
        };
        let mut notes =
            vec![format!("Columns: {}.", self.columns.iter().map(describe).collect::<Vec<_>>().join("; "))];
        let used = |index| self.columns.iter().any(|column| column.index == index);
        let ignored =
            self.headings.iter().enumerate().filter(|(index, heading)| !used(*index) && !heading.is_empty());
        let ignored: Vec<_> = ignored.take(20).map(|(_, heading)| quoted(heading)).collect();
        notes.extend((!ignored.is_empty()).then(|| format!("Not used: {}.", ignored.join(", "))));
        notes
    }
}

impl Column {
    /// The unit that `text` names for this column. The σ of a time may be a percentage of it.
    pub fn unit_named(&self, text: &str) -> Option<Unit> {
        let relative = || {
            Unit::parse(text, Dimension::Fraction)
                .filter(|&unit| self.name == "sigma" && unit == Unit::PERCENT)
        };
        Unit::parse(text, self.dimension).or_else(relative)
    }

    fn set_unit(&mut self, text: &str) -> Result<()> {
        if matches!(text, "" | "-") {
            return Ok(());
        }
        let Some(unit) = self.unit_named(text) else {
            refuse!(
                "{} is not a unit of {} that is known here; use {}",
                quoted(text),
                self.name,
                self.dimension.known_units()
            );
        };
        if let Some((_, earlier)) = self.unit.as_ref().filter(|earlier| earlier.0 != unit) {
            refuse!("{} is given in both {} and {}", self.name, quoted(earlier), quoted(text));
        }
        self.unit = Some((unit, text.to_owned()));
        Ok(())
    }
}

fn kind(found: &[Found]) -> Result<Kind> {
    let has = |name: &str| found.iter().any(|found| found.1 == name);
    let kind = match (has("G_from") || has("G_to"), has("level"), has("f")) {
        (true, true, true) => refuse!("it has both level and f, so it could be times or a trace: remove one"),
        (_, true, false) | (true, _, false) => Kind::Times,
        (true, false, true) => Kind::Traces,
        (false, _, true) if has("t") && !has("G") => Kind::Traces,
        (false, ..) => Kind::Steady,
    };
    let needed = &kind.columns()[..kind.columns().len() - 2];
    let missing: Vec<_> = needed.iter().copied().filter(|name| !has(name)).collect();
    if !missing.is_empty() {
        refuse!(
            "the header has no column {}; a table of {} needs {}, sigma",
            missing.join(" or "),
            kind.label(),
            needed.join(", ")
        );
    }
    Ok(kind)
}
