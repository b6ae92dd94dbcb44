use crate::support::{Folder, npy, round_trip, wave};

#[test]
fn every_type_and_layout_comes_back() {
    let bytes: Vec<u8> = (0..192_u32).map(|at| (at * at * 31 + at / 3) as u8).collect();
    let types = [("<f8", 8), (">f8", 8), (">f4", 4), ("|i1", 1), (">i2", 2), ("<u4", 4), ("<u8", 8), ("<M8[ns]", 8)];
    let layouts = [("False", "(24,)", 24), ("False", "(8, 3)", 24), ("True", "(8, 3)", 24), ("False", "(2, 3, 4)", 24)];
    for (descr, width) in types {
        for (order, shape, cells) in layouts.into_iter().chain([("False", "()", 1), ("False", "(0, 3)", 0)]) {
            round_trip(&npy(descr, order, shape, &bytes[..cells * width]), "-e 1,0");
        }
    }
}

#[test]
fn each_level_of_a_big_endian_matrix_keeps_its_bound() {
    let values = wave(2 * (1 << 18) + 2);
    let data: Vec<u8> = values.iter().flat_map(|value| value.to_be_bytes()).collect();
    let folder = round_trip(&npy(">f8", "False", "(262145, 2)", &data), "-e 0.01,0.001,0 --base-error 2 --threads 2");
    for (level, bound) in [("base", 2.0), ("0.01", 0.01), ("0.001", 0.001)] {
        let file = folder.stdout(&format!("decompress in.shrink -o - -e {level}"));
        let decoded: Vec<_> = file[128..].as_chunks().0.iter().map(|&bytes| f64::from_be_bytes(bytes)).collect();
        assert_eq!(decoded.len(), values.len());
        let error = values.iter().zip(decoded).map(|(a, b)| (a - b).abs()).max_by(f64::total_cmp).unwrap();
        assert!(error <= bound && error > bound / 10.0, "{level}: {error}");
    }
    let alone = folder.stdout("compress in -o - -e 0.01,0.001,0 --base-error 2 --threads 1");
    assert!(alone == folder.read("in.shrink"));
}

#[test]
fn one_value_makes_a_small_file_in_every_mode() {
    for mode in ["fast", "best", "paper"] {
        let folder = round_trip(&npy("<f8", "False", "(1,)", &1.5_f64.to_le_bytes()), &format!("--mode {mode}"));
        assert!(folder.read("in.shrink").len() < 300);
    }
}

#[test]
fn arrays_that_cannot_be_given_back_are_refused() {
    let refuse =
        |file: Vec<u8>, flags: &str, status| Folder::with_input(file).refusal(&format!("compress in {flags}"), status);
    insta::assert_snapshot!(
        [
            refuse(npy("<c16", "False", "(1,)", &[0; 16]), "", 1),
            refuse(npy("<f8", "False", "(2,)", &[0; 15]), "", 1),
            refuse(npy("<f8", "False", "(2,)", &[0; 17]), "", 1),
            refuse(npy("<f8", "False", "(-2,)", &[]), "", 1),
            refuse(npy("<f8", "False", "(99999999999, 99999999999)", &[]), "", 1),
            refuse(npy("<f8", "False", "(2, 5000)", &[0; 80_000]), "-e 1%", 2),
            refuse(npy("<f8", "True", "(2, 2)", &[0; 31]), "", 1),
            refuse(npy("<f8", "False", "(1,)", &[0; 8]), "--dtype f64", 2),
        ]
        .concat()
    );
}

#[test]
fn a_matrix_in_fortran_order_has_columns() {
    let rows = (1 << 18) + 5;
    let values: Vec<_> = wave(rows).into_iter().chain(wave(rows).iter().map(|value| value * 1e3)).collect();
    let data: Vec<u8> = values.iter().flat_map(|value| value.to_le_bytes()).collect();
    let folder = round_trip(&npy("<f8", "True", &format!("({rows}, 2)"), &data), "-e 1%,0");
    let info: serde_json::Value = serde_json::from_slice(&folder.stdout("info in.shrink --json")).unwrap();
    let bound = |column: usize| info["columns"][column]["layers"][0]["bound"].as_f64().unwrap();
    assert!((bound(0) - 0.4).abs() < 1e-3 && (bound(1) - 400.0).abs() < 1.0);
}

#[test]
fn a_short_wide_matrix_is_not_swollen() {
    let data: Vec<u8> = wave(4000).iter().flat_map(|value| value.to_le_bytes()).collect();
    let folder = round_trip(&npy("<f8", "False", "(2, 2000)", &data), "");
    assert!(folder.read("in.shrink").len() < data.len());
}

#[test]
fn raw_numbers_come_back_with_any_type() {
    // They start as a gzipped file does.
    let bytes: Vec<u8> = [0x1f, 0x8b, 8].into_iter().chain((3..240_u32).map(|at| (at * at * 31) as u8)).collect();
    for dtype in ["f64", "float32", "u8", "i16be", ">u4", "f4", "f32x3", "i64,f32be,u16x2"] {
        let folder = Folder::with_input(&bytes);
        folder.stdout(&format!("compress in --dtype {dtype} -e 1,0"));
        folder.stdout("verify in.shrink --against in");
        assert_eq!(folder.stdout("decompress in.shrink -o -"), bytes, "{dtype}");
    }
    let folder = Folder::with_input(&bytes[..239]);
    assert!(folder.refusal("compress in --dtype f32", 1).contains("239 bytes are not a whole number of rows of 4"));
    for dtype in ["f16", "double", "f32x0", "i12", "u8x70000", "f32,"] {
        assert!(folder.refusal(&format!("compress in --dtype {dtype}"), 2).contains("is not a type"));
    }
}
