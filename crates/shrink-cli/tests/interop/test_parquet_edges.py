"""Parquet files that are legal but unusual, and random ones. All data are generated."""

import datetime
from decimal import Decimal

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest


def round_trip(cli, *more):
    cli("compress in.parquet")
    for name in more:
        cli(f"append in.parquet.shrink {name}")
    if not more:
        cli("verify in.parquet.shrink --against in.parquet")
    cli("decompress in.parquet.shrink -o out.parquet")
    return cli.folder / "out.parquet"


def write_groups(path, tables, **settings):
    with pq.ParquetWriter(path, tables[0].schema, **settings) as writer:
        for table in tables:
            writer.write_table(table)


def sites(group, count, repeats=1):
    return pd.DataFrame({"site": pd.Categorical([f"{group}-{at}" for at in range(count)] * repeats)})


@pytest.mark.parametrize("count", [63, 64, 100])
@pytest.mark.parametrize("is_appended", [False, True])
def test_the_index_widens_for_the_categories_of_all_parts(cli, count, is_appended):
    frames = [sites("a", count), sites("b", count)]
    if is_appended:
        frames[0].to_parquet(cli.folder / "in.parquet")
        frames[1].to_parquet(cli.folder / "more.parquet")
        path = round_trip(cli, "more.parquet")
    else:
        write_groups(cli.folder / "in.parquet", [pa.Table.from_pandas(frame) for frame in frames])
        path = round_trip(cli)
    expected = pd.concat(frames).site.tolist()
    assert pd.read_parquet(path).site.tolist() == expected
    assert pl.read_parquet(path)["site"].to_list() == expected


@pytest.mark.parametrize("added", [["b"], ["ü;1", *map(str, range(300))]], ids=["one", "many"])
def test_a_polars_enum_takes_appended_values(cli, added):
    pl.DataFrame({"e": pl.Series(["a"], dtype=pl.Enum(["z", "a"]))}).write_parquet(cli.folder / "in.parquet")
    more = pl.Series(["a", None, *added], dtype=pl.Enum(["a", *added]))
    pl.DataFrame({"e": more}).write_parquet(cli.folder / "more.parquet")
    column = pl.read_parquet(round_trip(cli, "more.parquet"))["e"]
    assert column.to_list() == ["a", "a", None, *added]
    assert column.dtype == pl.Enum(["z", "a", *added])


def test_row_groups_do_not_repeat_each_others_categories(cli):
    frames = [sites(group, 8192, repeats=32) for group in range(4)]
    write_groups(cli.folder / "in.parquet", [pa.Table.from_pandas(frame) for frame in frames])
    copy = pq.ParquetFile(round_trip(cli))
    listed = [len(copy.read_row_group(group)["site"].chunk(0).dictionary) for group in range(4)]
    assert listed == [4 * 8192, 8192, 8192, 8192]
    pd.testing.assert_frame_equal(copy.read().to_pandas(), pd.read_parquet(cli.folder / "in.parquet"))


def write_int96(path, *times):
    pq.write_table(pa.table({"t": pa.array(times, pa.timestamp("us"))}), path, use_deprecated_int96_timestamps=True)


def test_int96_reaches_the_year_9999(cli):
    far = [datetime.datetime(9999, 12, 31, 23, 59, 59, 999999), None, datetime.datetime(1, 1, 1)]
    near = datetime.datetime(2024, 6, 1, 12, 0, 0, 1)
    write_int96(cli.folder / "in.parquet", *far)
    write_int96(cli.folder / "more.parquet", near)
    path = round_trip(cli, "more.parquet")
    assert pq.read_table(path, coerce_int96_timestamp_unit="us")["t"].to_pylist() == [*far, near]
    cli("decompress in.parquet.shrink -o out.csv")
    assert "9999-12-31T23:59:59.999999" in (cli.folder / "out.csv").read_text()


def edit_footer(path, old, new):
    data = path.read_bytes()
    start = len(data) - 8 - int.from_bytes(data[-8:-4], "little")
    assert data[start:-8].count(old) == 1
    footer = data[start:-8].replace(old, new)
    path.write_bytes(data[:start] + footer + len(footer).to_bytes(4, "little") + b"PAR1")


def test_an_unknown_logical_type_is_read_as_its_physical_type(cli):
    pq.write_table(pa.table({"name": ["a", None]}), cli.folder / "in.parquet", store_schema=False)
    # In place of the converted type UTF8 and the logical type 1, the logical type 2555.
    edit_footer(cli.folder / "in.parquet", b"name\x25\x00\x4c\x1c\x00\x00", b"name\x6c\x0c\xf6\x27\x00\x00")
    original = pq.read_table(cli.folder / "in.parquet")
    assert 'column "name" has an unknown logical type' in cli("compress in.parquet -o other")
    assert pq.read_table(round_trip(cli)).equals(original)


