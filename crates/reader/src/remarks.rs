//! What titles, comments and footers say about the table: its units, its miscut, its switch time.
//!
//! A plain statement, such as "G in ML/min", is taken. Any other mention of a unit that would change the numbers
//! is put to the user.

use bcf_scenario::table::Kind;
use bcf_scenario::units::{ANGLE, FRACTION, LENGTH, RATE, TIME, Unit, is_listed};

use crate::clock::Time;
use crate::column::Column;
use crate::names::{self, ERROR};
use crate::records::{self, starts_as_number};
use crate::study_names::{self, SINGLE};

/// Words that leave a statement plain.
const FILLERS: &str = "= : in is are all the of and unit units given measured expressed value values note nb column columns \
    col name data net its their both absolute here below above listed reported recorded";
/// Words that say that the numbers are not what they seem.
const SCALINGS: &str = "multiplied multiply divided divide scaled";
/// The most words in a name or a unit.
const LONGEST: usize = 5;
/// The most words in a date with its time.
const LONGEST_STAMP: usize = 8;

/// A unit outside the header.
pub(crate) struct Mention {
    pub line: usize,
    /// The column that it is said of; `G` stands for every growth rate.
    pub subject: Option<&'static str>,
    /// The unit that such a column is kept in.
    pub kept: &'static str,
    pub text: String,
    /// Whether it says so and no more.
    pub is_plain: bool,
}

/// A value for the rows that follow, such as a miscut.
pub(crate) struct Setting {
    pub line: usize,
    pub name: &'static str,
    pub text: String,
    /// Whether a width is that of one terrace. It is `None` while its words leave that open.
    pub is_single: Option<bool>,
}

#[derive(Default)]
pub(crate) struct Remark {
    pub mentions: Vec<Mention>,
    pub settings: Vec<Setting>,
}

/// The words of a line. `=` and `:` are words, and a comma or a colon between digits is part of one.
fn words(text: &str) -> Vec<String> {
    let letters: Vec<char> = records::unmarked(text).chars().take(400).collect();
    let mut spaced = String::new();
    for (index, &c) in letters.iter().enumerate() {
        let is_inside = index > 0
            && letters[index - 1].is_ascii_digit()
            && letters.get(index + 1).is_some_and(char::is_ascii_digit);
        match c {
            '/' if letters.get(index + 1) == Some(&'(') => spaced.push(' '),
            ',' | ':' if is_inside => spaced.push(c),
            '=' | ':' => spaced.extend([' ', c, ' ']),
            ',' | ';' | '|' | '(' | ')' | '[' | ']' | '{' | '}' | '"' | '#' => spaced.push(' '),
            _ => spaced.push(c),
        }
    }
    let spaced = spaced.replace("+/-", "±").replace("+-", "±").replace('±', " ± ");
    let mut rest = spaced
        .split_whitespace()
        .map(|word| word.trim_end_matches(['.', '!']).trim_start_matches('*'))
        .peekable();
    let mut words: Vec<String> = Vec::new();
    while let Some(word) = rest.next() {
        // A value and its error are one word, with any unit between them.
        let value = words.iter().rposition(|word| starts_as_number(word)).filter(|at| at + 2 >= words.len());
        if let Some(at) = value.filter(|_| word == "±")
            && let Some(error) = rest.next_if(|next| starts_as_number(next))
        {
            let value = words.split_off(at).join(" ");
            words.push(format!("{value} ± {error}"));
        } else if word.contains(|c: char| c.is_alphanumeric() || "=:%°/×".contains(c)) {
            words.push(word.into());
        }
    }
    words
}

/// The longest run of words at the start of `words` that `read` understands, and its length.
fn longest<T>(words: &[String], read: impl Fn(&str) -> Option<T>) -> Option<(T, usize)> {
    let most = words.iter().take(LONGEST).take_while(|word| !matches!(word.as_str(), "=" | ":")).count();
    (1..=most).rev().find_map(|count| Some((read(&words[..count].join(" "))?, count)))
}

fn column_named(text: &str) -> Option<&'static str> {
    // Prose has other uses for these, and a capital T is a temperature.
    if is_listed("from to before after T F W", text)
        || !text.ends_with(char::is_alphanumeric)
        || text.contains(['/', '%'])
    {
        return None;
    }
    let name = names::meaning(text)
        .or_else(|| names::meaning(text.strip_suffix('s').filter(|stem| stem.len() > 3)?))?;
    let is_width = name != "w"
        || text == "w"
        || text.to_lowercase().contains("terrace")
        || text.eq_ignore_ascii_case("widths");
    let name = if name == ERROR || name.starts_with("sigma") { "sigma" } else { name };
    (is_width
        && ![names::CLOCK, names::TILT, "left out", SINGLE].contains(&name)
        && !study_names::is_share(name))
    .then_some(name)
}

