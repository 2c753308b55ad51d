//! The styles of an ods workbook, and the rich text that uses them.

use std::collections::BTreeMap;
use std::rc::Rc;

use bcf_scenario::Result;

use super::format::{Condition, MOST_SECTIONS, NumberFormat, Pattern};
use super::rich_text::{Run, Script};
use super::time::TimeParts;
use super::xml::{Element, Node, Xml};

/// Parents are followed this far, which also ends a circle of them.
const MOST_ANCESTORS: usize = 20;

/// What a style sets. What it leaves unset comes from its parent.
#[derive(Clone, Default)]
pub(super) struct Style {
    pub format: Option<Rc<NumberFormat>>,
    pub is_struck: Option<bool>,
    script: Option<Script>,
    /// Of a sheet that is not displayed, or of a row or a column of no size.
    pub is_hidden: bool,
}

/// A `style:style` element.
#[derive(Default)]
struct Definition {
    own: Style,
    parent: Option<String>,
    data_style: Option<String>,
}

/// A number format, with the other formats that take over under some condition.
#[derive(Default)]
struct DataStyle {
    pattern: Pattern,
    maps: Vec<(Condition, String)>,
}

#[derive(Default)]
pub(super) struct Styles {
    /// By family, and then by name.
    definitions: BTreeMap<String, BTreeMap<String, Definition>>,
    data_styles: BTreeMap<String, DataStyle>,
    /// The same styles with all that they inherit.
    resolved: BTreeMap<String, BTreeMap<String, Style>>,
}

impl Styles {
    /// Takes note of `element` if it defines a style.
    pub fn read(&mut self, xml: &mut Xml, element: &Element) -> Result<()> {
        let Some(name) = element.get("name") else { return Ok(()) };
        match element.name() {
            "style" => {
                let family = self.definitions.entry(element.get("family").unwrap_or_default()).or_default();
                family.insert(name, definition(xml, element)?);
            }
            "number-style" | "percentage-style" | "currency-style" | "date-style" | "time-style"
            | "text-style" => {
                self.data_styles.insert(name, data_style(xml, element)?);
            }
            _ => {}
        }
        Ok(())
    }

    /// Works out what each style inherits, once all have been read.
    pub fn resolve(&mut self) {
        let mut formats = BTreeMap::new();
        for (name, style) in &self.data_styles {
            let mut patterns = Vec::new();
            for (condition, other) in &style.maps {
                if let Some(other) = self.data_styles.get(other) {
                    patterns.push(Pattern { condition: Some(*condition), ..other.pattern.clone() });
                }
            }
            patterns.push(style.pattern.clone());
            formats.insert(name, Rc::new(NumberFormat::new(&patterns)));
        }
        for (family, definitions) in std::mem::take(&mut self.definitions) {
            let resolved = self.resolved.entry(family).or_default();
            for (name, definition) in &definitions {
                let mut style = definition.own.clone();
                let line =
                    std::iter::successors(Some(definition), |child| definitions.get(child.parent.as_ref()?));
                for ancestor in line.take(MOST_ANCESTORS) {
                    let format = ancestor.data_style.as_ref().and_then(|name| formats.get(name));
                    style.format = style.format.or(format.cloned());
                    style.is_struck = style.is_struck.or(ancestor.own.is_struck);
                    style.script = style.script.or(ancestor.own.script);
                }
                resolved.insert(name.clone(), style);
            }
        }
        self.data_styles.clear();
    }

    pub fn get(&self, family: &str, name: &str) -> Option<&Style> {
        self.resolved.get(family)?.get(name)
    }

    /// The style that an attribute of `element` names.
    pub fn named_by(&self, element: &Element, attribute: &str, family: &str) -> Option<&Style> {
        self.get(family, &element.get(attribute)?)
    }

