"""pyarrow and pandas read what the command writes, and it reads what they write. All data are generated."""

import datetime
import gzip
from decimal import Decimal

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest


def every_type():
    times = [0, None, 1_700_000_000, -86_400]
    columns = {
        "f64": pa.array([-0.0, None, 1e300, float("inf")]),
        "f32": pa.array([0.1, None, 3e38, -1.5], pa.float32()),
        "bool": pa.array([True, None, False, True]),
        "text": pa.array(["", None, 'a,"b"\n', "°C"]),
        "large": pa.array(["a", None, "a", "b"], pa.large_string()),
        "bytes": pa.array([b"a", None, b"", b"b"]),
        "nothing": pa.nulls(4),
        "date": pa.array([datetime.date(2024, 2, 29), None, datetime.date(1, 1, 1), datetime.date(1969, 12, 31)]),
        "clock": pa.array([1, None, 2, 86_399_999], pa.time32("ms")),
        "fine clock": pa.array([1, None, 2, 3], pa.time64("ns")),
        "duration": pa.array(times, pa.duration("us")),
        "price": pa.array([Decimal("0.10"), None, Decimal("-9999999999999.99"), Decimal(0)], pa.decimal128(15, 2)),
        "wide": pa.array([Decimal("-0.001"), None, Decimal("9" * 35), Decimal(0)], pa.decimal128(38, 3)),
    }
    for name in ["int8", "int16", "int32", "int64", "uint8", "uint16", "uint32", "uint64"]:
        columns[name] = pa.array([np.iinfo(name).min, None, np.iinfo(name).max, 1], name)
    for unit, zone in [("s", None), ("ms", "UTC"), ("us", "Europe/Berlin"), ("ns", "+05:30")]:
        columns[f"time {unit}"] = pa.array(times, pa.timestamp(unit, zone))
    table = pa.table(columns, metadata={"station": "generated"})
    return table.append_column(pa.field("required", pa.int32(), nullable=False), pa.array([1, 2, 3, 4], pa.int32()))


def weather(rows):
    random = np.random.default_rng(1)
    sky = pd.Categorical(random.choice(["rain", "sun", None], rows), ["sun", "fog", "rain"], ordered=True)
    columns = {
        "temp": np.where(random.random(rows) < 0.01, np.nan, random.normal(0, 0.1, rows).cumsum().round(2)),
        "count": pd.array(random.integers(0, 99, rows), "Int32"),
        "sky": sky,
    }
    return pd.DataFrame(columns, pd.date_range("2024-03-30", periods=rows, freq="s", tz="Europe/Berlin", name="time"))


def through(cli, compress="", decompress=""):
    cli(f"compress in.parquet {compress}")
    cli("verify in.parquet.shrink --against in.parquet")
    cli(f"decompress in.parquet.shrink -o out.parquet {decompress}")
    return cli.folder / "out.parquet"


@pytest.mark.parametrize(
    "settings",
    [{"compression": codec} for codec in ["none", "snappy", "gzip", "brotli", "zstd", "lz4"]]
    + [
        {"data_page_version": "2.0", "write_page_checksum": True},
        {"use_dictionary": False, "row_group_size": 3},
        {"use_dictionary": False, "use_byte_stream_split": ["f64"], "column_encoding": {"text": "DELTA_BYTE_ARRAY"}},
        {"use_deprecated_int96_timestamps": True},
        {"store_decimal_as_integer": True},
        {"store_schema": False},
        {"version": "1.0", "coerce_timestamps": "us", "allow_truncated_timestamps": True},
    ],
    ids=str,
)
def test_every_type_comes_back(cli, settings):
    pq.write_table(every_type(), cli.folder / "in.parquet", **settings)
    original, copy = pq.read_table(cli.folder / "in.parquet"), pq.read_table(through(cli))
    assert copy.equals(original)
    assert copy.schema.metadata == original.schema.metadata


@pytest.mark.parametrize("rows", [0, 1, 300_000])
def test_pandas_gets_its_index_zone_and_categories_back(cli, rows):
    weather(rows).to_parquet(cli.folder / "in.parquet", row_group_size=70_000)
    pd.testing.assert_frame_equal(
        pd.read_parquet(through(cli)), pd.read_parquet(cli.folder / "in.parquet"), check_exact=True
    )


def test_bounds_spare_the_index_and_the_integers(cli):
    frame = weather(5000).set_axis(np.arange(5000) * 0.37)
    frame.to_parquet(cli.folder / "in.parquet")
    copy = pd.read_parquet(through(cli, "-e 2"))
    assert 0.5 < (copy.temp - frame.temp).abs().max() <= 2
    assert copy.temp.isna().equals(frame.temp.isna())
    pd.testing.assert_frame_equal(copy.drop(columns="temp"), frame.drop(columns="temp"), check_exact=True)


