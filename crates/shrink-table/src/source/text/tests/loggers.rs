//! Delimited files as loggers and instruments write them: titles, units, hexadecimal and words for missing.

use super::{pack, pack_with};
use crate::{DataType, Detected, Dialect, Options, Selection};

fn reading(row: usize) -> f64 {
    (row as f64 / 9.0).sin() * 3.0 + 10.0
}

fn rows(row: impl Fn(usize) -> String) -> String {
    (0..200).map(row).collect()
}

/// The text that comes back under a coarse bound.
fn lossy(text: &str) -> String {
    pack_with(text, &Options::default().bounds("10%".parse().unwrap())).unwrap().text(&Selection::default())
}

#[test]
fn the_table_starts_where_its_rows_become_regular() {
    let two_blocks = "Bench\t\nVersion\t2\n***End***\t\n\t\nInputs\t2\t\t\nPoints\t8192\t8192\t\nDay\t2024/05/13\t2024/05/13\t\n\
                      Step\t0.001\t0.001\t\n***End***\t\t\t\nX\tforce\tshake\tNote\n";
    let cases = [
        (two_blocks, "\t#\t#\n", "X,force,shake,Note"),
        (" Hilltop\n   41.25  112.50 830 m rev 2\n", " 7 0 1 4 # 0 # 0\n", "0,1,2,3,4,5,6,7"),
        ("41.25 112.50\n", "7 # #\n", "0,1,2"),
        ("41.25,112.5,830\nn,a,b\n", "7,#,#\n", "n,a,b"),
        ("Origin,Site,Town,Lat,Units\nMODEL,17,-,41.25,c\nn,Sun,Temp,,\n", "7,#,#,,\n", "n,Sun,Temp"),
        ("X,CH2,Start,Increment,\nSequence,Volt,-3.5e-03,5e-07,\n", "7,#,\n", "X,CH2"),
        ("~Well\nSTEP.M 0.05 : step\n~A  DEPT   RHOB\n", "  7  #\n", "DEPT,RHOB"),
        ("~Curve\n#name\nDEPT.M : depth\nRHOB.G/C3 : density\n~ASCII LOG DATA\n", "  7  #\n", "DEPT,RHOB"),
        ("[column names]\nspeed\nheight\n\n[data]\n", "# #\n", "speed,height"),
        ("Time (s)   Wind speed   U [V]  |\n", "7 # #\n", "Time (s),Wind speed,U [V]"),
        ("% Model: x\n% x      T (K)\n", "# #\n", "x,T (K)"),
        ("# name 0 = depth: [m]\n# name 1 = t90: [C]\n# name 2 = n\n# gain = 2\n*END*\n", "# # 7\n", "depth,t90,n"),
        ("#Version: 1.0\n#Fields: n load\n", "7 #\n", "n,load"),
    ];
    for (head, row, names) in cases {
        let text = head.to_owned() + &rows(|at| row.replace('#', &format!("{:.3}", reading(at))));
        let packed = pack(&text);
        assert_eq!((packed.plain().lines().next(), packed.done.info.rows), (Some(names), 200), "{head}");
        assert!(!packed.notices().contains("kept as written"), "{head}: {}", packed.notices());
        assert!(lossy(&text).starts_with(head) && lossy(&text) != text, "{head}");
    }
}

#[test]
fn settings_beside_the_first_rows_stay_exact() {
    let settings = ["Points,3.000000e+02", "Step,4.000000e-03", "Input,CH1", "Gain,2.000000e-01"];
    let text =
        rows(|at| format!("{},,{:.3},{:.2},\n", settings.get(at).unwrap_or(&","), at as f64 * 0.004, reading(at)));
    let decoded = lossy(&text);
    assert!(decoded != text && decoded.lines().zip(settings).all(|(line, setting)| line.starts_with(setting)));
}

#[test]
fn a_number_with_a_unit_is_a_number_and_its_unit_comes_back() {
    let row = |at: usize| {
        format!(
            "{at}, {} %, {:.2} W, {:.1}°C, ${:.2}, {:.1} m/s^2\n",
            at % 7,
            reading(at),
            reading(at),
            reading(at),
            reading(at)
        )
    };
    for header in ["", "n, load, power, temp, cost, shake\n"] {
        let text = header.to_owned() + &rows(row);
        let packed = pack(&text);
        assert!(packed.plain().contains("\n1,1,10.33,10.3,10.33,10.3\n"));
        assert_eq!((packed.done.info.rows, packed.note_bytes()), (200, 0));
        let units = Detected::of(&packed.done.info.schema).unwrap().unwrap().units;
        assert_eq!(units.iter().map(|(_, unit)| unit.as_str()).collect::<Vec<_>>(), ["%", "W", "°C", "$", "m/s^2"]);
        let without_numbers = |text: &str| text.replace(|letter: char| letter.is_ascii_digit() || letter == '.', "");
        assert!(lossy(&text) != text && without_numbers(&lossy(&text)) == without_numbers(&text));
    }
    assert!(
        pack(format!("10m,20m\n{}", rows(|at| format!("{:.1},7\n", reading(at)))))
            .plain()
            .starts_with("10m,20m\n10,7\n")
    );
}

