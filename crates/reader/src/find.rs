//! Where a table starts, and how its headings line up with its cells.

use bcf_scenario::units::spelled;
use bcf_scenario::{Error, quoted};

use super::header::Header;
use super::records::{self, Separator};
use super::{Glimpse, Options, Outcome, Question, at_line, names};

/// The header has to be among this many lines that are not empty.
const HEADER_LINES: usize = 500;
const GLIMPSED_ROWS: usize = 3;
/// A line with one of these as a word of its own is a sentence.
const PROSE: &str = "against versus vs vs. and of is are was were in for at the with as by has";

/// A line that names two columns or more.
#[derive(Clone)]
pub(super) struct Draft {
    pub line: usize,
    /// Without the marks of a comment, or a label that follows them.
    pub headings: Vec<String>,
    pub separator: Separator,
    pub is_comment: bool,
    /// Whether it is the `#L` of a SPEC file, in which every other `#` and capital starts a line of settings.
    pub is_spec: bool,
    /// Whether the marks stood in a cell of their own, which may head a column.
    has_lone_mark: bool,
}

/// The rest of a comment after a label such as `#L` or `# columns:`.
fn after_label(line: &str) -> Option<&str> {
    let (label, rest) = records::unmarked(line).split_once([' ', '\t', ':', '='])?;
    let is_label = line.trim_start().starts_with("#L") && label == "L"
        || records::unmarked(line)[label.len()..].trim_start().starts_with([':', '=']);
    is_label.then(|| rest.trim_start_matches([' ', '\t', ':', '=']))
}

impl Draft {
    /// Each way to split `line` into headings.
    fn all(text: &str, line: usize) -> impl Iterator<Item = Self> {
        let is_comment = records::is_comment(text);
        let rest = if is_comment { after_label(text).unwrap_or(records::unmarked(text)) } else { text };
        let is_spec = text.trim_start().starts_with("#L") && after_label(text).is_some();
        let draft = move |separator| {
            let headings = records::cells(rest, separator);
            let has_lone_mark = is_comment && headings.first().is_some_and(String::is_empty);
            Self { line, headings, separator, is_comment, is_spec, has_lone_mark }
        };
        Separator::ALL.into_iter().filter(move |separator| separator.is_in(rest)).map(draft)
    }

    pub fn names(&self) -> usize {
        self.headings.iter().filter(|heading| names::interpret(heading).is_some()).count()
    }

    pub fn is_prose(&self) -> bool {
        self.headings.iter().any(|heading| spelled(PROSE, heading))
    }

    /// The best way, if any names so many columns.
    pub fn parse(text: &str, line: usize, least: usize) -> Option<Self> {
        let drafts: Vec<_> = Self::all(text, line).filter(|draft| draft.names() >= least).collect();
        let is_whole = |draft: &&Self| !draft.is_prose() && Header::is_complete(draft);
        drafts.iter().find(is_whole).or(drafts.first()).cloned()
    }

    /// Lines it up with `row`, and returns the separator of the rows.
    pub fn align(&mut self, row: &str) -> Separator {
        let own = self.headings.len();
        let separator = Separator::of_rows(row, self.separator, own - usize::from(self.has_lone_mark));
        let count = match separator {
            Separator::Byte(_) => records::cells(&format!("{row}."), separator).len(),
            _ => records::cells(row, separator).len(),
        };
        let ends_with_name = self.headings.last().is_some_and(|last| names::interpret(last).is_some());
        if self.has_lone_mark && count + 1 == own && ends_with_name {
            self.headings.remove(0);
            self.has_lone_mark = false;
        }
        separator
    }

    /// Whether `row` has as many cells, or may lack only notes at its end.
    pub fn fits(&self, row: &str, separator: Separator) -> bool {
        let cells = records::cells(row.split(" #").next().unwrap_or(row), separator).len();
        let named = self.headings.iter().rposition(|heading| names::interpret(heading).is_some());
        (named.map_or(0, |last| last + 1)..=self.headings.len()).contains(&cells)
    }

