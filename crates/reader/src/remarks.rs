//! What titles, comments and footers say about the table: its units, its miscut, its switch time.
//!
//! A plain statement, such as "G in ML/min", is taken. Any other mention of a unit that would change the numbers
//! is put to the user.

use bcf_scenario::quoted;
use bcf_scenario::units::{ANGLE, FRACTION, LENGTH, RATE, TIME, Unit, spelled};

use super::blocks::Body;
use super::header::Column;
use super::names::{self, ERROR};
use super::records::starts_as_number;
use super::{Outcome, Question};

/// Words that leave a statement plain.
const FILLERS: &str = "= : in is are all the of and unit units given measured expressed value values note nb column columns \
    col name data net its their both absolute here below above listed reported recorded";
/// Words that say that the numbers are not what they seem.
const SCALINGS: &str = "multiplied multiply divided divide scaled";
/// The most words in a name or a unit.
const LONGEST: usize = 5;

/// A unit outside the header.
pub(super) struct Mention {
    line: usize,
    /// The column that it is said of; `G` stands for every growth rate.
    subject: Option<&'static str>,
    /// The unit that such a column is kept in.
    kept: &'static str,
    text: String,
    /// Whether it says so and no more.
    is_plain: bool,
}

/// A value for the rows that follow, such as a miscut.
pub(super) struct Setting {
    pub line: usize,
    pub name: &'static str,
    pub text: String,
}

#[derive(Default)]
pub(super) struct Remark {
    pub mentions: Vec<Mention>,
    pub settings: Vec<Setting>,
}

/// The words of a line. `=` and `:` are words, and a comma or a colon between digits is part of one.
fn words(text: &str) -> Vec<String> {
    let letters: Vec<char> = super::records::unmarked(text).chars().take(400).collect();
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
    let words =
        spaced.split_whitespace().map(|word| word.trim_end_matches(['.', '!']).trim_start_matches('*'));
    words
        .filter(|word| word.contains(|c: char| c.is_alphanumeric() || "=:%°/×".contains(c)))
        .map(String::from)
        .collect()
}

/// The longest run of words at the start of `words` that `read` understands, and its length.
fn longest<T>(words: &[String], read: impl Fn(&str) -> Option<T>) -> Option<(T, usize)> {
    let most = words.iter().take(LONGEST).take_while(|word| !matches!(word.as_str(), "=" | ":")).count();
    (1..=most).rev().find_map(|count| Some((read(&words[..count].join(" "))?, count)))
}

fn column_named(text: &str) -> Option<&'static str> {
    // Prose has other uses for these, and a capital T is a temperature.
    if spelled("from to before after T F W", text)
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
    (is_width && ![names::CLOCK, names::TILT, "left out"].contains(&name)).then_some(name)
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
    bcf_scenario::table::Kind::Traces.unit(name)
}

impl Remark {
    pub fn read(line: usize, text: &str) -> Self {
        let (words, mut remark) = (words(text), Self::default());
        // The columns named since the last unit, and whether only fillers have stood among them.
        let (mut subjects, mut is_plain, mut at) = (Vec::new(), true, 0);
        while let Some(word) = words.get(at) {
            let before = words[..at]
                .iter()
                .rfind(|word| !matches!(word.as_str(), "=" | ":"))
                .map(|word| word.to_lowercase());
            let is_announced = before
                .as_ref()
                .is_some_and(|word| spelled("in unit units", word) || (word == "of" && is_plain));
            // In "G = 0.01 ML/s" the number is a value, and in "G (10⁻³ ML/s)" a part of the unit.
            let is_power = ["10^", "10⁻", "1e-"].iter().any(|start| word.starts_with(start))
                && at > 0
                && words[at - 1] != "="
                && is_plain;
            let is_factor = !starts_as_number(word) || is_announced || (is_power && word.starts_with("10"));
            if let Some((kept, count)) = longest(&words[at..], dimension).filter(|_| is_factor) {
                let text = words[at..at + count].join(" ");
                let is_value = before.is_some_and(|word| starts_as_number(&word));
                let own: Vec<_> = subjects
                    .drain(..)
                    .filter(|&name| kept_in(name) == kept || (name == "sigma" && kept == TIME))
                    .collect();
                let mention = |subject| Mention {
                    line,
                    subject,
                    kept,
                    text: text.clone(),
                    is_plain: is_plain && !is_value,
                };
                if !own.is_empty() && !is_value {
                    remark.mentions.extend(own.iter().map(|&name| mention(Some(name))));
                } else if kept == RATE || (!is_value && (is_plain || is_announced)) {
                    remark.mentions.push(mention(None));
                }
                at += count;
                continue;
            }
            if let Some((name, count)) = longest(&words[at..], column_named) {
                remark.settings.extend(
                    setting(name, &words[..at], &words[at + count..]).map(|text| Setting {
                        line,
                        name,
                        text,
                    }),
                );
                subjects.push(name);
                at += count;
                continue;
            }
            let lower = word.to_lowercase();
            let is_times = lower.strip_prefix(['x', '×', '*']).is_some_and(|rest| {
                starts_as_number(if rest.is_empty() {
                    words.get(at + 1).map_or("", String::as_str)
                } else {
                    rest
                })
            });
            let is_odd_unit = ["/s", "/min", "/h", "/hr"].iter().any(|end| lower.ends_with(end))
                && (is_announced || is_plain);
            if is_times || is_odd_unit || is_power || spelled(SCALINGS, &lower) {
                let doubt = |&name: &&'static str| Mention {
                    line,
                    subject: Some(name),
                    kept: kept_in(name),
                    text: words[at..].join(" "),
                    is_plain: false,
                };
                remark.mentions.extend(subjects.last().map(doubt));
            }
            if !(spelled(FILLERS, &lower) || lower == "1" || lower == "none" || lower == "dimensionless") {
                is_plain = false;
            }
            at += 1;
        }
        // "G in ML/min before conversion" is no plain statement either.
        remark.mentions.iter_mut().for_each(|mention| mention.is_plain &= is_plain);
        remark
    }

    /// Whether it states a value for the rows, or a unit and no more.
    pub fn is_plain(&self) -> bool {
        !self.settings.is_empty() || self.mentions.iter().any(|mention| mention.is_plain)
    }
}

