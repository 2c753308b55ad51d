//! Small conveniences over web-sys. Text only ever reaches the page as text nodes.

use bcf_figures::markup::{Level, runs};
use js_sys::Reflect;
use wasm_bindgen::prelude::*;
use web_sys::{Document, Element, HtmlElement, HtmlTemplateElement, Window};

pub fn window() -> Window {
    web_sys::window().expect_throw("no window")
}

pub fn document() -> Document {
    window().document().expect_throw("no document")
}

pub fn root() -> HtmlElement {
    document().document_element().expect_throw("no root").unchecked_into()
}

/// An element that the markup is known to have.
pub fn id(id: &str) -> HtmlElement {
    document().get_element_by_id(id).unwrap_or_else(|| panic!("the page has no #{id}")).unchecked_into()
}

pub fn html(element: Element) -> HtmlElement {
    element.unchecked_into()
}

pub fn create(tag: &str) -> HtmlElement {
    document().create_element(tag).unwrap_throw().unchecked_into()
}

/// A copy of the element in a `<template>`.
pub fn template(name: &str) -> HtmlElement {
    let content = id(name).unchecked_into::<HtmlTemplateElement>().content();
    document()
        .import_node_with_deep(&content.first_element_child().unwrap_throw(), true)
        .unwrap_throw()
        .unchecked_into()
}

pub fn media(query: &str) -> bool {
    window().match_media(query).ok().flatten().is_some_and(|list| list.matches())
}

pub fn now() -> f64 {
    js_sys::Date::now()
}

/// Calls `work` once, after `delay` milliseconds.
pub fn later(delay: f64, work: impl FnOnce() + 'static) {
    let callback = Closure::once_into_js(Box::new(work) as Box<dyn FnOnce()>);
    window()
        .set_timeout_with_callback_and_timeout_and_arguments_0(callback.unchecked_ref(), delay as i32)
        .ok();
}

/// A function that lives as long as the page.
pub fn callback(work: impl FnMut(JsValue) + 'static) -> js_sys::Function {
    Closure::wrap(Box::new(work) as Box<dyn FnMut(JsValue)>).into_js_value().unchecked_into()
}

/// A function that is freed after its one call.
pub fn once(work: impl FnOnce(JsValue) + 'static) -> js_sys::Function {
    Closure::once_into_js(Box::new(work) as Box<dyn FnOnce(JsValue)>).unchecked_into()
}

/// Each setter leaves the element alone if it would change nothing, which spares a layout.
pub trait Node {
    fn element(&self) -> &Element;

    /// A descendant that the markup is known to have.
    fn find(&self, selector: &str) -> HtmlElement {
        self.element()
            .query_selector(selector)
            .ok()
            .flatten()
            .unwrap_or_else(|| panic!("the page has no {selector}"))
            .unchecked_into()
    }

    fn all(&self, selector: &str) -> Vec<HtmlElement> {
        let list = self.element().query_selector_all(selector).unwrap_throw();
        (0..list.length()).filter_map(|index| list.item(index)).map(JsCast::unchecked_into).collect()
    }

    fn up(&self, selector: &str) -> Option<HtmlElement> {
        self.element().closest(selector).ok().flatten().map(JsCast::unchecked_into)
    }

    /// Appends and returns `child`.
    fn add(&self, child: HtmlElement) -> HtmlElement {
        self.element().append_child(&child).unwrap_throw();
        child
    }

    fn attribute(&self, name: &str) -> String {
        self.element().get_attribute(name).unwrap_or_default()
    }

    fn set(&self, name: &str, value: &str) {
        if self.element().get_attribute(name).as_deref() != Some(value) {
            self.element().set_attribute(name, value).unwrap_throw();
        }
    }

    fn flag(&self, name: &str, on: bool) {
        self.element().toggle_attribute_with_force(name, on).unwrap_throw();
    }

    fn show(&self, shown: bool) {
        self.flag("hidden", !shown);
    }

    fn text(&self, text: &str) {
        if self.element().text_content().as_deref() != Some(text) || self.element().child_element_count() > 0
        {
            self.element().set_text_content(Some(text));
        }
    }

