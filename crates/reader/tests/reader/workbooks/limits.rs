//! Counts and damage in a file never lead to a panic, a hang or a large allocation.

use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{RngCore, SeedableRng};

use super::build::{Cell, Sheet, edited, format};
use super::{assert_numbers, read};

const TABLE: &str = "G;f;sigma\n1;0.5;0.1";

#[test]
fn repeat_counts_and_merges_are_bounded() {
    let with_rows = |rows: &str, columns: &str, cell: &str| {
        let row = format!(
            r#"<table:table-row table:number-rows-repeated="{rows}" table:visibility="collapse">
            <table:table-cell table:number-columns-repeated="{columns}">{cell}</table:table-cell>
            </table:table-row></table:table>"#
        );
        read(&edited(Sheet::new(TABLE).ods(), "</table:table>", &row))
    };
    assert_numbers(with_rows("99999999999", "99999999999", ""), 0, &[1.0], "empty repeats");
    assert!(with_rows("1", "99999999999", "<text:p>x</text:p>").unwrap_err().contains("a sheet may have"));
    let long = format!("<text:p>{}</text:p>", "x".repeat(100_000));
    assert!(with_rows("1000000", "1", &long).unwrap_err().contains("more than 100 MB"));
    let [xlsx, ods] = Sheet::new("G;f;sigma;note\n1;0.5;0.1;x").merged(&[[1, 3, 2, 4]]).both();
    assert_numbers(read(&edited(xlsx, "D2:E3", "D2:XFD1048576")), 0, &[1.0], "a huge merge");
    let ods = edited(
        edited(ods, r#"spanned="2""#, r#"spanned="4294967295""#),
        r#"spanned="2""#,
        r#"spanned="1e99""#,
    );
    assert_numbers(read(&ods), 0, &[1.0], "a huge span");
}

/// The checksums of an archive stop a fuzzer that changes bytes, so this one changes the parts and packs them again.
/// The variable MUTATIONS sets the number of rounds.
#[test]
fn mutated_parts_are_read_or_refused_with_a_line() {
    const VALUES: [&str; 20] = [
        "",
        "0",
        "-1",
        "499",
        "500",
        "4294967295",
        "1e308",
        "NaN",
        "é",
        "A1:ZZZZZZZ9",
        "C3:A1",
        "A4294967295",
        "PTé",
        "P9e99D",
        "[",
        "[h];;;;",
        "0,,,,%\\",
        "&#0;",
        "PA1",
        "¹⁻",
    ];
    let unit = format(r#"[<9]0.0," min";"s "0%"#, "number", "<number:number/><number:text>min</number:text>");
    let clock = format("h:mm", "time", "<number:hours/><number:minutes/>");
    let mut sheet =
        Sheet::new("G_from;G_to;level;t (mm:ss);sigma;x\nML s|^-1;;;;\n0;1;0.5;5;~2|3|^a;=\n;!1;=0.2;5;1;=0")
            .with(2, 3, Cell::time(0.25, "PT06H00M", &clock))
            .with(3, 3, Cell::number(5.0, &unit))
            .merged(&[[1, 0, 1, 1], [2, 0, 3, 0]]);
    sheet.hidden_rows = vec![3];
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    let mut below = |limit: usize| random.next_u32() as usize % limit;
    let rounds = std::env::var("MUTATIONS").map_or(200, |rounds| rounds.parse().unwrap());
    for original in sheet.both() {
        read(&original).unwrap();
        for _ in 0..rounds {
            let mut parts = original.clone();
            for _ in 0..=below(3) {
                let text = &mut parts[below(original.len()) * below(2)].1;
                let mut pieces: Vec<_> = text.split_inclusive(['"', '<', '>']).map(String::from).collect();
                let (at, other) = (below(pieces.len()), below(pieces.len()));
                let end = pieces[at].pop().unwrap();
                pieces[at] = match below(4) {
                    0 => pieces[other].clone(),
                    _ => VALUES[below(VALUES.len())].into(),
                };
                pieces[at].push(end);
                *text = pieces.concat();
            }
            if let Err(error) = read(&parts) {
                assert!(error.starts_with("line "), "{error}");
            }
        }
    }
}
