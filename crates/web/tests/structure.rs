//! Which modules of a crate may know which.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use proc_macro2::{Delimiter, TokenStream, TokenTree};

/// A module or an item, from the root of its crate: `["crate", "views", "fit"]`.
type Name = Vec<String>;

/// Adds every path in `tokens`, with the braces of `use` multiplied out.
fn collect(tokens: TokenStream, prefix: &Name, found: &mut Vec<Name>) {
    let (mut path, mut is_joined) = (prefix.clone(), true);
    for token in tokens {
        match token {
            TokenTree::Punct(mark) if mark.as_char() == ':' => {
                // A lone colon ends a path, and the first of two is followed at once by the second.
                is_joined |= mark.spacing() == proc_macro2::Spacing::Joint;
                continue;
            }
            TokenTree::Ident(word) => {
                if !is_joined {
                    path.clone_from(prefix);
                }
                path.push(word.to_string());
                found.push(path.clone());
            }
            TokenTree::Group(group) if is_joined && group.delimiter() == Delimiter::Brace => {
                collect(group.stream(), &path, found)
            }
            TokenTree::Group(group) => collect(group.stream(), &Name::new(), found),
            _ => {}
        }
        is_joined = false;
    }
}

/// The paths that the source of `module` names, with `super` resolved.
fn names(module: &Name, source: &str) -> Vec<Name> {
    let mut found = Vec::new();
    collect(source.parse().unwrap(), &Name::new(), &mut found);
    let resolve = |path: Name| match path.iter().take_while(|word| *word == "super").count() {
        0 => path,
        up => [&module[..module.len() - up], &path[up..]].concat(),
    };
    found.into_iter().map(resolve).collect()
}

/// Each module of a crate below its root, with the paths that it names outside its tests.
fn modules(package: &str) -> Vec<(Name, Vec<Name>)> {
    fn walk(path: &Path, module: Name, found: &mut Vec<(Name, Vec<Name>)>) {
        for entry in fs::read_dir(path).unwrap().map(|entry| entry.unwrap().path()) {
            let (stem, mut inner) = (entry.file_stem().unwrap().to_str().unwrap(), module.clone());
            inner.extend((stem != "mod").then(|| stem.to_owned()));
            if entry.is_dir() {
                walk(&entry, inner, found);
            } else if !matches!(stem, "lib" | "tests") {
                let source = fs::read_to_string(&entry).unwrap();
                let names = names(&inner, source.split("\n#[cfg(test)]").next().unwrap());
                found.push((inner, names));
            }
        }
    }
    let (root, mut found): (PathBuf, _) =
        ([env!("CARGO_MANIFEST_DIR"), "..", package, "src"].iter().collect(), Vec::new());
    walk(&root, vec!["crate".into()], &mut found);
    found
}

/// The top-level modules that are in a circle, or lead to one.
fn tangled(modules: &[(Name, Vec<Name>)]) -> Vec<String> {
    let mut needs: BTreeMap<&String, BTreeSet<&String>> = BTreeMap::new();
    for (module, names) in modules {
        let others = names.iter().filter(|name| name.len() > 1 && name[0] == "crate" && name[1] != module[1]);
        needs.entry(&module[1]).or_default().extend(others.map(|name| &name[1]));
    }
    // A re-export from the root is no module, so it is never cleared, and cannot hide a circle.
    let mut cleared = BTreeSet::new();
    while let Some(free) = needs.iter().find(|entry| entry.1.is_subset(&cleared)).map(|entry| *entry.0) {
        needs.remove(free);
        cleared.insert(free);
    }
    needs.into_keys().cloned().collect()
}

fn is_under(name: &Name, parent: &str) -> bool {
    format!("{}::", name.join("::")).starts_with(&format!("{parent}::"))
}

/// Fails if a module that is under none of `allowed` names anything under one of `guarded`.
fn assert_only(package: &str, allowed: &[&str], guarded: &[&str]) {
    let is_guarded = |name: &&Name| guarded.iter().any(|parent| is_under(name, parent));
    let mut users = 0;
    for (module, names) in modules(package) {
        let Some(name) = names.iter().find(is_guarded) else { continue };
        assert!(allowed.iter().any(|parent| is_under(&module, parent)), "{module:?} names {name:?}");
        users += 1;
    }
    assert!(users > 0, "nothing names {guarded:?}");
}

#[test]
fn a_circle_is_found_however_it_is_written() {
    let module = |name: &str, source| {
        let name: Name = name.split("::").map(String::from).collect();
        (name.clone(), names(&name, source))
    };
    let (a, c) = (module("crate::a", "use crate::{c, b::{X, Y}};"), module("crate::c", "fn f(a: X) {}"));
    let b = |source| module("crate::b::inner", source);
    assert_eq!(tangled(&[a.clone(), b("use super::a;"), c.clone()]), [""; 0]);
    for source in ["use super::super::a;", "fn f(x: crate::a::X) {}", "fn f() { m!(crate::a::g()) }"] {
        assert_eq!(tangled(&[a.clone(), b(source), c.clone()]), ["a", "b"], "{source}");
    }
}

#[test]
fn top_level_modules_form_no_circle() {
    for package in ["web", "figures", "analysis", "reader"] {
        assert_eq!(tangled(&modules(package)), [""; 0], "in {package}");
    }
}

#[test]
fn only_the_app_knows_the_views() {
    for (module, names) in modules("web") {
        let is_own = |name: &Name| module[1] == "views" && name.get(2) == module.get(2);
        let stray = names.iter().find(|name| is_under(name, "crate::views") && !is_own(name));
        assert!(stray.is_none() || module[1] == "app", "{module:?} names {stray:?}");
    }
}

#[test]
fn only_the_fit_view_reaches_the_fitter_and_the_reader() {
    assert_only("web", &["crate::views::fit"], &["bcf_analysis", "bcf_scenario::import", "bcf_worker::fit"]);
}

#[test]
fn only_the_scan_view_reaches_the_scans() {
    assert_only(
        "web",
        &["crate::views::scan"],
        &["bcf_scans", "bcf_worker::scan", "bcf_figures::height_map"],
    );
}

#[test]
fn the_workers_library_does_not_bring_the_reader_into_the_page() {
    assert_only("worker", &["crate::bin"], &["bcf_reader"]);
}
