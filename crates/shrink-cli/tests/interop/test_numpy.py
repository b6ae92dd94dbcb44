"""NumPy reads what the command writes, and it reads what NumPy writes. All data are generated."""

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

WALK = np.random.default_rng(1).normal(size=6000).cumsum().round(2)
RECORDS = [("time", "M8[ms]"), ("it's", ">f4"), ("name", "U4"), ("°C", "u1")]


@pytest.mark.parametrize(
    "array",
    [
        WALK,
        WALK.reshape(-1, 3),
        WALK.reshape(3, -1),
        WALK.reshape(3, -1).T,
        WALK.reshape(10, 20, 30).T,
        WALK.reshape(-1, 1).astype(">f4"),
        WALK.reshape(-1, 2) > 0,
        np.array(["2024-01-01", "NaT"], "M8[ns]"),
        np.array(["a", "", "größe"]),
        np.array([("2024-01-01", 1.5, "°C", 255), ("NaT", np.nan, "", 0)], RECORDS),
        np.zeros((2, 3), RECORDS, order="F"),
        np.zeros(2, [("温度", "f8")]),
        np.zeros((0, 3)),
        np.zeros((3, 0)),
        np.float32(1.5),
    ],
    ids=lambda array: f"{array.dtype}{array.shape}",
)
def test_the_same_bytes_come_back(cli, array):
    np.save(cli.folder / "in.npy", array)
    cli("compress in.npy -e 0.1,0")
    cli("verify in.npy.shrink --against in.npy")
    cli("decompress in.npy.shrink -o out.npy")
    assert (cli.folder / "out.npy").read_bytes() == (cli.folder / "in.npy").read_bytes()


def convert(cli, columns, status=0):
    pq.write_table(pa.table(columns), cli.folder / "in.parquet")
    cli("compress in.parquet")
    message = cli("decompress in.parquet.shrink -o out.npy", status)
    return (np.load(cli.folder / "out.npy") if status == 0 else None), message


def test_numbers_make_a_matrix_and_nulls_are_reported(cli):
    array, message = convert(cli, {"n": [1, None], "x": [0.5, 1.5]})
    np.testing.assert_array_equal(array, np.array([[1, 0.5], [np.nan, 1.5]]), strict=True)
    assert 'column "n": 1 missing, written as NaN' in message


def test_integers_stay_integers(cli):
    array, message = convert(cli, {"a": [2**53 + 1], "b": pa.array([7], "uint8")})
    assert (array.tolist(), array.dtype, message) == ([[2**53 + 1, 7]], np.int64, "")


def test_wide_integers_times_and_text_make_fields(cli):
    time = pa.array([5], pa.timestamp("ms", "Asia/Tokyo"))
    array, message = convert(cli, {"id": [2**53 + 1], "°C": [0.5], "time": time, "name": ["mast"]})
    expected = np.array([(2**53 + 1, 0.5, 5, "mast")], [("id", "i8"), ("°C", "f8"), ("time", "M8[ms]"), ("name", "U4")])
    np.testing.assert_array_equal(array, expected, strict=True)
    assert "without its time zone" in message


def test_wide_integers_with_nulls_are_refused(cli):
    assert "would round" in convert(cli, {"id": [2**53 + 1, None]}, status=1)[1]
    assert not (cli.folder / "out.npy").exists()


def test_raw_numbers_become_an_array(cli):
    array = (WALK.reshape(-1, 2) * 100).astype(">i2")
    array.tofile(cli.folder / "in.bin")
    cli("compress in.bin --dtype i16bex2")
    cli("decompress in.bin.shrink -o out.npy")
    np.testing.assert_array_equal(np.load(cli.folder / "out.npy"), array, strict=True)


@pytest.mark.parametrize("array", [WALK, WALK.reshape(100, -1), WALK.reshape(3, -1).T, WALK.reshape(-1, 2, 3)])
def test_appending_grows_the_first_axis(cli, array):
    np.save(cli.folder / "in.npy", array)
    np.save(cli.folder / "more.npy", array[:7])
    cli("compress in.npy")
    cli("append in.npy.shrink more.npy")
    cli("decompress in.npy.shrink -o out.npy")
    np.testing.assert_array_equal(np.load(cli.folder / "out.npy"), np.concatenate([array, array[:7]]), strict=True)


@pytest.mark.parametrize("order", ["C", "F"])
def test_rows_and_columns_of_a_matrix(cli, order):
    array = WALK.reshape(-1, 4, order=order)
    np.save(cli.folder / "in.npy", array)
    cli("compress in.npy")
    cli("decompress in.npy.shrink -o out.npy --rows 5..90 --columns 3,0")
    np.testing.assert_array_equal(np.load(cli.folder / "out.npy"), array[5:90, [3, 0]], strict=True)
