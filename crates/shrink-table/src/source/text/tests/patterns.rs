//! Times that need a pattern.

use jiff::ToSpan;
use jiff::civil::{DateTime, date};
use shrink_format::Scalar;

use super::{Packed, lines, pack, pack_with};
use crate::{DateOrder, Dialect, Options, Result, Selection, time_axis};

/// Hours from the last day of 2023 on.
fn hour(row: usize) -> DateTime {
    date(2023, 12, 31).at(0, 0, 0, 0) + (row as i64).hours()
}

fn table(time: impl Fn(usize) -> String) -> String {
    format!("time,v\n{}", lines(30, |row| format!("{},{row}.5", time(row))))
}

fn spelled(format: &str) -> String {
    table(|row| hour(row).strftime(format).to_string())
}

fn given(text: &str, dialect: Dialect) -> Result<Packed> {
    pack_with(text, &Options::default().dialect(dialect))
}

#[track_caller]
fn check(packed: &Packed, text: &str) {
    assert_eq!((packed.plain(), packed.whole()), (spelled("%FT%T"), text.to_owned()));
}

#[test]
fn unusual_marks_and_intervals_are_found() {
    let interval =
        |start: &str, end: &str| table(|row| format!("{}{}", hour(row).strftime(start), hour(row + 1).strftime(end)));
    let texts = [
        spelled("%Y%m%d:%H%M"),
        spelled("%Y:%m:%d %H:%M:%S"),
        spelled("%d/%b/%Y:%H:%M:%S.000"),
        interval("%d.%m.%Y %H:%M", " - %d.%m.%Y %H:%M (CET)"),
        interval("%FT%T", "/%FT%T"),
        interval("%F %H:%M", "-%H:%M"),
    ];
    for text in texts {
        let packed = pack(&text);
        check(&packed, &text);
        assert_eq!(packed.note_bytes(), 0, "{text}");
    }
}

#[test]
fn a_format_is_obeyed_or_refused() -> Result<()> {
    for (format, written) in
        [("%y%j %Hh", "%y%j %Hh"), ("%Y年%m月%d日 %H時", "%Y年%-m月%-d日 %H時"), ("%y%m%d%H", "%y%m%d%H")]
    {
        let packed = given(&spelled(written), Dialect::default().time_format(format)?)?;
        check(&packed, &spelled(written));
        assert_eq!(packed.note_bytes(), 0, "{format}");
    }
    let events = given("31.12 23h,on\n01.01 00h,off\n", Dialect::default().time_format("%d.%m %Hh")?.year(2023))?;
    assert_eq!(events.plain(), "time,value\n2023-12-31T23:00:00,on\n2024-01-01T00:00:00,off\n");
    let zoned = given(&spelled("%H%M %d%m%Y +0100"), Dialect::default().time_format("%H%M %d%m%Y %z")?)?;
    assert!(zoned.plain().starts_with("time,v\n2023-12-30T23:00:00Z,") && zoned.note_bytes() == 0);
    let refusal =
        |format| given(&spelled("%F %T"), Dialect::default().time_format(format).unwrap()).err().unwrap().to_string();
    assert!(refusal("%d|%m|%Y").contains("no column has times") && refusal("%d.%m.").contains("--year"));
    assert!(Dialect::default().time_format("%999Y").is_err());
    Ok(())
}

#[test]
fn a_missing_year_is_asked_for_and_goes_on_into_the_next() -> Result<()> {
    for text in [spelled(" %m/%d  %H:%M:%S"), spelled("%d-%m %H:%M"), spelled("%b %e %T")] {
        assert!(pack(&text).notices().contains("have no year: compress with --year"), "{text}");
        check(&given(&text, Dialect::default().year(2023))?, &text);
    }
    let between_spaces = spelled("%m/%d %T").replace(',', " ");
    check(&given(&between_spaces, Dialect::default().year(2023))?, &between_spaces);
    let early = "time,v\n01/02 23:00,1\n01/02 24:00,2\n";
    assert!(given(early, Dialect::default().year(2023)).err().unwrap().to_string().contains("--dates"));
    let packed = given(early, Dialect::default().year(2023).dates(DateOrder::DayFirst))?;
    assert_eq!(
        (packed.plain().as_str(), packed.whole().as_str()),
        ("time,v\n2023-02-01T23:00:00,1\n2023-02-02T00:00:00,2\n", early)
    );
    assert!(given(&spelled("%F %T"), Dialect::default().year(2023)).is_err());
    Ok(())
}

#[test]
fn the_hour_24_ends_its_day_in_a_column_of_its_own() {
    let row = |row: usize| format!("2024-01-{:02},a,{:02}:00,{row}.5", 1 + row / 24, 1 + row % 24);
    let packed = pack(format!("date,site,time,v\n{}", lines(48, row)));
    assert!(packed.notices().is_empty() && packed.plain().contains("\n2024-01-01T00:00:00,a,24:00,23.5\n"));
    let axis = time_axis(&packed.done.info.schema, None).unwrap().unwrap();
    let second_day = Selection::default().between(axis.clock(), Some(Scalar::Integer(1_704_153_600)), None);
    assert_eq!(packed.text(&second_day), format!("date,site,time,v\n{}", lines(25, |at| row(23 + at))));
}

#[test]
fn dates_without_a_year_that_outgrow_twelve_months_are_pointed_out() {
    let options = Options::default().dialect(Dialect::default().year(2023));
    let notices = |months: usize| {
        let text = lines(months, |month| format!("{:02}/15 09:00,{month}.5", 1 + (month + 5) % 12));
        pack_with(format!("time,v\n{text}"), &options).unwrap().notices()
    };
    assert_eq!(notices(12), "");
    assert!(notices(14).contains("go back by months in row 12"), "{}", notices(14));
}