    /// Refuses a `#` that may or may not head the first column.
    pub fn check_mark(&self, row: &str, separator: Separator) -> Outcome<()> {
        if self.has_lone_mark
            && records::cells(&format!("{row}."), separator).len() + 1 == self.headings.len()
        {
            let cause = "the rows have one cell fewer than this header, so its mark may or may not head a column. Set the columns by hand";
            return Err(Question::Columns.at(self.line, cause));
        }
        Ok(())
    }
}

/// The first header of a file, with what stands around it.
pub(super) struct Start<'a> {
    /// With no headings if there is no header.
    pub draft: Draft,
    pub before: &'a str,
    pub after: &'a str,
    /// Of the rows.
    pub separator: Separator,
    /// The first line that is not empty.
    first: Line<'a>,
}

/// Its text, its number, and the offsets of its start and its end.
type Line<'a> = (&'a str, usize, (usize, usize));

/// Whether a line has the shape of a row, even if it starts with `#`.
pub(super) fn is_row(line: &str) -> bool {
    let words = || line.split(['\t', ';', ',', '|', ' ']).filter(|word| !word.is_empty());
    records::is_numeric(line)
        || (records::is_comment(line)
            && words().count() > 2
            && words().skip(1).all(records::starts_as_number)
            && !line.starts_with("#P"))
}

/// The separator of a row that has no header to go by.
fn separator_of(row: &str) -> Separator {
    let splits = |separator: &Separator| {
        let numbers =
            records::cells(row, *separator).into_iter().filter(|cell| records::starts_as_number(cell));
        let is_whole = |cell: &String| {
            cell.split(' ').skip(1).all(|word| !records::starts_as_number(word)) || cell.contains(['±', ':'])
        };
        matches!(separator, Separator::Byte(_))
            && numbers.filter(is_whole).count() >= 2
            && !(*separator == Separator::Byte(b',') && row.trim().contains(' ') && !row.contains(", "))
    };
    let fallback = if records::cells(row, Separator::Space).iter().all(|cell| records::starts_as_number(cell))
        || !row.contains(',')
    {
        Separator::Space
    } else {
        Separator::Byte(b',')
    };
    Separator::ALL.into_iter().find(splits).unwrap_or(fallback)
}

/// The last line that names the columns of a table before the numbers begin. A title may use the same words,
/// which is why the first will not do.
pub(super) fn start<'a>(text: &'a str, options: &Options) -> Outcome<Start<'a>> {
    let mut offset = 0;
    let lines = text.split_inclusive('\n').zip(1..).map(|(line, number)| {
        offset += line.len();
        (line.trim_end_matches('\n'), number, (offset - line.len(), offset))
    });
    let lines: Vec<Line> =
        lines.filter(|line| line.0.contains(char::is_alphanumeric)).take(HEADER_LINES).collect();
    let &first = lines.first().ok_or_else(|| at_line(1)(Error("the file is empty".into())))?;
    // Each is ranked by whether it is complete, fits its first row, and is no comment.
    let mut best: Option<([bool; 3], Start)> = None;
    for (index, &(line, number, (from, to))) in lines.iter().enumerate() {
        let Some(mut draft) = Draft::parse(line, number, 2).filter(|draft| !draft.is_prose()) else {
            if best.as_ref().is_some_and(|best| best.0[0]) && is_row(line) {
                break;
            }
            continue;
        };
        let row = first_row(lines[index + 1..].iter().map(|line| line.0));
        let separator = draft.align(row);
        let rank = [Header::is_complete(&draft), draft.fits(row, separator), !draft.is_comment];
        if best.as_ref().is_none_or(|best| rank >= best.0) {
            best = Some((rank, Start { draft, before: &text[..from], after: &text[to..], separator, first }));
        }
    }
    match best {
        Some((rank, start)) if rank[0] || rank[1] => Ok(start),
        best => unnamed(text, &lines)
            .filter(|_| best.is_none() || !options.columns.is_empty())
            .or(best.map(|best| best.1))
            .ok_or_else(|| no_header(first).into()),
    }
}

