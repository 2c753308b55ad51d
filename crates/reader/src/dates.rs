//! Dates as people write them. One such as 03/04/2025 keeps both of its readings until the file has been read.

use bcf_scenario::import::DateOrder;
use bcf_scenario::units::is_listed;
use chrono::{Datelike, NaiveDate};

/// In English, German, French, Spanish and Italian, with their abbreviations.
const MONTHS: [&str; 12] = [
    "jan january januar jän janv janvier ene enero gen gennaio",
    "feb february februar févr fév février febrero febbraio",
    "mar march mär mrz märz mars marzo",
    "apr april avr avril abr abril aprile",
    "may mai mayo mag maggio",
    "jun june juni juin junio giu giugno",
    "jul july juli juil juillet julio lug luglio",
    "aug august août ago agosto",
    "sep sept september septembre septiembre set settembre",
    "oct october okt oktober octobre octubre ott ottobre",
    "nov november novembre noviembre",
    "dec december dez dezember déc décembre dic diciembre dicembre",
];
const WEEKDAYS: [&str; 7] = [
    "mon monday mo montag",
    "tue tues tuesday di dienstag",
    "wed wednesday mi mittwoch",
    "thu thur thurs thursday do donnerstag",
    "fri friday fr freitag",
    "sat saturday sa samstag",
    "sun sunday so sonntag",
];
const FILLERS: &str = "t at on of de um st nd rd th day tag 年 月 日 년 월 일";
/// The year of a date that has none. It is a leap year, so that every day exists in it.
const ANY_YEAR: u32 = 2000;

/// How much of a date is written.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(crate) enum Detail {
    Full,
    /// As in 24/03/25.
    ShortYear,
    /// As in "Mar 24".
    NoYear,
    Weekday,
    /// As in "Day 2".
    DayNumber,
}

/// A date, as a number of days in each order in which it exists. It exists in one at least.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(crate) struct Date {
    day_first: Option<i32>,
    month_first: Option<i32>,
    pub detail: Detail,
    /// Whether it is written as 03.04.2025, which by custom has the day first.
    pub has_points: bool,
}

/// The days since the start of the era.
fn day_number(year: u32, month: u32, day: u32) -> Option<i32> {
    Some(NaiveDate::from_ymd_opt(i32::try_from(year).ok()?, month, day)?.num_days_from_ce())
}

/// The year that some digits stand for. Two of them lie from 1969 to 2068, as in POSIX.
fn year(digits: &str) -> Option<(u32, Detail)> {
    match (digits.len(), digits.parse().ok()?) {
        (4, year) => Some((year, Detail::Full)),
        (2, year) => Some((year + if year < 69 { 2000 } else { 1900 }, Detail::ShortYear)),
        _ => None,
    }
}

/// The numbers of a date, and the month and the weekday that it names.
#[derive(Default)]
struct Words<'a> {
    numbers: Vec<&'a str>,
    month: Option<u32>,
    weekday: Option<i32>,
}

impl<'a> Words<'a> {
    fn read(text: &'a str) -> Option<Self> {
        let (mut words, mut rest) = (Self::default(), text);
        loop {
            rest = rest.trim_start_matches([' ', ',', '.', '/', '-', '_', '\'']);
            let Some(first) = rest.chars().next() else { return Some(words) };
            let is_part =
                |c: char| if first.is_ascii_digit() { c.is_ascii_digit() } else { c.is_alphabetic() };
            let (word, after) = rest.split_at(rest.find(|c| !is_part(c)).unwrap_or(rest.len()));
            rest = after;
            if first.is_ascii_digit() {
                words.numbers.push(word);
                continue;
            }
            let word = word.to_lowercase();
            if is_listed(FILLERS, &word) {
                continue;
            }
            match MONTHS.iter().position(|names| is_listed(names, &word)) {
                Some(index) if words.month.is_none() => words.month = Some(index as u32 + 1),
                _ => words.weekday = Some(WEEKDAYS.iter().position(|names| is_listed(names, &word))? as i32),
            }
        }
    }
}