    /// Text with subscript markup.
    fn rich(&self, markup: &str) {
        let element = self.element();
        if element.get_attribute("data-markup").as_deref() == Some(markup) {
            return;
        }
        self.set("data-markup", markup);
        element.set_text_content(None);
        for (level, text) in runs(markup) {
            match level {
                Level::Base => element.append_with_str_1(text).unwrap_throw(),
                Level::Sub => self.add(create("sub")).text(text),
                Level::Sup => self.add(create("sup")).text(text),
            }
        }
    }

    /// The value of an input, a select or a text area.
    fn entry(&self) -> String {
        Reflect::get(self.element(), &"value".into())
            .ok()
            .and_then(|value| value.as_string())
            .unwrap_or_default()
    }

    fn set_entry(&self, value: &str) {
        if self.entry() != value {
            Reflect::set(self.element(), &"value".into(), &value.into()).unwrap_throw();
        }
    }

    fn is_checked(&self) -> bool {
        self.element().unchecked_ref::<web_sys::HtmlInputElement>().checked()
    }

    fn check(&self, on: bool) {
        self.element().unchecked_ref::<web_sys::HtmlInputElement>().set_checked(on);
    }

    fn has_focus(&self) -> bool {
        document().active_element().as_ref() == Some(self.element())
    }

    /// Makes it have `count` children, keeping those it has, and returns them.
    fn children_like(&self, count: usize, make: &dyn Fn() -> HtmlElement) -> Vec<HtmlElement> {
        let mut children = self.all(":scope > *");
        children.drain(count.min(children.len())..).for_each(|child| child.remove());
        children.resize_with(count, || self.add(make()));
        children
    }
}

impl Node for HtmlElement {
    fn element(&self) -> &Element {
        self
    }
}

/// Fills the body of a table with text that may have subscript markup. The first cell heads its row.
pub fn fill_table(body: &HtmlElement, rows: &[Vec<String>]) -> Vec<HtmlElement> {
    let elements = body.children_like(rows.len(), &|| {
        let row = create("tr");
        row.add(create("th")).set("scope", "row");
        row
    });
    for (element, row) in elements.iter().zip(rows) {
        element
            .children_like(row.len(), &|| create("td"))
            .iter()
            .zip(row)
            .for_each(|(cell, text)| cell.rich(text));
    }
    elements
}

/// Fills the head of a table.
pub fn fill_head(row: &HtmlElement, headings: &[String]) {
    for (cell, heading) in row.children_like(headings.len(), &|| create("th")).iter().zip(headings) {
        cell.set("scope", "col");
        cell.rich(heading);
    }
}

/// Fills a list with plain text.
pub fn fill_list(list: &HtmlElement, items: &[String]) {
    list.children_like(items.len(), &|| create("li"))
        .iter()
        .zip(items)
        .for_each(|(item, text)| item.text(text));
}

/// Fills a `<dl>` with a name, a value and a remark for each entry.
pub fn fill_figures(list: &HtmlElement, entries: &[[String; 3]]) {
    for (element, entry) in list.children_like(entries.len(), &|| template("t-figure")).iter().zip(entries) {
        element.all("dt, dd").iter().zip(entry).for_each(|(part, text)| part.rich(text));
    }
}

/// Adds a labelled checkbox, and returns it.
pub fn checkbox(parent: &HtmlElement, value: &str, label: &str) -> HtmlElement {
    let row = parent.add(template("t-check"));
    row.find("span").rich(label);
    let input = row.find("input");
    input.set("value", value);
    input
}

/// Adds an option to a select, or to a group in one.
pub fn option(parent: &HtmlElement, value: &str, label: &str) {
    let option = parent.add(create("option"));
    option.set("value", value);
    option.text(label);
}

/// The values of the ticked boxes in an element, joined as in a link.
pub fn ticked(parent: &str) -> String {
    id(parent).all("input:checked").iter().map(Node::entry).collect::<Vec<_>>().join(",")
}

/// Lists the rows of a table as owned text.
macro_rules! cells {
    ($($cell:expr),* $(,)?) => { [$(::std::string::String::from($cell)),*] };
}
pub(crate) use cells;
