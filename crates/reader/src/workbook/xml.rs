//! Walks the elements of an XML text without building a tree. Names are compared without their prefixes.

use std::borrow::Cow;
use std::str::FromStr;

use bcf_scenario::Result;
use quick_xml::escape::{resolve_xml_entity, unescape};
use quick_xml::events::{BytesStart, Event};

use super::package::damaged;

pub(super) struct Xml<'a> {
    reader: quick_xml::Reader<&'a [u8]>,
    /// The number of elements that are open.
    depth: usize,
}

pub(super) struct Element<'a> {
    start: BytesStart<'a>,
    /// It is 1 for the outermost element.
    pub depth: usize,
    is_empty: bool,
}

pub(super) enum Node<'a> {
    Element(Element<'a>),
    Text(Cow<'a, str>),
}

impl Element<'_> {
    /// What holds the outermost element.
    pub fn document() -> Self {
        Self { start: BytesStart::new(""), depth: 0, is_empty: false }
    }

    pub fn name(&self) -> &str {
        self.start.local_name().into_inner()
    }

    /// The name and the value of each attribute, with its entities still escaped.
    pub fn attributes(&self) -> impl Iterator<Item = (&str, Cow<'_, str>)> {
        let mut attributes = self.start.attributes();
        // The check for duplicates takes a time that grows as the square of their number.
        attributes.with_checks(false);
        attributes
            .map_while(|entry| entry.ok())
            .map(|entry| (entry.key.local_name().into_inner(), entry.value))
    }

    pub fn get(&self, name: &str) -> Option<String> {
        self.attributes().find(|entry| entry.0 == name).map(|entry| unescaped(&entry.1))
    }

    pub fn number<T: FromStr>(&self, name: &str) -> Option<T> {
        self.attributes().find(|entry| entry.0 == name)?.1.trim().parse().ok()
    }

    pub fn flag(&self, name: &str) -> Option<bool> {
        self.attributes().find(|entry| entry.0 == name).map(|entry| is_true(&entry.1))
    }
}

pub(super) fn is_true(value: &str) -> bool {
    matches!(value, "1" | "true")
}

pub(super) fn unescaped(value: &str) -> String {
    unescape(value).unwrap_or(value.into()).into_owned()
}

impl<'a> Xml<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { reader: quick_xml::Reader::from_str(text), depth: 0 }
    }

    /// The number of elements around the text that was last returned.
    pub fn depth(&self) -> usize {
        self.depth
    }

    /// The next element or piece of text at any depth inside `parent`, or none at its end.
    pub fn node(&mut self, parent: &Element) -> Result<Option<Node<'a>>> {
        while !parent.is_empty && self.depth >= parent.depth {
            let node = match self.reader.read_event().map_err(damaged)? {
                Event::Start(start) => {
                    self.depth += 1;
                    Node::Element(Element { start, depth: self.depth, is_empty: false })
                }
                Event::Empty(start) => {
                    Node::Element(Element { start, depth: self.depth + 1, is_empty: true })
                }
                Event::End(_) => {
                    self.depth = self.depth.saturating_sub(1);
                    continue;
                }
                Event::Text(text) => Node::Text(text.into_inner()),
                Event::CData(text) => Node::Text(text.into_inner()),
                Event::GeneralRef(entity) => {
                    Node::Text(match entity.resolve_char_ref().map_err(damaged)? {
                        Some(character) => character.to_string().into(),
                        None => resolve_xml_entity(&entity)
                            .ok_or_else(|| damaged("it has an unknown entity"))?
                            .into(),
                    })
                }
                Event::Eof if self.depth == 0 => break,
                Event::Eof => return Err(damaged("a part of it is cut short")),
                _ => continue,
            };
            return Ok(Some(node));
        }
        Ok(None)
    }

    /// The next element at any depth inside `parent`.
    pub fn descendant(&mut self, parent: &Element) -> Result<Option<Element<'a>>> {
        while let Some(node) = self.node(parent)? {
            if let Node::Element(element) = node {
                return Ok(Some(element));
            }
        }
        Ok(None)
    }

    /// The next element directly inside `parent`.
    pub fn child(&mut self, parent: &Element) -> Result<Option<Element<'a>>> {
        while let Some(element) = self.descendant(parent)? {
            if element.depth == parent.depth + 1 {
                return Ok(Some(element));
            }
        }
        Ok(None)
    }

    /// All the text inside `element`.
    pub fn text(&mut self, element: &Element) -> Result<Cow<'a, str>> {
        let mut all = Cow::Borrowed("");
        while let Some(node) = self.node(element)? {
            match node {
                Node::Text(text) if all.is_empty() => all = text,
                Node::Text(text) => all.to_mut().push_str(&text),
                Node::Element(_) => {}
            }
        }
        Ok(all)
    }

    /// Moves to the end of `element`.
    pub fn skip(&mut self, element: &Element) -> Result<()> {
        while self.node(element)?.is_some() {}
        Ok(())
    }
}