def test_a_gzipped_file_is_read(cli):
    weather(100).to_parquet(cli.folder / "plain.parquet")
    (cli.folder / "in.parquet").write_bytes(gzip.compress((cli.folder / "plain.parquet").read_bytes()))
    assert pq.read_table(through(cli)).equals(pq.read_table(cli.folder / "plain.parquet"))


@pytest.mark.parametrize(
    ("column", "cause"),
    [
        (pa.array([[1, 2]]), "list, map or struct"),
        (pa.array([{"a": 1}]), "list, map or struct"),
        (pa.array([b"\xff\xfe"]), "not UTF-8"),
        (pa.array(np.ones(1, "float16")), "Float16"),
        (pa.array([b"ab"], pa.binary(2)), "fixed-length binary"),
        (pa.array([Decimal(1)], pa.decimal256(50, 0)), "Decimal"),
    ],
)
def test_what_cannot_be_given_back_is_refused(cli, column, cause):
    pq.write_table(pa.table({"good": [1.0], "odd": column}), cli.folder / "in.parquet")
    message = cli("compress in.parquet", status=1)
    assert '"odd"' in message
    assert cause in message
    assert not (cli.folder / "in.parquet.shrink").exists()


def test_decimals_take_no_bound(cli):
    pq.write_table(every_type(), cli.folder / "in.parquet")
    assert "always exact" in cli("compress in.parquet -e price=1", status=2)


def test_an_array_becomes_parquet(cli):
    array = np.array(
        [("2024-01-01T00:00:01", 2**64 - 1, "é", True), ("NaT", 0, "", False)],
        [("time", "M8[s]"), ("id", ">u8"), ("name", "U3"), ("ok", "?")],
    )
    np.save(cli.folder / "in.npy", array)
    cli("compress in.npy")
    cli("decompress in.npy.shrink -o out.parquet")
    assert pq.read_table(cli.folder / "out.parquet").to_pydict() == {
        name: array[name].tolist() for name in array.dtype.names
    }


def test_text_becomes_parquet(cli):
    rows = ["time,temp,n,note", '2024-06-01T12:00:00+02:00,1.50,7,"a,b"', "2024-06-01T12:00:01+02:00,NA,,c"]
    (cli.folder / "in.csv").write_text("\n".join(rows))
    cli("compress in.csv")
    cli("decompress in.csv.shrink -o out.parquet")
    times = [datetime.datetime(2024, 6, 1, 10, 0, second, tzinfo=datetime.UTC) for second in (0, 1)]
    expected = {"time": times, "temp": [1.5, None], "n": [7, None], "note": ["a,b", "c"]}
    assert pq.read_table(cli.folder / "out.parquet").to_pydict() == expected


def test_parquet_becomes_text(cli):
    table = every_type()
    pq.write_table(table, cli.folder / "in.parquet")
    cli("compress in.parquet")
    assert "count of microseconds" in cli("decompress in.parquet.shrink -o out.csv")
    text = pd.read_csv(cli.folder / "out.csv", dtype=str, keep_default_na=False)
    assert text.columns.tolist() == table.column_names
    assert text.uint64.tolist() == ["0", "", str(2**64 - 1), "1"]
    assert text.wide.tolist() == ["-0.001", "", "9" * 35 + ".000", "0.000"]
    assert text.text.tolist() == ["", "", 'a,"b"\n', "°C"]
    assert pd.Timestamp(text["time us"][2]) == table["time us"][2].as_py()


def test_chosen_columns_and_rows_keep_their_types(cli):
    frame = weather(100)
    frame.to_parquet(cli.folder / "in.parquet")
    copy = pd.read_parquet(through(cli, decompress="--columns sky,time --rows 10..20"))
    pd.testing.assert_frame_equal(copy, frame[["sky"]][10:20], check_freq=False)


def test_appended_rows_may_bring_categories_but_nothing_of_another_meaning(cli):
    first, more = weather(10), weather(20)[10:].assign(sky=pd.Categorical(["hail"] * 10, ordered=True))
    first.to_parquet(cli.folder / "in.parquet")
    more.tz_convert("UTC").iloc[:, ::-1].to_parquet(cli.folder / "more.parquet")
    more.tz_localize(None).to_parquet(cli.folder / "other.parquet")
    cli("compress in.parquet")
    cli("append in.parquet.shrink more.parquet")
    cli("append in.parquet.shrink other.parquet", status=1)
    cli("decompress in.parquet.shrink -o out.parquet")
    sky = pd.read_parquet(cli.folder / "out.parquet").sky
    assert sky.cat.categories.tolist() == ["sun", "fog", "rain", "hail"]
    assert sky.tolist() == first.sky.tolist() + more.sky.tolist()
