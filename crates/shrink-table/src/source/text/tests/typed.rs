//! What a syntax says of its values holds, whatever they look like.

use shrink_format::Scalar;

use super::{lines, pack, pack_within, wave};
use crate::{Export, Selection, time_axis};

fn sentence(body: &str) -> String {
    format!("${body}*{:02X}", body.bytes().fold(0, |sum, byte| sum ^ byte))
}

#[test]
fn a_string_is_not_null_and_takes_no_bound_among_numbers() {
    let packed = pack("{\"v\":1,\"s\":null}\n{\"v\":2,\"s\":\"null\"}\n{\"v\":3,\"s\":\"\"}\n{\"v\":4,\"s\":\"a\"}\n");
    assert_eq!(packed.plain(), "v,s\n1,\n2,null\n3,\"\"\n4,a\n");
    let text = lines(300, |row| {
        if row % 9 == 4 { format!("{{\"v\":\"{:.4}\"}}", wave(row)) } else { format!("{{\"v\":{:.4}}}", wave(row)) }
    });
    let decoded = pack_within(&text, "5%").whole();
    assert!(decoded != text && decoded.lines().skip(4).step_by(9).eq(text.lines().skip(4).step_by(9)));
}

#[test]
fn a_line_with_unusual_names_is_an_exact_row() {
    let odd = "{\"a\":21.23456}\n";
    let text = lines(200, |row| format!("{{\"a\":{:.5},\"b\":{:.5}}}", wave(row), wave(row + 9))) + odd + odd;
    let packed = pack_within(&text, "5%");
    assert!(packed.done.info.rows == 202 && packed.whole().ends_with(&odd.repeat(2)) && packed.whole() != text);
}

#[test]
fn an_integer_of_line_protocol_stays_one_beside_decimals() {
    let text = lines(300, |row| format!("1wire used={:.0}i\ncpu used={:.2}", 10.0 * wave(row), 10.0 * wave(row)));
    let packed = pack_within(&text, "0.8");
    assert_eq!(packed.names(), ["measurement", "used"]);
    assert!(packed.whole() != text && packed.whole().lines().step_by(2).eq(text.lines().step_by(2)));
}

#[test]
fn checksums_stay_right_in_either_case_and_damaged_sentences_stay_as_they_are() {
    let in_lower_case = |body: &str| format!("${body}*{}", sentence(body).rsplit_once('*').unwrap().1.to_lowercase());
    let damaged = "$IIXDR,21.2345,C*00\n";
    let text = lines(300, |row| in_lower_case(&format!("IIXDR,{:.4},C", wave(row)))) + damaged;
    let decoded = pack_within(&text, "5%").whole();
    assert!(decoded != text && decoded.ends_with(damaged));
    assert!(decoded.lines().take(300).all(|line| in_lower_case(&line[1..line.len() - 3]) == line));
}

#[test]
fn minutes_stay_below_sixty_under_a_bound_that_names_them() {
    let latitude = |row: usize| {
        let minutes = 47.0 * 60.0 + 59.0 + wave(row) / 20.0;
        format!("{:02}{:08.5}", (minutes / 60.0).floor(), minutes % 60.0)
    };
    let text = lines(600, |row| sentence(&format!("GPGLL,{},N,00830.00000,E,080000,A", latitude(row))));
    let decoded = pack_within(&text, "latitude=0.05").whole();
    assert!(decoded != text && decoded.lines().all(|line| &line[9..11] < "60"));
}

#[test]
fn one_wide_line_gives_the_others_no_empty_cells() {
    let wide = format!("{{\"table\":[{}0]}}\n", "1,".repeat(900));
    let packed = pack(wide + &lines(5000, |row| format!("{{\"v\":{:.1}}}", wave(row))));
    assert!(packed.names() == ["v"] && packed.notices().contains("stay in their lines"));
}

#[test]
fn a_conversion_tells_of_values_without_a_column() {
    let packed = pack("{\"a\":{\"b\":1},\"a.b\":2}\n{\"a\":{\"b\":3},\"a.b\":4}\nrestart\n{\"a.b\":5}\n");
    let (_, notices) = packed.export(&Selection::default(), &Export::default().plain(true)).unwrap();
    assert_eq!(
        notices,
        ["2 long rows had values without a column, which are left out", "1 stray line had no place in the table"]
    );
}

#[test]
fn strings_take_a_bound_only_where_it_names_them() {
    let version = |row: usize| ["3.10", "3.2", "3.1"][row % 3];
    let text = lines(200, |row| {
        format!("{{\"fw\":\"{}\",\"price\":\"{:.3}\",\"pair\":\"1,5\",\"v\":1.250}}", version(row), wave(row))
    });
    assert_eq!(pack_within(&text, "0.5").whole(), text);
    assert!(pack(&text).plain().starts_with("fw,price,pair,v\n3.10,20,\"1,5\",1.25\n"));
    assert!(["price=0.5", "fw=0.5"].iter().all(|bound| pack_within(&text, bound).whole() != text));
}

#[test]
fn line_protocol_counts_nanoseconds_unless_a_coarser_unit_gives_a_likely_year() {
    let cases = [
        ("86400000000000", "1970-01-02T00:00:00Z"),
        ("-31536000000000000", "1969-01-01T00:00:00Z"),
        ("1704067200000", "2024-01-01T00:00:00Z"),
    ];
    for (count, time) in cases {
        assert_eq!(pack(format!("air t=1.5 {count}\n")).plain(), format!("measurement,t,time\nair,1.5,{time}\n"));
    }
}

#[test]
fn a_sentence_takes_the_nearest_date_and_any_position_stays_exact() {
    let second = |row: usize| {
        let (clock, date) = if row < 30 { (235_930 + row, "311223") } else { (row - 30, "010124") };
        let place = format!("{:.5},N,00830.00000,E", 4700.0 + wave(row));
        let bodies = [
            format!("GPGGA,{clock:06},{place},1,08,0.9,{:.2},M,,M,,", wave(row)),
            format!("GPRMC,{clock:06},A,{place},,,{date},,"),
            format!("GPWPL,{place},HOME"),
        ];
        bodies.map(|body| sentence(&body)).join("\n")
    };
    let text = lines(60, second);
    let packed = pack_within(&text, "5%");
    assert!(packed.whole() != text && packed.whole().lines().skip(2).step_by(3).eq(text.lines().skip(2).step_by(3)));
    let axis = time_axis(&packed.done.info.schema, None).unwrap().unwrap();
    let new_year = Selection::default().between(axis.clock(), Some(Scalar::Integer(1_704_067_200)), None);
    assert_eq!(pack(&text).text(&new_year), lines(30, |row| second(30 + row)));
}
