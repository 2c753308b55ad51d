//! The markup against the views.

use std::fs;

use html5gum::{Token, Tokenizer};

use super::*;
use crate::view::Stage;

/// How many of the views and the cards take any of these events.
fn takers(events: &[Event]) -> usize {
    let cards: fn(Event) -> bool = |event| Cards::message(event).is_some();
    let all = VIEWS.iter().map(|plan| plan.takes).chain([cards]);
    all.filter(|takes| events.iter().any(|&event| takes(event))).count()
}

/// Each `data-action` and `data-input` in `html`, with the number of its takers.
fn names(html: &str) -> Vec<(String, usize)> {
    let mut found = Vec::new();
    for token in Tokenizer::new(html).flatten() {
        let Token::StartTag(tag) = token else { continue };
        let attribute = |name: &str| {
            tag.attributes.get(name.as_bytes()).map(|value| String::from_utf8_lossy(value).into_owned())
        };
        if let Some(action) = attribute("data-action") {
            let value = attribute("data-value").unwrap_or_default();
            found.push((format!("action {action} {value}"), takers(&[Event::Click(&action, &value)])));
        }
        if let Some(name) = attribute("data-input") {
            let events = [Stage::Typing, Stage::Trying, Stage::Done].map(|stage| Event::Input(&name, stage));
            found.push((format!("input {name}"), takers(&events)));
        }
    }
    found
}

#[test]
fn one_view_takes_each_name_in_the_markup() {
    let root = concat!(env!("CARGO_MANIFEST_DIR"), "/../..");
    let parts = fs::read_dir(format!("{root}/www/html")).unwrap().map(|entry| entry.unwrap().path());
    for path in parts.chain([format!("{root}/index.html").into()]) {
        let mut names = names(&fs::read_to_string(&path).unwrap());
        names.retain(|name| name.1 != 1);
        assert_eq!(names, [], "in {}, with the number of views that take each", path.display());
    }
}

#[test]
fn a_misspelt_name_or_value_has_no_taker() {
    let html = r#"<template><a data-action="fit"></a><a data-action="fitt"></a><input data-input="cel">
        <a data-action="table-page" data-value="previuos"></a><a data-action="view" data-value="lern"></a></template>"#;
    assert_eq!(names(html).iter().map(|name| name.1).collect::<Vec<_>>(), [1, 0, 0, 0, 0]);
}

#[test]
fn every_view_of_a_link_has_a_section() {
    let mut sections: Vec<_> = VIEWS.iter().filter_map(|plan| plan.section).collect();
    sections.dedup();
    assert_eq!(sections, Choice::View.spec().1);
}
