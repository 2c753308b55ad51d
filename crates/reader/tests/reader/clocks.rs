//! Dates, zones and clocks that jump. Each trace gets its true times, or is refused with its line.

use bcf_scenario::import::{DateOrder, Options, Question};
use bcf_scenario::table::numbers;

use crate::support::{assert_noted, reading_with, refusal, rows_in_use};

/// A trace with these headings for its times, and a row for each part of `cells` between bars.
fn log(headings: &str, cells: &str) -> String {
    let rows: String = cells.split('|').map(|cells| format!("0;0.01;{cells};0.5;0.02\n")).collect();
    format!("G_from;G_to;{headings};f;sigma\n{rows}")
}

/// A trace whose switch is at its first time.
fn from_start(times: &str) -> String {
    let first = times.split('|').next().unwrap();
    log("t0;t", &format!("{first};{}", times.replace('|', "|;")))
}

#[track_caller]
fn assert_minutes(text: &str, expected: &[i32]) {
    let minutes: Vec<f64> = rows_in_use(text).iter().map(|row| row[2] / 60.0).collect();
    assert_eq!(minutes, expected.iter().map(|&minutes| f64::from(minutes)).collect::<Vec<_>>(), "{text}");
}

#[test]
fn the_sample_logs_give_their_true_times() {
    let samples = [
        ("zone-1", None),
        ("zone-4", None),
        ("twelve-hour-1", None),
        ("day-1", Some(1260)),
        ("day-3", Some(1500)),
    ];
    for (name, last) in samples {
        let text = std::fs::read_to_string(format!("../../tests/data/spreadsheets/text/{name}.csv")).unwrap();
        assert_minutes(&text, &(0..=120).step_by(10).chain(last).collect::<Vec<_>>());
    }
}

#[test]
fn offsets_and_zones_are_honoured() {
    for later in [
        "12:10:00Z",
        "13:10:00+01:00",
        "13:10 +0100",
        "13:10:00 UTC+1",
        "12:10 GMT",
        "14:10:00 CEST",
        "7:10 AM EST",
        "17:40:00+05:30",
    ] {
        assert_minutes(&from_start(&format!("2025-06-02T13:00:00+01:00|2025-06-02 {later}")), &[0, 10]);
    }
    assert_minutes(&from_start("01:50:00 CET|03:00:00 CEST"), &[0, 10]);
    assert_minutes(&log("t0;t;Zone", "01:50;01:50:00;CET|;03:00:00;CEST"), &[0, 10]);
    refusal(&from_start("2025-06-02 13:00:00 IST"), "line 2", "zone");
    refusal(&from_start("2025-06-02 13:00:00Z|2025-06-02 13:10:00"), "line 3", "with and without a zone");
    refusal(&log("t0;t", "14:00:00;2025-06-02T12:00:00Z"), "line 2", "only one of t and t0");
}

#[test]
fn dates_are_read_in_their_common_forms() {
    for [one, other] in [
        ["24/03/2025", "25/03/2025"],
        ["3/24/25", "3/25/25"],
        ["12/03/2025", "13/03/2025"],
        ["03.04.2025", "04.04.2025"],
        ["31-Dec-24", "1-Jan-25"],
        ["Mon, March 24th, 2025", "Tue, March 25th, 2025"],
        ["24. März 2025", "25. März 2025"],
        ["20250324", "2025/03/25"],
        ["Mar 24", "Mar 25"],
        ["Sun", "Mon"],
        ["Day 1", "Day 2"],
    ] {
        assert_minutes(&from_start(&format!("{one} 09:00:00|{other} 10:00:00")), &[0, 1500]);
    }
    assert_minutes(&from_start("Mon Mar 24 09:00:00 2025|Tue Mar 25 10:00:00 2025"), &[0, 1500]);
    assert_minutes(&from_start("2025-03-24 09:00:00|09:10:00|2025-03-25|10:00:00"), &[0, 10, 900, 1500]);
    refusal(&from_start("09:00:00|2025-03-25 10:00:00"), "line 3", "above it have none");
    refusal("G_from,G_to,level,t,sigma\n0,1,0.8,2025-03-24 09:00:00,5\n", "line 2", "no duration");
    refusal(&from_start("45956.25|45956.5"), "line 2", "count days");
    assert_minutes(&log("t0;t (d)", "45956.25;45956.25|;45956.5"), &[0, 360]);
    let remark =
        "# switch at 24 March 2025 9:00 AM\n".to_owned() + &log("t", "2025-03-24 09:00|2025-03-25 10:00");
    assert_minutes(&remark, &[0, 1500]);
    refusal(&from_start("25/03/24 09:00|25/03/25 10:00"), "line 3", "year");
    refusal(&from_start("31/02/2025 09:00"), "line 2", "not understood");
    refusal(&from_start("24/03/2025 09:00|03/25/2025 10:00"), "line 3", "month first");
}

