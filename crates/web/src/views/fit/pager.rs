//! Long tables, shown a page at a time.

use std::ops::Range;

use web_sys::HtmlElement;

use crate::dom::Node;

/// Rows to a page.
const PAGE: usize = 25;

#[derive(Clone, Copy)]
pub enum Turn {
    First,
    Previous,
    Next,
    Last,
}

impl Turn {
    pub fn named(name: &str) -> Option<Self> {
        Some(match name {
            "first" => Self::First,
            "previous" => Self::Previous,
            "next" => Self::Next,
            "last" => Self::Last,
            _ => return None,
        })
    }
}

#[derive(Clone, Default)]
pub struct Pager {
    page: usize,
}

impl Pager {
    pub fn turn(&mut self, turn: Turn) {
        self.page = match turn {
            Turn::First => 0,
            Turn::Previous => self.page.saturating_sub(1),
            Turn::Next => self.page.saturating_add(1),
            Turn::Last => usize::MAX,
        };
    }

    /// Moves the page within range, says in `element` which rows of `total` are on it, and returns those.
    pub fn render(&mut self, element: &HtmlElement, total: usize) -> Range<usize> {
        self.page = self.page.min(total.saturating_sub(1) / PAGE);
        let rows = self.page * PAGE..total.min((self.page + 1) * PAGE);
        element.show(total > PAGE);
        element.find("span").text(&format!("Rows {} to {} of {total}", rows.start + 1, rows.end));
        rows
    }
}
