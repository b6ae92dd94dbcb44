"""Each function against its command, on the same file."""

import gzip
import io
import json
import subprocess
from decimal import Decimal

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from pandas.testing import assert_frame_equal
from samples import weather

import shrink


def log(first=0, rows=3000):
    frame = weather(first + rows)[first:].round(2).tz_localize(None)
    frame.index = pd.date_range("2024-06-01", periods=first + rows, freq="min", name="time")[first:]
    return frame


@pytest.fixture
def path(cli):
    log().to_csv(cli.folder / "log.csv")
    cli("compress log.csv -e 1,0.1,0 -o log.shrink")
    return cli.folder / "log.shrink"


def report(cli, arguments):
    return json.loads(subprocess.check_output([cli.binary, *arguments.split(), "--json"], cwd=cli.folder))


def assert_same(cli, ours, theirs):
    assert (cli.folder / ours).read_bytes() == (cli.folder / theirs).read_bytes()


@pytest.mark.parametrize(
    ("flags", "settings"),
    [
        ("", {}),
        ("-e 1%,0.1% --missing 0.35 --no-key", {"error": ["1%", "0.1%"], "missing": 0.35, "key": False}),
        ("-e temp=1%each --mode best --no-fills", {"error": {"temp": "1%each"}, "mode": "best", "find_fills": False}),
        (
            "--separator , --header-rows 1 --type count=text",
            {"separator": ",", "header_rows": 1, "types": {"count": "text"}},
        ),
    ],
)
def test_compress_file(cli, path, flags, settings):
    cli(f"compress log.csv -o theirs {flags}")
    info = shrink.compress_file(cli.folder / "log.csv", cli.folder / "ours", **settings)
    assert_same(cli, "ours", "theirs")
    assert info == shrink.info(cli.folder / "ours")
    assert [column.pop("dtype") for column in info["columns"]][:2] == ["datetime64[s]", "float64"]
    assert info == report(cli, "info theirs")


@pytest.mark.parametrize(
    ("name", "flags", "settings"),
    [
        ("csv", "", {}),
        ("parquet", "-e 1", {"error": 1}),
        ("npy", "--columns wind,temp --rows 5..90", {"columns": ["wind", "temp"], "rows": (5, 90)}),
        ("tsv.gz", "--from 2024-06-02 --to 2024-06-02T01:00", {"start": "2024-06-02", "end": "2024-06-02 01:00"}),
        ("out", "--plain -e base", {"plain": True, "error": "base"}),
        ("csv", "--escape-formulas", {"escape_formulas": True}),
    ],
)
@pytest.mark.filterwarnings("ignore:.*written as NaN")
def test_decompress_file(cli, path, name, flags, settings):
    cli(f"decompress log.shrink -o theirs.{name} {flags}")
    assert shrink.decompress_file(path, cli.folder / f"ours.{name}", **settings) == []
    assert_same(cli, f"ours.{name}", f"theirs.{name}")


def test_the_same_bytes_come_back_from_memory():
    text = "Zeit;°C\r\n13.06.2024 12:00;1,50\r\n13.06.2024 12:01;n/a\r\n".encode("cp1252")
    file, copy = io.BytesIO(), io.BytesIO()
    shrink.compress_file(gzip.compress(text), file)
    shrink.decompress_file(file, copy)
    assert copy.getvalue() == text


def test_trim_split_and_join(cli, path):
    cli("trim log.shrink -e 0.1 -o theirs")
    assert len(shrink.trim(path, cli.folder / "ours", 0.1)["columns"][1]["layers"]) == 2
    assert_same(cli, "ours", "theirs")
    cli("trim log.shrink -f -e 1% -e temp=base -o theirs")
    shrink.trim(path, cli.folder / "ours", {"temp": "base", "wind": "1%"})
    assert_same(cli, "ours", "theirs")
    for level in ["base", 1]:
        cli(f"split log.shrink -f -e {level} --base theirs --residuals their-rest")
        shrink.split(path, cli.folder / "ours", cli.folder / "our-rest", level)
        assert_same(cli, "ours", "theirs")
        assert_same(cli, "our-rest", "their-rest")
        shrink.join(cli.folder / "ours", cli.folder / "our-rest", cli.folder / "joined")
        assert_same(cli, "joined", "log.shrink")