#[test]
fn the_order_of_a_date_is_asked_for_only_where_it_matters() {
    assert_minutes(&from_start("03/04/2025 09:00|03/04/2025 10:00"), &[0, 60]);
    let text = from_start("05/06/2025 09:00|05/07/2025 09:00");
    assert_eq!(refusal(&text, "line 2", "day or the month").question, Some(Question::DateOrder));
    for (order, days) in [(DateOrder::MonthFirst, 1.0), (DateOrder::DayFirst, 30.0)] {
        let table = reading_with(&text, &Options { date_order: Some(order), ..Options::default() }).table;
        assert_eq!(numbers(&table.rows[1])[2], days * 86_400.0);
    }
    assert_minutes(
        &log("t0;Date (mm/dd/yyyy);t", "09:00;05/06/2025;09:00:00|;05/07/2025;10:00:00"),
        &[0, 1500],
    );
}

#[test]
fn a_date_may_stand_in_its_own_column() {
    for (headings, cells) in [
        ("t0;Date;Time", "09:00;24/03/2025;09:00|;;09:10|;25/03/2025;10:00|;;10:10"),
        ("t0;t;Datum", "09:00;09:00:00;24.03.25|;09:10:00;24.03.25|;10:00:00;25.03.25|;10:10:00;25.03.25"),
        ("t0;Day;t", "09:00;1;09:00:00|;1;09:10:00|;2;10:00:00|;2;10:10:00"),
    ] {
        assert_minutes(&log(headings, cells), &[0, 10, 1500, 1510]);
    }
    for headings in ["Switch date;t0;Date;t", "Date;t0;Date;t"] {
        assert_minutes(&log(headings, "2025-03-24;09:00;2025-03-25;09:00:00|;;;09:10:00"), &[1440, 1450]);
    }
    assert_minutes(&log("t0;Date;t", "23:40;2025-03-24;23:40:00|;;23:50:00|;;00:00:00"), &[0, 10, 20]);
    assert_minutes(&log("Date;t", "2025-03-24;0:00:00|2025-03-25;1:00:00"), &[0, 60]);
    refusal(&log("t0;Date;t", "09:00;2025-03-24;09:00:00|;soon;09:10:00"), "line 3", "not a date");
    refusal(&log("Date;Time", "2025-03-24;0:00|2025-03-24;5:00"), "line 2", "hh:mm or mm:ss");
    let twice = "09:00;2025-03-24;09:00:00|;;09:10:00|09:00;2025-03-25;09:00:00|;;09:10:00";
    refusal(&log("t0;Date;t", twice), "line 4", "t0 has no date");
}