#[test]
fn numbers_in_other_units_are_never_taken_for_each_other() {
    let mixed = pack(rows(|at| format!("{at},{}\n", ["950 mV", "1.2 V", "1.3 V"][at % 3])));
    assert!(mixed.notices().contains("several units") && mixed.plain().contains("0,950 mV\n1,1.2 V\n"));
    let rare = pack(rows(|at| format!("{at},{}\n", if at == 9 { "950 mV" } else { "1.2 V" })));
    assert!(rare.notices().contains("1 stray cell") && rare.plain().contains("8,1.2\n9,950 mV\n"));
}

#[test]
fn hexadecimal_is_always_exact() {
    let row = |at: usize| {
        let id = [0x210, 0x300, 0x5e6][at % 3];
        format!(
            "{at},{id:08X},{:02X},{:02},{:#x},{:X},{:.2}\n",
            at * 7 % 256,
            at % 50,
            at * 991,
            0x200 + at * 37,
            reading(at)
        )
    };
    let text = format!("n,ID,B1,B2,register,word,v\n{}", rows(row));
    let packed = pack(&text);
    let types: Vec<_> = packed.done.info.schema.fields[1..6].iter().map(|field| field.data_type.clone()).collect();
    assert_eq!(types, [DataType::Text, DataType::U64, DataType::U64, DataType::U64, DataType::Text]);
    assert!(packed.plain().contains("\n2,000005E6,0E,02,0x7be,24A,10.66\n"));
    assert!(packed.done.info.columns[2..5].iter().all(|column| column.side_bytes == 0));
    for (ours, theirs) in lossy(&text).lines().zip(text.lines()) {
        assert_eq!(ours.rsplit_once(',').unwrap().0, theirs.rsplit_once(',').unwrap().0);
    }
    assert_eq!(
        pack(format!("n,a,b\n#REF!,0A,FF\n{}", rows(|at| format!("{at},{at:02X},{:02X}\n", 255 - at)))).done.info.rows,
        201
    );
    let wells = pack(rows(|at| format!("{at},{}{}\n", ["A", "B", "C"][at % 3], at % 9 + 1)));
    assert_eq!(wells.done.info.schema.fields[1].data_type, DataType::Text);
}

#[test]
fn a_tables_own_word_for_missing_is_missing() {
    for word in ["MM", "****", "offline", "[N/A]"] {
        let row = |at: usize| format!("{at} {:>8} {word:>8}\n", if at.is_multiple_of(3) { "2.0" } else { word });
        let packed = pack(format!("n wave air\n{}", rows(row)));
        assert!(packed.plain().starts_with("n,wave,air\n0,2,\n1,,\n"), "{word}");
        assert!(packed.notices().contains("is read as missing") && !packed.notices().contains("stray"), "{word}");
    }
    let trace = pack(rows(|at| format!("{at},{}\n", ["0.5", "1.5", "T"][at % 3])));
    assert!(trace.plain().contains("\n2,T\n"));
}

#[test]
fn a_missing_number_is_matched_by_value_and_may_stand_in_the_title() {
    let body = rows(|at| format!("{at},{}\n", ["1.50", "-999.250", "-999.25", "2.50"][at % 4]));
    let given = pack_with(&body, &Options::default().dialect(Dialect::default().missing("-999.25"))).unwrap();
    let declared = pack(format!("NULL. -999.25 : absent\n\n{body}"));
    assert_eq!(given.text(&Selection::default()), body);
    for packed in [given, declared] {
        assert!(packed.plain().starts_with("index,value\n0,1.5\n1,\n2,\n3,2.5\n"));
    }
}

#[test]
fn leading_zeros_get_a_remark_however_late_they_come() {
    let text = format!("postcode,v\n{}08123,1.5\n", "10115,1.5\n".repeat(5000));
    assert!(pack(text).notices().contains("column \"postcode\" is read as integers, which have no leading zeros"));
}

#[test]
fn a_zero_keeps_its_spelling_under_a_bound_and_other_values_their_places() {
    let text =
        rows(|at| if at.is_multiple_of(3) { "0\n".to_owned() } else { format!("{:.2}\n", reading(at).round() + 0.1) });
    for (ours, theirs) in lossy(&text).lines().zip(text.lines()) {
        let places = |cell: &str| cell.split_once('.').map(|(_, places)| places.len());
        assert!(places(ours) == places(theirs) && (ours == "0") == (theirs == "0"), "{ours} for {theirs}");
    }
}