def test_append_and_repack(cli, path):
    (cli.folder / "ours").write_bytes(path.read_bytes())
    log(3000, 50).to_csv(cli.folder / "more.csv")
    cli("append log.shrink more.csv")
    assert shrink.append(cli.folder / "ours", cli.folder / "more.csv") == range(3000, 3050)
    assert_same(cli, "ours", "log.shrink")
    cli("repack log.shrink")
    shrink.repack(cli.folder / "ours")
    assert_same(cli, "ours", "log.shrink")


@pytest.mark.parametrize(
    "first", [lambda frame: frame, lambda frame: pa.table(frame.reset_index())], ids=["pandas", "arrow"]
)
@pytest.mark.parametrize(
    "more", [lambda frame: frame, lambda frame: pa.table(frame.reset_index())], ids=["pandas", "arrow"]
)
def test_appended_tables_are_matched_by_name_and_converted(tmp_path, first, more):
    frame = log().assign(sky=pd.Categorical(["sun"] * 2000 + ["fog"] * 1000))
    shrink.write(tmp_path / "file", first(frame[:2000].astype({"sky": str}).astype({"sky": "category"})), 0.1)
    rest = frame[2000:][["sky", "count", "wind", "temp"]].astype({"count": "f4"})
    assert shrink.append(tmp_path / "file", more(rest.set_axis(rest.index.as_unit("s")))) == range(2000, 3000)
    copy = shrink.read(tmp_path / "file")
    assert copy.sky.tolist() == frame.sky.tolist()
    assert_frame_equal(copy.drop(columns="sky"), frame.drop(columns="sky"), rtol=0, atol=0.1, check_freq=False)

    before = (tmp_path / "file").read_bytes()
    faults = {
        "count.*0.5": rest.assign(count=0.5),
        "temp": rest.assign(temp="warm"),
        "time": rest.tz_localize("UTC"),
        "wind": rest.drop(columns="wind"),
        "gust": rest.assign(gust=1.0),
    }
    for cause, fault in faults.items():
        with pytest.raises(shrink.Error, match=cause):
            shrink.append(tmp_path / "file", more(fault))
    assert (tmp_path / "file").read_bytes() == before


def test_a_frame_is_appended_to_a_text_file(cli, path):
    shrink.append(path, log(3000, 50))
    log(0, 3050).to_csv(cli.folder / "all.csv")
    cli("verify log.shrink --against all.csv")


@pytest.mark.parametrize("shape", [(-1,), (-1, 4), (-1, 2, 3)])
def test_an_array_grows_along_its_first_axis(shape):
    array = np.arange(120.0).reshape(shape)
    file = io.BytesIO(shrink.compress(array[:5]))
    shrink.append(file, array[5:])
    np.testing.assert_array_equal(shrink.decompress(file), array, strict=True)
    assert {level["largest"] for level in shrink.verify(file, array) if level["level"] == "0"} == {0}
    with pytest.raises(shrink.Error, match="takes arrays"):
        shrink.append(file, pd.DataFrame({"0": [1.0]}))


@pytest.mark.parametrize(
    ("flags", "settings"),
    [
        ("", {}),
        ("--every 1d -e base", {"every": "1d", "error": "base"}),
        ("--every 700 --rows 10.. -e 1", {"every": 700, "rows": (10, None), "error": 1}),
    ],
)
def test_stats(cli, path, flags, settings):
    ours = shrink.stats(path, columns=["wind", "count"], **settings).reset_index().to_dict("records")
    groups = report(cli, f"stats log.shrink --columns wind,count {flags}")["groups"]
    theirs = [(group, column) for group in groups for column in group["columns"]]
    for line, (group, column) in zip(ours, theirs, strict=True):
        assert line.get("start") == (pd.Timestamp(group["start"]) if "1d" in flags else group["start"])
        assert (line["column"], line["rows"]) == (column["name"], group["rows"])
        assert all(line[name] == column[name] for name in ["count", "missing", "non_finite"])
        for name in ["min", "max", "mean", "sum"]:
            figure = column[name] or dict.fromkeys(["value", "low", "high"], np.nan)
            expected = [figure["value"], figure["low"], figure["high"]]
            np.testing.assert_array_equal([line[name], line[f"{name}_low"], line[f"{name}_high"]], expected)


