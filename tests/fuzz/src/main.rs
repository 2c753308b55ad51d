//! Feeds libFuzzer's inputs to the parser that the variable PARSER names. `cargo xtask fuzz` runs it.

#![no_main]

use std::sync::LazyLock;

static PARSER: LazyLock<String> = LazyLock::new(|| std::env::var("PARSER").expect("PARSER is not set"));

libfuzzer_sys::fuzz_target!(|input: &[u8]| bcf_fuzz::check(&PARSER, input));
