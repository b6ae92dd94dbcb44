import datetime
import io
import subprocess
import sys
from decimal import Decimal

import duckdb
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from samples import every_type, weather

import shrink

# DuckDB must not fetch anything.
OFFLINE = {"autoinstall_known_extensions": False, "autoload_known_extensions": False}


def written(table, *error):
    file = io.BytesIO()
    shrink.write(file, table, *error)
    return file.getvalue()


@pytest.fixture(scope="module")
def data():
    frame = weather(600_000)
    frame.index = frame.index.as_unit("us")
    return written(frame.assign(mast=pd.Categorical.from_codes(frame["count"] // 250_000, list("cab"))), [1, 0.01])


@pytest.mark.parametrize(
    "selection", [{}, {"error": 1, "rows": (262_000, -10)}, {"start": "2024-09-27", "end": "2024-10-27 02:30"}], ids=str
)
def test_duckdb_and_polars_give_what_pandas_gives(data, selection):
    frame = shrink.read(data, **selection)
    with duckdb.connect(config=OFFLINE) as connection:
        connection.register("batches", shrink.read_arrow(data, **selection))
        query = "select mast, count(wind), avg(wind), max(temp), epoch_us(min(time)) from batches group by 1 order by 1"
        found = connection.sql(query).fetchall()
    groups = sorted(frame.groupby("mast", observed=True))
    assert found == [
        (
            mast,
            rows.wind.count(),
            pytest.approx(rows.wind.mean()) if rows.wind.count() else None,
            rows.temp.max(),
            rows.index[0].value // 1000,
        )
        for mast, rows in groups
    ]
    assert pl.DataFrame(shrink.read_arrow(data, **selection)).equals(pl.from_pandas(frame.reset_index()))


def test_a_chunk_is_read_only_when_it_is_asked_for(data):
    class Counted(io.BytesIO):
        count = 0

        def read(self, size):
            self.count += size
            return super().read(size)

    file = Counted(data)
    batches = shrink.read_arrow(file, columns=["wind", "temp"])
    assert file.count < 20_000
    assert batches.read_next_batch().schema.names == ["wind", "temp"]
    assert file.count < len(data) / 2
    assert [len(batch) for batch in batches] == [262_144, 600_000 - 2 * 262_144]


def test_a_frame_has_the_values_that_pyarrow_gives_it():
    frame = every_type().drop(columns=["month", "binned", "days", 7])
    ours, theirs = shrink.read_arrow(written(frame)).read_all(), pa.Table.from_pandas(frame)
    ours.validate(full=True)
    assert ours.to_pydict() == theirs.to_pydict()
    assert ours["ordered"].chunk(0).dictionary.to_pylist() == ["low", "mid", "high"]


def test_an_arrow_table_comes_back():
    columns = {
        "f": pa.array([np.inf, None, -0.0], pa.float32()),
        "u": pa.array([2**64 - 1, None, 0], pa.uint64()),
        "b": [True, None, False],
        "text": ["", None, "°C"],
        "large": pa.array(["a", None, "a"], pa.large_string()),
        "bytes": [b"a", None, b""],
        "nothing": pa.nulls(3),
        "kind": pa.DictionaryArray.from_arrays(pa.array([2, None, 0], pa.int32()), ["z", "unused", "a"], ordered=True),
        "seconds": pa.array([1, None, -5], pa.timestamp("s", "Asia/Tokyo")),
        "time": pa.array([1, None, -5], pa.timestamp("ns")),
        "date": [datetime.date(1, 1, 1), None, datetime.date(2024, 2, 29)],
        "clock": pa.array([1, None, 5], pa.time32("ms")),
        "duration": pa.array([1, None, -5], pa.duration("s")),
        "price": pa.array([Decimal("9999999999999.99"), None, Decimal("-0.10")], pa.decimal128(15, 2)),
        "wide": pa.array([Decimal("9" * 30), None, Decimal("-0.001")], pa.decimal128(38, 3)),
    }
    table = pa.table(columns, metadata={"station": "generated"})
    assert shrink.read_arrow(written(table)).read_all().equals(table, check_metadata=True)
    assert shrink.read_arrow(written(table[:0])).read_all().equals(table[:0])


def test_polars_and_duckdb_are_written_within_bounds():
    frame = pl.from_pandas(weather().reset_index()).with_columns(
        site=pl.lit("north"), sky=pl.lit("fog", pl.Enum(["sun", "fog"])), odd=pl.lit(np.nan)
    )
    copy = pl.DataFrame(shrink.read_arrow(written(frame, {"temp": "1%"})))
    assert 0 < (copy["temp"] - frame["temp"]).abs().max() <= np.ptp(frame["temp"].to_numpy()) / 100
    assert copy.drop("temp").cast({"sky": pl.String}).equals(frame.drop("temp").cast({"sky": pl.String}))
    with duckdb.connect(config=OFFLINE) as connection:
        data = written(connection.sql("select range as n, sin(range / 50)::double as wave from range(5000)"), 0.01)
    copy = shrink.read(data)
    assert 0 < (copy.wave - np.sin(copy.n / 50)).abs().max() <= 0.01


def test_pandas_is_not_needed():
    script = """if True:
        import io, sys
        class NoPandas:
            def find_spec(name, *_):
                if name == "pandas":
                    raise ModuleNotFoundError(name)
        sys.meta_path.insert(0, NoPandas)
        import datetime, pyarrow as pa, shrink
        file, table = io.BytesIO(), pa.table({"time": [datetime.datetime(2024, 6, 1)], "x": [1.5]})
        shrink.write(file, table)
        shrink.append(file, table)
        print(shrink.read_arrow(file, start="2024-06").read_all()["x"].to_pylist())
    """
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "[1.5, 1.5]\n"


def test_faults_name_their_cause(tmp_path, data):
    with pytest.raises(TypeError, match="'odd' of type list"):
        written(pa.table({"odd": [[1]]}))
    with pytest.raises(TypeError, match="expected a table"):
        written(pl.Series([1.0]))
    with pytest.raises(shrink.Error, match="no column 'tmep'"):
        shrink.read_arrow(data, columns=["tmep"])
    (tmp_path / "file").write_bytes(data)
    batches = shrink.read_arrow(tmp_path / "file")
    batches.read_next_batch()
    shrink.write(tmp_path / "file", weather())
    with pytest.raises(shrink.Error, match="was replaced"):
        batches.read_next_batch()