    /// Adds the runs of a paragraph. Comments, notes, drawings and phonetic guides are not part of its text.
    pub fn paragraph(&self, xml: &mut Xml, paragraph: &Element, runs: &mut Vec<Run>) -> Result<()> {
        let styled = |outer: &Run, style: Option<&Style>| Run {
            text: String::new(),
            is_struck: style.and_then(|style| style.is_struck).or(outer.is_struck),
            script: style.and_then(|style| style.script).unwrap_or(outer.script),
        };
        let base = styled(&Run::default(), self.named_by(paragraph, "style-name", "paragraph"));
        // The depth and the style of each span that is open.
        let mut spans: Vec<(usize, Run)> = Vec::new();
        while let Some(node) = xml.node(paragraph)? {
            let depth = match &node {
                Node::Text(_) => xml.depth(),
                Node::Element(element) => element.depth - 1,
            };
            while spans.pop_if(|span| span.0 > depth).is_some() {}
            let current = spans.last().map_or(&base, |span| &span.1);
            match node {
                Node::Text(text) => runs.push(Run { text: text.into_owned(), ..*current }),
                Node::Element(element) => match element.name() {
                    "span" => {
                        let run = styled(current, self.named_by(&element, "style-name", "text"));
                        spans.push((element.depth, run));
                    }
                    "s" | "tab" => runs.push(Run::plain(" ")),
                    "line-break" => runs.push(Run::plain("\n")),
                    "annotation" | "note" | "ruby-text" | "frame" | "custom-shape" | "deletion"
                    | "tracked-changes" => {
                        xml.skip(&element)?;
                    }
                    _ => {}
                },
            }
        }
        Ok(())
    }
}

fn definition(xml: &mut Xml, element: &Element) -> Result<Definition> {
    let mut own = Style::default();
    while let Some(properties) = xml.child(element)? {
        for (name, value) in properties.attributes() {
            let size = || value.split(|c: char| c.is_alphabetic() || c == '%').next()?.parse::<f64>().ok();
            match name {
                "text-line-through-style" => own.is_struck = Some(value != "none"),
                "text-line-through-type" => own.is_struck = own.is_struck.or(Some(value != "none")),
                "text-position" => {
                    own.script = Some(match size() {
                        Some(height) if height > 0.0 => Script::Super,
                        Some(height) if height < 0.0 => Script::Sub,
                        _ if value.starts_with("super") => Script::Super,
                        _ if value.starts_with("sub") => Script::Sub,
                        _ => Script::Normal,
                    });
                }
                "row-height" | "column-width" => own.is_hidden = size() == Some(0.0),
                "display" => own.is_hidden = value == "false",
                _ => {}
            }
        }
    }
    Ok(Definition {
        own,
        parent: element.get("parent-style-name"),
        data_style: element.get("data-style-name"),
    })
}

fn data_style(xml: &mut Xml, element: &Element) -> Result<DataStyle> {
    let (mut style, mut parts) = (DataStyle::default(), TimeParts::default());
    let pattern = &mut style.pattern;
    while let Some(child) = xml.child(element)? {
        match child.name() {
            "number" | "scientific-number" | "fraction" | "text-content" => {
                pattern.has_digits = true;
                if let Some(factor) = child.number::<f64>("display-factor") {
                    pattern.scale = factor.log10().round().clamp(-30.0, 30.0) as i32;
                }
            }
            "text" | "currency-symbol" => pattern.push_literal(&xml.text(&child)?),
            "year" | "month" | "day" | "day-of-week" => parts.has_date = true,
            "hours" => parts.has_hours = true,
            "minutes" => parts.has_minutes = true,
            "seconds" => parts.has_seconds = true,
            "am-pm" => parts.has_am_pm = true,
            "map" if style.maps.len() + 1 < MOST_SECTIONS => {
                let condition = child.get("condition").unwrap_or_default();
                let condition = Condition::parse(condition.trim().trim_start_matches("value()"));
                style.maps.extend(condition.zip(child.get("apply-style-name")));
            }
            _ => {}
        }
    }
    pattern.is_percent = element.name() == "percentage-style";
    if parts != TimeParts::default() {
        parts.is_elapsed = element.flag("truncate-on-overflow") == Some(false);
        *pattern = Pattern { time: Some(parts), ..Pattern::default() };
    }
    Ok(style)
}