impl Date {
    /// `2025-03-24`, `24/03/25`, `24.03.2025`, `Mon, Mar 24, 2025`, `24 March`, `Monday` or `Day 2`.
    pub fn parse(text: &str) -> Option<Self> {
        let Words { numbers, month, weekday } = Words::read(text)?;
        let number = |digits: &str| digits.parse::<u32>().ok();
        let certain = |day: Option<i32>, detail| {
            day.and(Some(Self { day_first: day, month_first: day, detail, has_points: false }))
        };
        let either = |one, other, (year, detail)| {
            let (day_first, month_first) = (day_number(year, other, one), day_number(year, one, other));
            day_first.or(month_first).and(Some(Self {
                day_first,
                month_first,
                detail,
                has_points: text.contains('.'),
            }))
        };
        match (month, &numbers[..]) {
            (Some(month), &[day]) => certain(day_number(ANY_YEAR, month, number(day)?), Detail::NoYear),
            (Some(month), &[one, other]) => {
                let (day, digits) = if one.len() == 4 { (other, one) } else { (one, other) };
                let (year, detail) = year(digits)?;
                certain(day_number(year, month, number(day)?), detail)
            }
            (None, &[year, month, day]) if year.len() == 4 => {
                certain(day_number(number(year)?, number(month)?, number(day)?), Detail::Full)
            }
            (None, &[one, other, digits]) => either(number(one)?, number(other)?, year(digits)?),
            (None, &[one, other]) => either(number(one)?, number(other)?, (ANY_YEAR, Detail::NoYear)),
            (None, &[all]) if all.len() == 8 => {
                certain(day_number(number(&all[..4])?, number(&all[4..6])?, number(&all[6..])?), Detail::Full)
            }
            (None, &[day]) if day.len() <= 5 => certain(day.parse().ok(), Detail::DayNumber),
            (None, []) => certain(weekday, Detail::Weekday),
            _ => None,
        }
    }

    pub fn has_year(self) -> bool {
        matches!(self.detail, Detail::Full | Detail::ShortYear)
    }

    /// Whether it is a day from which programs count, and which they write before a mere duration.
    pub fn is_epoch(self) -> bool {
        let epochs = [(1899, 12, 30), (1899, 12, 31), (1900, 1, 1), (1904, 1, 1), (1970, 1, 1)];
        epochs
            .into_iter()
            .any(|(year, month, day)| day_number(year, month, day) == Some(self.day(DateOrder::DayFirst)))
    }

    /// The one order in which it exists, as 24/03/2025 does.
    pub fn shown_order(self) -> Option<DateOrder> {
        match (self.day_first, self.month_first) {
            (Some(_), None) => Some(DateOrder::DayFirst),
            (None, Some(_)) => Some(DateOrder::MonthFirst),
            _ => None,
        }
    }

    /// Whether it is one day in one order, and another in the other.
    pub fn is_ambiguous(self) -> bool {
        self.shown_order().is_none() && self.day_first != self.month_first
    }

    /// Its number of days in this order, or in the other if it exists only in that.
    pub fn day(self, order: DateOrder) -> i32 {
        let day = match order {
            DateOrder::DayFirst => self.day_first.or(self.month_first),
            DateOrder::MonthFirst => self.month_first.or(self.day_first),
        };
        day.unwrap_or_default()
    }

    /// The days from `earlier` to it. Days of the week are taken to be at most three apart.
    pub fn since(self, earlier: Self, order: DateOrder) -> i32 {
        let days = self.day(order) - earlier.day(order);
        if self.detail == Detail::Weekday { (days + 3).rem_euclid(7) - 3 } else { days }
    }

    /// Whether it is up to a week after `earlier`, in either order.
    pub fn is_soon_after(self, earlier: Self) -> bool {
        [DateOrder::DayFirst, DateOrder::MonthFirst]
            .into_iter()
            .any(|order| (1..=7).contains(&self.since(earlier, order)))
    }

    /// Whether the days between the two depend on a year that is not written.
    pub fn spans_leap_day(self, other: Self, order: DateOrder) -> bool {
        let is_later = |date: Self| Some(date.day(order)) > day_number(ANY_YEAR, 2, 29);
        self.detail == Detail::NoYear && is_later(self) != is_later(other)
    }
}

/// The order that a heading such as "Date (dd/mm/yyyy)" states.
pub(crate) fn order_in_heading(heading: &str) -> Option<DateOrder> {
    let pattern = heading.to_lowercase().replace(['.', '-'], "/");
    match (pattern.contains("dd/mm/y"), pattern.contains("mm/dd/y")) {
        (true, false) => Some(DateOrder::DayFirst),
        (false, true) => Some(DateOrder::MonthFirst),
        _ => None,
    }
}
