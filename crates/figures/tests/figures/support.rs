//! Holds pictures against the reviewed ones in `tests/snapshots`. The tests of `bcf-analysis` use this file too.
//!
//! After a change that is meant, run the tests with `INSTA_UPDATE=always`, and look at each file that differs.

use bcf_figures::picture::{Picture, Plot};
use bcf_scenario::{State, link};

/// Near enough to a sans-serif font for the pictures to be judged, and the same on every machine.
pub fn ruler(text: &str) -> f64 {
    let width = |c: char| match c {
        _ if " .,:()|/*fijlrt⁰³⁻¹₀".contains(c) => 0.36,
        _ if "mwM%→".contains(c) => 0.92,
        _ if c.is_uppercase() || "=−×".contains(c) => 0.76,
        _ => 0.62,
    };
    text.chars().map(width).sum()
}

pub fn state(fragment: &str) -> State {
    let (state, errors) = link::read(fragment);
    assert_eq!(errors, []);
    state
}

pub fn assert_pictures(case: &str, plots: Vec<Plot>) {
    assert!(!plots.is_empty(), "{case}");
    for plot in plots {
        let picture = plot.picture.unwrap_or_else(|error| panic!("{case} {}: {error}", plot.id));
        let time = match &picture {
            Picture::Crystal(film) => 0.1 * film.duration,
            Picture::Train(film) => film.record.duration,
            Picture::Waves(_) => picture.time_at(1.0),
            Picture::Chart(_) | Picture::Corner(_) | Picture::Image(_) => 0.0,
        };
        let svg = picture.svg(picture.print_size(), ["", ""], ruler, time);
        let svg = if matches!(picture, Picture::Waves(_)) { without_pixels(&svg) } else { svg };
        assert_snapshot(&format!("{case}-{}.svg", plot.id), svg);
    }
}

/// The bytes of a PNG depend on which compressor the other crates of a build bring in.
pub fn without_pixels(svg: &str) -> String {
    let bare =
        |line: &str| line.split_once(" xlink:href").map_or(line.into(), |parts| format!("{}/>", parts.0));
    svg.lines().map(bare).collect::<Vec<_>>().join("\n")
}

pub fn assert_snapshot(name: &str, svg: String) {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/snapshots");
    insta::with_settings!({ snapshot_path => folder, prepend_module_to_snapshot => false, omit_expression => true }, {
        insta::assert_binary_snapshot!(name, svg.into_bytes());
    });
}
