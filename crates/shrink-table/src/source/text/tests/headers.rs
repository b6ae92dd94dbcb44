//! Titles that look like rows or names, and headers that do not fit.

use super::{lines, pack, pack_with, pack_within, wave};
use crate::{DataType, Dialect, Options};

/// Each `#` is a reading, `N` the row's number and `T` its time.
fn table(head: &str, row: &str) -> String {
    let time = |at: usize| format!("2024-03-05 10:{:02}:00", at);
    let line =
        |at: usize| row.replace('#', &format!("{:.3}", wave(at))).replace('N', &at.to_string()).replace('T', &time(at));
    head.to_owned() + &lines(60, line)
}

#[test]
fn numbers_in_a_title_are_no_rows() {
    let cases = [
        ("rate,gain,points,range\n250,4,60,10\nframe,time,left,\n,,x,y\n", "N,N.5,#,#", "frame,time,left,"),
        ("Plates,,,\n1000,,,\nframe,fx,fz,fx\n,N,N,N\n", "N,#,#,#", "frame,fx,fz,fx"),
        ("wrist\n05-Mar-2024\n 2 \nA77\ncounts\n", "#", "counts"),
        ("70123 2024 4100\n", "1 N #", "70123,2024,4100"),
        ("Output of bench two\nu v w q\n", "# # # #", "u,v,w,q"),
        ("Box 7 of rack two\n\nat unit load idle wait\n", "N 2 # # #", "at,unit,load,idle,wait"),
        ("19.25 20.125 21.5\n\n", "# # #", "0,1,2"),
        ("* interval = 1.5\n# name 0 = n\n# name 1 = p\n# name 2 = q\n# name 3 = r\n*END*\n", "N # # #", "n,p,q,r"),
        ("Drag for wing\n# x cd cl\n", "N # #", "x,cd,cl"),
        ("% version: 2\n%\n%  GPS   east(m)  north(m)\n", "T # #", "GPS,east(m),north(m)"),
    ];
    for (head, row, names) in cases {
        let text = table(head, row);
        let packed = pack_within(&text, "5%");
        assert_eq!((packed.names().join(",").as_str(), packed.done.info.rows), (names, 60), "{head}");
        assert!(packed.whole().starts_with(head), "{head}");
    }
}

#[test]
fn an_early_message_does_not_make_a_title_of_the_rows_above_it() {
    let text = table("n flow\n0 1.500\n0 1.250\npump started\n", "N #");
    assert!(pack(&text).done.info.rows == 62 || pack(&text).notices().contains("could be a row"));
    assert_eq!(pack(table("time,v\n2024-03-05 09:00:00,1.5\nlost,link\n", "T,#")).done.info.rows, 61);
}

#[test]
fn doubt_about_names_or_signs_gets_a_remark() {
    let cases = [
        ("when,time,flow\n", "7,T,#,#,#", "fewer names"),
        ("flow,level\n", "#,#,#,#,#", "may be a header"),
        ("Hill Weather Station\n", "# # #", "may be a title"),
        ("Site,Hill,Run\ntemp,hum,wind\n", "#,#,#", "may be a title"),
        ("Acme Mark Two\n# temp hum wind\n", "# # #", "may be a title"),
        ("n,a\n", "N,(#)", "negative numbers"),
        ("Results of today\n", "# # #", "may be a title"),
        ("70123 2024 4100\n", "1 N #", "could be a row"),
    ];
    for (head, row, remark) in cases {
        let notices = pack(table(head, row)).notices();
        assert!(notices.contains(remark) && notices.contains("--"), "{head}: {notices}");
    }
    assert_eq!(pack(table(cases[0].0, cases[0].1)).names(), ["when", "time", "flow", "3", "4"]);
}

#[test]
fn names_can_be_given() {
    let named = |text: &str, names: &[&str]| {
        pack_with(text, &Options::default().dialect(Dialect::default().names(names.to_vec())))
    };
    let text = table("flow level\n", "T # # #");
    for (names, first) in [(&["t", "a", "b", "c"][..], "t"), (&["day", "hour", "a", "b", "c"], "day hour")] {
        let packed = named(&text, names).unwrap();
        assert_eq!(
            (packed.names(), packed.whole(), packed.notices()),
            (vec![first, "a", "b", "c"], text.clone(), String::new())
        );
    }
    assert_eq!(named("x,y\n1,2\n", &["a", "b"]).unwrap().plain(), "a,b\n1,2\n");
    assert!(named(&text, &["a"]).err().unwrap().to_string().contains("gives 1 name, but the rows have 4 columns"));
}

#[test]
fn brackets_belong_to_the_spelling_and_codes_are_text() {
    let packed = pack(table("", "N.5 (# # -#)"));
    assert!(packed.plain().contains("\n0.5,20,20,-20\n") && packed.note_bytes() == 0, "{}", packed.plain());
    assert!(pack(table("f\tout\n", "N\t(#dB,#°)")).notices().contains("several numbers in brackets"));
    assert_eq!(pack(table("n,ohms,wires\n", "N,#,4W")).done.info.schema.fields[2].data_type, DataType::Text);
}

#[test]
fn one_date_among_words_is_text() {
    let text = table("n,time,note,v\n1,,Ann,\n2,,Lee,\n3,,4/5/1990,\n", "N,T,,#");
    assert_eq!(pack(text).done.info.schema.fields[2].data_type, DataType::Text);
}

#[test]
fn an_empty_line_after_every_line_sets_nothing_off() {
    let text = table("site,flow,level\n5s,8n,9n\n", "a,#,#");
    for line_end in ["\n", "\n\n", "\r\r\n"] {
        assert_eq!(pack(text.replace('\n', line_end)).names(), ["site", "flow", "level"], "{line_end:?}");
    }
}

#[test]
fn names_over_two_lines_and_dates_of_six_digits_get_a_remark() {
    assert!(pack(table("   Hi Low Wind\nNo Temp Temp Speed\n", "N # # #")).notices().contains("in the line above"));
    let dated = |name: &str| pack(table(&format!("{name},v\n"), "250724,#")).notices();
    assert!(dated("DATE").contains("yymmdd or ddmmyy"));
    assert_eq!(dated("yymmdd"), "");
}
