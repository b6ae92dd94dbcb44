//! A column's style is learnt, so that it costs no notes.

use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};

use super::pack;

/// As C's `%e` does.
fn scientific(value: f64, places: usize) -> String {
    let text = format!("{value:.places$e}");
    let (mantissa, exponent) = text.split_once('e').unwrap();
    format!("{mantissa}e{:+03}", exponent.parse::<i32>().unwrap())
}

fn significant(value: f64, digits: i32) -> String {
    let exponent: i32 = format!("{value:.*e}", digits as usize - 1).split_once('e').unwrap().1.parse().unwrap();
    format!("{value:.*}", (digits - 1 - exponent) as usize)
}

/// As oscilloscopes do, with seven digits.
fn engineering(value: f64) -> String {
    let text = format!("{value:+.6e}").replace('.', "");
    let (digits, exponent) = text.split_once('e').unwrap();
    let exponent: i32 = exponent.parse().unwrap();
    let (whole, fraction) = digits.split_at(2 + exponent.rem_euclid(3) as usize);
    format!("{whole}.{fraction}E{:+03}", exponent - exponent.rem_euclid(3))
}

fn grouped(value: f64) -> String {
    let text = format!("{:.2}", value.abs() * 100.0);
    if text.len() > 6 { format!("{} {}", &text[..text.len() - 6], &text[text.len() - 6..]) } else { text }
}

#[test]
fn common_styles_need_no_notes_and_keep_their_values() {
    let styles: [fn(f64) -> String; 20] = [
        |value| format!("\"{value:9.2}\""),
        |value| format!("{value}"),
        |value| format!("{:?}", (value * 10.0).round() / 10.0),
        |value| format!("{:?}", value / 1e5),
        |value| format!("{value:.3}"),
        |value| format!("{value:+.1}"),
        |value| format!("{value:9.2}"),
        |value| format!("{value:<9.2}"),
        |value| format!("{value:08.2}"),
        |value| format!(" \"{value:.2}\""),
        |value| format!("{value:.20}"),
        |value| format!("{value:.0}."),
        |value| format!("{:.3}", value / 200.0).replacen("0.", ".", 1),
        |value| scientific(value, 6),
        |value| scientific(value, 3).to_uppercase(),
        |value| scientific(value, 18),
        |value| significant(value, 5),
        |value| significant(value, 17).trim_end_matches('0').to_owned(),
        grouped,
        |value| engineering(value * value * value / 1e4),
    ];
    let mut random = StdRng::seed_from_u64(1);
    let values: Vec<f64> = (0..2000).map(|_| random.random_range(-99.0..99.0)).collect();
    let mut costly = Vec::new();
    for style in styles {
        let cells: Vec<_> = values.iter().map(|&value| style(value)).collect();
        let packed = pack(format!("n,v\n1,{}\n", cells.join("\n1,")));
        let plain = packed.plain();
        for (line, cell) in plain.lines().skip(1).zip(&cells) {
            assert_eq!(
                line[2..].parse::<f64>().unwrap(),
                cell.replace([' ', '"'], "").parse::<f64>().unwrap(),
                "{cell}"
            );
        }
        costly.extend((packed.note_bytes() > 0).then(|| (cells[0].clone(), packed.note_bytes())));
    }
    assert_eq!(costly, []);
}

#[test]
fn a_change_of_style_costs_a_few_bytes() {
    let row = |row: u32| {
        let (offset, places) = if row < 30_000 { (1, 1) } else { (2, 3) };
        format!(
            "2024-03-31T{:02}:{:02}:{:02}+0{offset}:00,{:.places$}\n",
            row / 3600,
            row / 60 % 60,
            row % 60,
            f64::from(row * 7919 % 1000) / 10.0
        )
    };
    let packed = pack((0..60_000).map(row).collect::<String>());
    assert!(packed.note_bytes() < 200, "{}", packed.note_bytes());
    assert!(packed.done.info.columns[0].layers[0].bytes < 100);
}

#[test]
fn edge_numbers_keep_their_spelling_and_meaning() {
    let cells = [
        ("-0.0", "-0"),
        ("5e-324", "5e-324"),
        ("1.7976931348623157E308", "1.7976931348623157e308"),
        ("1e999", "1e999"),
        ("1e-999", "1e-999"),
        ("0.1000000000000000000001", "0.1000000000000000000001"),
        ("9007199254740993", "9007199254740993"),
        ("-Infinity", "-inf"),
        ("0.123D+02", "12.3"),
        ("(1.5)", "-1.5"),
        ("1.5-", "-1.5"),
        ("\u{2212}2", "-2"),
        ("00012.500", "12.5"),
        ("\t7", "7"),
        ("NAN", ""),
    ];
    let (text, plain): (String, String) =
        cells.iter().map(|(cell, plain)| (format!("1,{cell}\n"), format!("1,{plain}\n"))).unzip();
    assert_eq!(pack(format!("n,v\n{text}")).plain(), format!("n,v\n{plain}"));
}
