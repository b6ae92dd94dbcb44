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
            refuse(npy("<f8", "True", "(2, 2)", &[0; 32]), "-e 1%", 2),
        ]
        .concat()
    );
}