/// What a unit measures.
fn dimension(text: &str) -> Option<&'static str> {
    let is_unit =
        |kept: &&str| Unit::parse(text, kept).is_some_and(|unit| *kept != FRACTION || unit == Unit::PERCENT);
    // Without a numerator, as in "counts per second", it is no growth rate.
    let is_bare = text.starts_with(['/', '1']) && !text.contains(' ') || text.starts_with("per");
    [RATE, TIME, LENGTH, ANGLE, FRACTION].into_iter().find(is_unit).filter(|_| text != "a" && !is_bare)
}

fn kept_in(name: &str) -> &'static str {
    Kind::Traces.unit(name)
}

/// Goes through the words of a remark. Each `read_` method looks at the start of what is left.
struct Scanner<'a> {
    line: usize,
    words: &'a [String],
    /// The index of the next word.
    at: usize,
    /// The columns that have been named since the last unit.
    subjects: Vec<&'static str>,
    /// Whether only fillers have stood among the names and the units so far.
    is_plain: bool,
    remark: Remark,
}

impl Scanner<'_> {
    /// The word before the next, in lower case. `=` and `:` do not count.
    fn previous(&self) -> Option<String> {
        self.words[..self.at]
            .iter()
            .rfind(|word| !matches!(word.as_str(), "=" | ":"))
            .map(|word| word.to_lowercase())
    }

    /// Whether a word such as "in" says that a unit comes next.
    fn is_announced(&self) -> bool {
        self.previous()
            .is_some_and(|word| is_listed("in unit units", &word) || (word == "of" && self.is_plain))
    }

    /// Whether a power of ten comes next that is part of a unit, as in "G (10⁻³ ML/s)".
    fn is_power(&self) -> bool {
        ["10^", "10⁻", "1e-"].iter().any(|start| self.words[self.at].starts_with(start))
            && self.at > 0
            && self.words[self.at - 1] != "="
            && self.is_plain
    }

    /// Reads a unit, and returns the number of its words.
    fn read_unit(&mut self) -> Option<usize> {
        let (rest, is_announced) = (&self.words[self.at..], self.is_announced());
        // In "G = 0.01 ML/s" the number is a value, and no factor of the unit.
        if starts_as_number(&rest[0]) && !is_announced && !(self.is_power() && rest[0].starts_with("10")) {
            return None;
        }
        let (kept, count) = longest(rest, dimension)?;
        let is_of_value = self.previous().is_some_and(|word| starts_as_number(&word));
        let mut subjects = std::mem::take(&mut self.subjects);
        subjects.retain(|&name| kept_in(name) == kept || (name == "sigma" && kept == TIME));
        let (line, is_plain) = (self.line, self.is_plain && !is_of_value);
        let mention = |subject| Mention { line, subject, kept, text: rest[..count].join(" "), is_plain };
        if !subjects.is_empty() && !is_of_value {
            self.remark.mentions.extend(subjects.into_iter().map(|name| mention(Some(name))));
        } else if kept == RATE || (!is_of_value && (self.is_plain || is_announced)) {
            self.remark.mentions.push(mention(None));
        }
        Some(count)
    }

    /// Reads the name of a column, notes any value that is given for it, and returns the number of its words.
    fn read_name(&mut self) -> Option<usize> {
        let (before, rest) = self.words.split_at(self.at);
        let (name, count) = longest(rest, column_named)?;
        if let Some(text) = setting(name, before, &rest[count..]) {
            let is_single = match self.previous() {
                _ if name != "w" || !names::is_open_width(&rest[..count].join(" ")) => Some(false),
                word => word.filter(|word| is_listed("mean average single", word)).map(|_| true),
            };
            self.remark.settings.push(Setting { line: self.line, name, text, is_single });
        }
        self.subjects.push(name);
        Some(count)
    }

    /// Reads any other word. One that hints at a factor or an unknown unit puts the last subject in doubt.
    fn read_word(&mut self) {
        let rest = &self.words[self.at..];
        let word = rest[0].to_lowercase();
        let is_factor = match word.strip_prefix(['x', '×', '*']) {
            Some("") => rest.get(1).is_some_and(|next| starts_as_number(next)),
            Some(number) => starts_as_number(number),
            None => false,
        };
        let is_unknown_rate = ["/s", "/min", "/h", "/hr"].iter().any(|end| word.ends_with(end))
            && (self.is_announced() || self.is_plain);
        if (is_factor || is_unknown_rate || self.is_power() || is_listed(SCALINGS, &word))
            && let Some(&name) = self.subjects.last()
        {
            let (line, text) = (self.line, rest.join(" "));
            self.remark.mentions.push(Mention {
                line,
                subject: Some(name),
                kept: kept_in(name),
                text,
                is_plain: false,
            });
        }
        self.is_plain &= is_listed(FILLERS, &word) || matches!(word.as_str(), "1" | "none" | "dimensionless");
    }
}

