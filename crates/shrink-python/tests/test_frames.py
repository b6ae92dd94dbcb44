import datetime
import io

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal
from samples import every_type, weather

import shrink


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
        pd.read_csv(io.StringIO("0.5,a,1\n1.5,b,2\n"), header=None, index_col=[1, 2]),
        weather().set_axis([0.5, np.inf, -2.0], axis="columns"),
        weather().set_axis(pd.MultiIndex.from_tuples([("a", 1), ("a", 2), ("b", 1)], names=["x", 0]), axis="columns"),
        weather().set_axis([("a", 1), "b", datetime.date(2024, 1, 1)], axis="columns"),
        weather(3).T,
        weather().tz_localize(None).to_period(),
    ],
)
def test_the_same_frame_comes_back(path, frame):
    shrink.write(path, frame)
    assert_frame_equal(shrink.read(path), frame, check_exact=True)


@pytest.mark.parametrize("seed", range(40))
def test_a_random_frame_comes_back_whole_or_appended(path, seed):
    random = np.random.default_rng(seed)
    types = every_type()
    names = random.choice(np.array(types.columns, object), random.integers(1, 8), replace=False).tolist()
    rows = random.choice([2, 9, 700])
    frame = pd.DataFrame({at: types[name].take(random.integers(3, size=rows)).array for at, name in enumerate(names)})
    frame = frame.astype({at: object for at, name in enumerate(names) if types[name].dtype == object})
    frame.columns = random.permutation(len(names)) if seed % 2 else names
    if levels := random.integers(min(3, len(names))):
        frame = frame.set_index(list(frame.columns[:levels]))
    shrink.write(path, frame)
    whole = shrink.read(path)
    assert_frame_equal(whole.reset_index(drop=True).isna(), frame.reset_index(drop=True).isna())
    assert whole.index.equals(frame.index)
    for (_, ours), (_, theirs) in zip(whole.items(), frame.items(), strict=True):
        assert (ours.dtype, ours.dropna().tolist()) == (theirs.dtype, theirs.dropna().tolist())
    assert shrink.append(path, frame) == range(rows, 2 * rows)
    assert_frame_equal(shrink.read(path, rows=(rows, None)).set_axis(whole.index), whole, check_exact=True)


def test_attrs_are_kept_as_far_as_json_can(path):
    frame = weather()
    frame.attrs = {"site": {"height": np.float32(1.5), "masts": [1, 2]}, "open": object()}
    with pytest.warns(UserWarning, match="'open'"):
        shrink.write(path, frame)
    assert shrink.read(path).attrs == {"site": {"height": 1.5, "masts": [1, 2]}}


def test_long_strings_make_short_chunks(path):
    frame = pd.DataFrame({"text": pd.Series([f"{row:x<70000}" for row in range(1000)], dtype=object)})
    shrink.write(path, frame)
    assert shrink.info(path)["chunks"] == 2
    assert shrink.read(path).equals(frame)


def test_fill_values_and_coordinates_stay_exact(path):
    frame = weather().assign(latitude=np.linspace(52.1, 52.2, 1000), rain=np.linspace(0, 1, 1000))
    frame.iloc[::50, 0] = -9999
    frame.iloc[::70, 4] = 0.77777
    shrink.write(path, frame, "1%", missing=0.77777)
    copy = shrink.read(path)
    assert copy.latitude.equals(frame.latitude)
    assert (copy.temp == -9999).equals(frame.temp == -9999)
    assert (copy.rain == 0.77777).equals(frame.rain == 0.77777)
    assert 0 < (copy.temp - frame.temp).abs().max() <= np.ptp(frame.temp[frame.temp > -9999]) / 100
    assert -9999 in shrink.info(path)["columns"][1]["fills"]
    shrink.write(path, frame, {"latitude": 0.01})
    assert 0 < (shrink.read(path).latitude - frame.latitude).abs().max() <= 0.01


