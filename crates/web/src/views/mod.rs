//! The parts of the page. Each fills markup that index.html already has.

pub mod explore;
pub mod fit;
pub mod kinks;
pub mod learn;
pub mod panel;
pub mod share;

use web_sys::HtmlElement;

use crate::dom::{self, Node};

/// Fills the lists that come from the tables of presets, plots and parameters.
pub fn build() {
    panel::build();
    share::build();
}

/// Adds a labelled checkbox, and returns it.
fn checkbox(parent: &HtmlElement, kind: &str, value: &str, label: &str) -> HtmlElement {
    let row = parent.add(dom::template("t-check"));
    row.find("span").rich(label);
    let input = row.find("input");
    input.set("data-input", kind);
    input.set("value", value);
    input
}

/// The values of the ticked boxes in an element, joined as in a link.
fn ticked(parent: &str) -> String {
    dom::id(parent).all("input:checked").iter().map(Node::entry).collect::<Vec<_>>().join(",")
}

/// Lists the rows of a table as owned text.
#[macro_export]
macro_rules! cells {
    ($($cell:expr),* $(,)?) => { [$(::std::string::String::from($cell)),*] };
}
