//! The reader's queries about one table. Each is answered with one click, and the table is not taken before all are.

use bcf_scenario::import::{Options, Query};
use web_sys::HtmlElement;

use crate::dom::{self, Node};

/// Lists them in `root`. `group` makes the names of their radio buttons unique.
pub fn show(root: &HtmlElement, group: &str, queries: &[Query], options: &Options) {
    let fields = root.find(".queries").children_like(queries.len(), &|| dom::template("t-query"));
    for (index, (field, query)) in fields.iter().zip(queries).enumerate() {
        let given = options.answer(&query.key);
        field.find("legend").text(&query.text);
        field.flag("data-open", given.is_none());
        field.find(".error").show(false);
        let labels =
            field.find(".answers").children_like(query.answers.len(), &|| dom::template("t-query-answer"));
        for (label, answer) in labels.iter().zip(&query.answers) {
            let input = label.find("input");
            input.set("name", &format!("{group}-query-{index}"));
            input.set("data-query", &query.key);
            input.set("data-answer", &answer.value);
            input.check(given == Some(answer.value.as_str()));
            label.find("span").text(&answer.label);
        }
    }
}

/// Notes the answer that `source` stands for, if it is one.
pub fn gather(source: &HtmlElement, options: &mut Options) {
    let key = source.attribute("data-query");
    if !key.is_empty() && source.is_checked() {
        options.answers.0.retain(|answer| answer.0 != key);
        options.answers.0.push((key, source.attribute("data-answer")));
    }
}

/// Takes the user to the first query in `root` that has no answer, and returns whether there is one.
pub fn remind(root: &HtmlElement) -> bool {
    let open = root.all(".query[data-open]");
    let Some(first) = open.first() else { return false };
    first.find(".error").show(true);
    first.scroll_into_view();
    drop(first.find("input").focus());
    true
}
