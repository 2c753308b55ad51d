//! Links as they come out of chat and mail programs.

use bcf_scenario::link;

const ENDINGS: [&str; 12] = [
    "v=1",
    "preset=SM1",
    "G=0.005",
    "F=1e17",
    "tau=inf",
    "view=learn",
    "show=steady,rate",
    "recipe=100:0,50:0:0.01",
    "bounds=f0:0.3:",
    "axes=steady:x:symlog::",
    "data=none",
    "data=steady:run_1,0:0.5:0.1;times:,0:0.01:0.5:300:30",
];

const TAILS: [&str; 22] = [
    ".",
    ",",
    ";",
    ":",
    "!",
    "?",
    ")",
    ").",
    ".)",
    "]",
    "%3E",
    "%3E.",
    "&gt;",
    "%22",
    "”.",
    "**",
    "%20",
    "%E2%80%8B",
    "?utm_source=chat&utm_medium=social",
    "?ref=mail&s=09).",
    ".?utm_source=x",
    "&fbclid=Iw_a-1",
];

#[test]
fn what_sticks_to_the_end_of_a_link_changes_nothing() {
    for ending in ENDINGS {
        let address = format!("https://example.org/lab/?from=notes#kB_plus=0.9&{ending}");
        let clean = link::read(&address);
        assert_eq!(clean.1, [], "{ending}");
        for tail in TAILS {
            assert_eq!(link::read(&format!("{address}{tail}")), clean, "{ending}{tail}");
        }
    }
}

#[test]
fn a_key_of_a_tracker_is_not_taken_for_one_of_ours() {
    assert_eq!(link::read("#preset=SM1?utm_source=x&w=1&c=mail"), link::read("#preset=SM1"));
}

#[test]
fn a_caption_and_a_name_keep_their_own_full_stop() {
    assert_eq!(link::read("#data=steady:run_no.).").0.data.tables()[0].name, "run no.");
    for tail in ["", ").", "%3E", "?utm_source=x"] {
        let (state, errors) = link::read(&format!("#print=steady:::::On_GaN.{tail}"));
        assert_eq!((state.print.texts[1].as_str(), errors), ("On GaN.", vec![]));
    }
    assert_eq!(link::read("#print=steady:120::::.").0.print.texts[1], ".");
}

#[test]
fn a_link_that_was_cut_short_is_not_read_as_another_number() {
    for ending in ["G=0.00...", "G=0.00…", "G=0.00...)"] {
        let (state, errors) = link::read(ending);
        assert!(errors[0].0.starts_with("G: ") && state == Default::default(), "{ending}");
    }
}

#[test]
fn the_name_of_stored_data_loses_its_tail_too() {
    assert_eq!(link::split("#data=stored:00ff).").get("data").unwrap().text().unwrap(), "stored:00ff");
}
