//! The cell styles and the rich text of an xlsx workbook.

use std::collections::BTreeMap;
use std::rc::Rc;

use bcf_scenario::Result;

use super::format::NumberFormat;
use super::format_code;
use super::rich_text::{Run, Script};
use super::xml::{Element, Xml};

#[derive(Clone, Default)]
pub(super) struct Style {
    pub format: Rc<NumberFormat>,
    pub is_struck: bool,
}

/// What matters of a font.
#[derive(Clone, Copy, Default)]
struct Font {
    is_struck: bool,
    script: Script,
}

/// An `xf` element. What it does not name comes from its parent, a named style.
#[derive(Clone, Copy, Default)]
struct Record {
    format: Option<u32>,
    font: Option<usize>,
    parent: Option<usize>,
}

/// The styles in `styles.xml`, in the order in which cells number them.
pub(super) fn styles(text: &str) -> Result<Vec<Style>> {
    let mut xml = Xml::new(text);
    let (mut codes, mut fonts) = (BTreeMap::new(), Vec::new());
    let (mut named, mut records) = (Vec::new(), Vec::new());
    let Some(root) = xml.child(&Element::document())? else { return Ok(Vec::new()) };
    while let Some(list) = xml.child(&root)? {
        while let Some(item) = xml.child(&list)? {
            let record = || Record {
                format: item.number("numFmtId"),
                font: item.number("fontId"),
                parent: item.number("xfId"),
            };
            match (list.name(), item.name()) {
                ("numFmts", "numFmt") => {
                    if let (Some(id), Some(code)) = (item.number::<u32>("numFmtId"), item.get("formatCode")) {
                        codes.insert(id, code);
                    }
                }
                // A font may be wrapped in an element for the sake of older programs.
                ("fonts", _) => fonts.push(font(&mut xml, &item)?),
                ("cellStyleXfs", _) => named.push(record()),
                ("cellXfs", _) => records.push(record()),
                _ => {}
            }
        }
    }
    let (mut formats, mut styles) = (BTreeMap::new(), Vec::new());
    for record in records {
        let parent = record.parent.and_then(|index| named.get(index).copied()).unwrap_or_default();
        let id = record.format.or(parent.format).unwrap_or(0);
        let format = formats.entry(id).or_insert_with(|| {
            Rc::new(format_code::parse(codes.get(&id).map_or(format_code::built_in(id), String::as_str)))
        });
        let font = record.font.or(parent.font).and_then(|index| fonts.get(index));
        styles.push(Style { format: format.clone(), is_struck: font.is_some_and(|font| font.is_struck) });
    }
    Ok(styles)
}

/// Reads a `font` element, or the `rPr` of a run.
fn font(xml: &mut Xml, element: &Element) -> Result<Font> {
    let mut font = Font::default();
    while let Some(property) = xml.descendant(element)? {
        match (property.name(), property.get("val").as_deref()) {
            ("strike", None | Some("1" | "true")) => font.is_struck = true,
            ("vertAlign", Some("superscript")) => font.script = Script::Super,
            ("vertAlign", Some("subscript")) => font.script = Script::Sub,
            _ => {}
        }
    }
    Ok(font)
}

/// The strings in `sharedStrings.xml`.
pub(super) fn shared_strings(text: &str) -> Result<Vec<Box<[Run]>>> {
    let (mut xml, mut strings) = (Xml::new(text), Vec::new());
    while let Some(element) = xml.descendant(&Element::document())? {
        if element.name() == "si" {
            strings.push(runs(&mut xml, &element)?.into_boxed_slice());
        }
    }
    Ok(strings)
}

/// The runs of a shared or an inline string. Its phonetic runs (`rPh`) are left out.
pub(super) fn runs(xml: &mut Xml, string: &Element) -> Result<Vec<Run>> {
    let mut runs = Vec::new();
    while let Some(child) = xml.child(string)? {
        match child.name() {
            "t" => runs.push(Run::plain(&unescape(&xml.text(&child)?))),
            "r" => {
                let mut run = Run::default();
                while let Some(part) = xml.child(&child)? {
                    if part.name() == "t" {
                        run.text += &unescape(&xml.text(&part)?);
                    } else if part.name() == "rPr" {
                        let font = font(xml, &part)?;
                        (run.is_struck, run.script) = (Some(font.is_struck), font.script);
                    }
                }
                runs.push(run);
            }
            _ => {}
        }
    }
    Ok(runs)
}

/// Excel writes a character that XML forbids as `_x000D_`.
pub(super) fn unescape(mut text: &str) -> String {
    let mut plain = String::new();
    while let Some((before, after)) = text.split_once("_x") {
        plain += before;
        let digits = after.get(..5).and_then(|code| code.strip_suffix('_'));
        match digits.and_then(|digits| char::from_u32(u32::from_str_radix(digits, 16).ok()?)) {
            Some(character) => {
                plain.push(character);
                text = &after[5..];
            }
            None => {
                plain += "_x";
                text = after;
            }
        }
    }
    plain + text
}