/// The first that is a row, preferring one that is not marked.
pub(super) fn first_row<'a>(lines: impl Iterator<Item = &'a str> + Clone) -> &'a str {
    let is_plain = |line: &&str| records::is_numeric(line) && !line.contains(['[', '/']);
    let mut lines = lines.take(HEADER_LINES);
    lines
        .clone()
        .take_while(|line| !line.starts_with("#L"))
        .find(is_plain)
        .or_else(|| lines.find(|line| is_row(line)))
        .unwrap_or_default()
}

/// The start of the longest run of rows, with the line above it as headings if it has as many cells.
fn unnamed<'a>(text: &'a str, lines: &[Line<'a>]) -> Option<Start<'a>> {
    let shape =
        |line: &Line| records::is_numeric(line.0).then(|| records::cells(line.0, separator_of(line.0)).len());
    let shapes: Vec<_> = lines.iter().map(shape).zip(0..).collect();
    let runs = shapes.chunk_by(|a, b| a.0 == b.0).filter(|run| run[0].0.is_some());
    let (width, index): (_, usize) = runs.min_by_key(|run| std::cmp::Reverse(run.len()))?[0];
    let ((row, number, (from, _)), separator) = (lines[index], separator_of(lines[index].0));
    let titled = index
        .checked_sub(1)
        .map(|above| lines[above])
        .filter(|above| !records::is_numeric(above.0))
        .and_then(|(above, number, place)| {
            let draft = Draft::all(above, number).find(|draft| {
                Some(draft.headings.len()) == width && draft.separator.is_in(row) && !draft.is_prose()
            })?;
            Some((draft, place))
        });
    let blank = Draft {
        line: number - 1,
        headings: Vec::new(),
        separator,
        is_comment: false,
        is_spec: false,
        has_lone_mark: false,
    };
    let (draft, (from, to)) = titled.unwrap_or((blank, (from, from)));
    Some(Start { draft, before: &text[..from], after: &text[to..], separator, first: lines[0] })
}

fn no_header((line, number, _): Line) -> Error {
    at_line(number)(Error(format!(
        "{} is not a header, and none follows. Name the columns: G, f, sigma for steady states; G_from, G_to, \
         level, t, sigma for times; G_from, G_to, t, f, sigma for traces",
        quoted(line)
    )))
}

impl Start<'_> {
    pub fn is_named(&self) -> bool {
        self.draft.names() >= 2 && is_row(self.row())
    }

    fn row(&self) -> &str {
        first_row(self.after.lines())
    }

    /// The columns of its first rows, with the meaning of each heading by itself.
    pub fn glimpses(&self) -> Vec<Glimpse> {
        let rows = self.after.lines().take(HEADER_LINES).filter(|line| is_row(line)).take(GLIMPSED_ROWS);
        let rows: Vec<_> = rows.map(|line| records::cells(line, self.separator)).collect();
        let cell = |cells: &[String], index: usize| {
            cells.get(index).map(|cell| cell.chars().take(40).collect()).unwrap_or_default()
        };
        let glimpse = |index| {
            let heading: String = cell(&self.draft.headings, index);
            let (meaning, unit) = names::interpret(&heading).unwrap_or_default();
            let meaning = if meaning.starts_with("sigma") { "sigma" } else { meaning };
            let meaning =
                if [names::ERROR, names::CLOCK, names::TILT].contains(&meaning) { "" } else { meaning };
            Glimpse {
                heading,
                cells: rows.iter().map(|row| cell(row, index)).collect(),
                meaning: meaning.into(),
                unit,
            }
        };
        (0..rows.iter().map(Vec::len).max().unwrap_or(0).min(60)).map(glimpse).collect()
    }

    pub fn header(&self, options: &Options) -> Outcome<Header> {
        if !options.columns.is_empty() {
            return Header::by_hand(&self.draft, records::cells(self.row(), self.separator).len(), options);
        }
        if self.draft.names() < 2 {
            return Err(super::Refusal { error: no_header(self.first), question: Some(Question::Columns) });
        }
        self.draft.check_mark(self.row(), self.separator)?;
        Header::new(&self.draft, options)
    }
}
