//! A title above a picture and a caption under it.

use super::pen::{LABEL, Pen, TICK, Type};
use crate::figure::Ink;

const MARGIN: f64 = 4.0;
const LEADING: f64 = 1.35;

fn lines(pen: &Pen, text: &str, size: f64) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split_whitespace() {
        match lines.last_mut() {
            Some(last) if pen.plain_width(&format!("{last} {word}"), size) <= pen.size.0 - 2.0 * MARGIN => {
                *last += &format!(" {word}")
            }
            _ => lines.push(word.into()),
        }
    }
    lines
}

/// Leaves the pen with the room between the two.
pub fn draw(pen: &mut Pen, [title, caption]: [&str; 2]) {
    let (title, caption) = (lines(pen, title, LABEL), lines(pen, caption, TICK));
    let room = |lines: &[String], size| {
        if lines.is_empty() { 0.0 } else { LEADING * size * lines.len() as f64 + MARGIN }
    };
    let (above, below) = (room(&title, LABEL), room(&caption, TICK));
    for (line, place) in title.iter().zip(0..) {
        pen.plain_text(
            line,
            (0.5 * pen.size.0, LEADING * LABEL * (f64::from(place) + 0.6)),
            Type::new(LABEL, Ink::Text, 0.5),
        );
    }
    for (line, place) in caption.iter().zip(0..) {
        pen.plain_text(
            line,
            (MARGIN, pen.size.1 - below + LEADING * TICK * (f64::from(place) + 0.6)),
            Type::new(TICK, Ink::Text, 0.0),
        );
    }
    (pen.top, pen.size.1) = (pen.top + above, (pen.size.1 - above - below).max(40.0));
}
