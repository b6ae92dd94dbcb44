import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

import shrink


def weather(rows=1000):
    walk = np.random.default_rng(1).normal(size=rows).cumsum()
    index = pd.date_range("2024-03-30", periods=rows, freq="min", tz="Europe/Berlin", name="time")
    return pd.DataFrame({"temp": walk, "wind": np.where(walk > 5, np.nan, -walk), "count": np.arange(rows)}, index)


def every_type():
    times = pd.to_datetime(["2024-01-01 00:00:01", None, "1900-01-01 00:00:00"])
    columns = {
        "f32": np.array([-0.0, np.nan, np.inf], "f4"),
        "u64": np.array([0, 2**64 - 1, 2**53 + 1], "u8"),
        "bool": [True, False, True],
        "Int64": pd.array([2**53 + 1, None, -(2**63)], "Int64"),
        "UInt8": pd.array([1, 2, 3], "UInt8"),
        "Float32": pd.array([0.5, None, 1], "Float32"),
        "boolean": pd.array([True, None, False], "boolean"),
        "arrow": pd.array([2**53 + 1, None, 3], "int64[pyarrow]"),
        "arrow text": pd.array(["a", None, ""], "utf8[pyarrow]"),
        "str": ["", None, 'a,"b"\n°'],
        "string": pd.array(["a", None, "a"], "string"),
        "object": pd.Series(["a", None, "b"], dtype=object),
        "nothing": pd.Series([None] * 3, dtype=object),
        "naive": times.as_unit("s"),
        "offset": times.tz_localize("-03:30").as_unit("ns"),
        "utc": times.tz_localize("UTC"),
        "duration": times - times[0],
        "ordered": pd.Categorical(["low", None, "high"], ["low", "mid", "high"], ordered=True),
        "coded": pd.Categorical([3, None, 1], [3, 2, 1]),
        7: [1, 2, 3],
    }
    return pd.DataFrame(columns)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "frame.shrink"


@pytest.mark.parametrize(
    "frame",
    [
        every_type(),
        every_type()[:0],
        every_type().set_index(["naive", "str"]),
        every_type().set_index("ordered"),
        every_type().set_index("f32"),
        every_type().set_index("object"),
        every_type()[::-1],
        weather(),
        weather().rename_axis(index=None, columns="sensor"),
        weather().set_axis(["a", "a", "time"], axis="columns"),
        pd.DataFrame(np.arange(6.0).reshape(3, 2)),
    ],
)
def test_the_same_frame_comes_back(path, frame):
    shrink.write(path, frame)
    assert_frame_equal(shrink.read(path), frame, check_exact=True)


@pytest.mark.parametrize(
    ("error", "bounds"),
    [
        (0.5, {"temp": 0.5, "wind": 0.5, "count": 0}),
        ({"temp": [1, 0.1], "count": "1%"}, {"temp": 0.1, "wind": 0, "count": 9.99}),
    ],
)
def test_bounds_by_column(path, error, bounds):
    frame = weather()
    shrink.write(path, frame, error)
    copy = shrink.read(path)
    assert_frame_equal(copy.isna(), frame.isna())
    for name, bound in bounds.items():
        assert bound / 10 <= (copy[name] - frame[name]).abs().max() <= bound


def test_a_selection_is_that_part_of_the_frame(path):
    frame = weather(300_000)
    shrink.write(path, frame)
    assert shrink.info(path)["chunks"] == 2
    for rows in [slice(262_000, 263_000), slice(-5, None), slice(7, 3), slice(0, 10**30)]:
        assert_frame_equal(shrink.read(path, rows=rows, columns=["count", "temp"]), frame[["count", "temp"]][rows])
    assert_frame_equal(shrink.read(path, rows=(3, 5)), shrink.read(path, rows=range(3, 5)))
    for start, end in [("2024-09-28", "2024-09-29 00:00:00.000000001"), ("2024-03-31 00:30Z", "2024-03-31 04:00")]:
        expected = frame[(frame.index >= start) & (frame.index < end)]
        assert len(expected) > 0
        assert shrink.read(path, start=start, end=end).equals(expected)
    assert shrink.read(path, columns=[]).index.equals(frame.index)


