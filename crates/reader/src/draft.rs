//! A line that may be a header, split into its headings.

use bcf_scenario::import::{Outcome, Question};
use bcf_scenario::units::is_listed;

use crate::records::{self, Separator};
use crate::{headings, names};

/// A line with one of these as a word of its own is a sentence.
const PROSE: &str = "against versus vs vs. and of is are was were in for at the with as by has";

/// A line that names two columns or more.
#[derive(Clone)]
pub(crate) struct Draft {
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
    /// Stands in for the header of a table that has none.
    pub fn blank(line: usize, separator: Separator) -> Self {
        Self {
            line,
            headings: Vec::new(),
            separator,
            is_comment: false,
            is_spec: false,
            has_lone_mark: false,
        }
    }

    /// From headings that have been split already.
    pub fn with_headings(line: usize, separator: Separator, headings: Vec<String>) -> Self {
        Self { headings, ..Self::blank(line, separator) }
    }

    /// Each way to split `line` into headings.
    pub fn all(text: &str, line: usize) -> impl Iterator<Item = Self> {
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

    /// Whether it names every column of some kind of table.
    pub fn is_complete(&self) -> bool {
        let found = headings::find(&self.headings);
        let (_, missing) = headings::kind(&|name| found.iter().any(|found| found.name == name));
        missing.is_empty()
    }

    pub fn is_prose(&self) -> bool {
        self.headings.iter().any(|heading| is_listed(PROSE, heading))
    }

    /// The best way, if any names so many columns.
    pub fn parse(text: &str, line: usize, least: usize) -> Option<Self> {
        let drafts: Vec<_> = Self::all(text, line).filter(|draft| draft.names() >= least).collect();
        let is_whole = |draft: &&Self| !draft.is_prose() && draft.is_complete();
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