#[test]
fn a_clock_of_twelve_hours_is_unfolded() {
    assert_minutes(&from_start("12:40:00|12:50:00|01:00:00"), &[0, 10, 20]);
    assert_noted(&from_start("12:40:00|12:50:00|01:00:00"), "12-hour clock, which starts again on line 4");
    assert_minutes(&log("t0;t", "12:40:00;01:10:00|;01:00:00|;12:50:00|;12:40:00"), &[30, 20, 10, 0]);
    assert_minutes(&log("t0;t", "12:55:00;01:00:00|;01:10:00"), &[5, 15]);
    assert_minutes(&log("t0;t", "01:00:00;12:50:00|;01:00:00|;01:10:00"), &[-10, 0, 10]);
    assert_minutes(&log("t0;t;AM/PM", "11:00;11:00;AM|;11:20;PM"), &[0, 740]);
    let night = "2025-06-02 11:00|2025-06-02 11:30|2025-06-03 12:00|2025-06-03 12:30|2025-06-03 01:00";
    assert_minutes(&from_start(night), &[0, 30, 60, 90, 120]);
    refusal(&from_start("12:20:00|12:30:00|06:00:00"), "line 4", "12 hours");
    refusal(&log("t0;t", "1:00:00;13:00:00|;13:10:00"), "line 2", "12-hour clock");
}

#[test]
fn a_change_of_summer_time_is_undone_or_refused() {
    let on =
        |date: &str, times: &str| from_start(&format!("{date} {}", times.replace('|', &format!("|{date} "))));
    assert_minutes(&on("2025-10-26", "02:40|02:50|02:00|02:10"), &[0, 10, 20, 30]);
    assert_minutes(&on("2025-11-02", "00:00|01:00|01:00|02:00"), &[0, 60, 120, 180]);
    assert_minutes(&on("2025-03-30", "01:40|01:50|03:00|03:10"), &[0, 10, 20, 30]);
    assert_noted(&on("2025-03-09", "01:40|01:50|03:00|03:10"), "Summer time starts on line 4");
    // These clocks were not changed.
    assert_minutes(&on("2025-03-23", "01:40|01:50|03:00|03:10"), &[0, 10, 80, 90]);
    assert_minutes(&on("2025-03-30", "01:00|02:00|03:00|04:00"), &[0, 60, 120, 180]);
    assert_minutes(&on("2025-10-26", "01:30|02:00|02:30|03:00"), &[0, 30, 60, 90]);
    refusal(&on("2025-03-30", "00:40|00:50|09:00"), "line 4", "summer time");
    refusal(&on("2025-10-26", "02:10|02:30|02:20|02:40"), "line 4", "summer time");
    refusal(&from_start("02:40:00|02:50:00|02:00:00|02:10:00"), "line 4", "summer time");
    refusal(&log("t0;t", "2025-10-26 02:55;2025-10-26 02:05|;2025-10-26 02:15"), "line 2", "summer time");
    let baseline = "2025-03-30 03:10;2025-03-30 01:40|;2025-03-30 01:50|;2025-03-30 03:00|;2025-03-30 03:10";
    assert_minutes(&log("t0;t", baseline), &[-30, -20, -10, 0]);
}

#[test]
fn rows_in_any_order_and_long_durations_keep_their_times() {
    assert_minutes(&from_start("09:00:00|09:30:00|09:10:00|09:20:00"), &[0, 30, 10, 20]);
    assert_minutes(&log("t0;t", "23:50:00;00:10:00|;00:00:00|;23:50:00"), &[20, 10, 0]);
    assert_minutes(
        &log("t0;t", "09:00;2025-03-26 09:00|;2025-03-25 09:00|;2025-03-24 09:00"),
        &[2880, 1440, 0],
    );
    assert_minutes(&from_start("01:00:00|02:00:00|11:00:00"), &[0, 60, 600]);
    assert_minutes(&from_start("0:00:00|1:00:00|20:00:00|25:00:00"), &[0, 60, 1200, 1500]);
    assert_minutes(&log("t", "0:00:00|12:00:00|1 day, 1:00:00|26:00:00"), &[0, 720, 1500, 1560]);
    refusal(&log("t", "23:50:00|00:00:00|00:10:00"), "line 2", "nothing says when");
}