impl Remark {
    pub fn read(line: usize, text: &str) -> Self {
        let words = &words(text);
        let mut scanner =
            Scanner { line, words, at: 0, subjects: Vec::new(), is_plain: true, remark: Self::default() };
        while scanner.at < words.len() {
            let count = scanner.read_unit().or_else(|| scanner.read_name());
            if count.is_none() {
                scanner.read_word();
            }
            scanner.at += count.unwrap_or(1);
        }
        // "G in ML/min before conversion" is no plain statement either.
        for mention in &mut scanner.remark.mentions {
            mention.is_plain &= scanner.is_plain;
        }
        scanner.remark
    }

    /// Whether it states a value for the rows, or a unit and no more.
    pub fn is_plain(&self) -> bool {
        !self.settings.is_empty() || self.mentions.iter().any(|mention| mention.is_plain)
    }
}

/// The longest run of the first `words` that is a time with a date or a zone, as in "24 March 2025 2:02 PM CET".
fn time_stamp<'a>(words: impl Iterator<Item = &'a String>) -> Option<String> {
    let words: Vec<&str> = words.take(LONGEST_STAMP).map(String::as_str).collect();
    let is_stamp = |text: &String| {
        let clock = Time::parse(text, "hh:mm").ok().and_then(Time::clock);
        clock.is_some_and(|clock| clock.date.is_some() || clock.offset.is_some())
    };
    (1..=words.len()).rev().map(|count| words[..count].join(" ")).find(is_stamp)
}

/// The text of the value in "miscut = 0.3°", "miscut (deg): 0.3" or "0.3° miscut".
fn setting(name: &str, before: &[String], after: &[String]) -> Option<String> {
    let kept = Some(kept_in(name)).filter(|_| matches!(name, "miscut" | "w" | "t0"))?;
    let is_unit = |word: &&String| {
        Unit::parse(word, kept).is_some() || (kept == TIME && is_listed("AM PM am pm", word))
    };
    let unit = after.first().filter(is_unit);
    let mut rest = after[usize::from(unit.is_some())..]
        .iter()
        .skip_while(|word| is_listed("= : is was of at about", word))
        .peekable();
    if kept == TIME
        && let Some(stamp) = time_stamp(rest.clone())
    {
        return Some(stamp);
    }
    if let Some(value) = rest.next_if(|word| starts_as_number(word)) {
        let unit = rest.next_if(is_unit).or(unit).map(|unit| format!(" {unit}"));
        // A list is kept whole, so that it is refused.
        let more = rest
            .next_if(|word| is_listed("and or to", word))
            .and(rest.next_if(|word| starts_as_number(word)));
        let is_length = name != "w" || unit.is_some() || value.ends_with(char::is_alphabetic);
        return is_length.then(|| {
            format!(
                "{value}{}{}",
                unit.unwrap_or_default(),
                more.map(|more| format!(" and {more}")).unwrap_or_default()
            )
        });
    }
    match before {
        [.., value] if name == "miscut" && starts_as_number(value) && value.ends_with(['°', 'g']) => {
            Some(value.clone())
        }
        [.., value, unit] if name == "miscut" && starts_as_number(value) && is_unit(&unit) => {
            Some(format!("{value} {unit}"))
        }
        _ => None,
    }
}

impl Mention {
    /// From a row of units.
    pub fn plain(line: usize, column: &Column, text: String) -> Self {
        Self { line, subject: Some(column.name), kept: column.kept, text, is_plain: true }
    }

    pub fn concerns(&self, column: &Column) -> bool {
        match self.subject {
            Some("G") => column.kept == RATE,
            Some("w") => column.kept == LENGTH,
            Some(name) => name == column.name,
            // σ and t0 follow the column that they belong to.
            None => column.kept == self.kept && !matches!(column.name, "sigma" | "t0" | "left out"),
        }
    }
}