def test_stats_follow_the_zone_and_the_key():
    frame, file = weather(4000).assign(mast=["a", "b"] * 2000), io.BytesIO()
    shrink.write(file, frame)
    ours = shrink.stats(file, every="1d", by="mast").xs("temp", level="column")
    theirs = frame.groupby([pd.Grouper(freq="D"), "mast"]).temp.agg(["count", "min", "max", "mean", "sum"])
    assert ours.index.tolist() == theirs.index.tolist()
    np.testing.assert_allclose(ours[theirs.columns], theirs)
    assert shrink.read(file, keys={"mast": "b"}).equals(frame[1::2])
    assert shrink.stats(file, every="1d", start="2030").empty


def test_crossings(cli, path):
    ours = shrink.crossings(path, 1, above=3, below=-40, columns=["temp"])
    theirs = report(cli, "stats log.shrink -e 1 --above 3 --below -40 --columns temp")["stretches"]
    assert set(ours.certain) == {True, False}
    for line, stretch in zip(ours.itertuples(), theirs, strict=True):
        assert (line.column, line.side, line.certain) == (stretch["column"], stretch["side"], stretch["certain"])
        assert [line.start, line.stop] == stretch["rows"]
        assert [line.first_time, line.last_time] == [pd.Timestamp(stretch[end]) for end in ["first_time", "last_time"]]
    assert shrink.crossings(path, above=1e9).empty


def test_verify(cli, path):
    assert shrink.verify(path) == []
    levels = shrink.verify(path, cli.folder / "log.csv")
    errors = shrink.read(path, 1).temp - log().temp
    coarse = next(level for level in levels if (level["column"], level["level"]) == ("temp", "1"))
    assert [coarse["largest"], coarse["mean"]] == pytest.approx([errors.abs().max(), errors.mean()])
    (log() + 1).to_csv(cli.folder / "other.csv")
    with pytest.raises(shrink.Error, match="differs from the original") as caught:
        shrink.verify(path, cli.folder / "other.csv")
    assert str(caught.value).partition(": ")[2] in cli("verify log.shrink --against other.csv", status=1)