def test_other_indexes_select_too(path):
    frame = pd.DataFrame({"x": [1.0, 2.0, 3.0, 4.0]})
    shrink.write(path, frame)
    assert_frame_equal(shrink.read(path, rows=(1, 3)), frame[1:3])
    shrink.write(path, frame.set_axis([0.5, 2.5, 1.0, 9.0]))
    assert shrink.read(path, start=1, end=9).x.tolist() == [2, 3]
    shrink.write(path, frame.set_axis(pd.to_timedelta([0, 1, 2, 3], "s")))
    assert shrink.read(path, start="1500ms").x.tolist() == [3, 4]


def test_the_command_reads_a_frame(cli):
    frame = weather().assign(state=pd.array(["ok", None] * 500, "str"))
    shrink.write(cli.folder / "frame.shrink", frame)
    cli("decompress frame.shrink -o out.parquet")
    assert_frame_equal(pd.read_parquet(cli.folder / "out.parquet"), frame.reset_index(), check_exact=True)
    cli("decompress frame.shrink")
    assert pd.read_csv(cli.folder / "frame", float_precision="round_trip").temp.tolist() == frame.temp.tolist()


@pytest.mark.parametrize(("dates", "first"), [("day-first", "2024-02-01"), ("month-first", "2024-01-02")])
def test_a_text_file_of_the_command_is_read(cli, dates, first):
    text = 'day;°C;n;note\n01/02/2024;1,5;7;"a;b"\n02/02/2024;NA;;ü\n03/02/2024;2,5;9;c\n'
    (cli.folder / "in.csv").write_text(text, encoding="cp1252")
    cli("compress in.csv")
    with pytest.raises(shrink.Error, match='dates="day-first"'):
        shrink.read(cli.folder / "in.csv.shrink")
    frame = shrink.read(cli.folder / "in.csv.shrink", end="2024-02-03", dates=dates)
    index = pd.DatetimeIndex([first, "2024-02-02"], name="day").as_unit("s")
    assert_frame_equal(
        frame, pd.DataFrame({"°C": [1.5, np.nan], "n": pd.array([7, None]), "note": ["a;b", "ü"]}, index)
    )


@pytest.mark.parametrize(
    ("call", "exception", "cause"),
    [
        (lambda path: shrink.write(path, weather(), {"tmep": 1}), shrink.Error, "no column 'tmep'"),
        (lambda path: shrink.write(path, every_type(), {"str": 1}), shrink.Error, "always exact"),
        (lambda path: shrink.write(path, weather(), -1), shrink.Error, "not an error bound"),
        (lambda path: shrink.write(path, weather().temp), TypeError, "not Series"),
        (lambda path: shrink.write(path, pd.DataFrame({"x": [1, "a"]})), TypeError, "'x' of type object"),
        (lambda path: shrink.write(path, pd.DataFrame({"x": [1j]})), TypeError, "complex128"),
        (lambda path: shrink.write(path, pd.DataFrame({("a", "b"): [1]})), TypeError, "label"),
        (lambda path: shrink.write(path.parent / "absent" / "x", weather()), FileNotFoundError, "absent"),
        (lambda path: shrink.read(path, columns=["tmep"]), shrink.Error, "no column 'tmep'"),
        (lambda path: shrink.read(path, rows=slice(0, 9, 2)), TypeError, "step"),
        (lambda path: shrink.read(path, start=5), shrink.Error, "must be times"),
        (lambda path: shrink.read(path, error=0), shrink.Error, "not stored within 0"),
    ],
)
def test_a_failure_names_its_cause_and_spares_the_file(path, call, exception, cause):
    shrink.write(path, weather(), 1)
    before = path.read_bytes()
    with pytest.raises(exception, match=cause):
        call(path)
    assert [file.read_bytes() for file in path.parent.iterdir()] == [before]