def test_doubtful_options_warn_in_the_callers_words(path):
    with pytest.warns(UserWarning, match="temp.*%each") as caught:
        shrink.write(path, weather(), {"temp": 1000})
    assert caught[0].filename == __file__
    assert " -e " not in str(caught[0].message)
    with pytest.warns(UserWarning, match="missing=-1234 matches nothing"):
        shrink.write(path, weather(), 0.1, missing=-1234)


def test_a_repeated_or_skipped_time_means_what_it_does_to_the_command(cli):
    index = pd.date_range("2024-03-30", "2024-10-28", freq="30min", tz="Europe/Berlin", name="time")
    path = cli.folder / "frame.shrink"
    shrink.write(path, pd.DataFrame({"row": range(len(index))}, index))
    for start, first in [("2024-10-27 02:30", "2024-10-27 00:30Z"), ("2024-03-31 02:30", "2024-03-31 01:30Z")]:
        cli(f"decompress frame.shrink -f -o out.csv --from {start.replace(' ', 'T')}")
        for given in [start, pd.Timestamp(start), datetime.datetime.fromisoformat(start), np.datetime64(start)]:
            frame = shrink.read(path, start=given)
            assert frame.index[0] == pd.Timestamp(first)
            assert frame.row.tolist() == pd.read_csv(cli.folder / "out.csv").row.tolist()
    assert len(shrink.read(path, start="27 October 2024", end=datetime.date(2024, 10, 28))) == 50
    assert shrink.read(path, start="2024-06-01", zone="UTC").index[0] == pd.Timestamp("2024-06-01T00:00Z")
    assert shrink.read(path, start="2024-07", end="2024-06").empty


def test_durations_dates_and_periods_cross_to_parquet_and_back(cli):
    frame = every_type()[["duration", "month", "date", "clock"]]
    frame.attrs = {"limit": np.inf}
    shrink.write(cli.folder / "frame.shrink", frame)
    assert not cli("decompress frame.shrink -o out.parquet")
    frame.to_parquet(cli.folder / "theirs.parquet")
    assert_frame_equal(pd.read_parquet(cli.folder / "out.parquet"), pd.read_parquet(cli.folder / "theirs.parquet"))
    assert '"duration": written as a count of' in cli("decompress frame.shrink -o out.csv")
    cli("compress theirs.parquet")
    copy = shrink.read(cli.folder / "theirs.parquet.shrink").reset_index(drop=True)
    assert_frame_equal(copy[["duration", "month"]], frame[["duration", "month"]], check_column_type=False)
    assert copy.clock[0] == pd.Timedelta("23:59:59.999999")


def test_a_time_in_several_columns_is_the_index():
    text = "year,month,day,hour,temp\n" + "".join(f"2024,6,{1 + at // 24},{at % 24},{at}.5\n" for at in range(72))
    file = io.BytesIO()
    shrink.compress_file(text.encode(), file)
    frame = shrink.read(file, start="2024-06-02 23:00", end="2024-06-03 01:00")
    assert frame.index.tolist() == [pd.Timestamp("2024-06-02 23:00"), pd.Timestamp("2024-06-03 00:00")]
    assert (frame.hour.tolist(), frame.temp.tolist()) == ([23, 0], [47.5, 48.5])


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
    shrink.write(path, frame.set_axis(pd.period_range("2024-01", periods=4, freq="M")))
    assert shrink.read(path, start="2024-02", end="2024-04").x.tolist() == [2, 3]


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
        (lambda path: shrink.write(path, weather(), {"tmep": 1}), shrink.Error, 'no column "tmep"'),
        (lambda path: shrink.write(path, every_type(), {"str": 1}), shrink.Error, "always exact"),
        (lambda path: shrink.write(path, weather(), -1), shrink.Error, "not an error bound"),
        (lambda path: shrink.write(path, weather().temp), TypeError, "not Series"),
        (lambda path: shrink.write(path, pd.DataFrame({"x": [1, "a"]})), TypeError, "'x' of type object"),
        (lambda path: shrink.write(path, pd.DataFrame({"x": [1j]})), TypeError, "complex128"),
        (lambda path: shrink.write(path, pd.DataFrame({1j: [1]})), TypeError, "label"),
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