def test_salvage(cli, path):
    data = bytearray(path.read_bytes())
    before = shrink.info(path)["columns"]
    # The middle of the last layer of the last column that has several.
    data[-sum(layer["bytes"] for layer in before[2]["layers"][-1:]) // 2 - 100] ^= 1
    path.write_bytes(data)
    with pytest.raises(shrink.DamagedError):
        shrink.verify(path)
    message = cli("decompress log.shrink --salvage -o theirs.csv", status=1)
    losses = shrink.decompress_file(path, cli.folder / "ours.csv", salvage=True)
    assert_same(cli, "ours.csv", "theirs.csv")
    assert "coarser" in losses[0]
    assert all(loss in message for loss in losses)
    frame, same_losses = shrink.salvage(io.BytesIO(data))
    assert same_losses == losses
    assert 0 < (frame - log()).abs().max().max() <= 1


@pytest.mark.parametrize(
    ("call", "exception", "cause"),
    [
        (lambda path: shrink.trim(path, path, 1), shrink.Error, "the same file"),
        (lambda path: shrink.trim(path, path.parent, 1), shrink.Error, "not a regular file"),
        (lambda path: shrink.split(path, path.parent / "a", path.parent / "a"), shrink.Error, "the same file"),
        (lambda path: shrink.join(path, path, path.parent / "a"), shrink.Error, "not a file of residuals"),
        (lambda path: shrink.compress_file(path, path.parent / "a"), shrink.Error, r"log\.shrink.*compressed already"),
        (lambda path: shrink.compress_file(b"\1\2" * 99, path.parent / "a"), shrink.Error, "`dtype`"),
        (lambda path: shrink.compress_file(b"1", path.parent / "a", sep=";"), TypeError, "'sep'"),
        (lambda path: shrink.compress_file(path.parent / "absent", io.BytesIO()), FileNotFoundError, "absent"),
        (lambda path: shrink.decompress_file(path, path.parent / "a.xlsx"), shrink.Error, "the formats are"),
        (lambda path: shrink.stats(path, every="often"), shrink.Error, 'every="often"'),
        (lambda path: shrink.stats(path, columns=["--to"]), shrink.Error, 'no column "--to"'),
        (lambda path: shrink.stats(path, start="2025", end="2024"), shrink.Error, "`start` is after `end`"),
        (lambda path: shrink.crossings(path), shrink.Error, "`above`"),
        (lambda path: shrink.append(path, 7), TypeError, "not int"),
    ],
)
def test_a_failure_names_its_cause_and_leaves_nothing(path, call, exception, cause):
    before = {file: file.read_bytes() for file in path.parent.iterdir()}
    with pytest.raises(exception, match=cause):
        call(path)
    assert {file: file.read_bytes() for file in path.parent.iterdir()} == before


@pytest.mark.parametrize(
    ("first", "fitting", "unfit"),
    [
        (pa.array([1], pa.timestamp("s")), pa.array([2000], pa.timestamp("ms")), pa.array([1], pa.timestamp("ms"))),
        (pa.array([1], pa.duration("ms")), pa.array([2], pa.duration("s")), pa.array([2])),
        (pa.array([Decimal("12.50")]), pa.array([Decimal("-0.5000")], pa.decimal128(30, 4)), pa.array([Decimal(100)])),
        (pa.array([Decimal("1.5")], pa.decimal128(20, 3)), pa.array([Decimal("-0.25")]), pa.array([Decimal("0.0001")])),
        (pa.array([0.5], pa.float32()), pa.array([3], pa.uint8()), pa.array([0.1])),
        (pa.array(["a"]), pa.nulls(1), pa.array([1])),
        (pa.nulls(1), pa.array([None], pa.int32()), pa.array([1], pa.int32())),
    ],
)
def test_an_arrow_column_takes_only_values_that_its_type_holds(first, fitting, unfit):
    file = io.BytesIO()
    shrink.write(file, pa.table({"v": first}))
    shrink.append(file, pa.table({"v": fitting}))
    with pytest.raises(shrink.Error, match=r'column "v" .* cannot hold'):
        shrink.append(file, pa.table({"v": unfit}))
    column = shrink.read_arrow(file).read_all()["v"]
    assert (column.type, column.to_pylist()) == (first.type, first.to_pylist() + fitting.to_pylist())


def test_a_frame_is_matched_by_its_labels_and_keeps_to_its_limits():
    first = pd.DataFrame({0: [1], "0": [2], 1: pd.Categorical([(1, 2)])})
    file = io.BytesIO()
    shrink.write(file, first)
    shrink.append(file, first.set_axis([0, "0", 1.0], axis="columns").iloc[:, ::-1])
    for column, values in [(0, [np.nan]), (1, pd.Categorical([(3, 4)]))]:
        unfit = first.copy()
        unfit[column] = values
        with pytest.raises(shrink.Error, match="cannot hold"):
            shrink.append(file, unfit)
    assert_frame_equal(shrink.read(file), pd.concat([first] * 2, ignore_index=True))


def test_an_array_takes_only_values_that_its_type_holds():
    first = np.array([("ab", 1)], [("site", "U2"), ("n", "i1")])
    wider = [("n", "f8"), ("site", "U9")]
    file = io.BytesIO(shrink.compress(first))
    shrink.append(file, np.array([(2, "c")], wider))
    for unfit in [(200, "c"), (np.nan, "c"), (2, "abc")]:
        with pytest.raises(shrink.Error, match="cannot hold"):
            shrink.append(file, np.array([unfit], wider))
    np.testing.assert_array_equal(shrink.decompress(file), np.array([("ab", 1), ("c", 2)], first.dtype), strict=True)


def test_names_and_the_format_of_times_can_be_given(tmp_path):
    (tmp_path / "log.txt").write_text("31.12 23h,1.5\n01.01 00h,2.5\n")
    settings = {"names": ["at", "flow"], "time_format": "%d.%m %Hh", "year": 2023}
    shrink.compress_file(tmp_path / "log.txt", tmp_path / "log.shrink", **settings)
    shrink.decompress_file(tmp_path / "log.shrink", tmp_path / "plain.csv", plain=True)
    assert (tmp_path / "plain.csv").read_text() == "at,flow\n2023-12-31T23:00:00,1.5\n2024-01-01T00:00:00,2.5\n"