def test_a_dictionary_offset_of_0_and_a_writers_own_field_are_passed_over(cli):
    table = pa.table({"n": pa.array([1, 2, 3], pa.int32())})
    pq.write_table(table, cli.folder / "in.parquet", use_dictionary=False, write_statistics=False)
    # After the offset of the data, 4: field 11 is 0, and field 15, which should be an integer, is a list of a struct.
    edit_footer(cli.folder / "in.parquet", b"\x26\x08\x49", b"\x26\x08\x26\x00\x49\x1c\x16\xee\x7e\x00\x09\x1a")
    assert pq.read_table(cli.folder / "in.parquet").equals(table)
    assert pq.read_table(round_trip(cli)).equals(table)


def test_an_encrypted_file_is_called_so(cli):
    (cli.folder / "in.parquet").write_bytes(b"PARE\x2e\0\0\0" + np.random.default_rng(1).bytes(500) + b"PARE")
    assert "encrypted" in cli("compress in.parquet", status=1)
    # One whose footer is not encrypted names its algorithm there, as field 8.
    pq.write_table(pa.table({"n": [1]}), cli.folder / "in.parquet")
    edit_footer(cli.folder / "in.parquet", b"\x19\x1c\x1c\x00\x00\x00", b"\x19\x1c\x1c\x00\x00\x1c\x1c\x00\x00\x00")
    assert "encrypted" in cli("compress in.parquet", status=1)


def test_long_strings_make_short_chunks(cli):
    texts = ["short"] * 2000 + [None] + [f"{row:x<40000}" for row in range(1100)]
    table = pa.table({"text": texts, "row": range(len(texts))})
    pq.write_table(table, cli.folder / "in.parquet")
    copy = pq.ParquetFile(round_trip(cli))
    assert copy.num_row_groups == 2
    assert copy.read().equals(table)


def random_column(random, rows):
    integers = random.integers(-(10**9), 10**9, rows)
    words = np.array(["", "a", "a\0b", "größe", *map(str, range(200))], object)[random.integers(204, size=rows)]
    unit = random.choice(["ms", "us", "ns"])
    kinds = [
        lambda mask: pa.array(random.normal(size=rows), mask=mask),
        lambda mask: pa.array(random.choice([np.inf, -0.0, 1.5], rows).astype("f4"), mask=mask),
        lambda mask: pa.array(integers.astype(random.choice(["i1", "u2", "i4", "u4", "u8"])), mask=mask),
        lambda mask: pa.array(integers > 0, mask=mask),
        lambda mask: pa.array(words, pa.string(), mask=mask),
        lambda mask: pa.array(words, pa.string(), mask=mask).dictionary_encode(),
        lambda mask: pa.array(integers, pa.timestamp(unit, random.choice([None, "Asia/Kolkata"])), mask=mask),
        lambda mask: pa.array(integers, pa.duration(unit), mask=mask),
        lambda mask: pa.array(np.abs(integers), pa.time64("ns"), mask=mask),
        lambda mask: pa.array((integers // 10**4).astype("i4"), pa.date32(), mask=mask),
        lambda mask: pa.array(
            [Decimal(int(one)) / 100 for one in integers], pa.decimal128(random.choice([11, 30]), 2), mask=mask
        ),
    ]
    return kinds[random.integers(len(kinds))](random.random(rows) < random.choice([0, 0.1, 1]))


@pytest.mark.parametrize("seed", range(25))
def test_a_random_file_comes_back(cli, seed):
    random = np.random.default_rng(seed)
    rows = random.choice([0, 1, 50, 2500])
    table = pa.table({f"c{at}": random_column(random, rows) for at in range(random.integers(1, 7))})
    settings = {
        "row_group_size": random.choice([40, 1024, 10**6]),
        "data_page_size": random.choice([100, 10**6]),
        "data_page_version": random.choice(["1.0", "2.0"]),
        "compression": random.choice(["none", "snappy", "zstd"]),
        "use_dictionary": bool(random.integers(2)),
        "write_page_index": bool(random.integers(2)),
    }
    pq.write_table(table, cli.folder / "in.parquet", **settings)
    path = round_trip(cli)
    original, copy = pq.read_table(cli.folder / "in.parquet"), pq.read_table(path)
    assert copy.schema.equals(original.schema, check_metadata=True)
    for ours, theirs in zip(copy.columns, original.columns, strict=True):
        plain = getattr(theirs.type, "value_type", theirs.type)
        assert ours.cast(plain).equals(theirs.cast(plain))
    assert pl.read_parquet(path).equals(pl.read_parquet(cli.folder / "in.parquet"))