/// The text of the value in "miscut = 0.3°", "miscut (deg): 0.3" or "0.3° miscut".
fn setting(name: &str, before: &[String], after: &[String]) -> Option<String> {
    let kept = Some(kept_in(name)).filter(|_| matches!(name, "miscut" | "w" | "t0"))?;
    let is_unit =
        |word: &&String| Unit::parse(word, kept).is_some() || (kept == TIME && spelled("AM PM am pm", word));
    let unit = after.first().filter(is_unit);
    let mut rest = after[usize::from(unit.is_some())..]
        .iter()
        .skip_while(|word| spelled("= : is was of at about", word))
        .peekable();
    if let Some(value) = rest.next_if(|word| starts_as_number(word)) {
        let unit = rest.next_if(is_unit).or(unit).map(|unit| format!(" {unit}"));
        // A list is kept whole, so that it is refused.
        let more =
            rest.next_if(|word| spelled("and or to", word)).and(rest.next_if(|word| starts_as_number(word)));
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

    fn concerns(&self, column: &Column) -> bool {
        match self.subject {
            Some("G") => column.kept == RATE,
            Some(name) => name == column.name,
            // σ and t0 follow the column that they belong to.
            None => column.kept == self.kept && !matches!(column.name, "sigma" | "t0" | "left out"),
        }
    }
}

impl Body<'_> {
    /// Gives the columns the units that remarks state, and refuses where one is in doubt.
    pub fn apply_units(&mut self) -> Outcome<()> {
        self.carry_units()?;
        let lines = || self.blocks.iter().flat_map(|block| &block.rows).map(|row| row.0.line);
        let among_rows = lines().next().unwrap_or(0)..=lines().next_back().unwrap_or(0);
        self.mentions.sort_by_key(|mention| (!mention.is_plain, among_rows.contains(&mention.line)));
        self.mentions.dedup_by(|a, b| (a.subject, &a.text, a.is_plain) == (b.subject, &b.text, b.is_plain));
        for (index, block) in self.blocks.iter_mut().enumerate() {
            let (header, first) = (&mut block.header, &block.rows[0].0);
            let has_other_numbers = header.unused().any(|index| starts_as_number(first.cell(index)));
            for column in header.columns.iter_mut().filter(|column| !column.is_by_hand) {
                let has_own =
                    first.cell(column.index).ends_with(|c: char| c.is_alphabetic() || "%°".contains(c))
                        || first.cell(column.index).contains(':');
                for mention in &self.mentions {
                    let (unit, named) =
                        (column.unit_named(&mention.text), column.unit.as_ref().map(|unit| unit.0));
                    let is_sure = mention.is_plain
                        && !among_rows.contains(&mention.line)
                        && (mention.subject.is_some() || !(has_other_numbers || mention.kept == FRACTION));
                    let is_settled =
                        named.is_some() && unit.is_some() && !(mention.is_plain && mention.subject.is_some());
                    if !mention.concerns(column)
                        || has_own
                        || is_settled
                        || (named.is_some() && unit == named)
                    {
                        continue;
                    }
                    if is_sure && named.is_none() && column.set_unit(&mention.text).is_ok() {
                        self.said
                            .extend((index == 0).then(|| {
                                format!("Line {} gives the unit of {}.", mention.line, column.name)
                            }));
                    } else if unit != Some(named.unwrap_or(Unit::ONE)) {
                        let cause = format!(
                            "it speaks of {}, but {} would be read in {}. Name the unit in the heading, or set it by hand",
                            quoted(&mention.text),
                            column.name,
                            column.unit.as_ref().map_or(
                                if column.kept == FRACTION { "no unit" } else { column.kept },
                                |unit| &unit.1
                            )
                        );
                        return Err(Question::Columns.at(mention.line, cause));
                    }
                }
            }
        }
        Ok(())
    }
}
