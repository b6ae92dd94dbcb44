"""One table has one meaning, from whichever source it comes, and the user can see and pin it. All data is generated."""

import csv
import io
import json
import warnings
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from pandas.testing import assert_frame_equal

import shrink

TIME_KINDS = ["timestamps", "seconds", "milliseconds", "iso", "iso in utc", "parts", "after a constant"]
FILL = -9999.0


@dataclass
class Table:
    """A frame, and what it was made to mean."""

    frame: pd.DataFrame
    times: pd.DatetimeIndex
    time: list[str]
    key: str | None
    has_fills: bool


def time_columns(kind, times):
    """Returns the columns that tell the time, and any before them that only look as if they did."""
    seconds = times.as_unit("s").asi8
    match kind:
        case "timestamps":
            return {"time": times}, {}
        case "seconds":
            return {"time": seconds}, {}
        case "milliseconds":
            return {"timestamp": seconds * 1000}, {}
        case "iso":
            return {"time": times.strftime("%Y-%m-%dT%H:%M:%S")}, {}
        case "iso in utc":
            return {"time": times.strftime("%Y-%m-%dT%H:%M:%SZ")}, {}
        case "parts":
            return {part: getattr(times, part).astype("i8") for part in ["year", "month", "day", "hour", "minute"]}, {}
    return {"time": times}, {"installed": pd.DatetimeIndex(["2020-02-03 04:05:06"] * len(times))}


def generate(seed):
    random = np.random.default_rng(seed)
    sensors = int(random.choice([1, 1, 3, 5]))
    steps = int(random.integers(300, 900))
    start = pd.Timestamp("2024-01-01") + pd.Timedelta(days=int(random.integers(366)))
    times = pd.date_range(start, periods=steps, freq=f"{random.choice([5, 10, 60])}min").repeat(sensors)

    def walk(step, apart, places):
        """Each sensor has a course of its own."""
        courses = random.normal(0, step, (steps, sensors)).cumsum(axis=0) + apart * np.arange(1, sensors + 1)
        return courses.reshape(-1).round(places)

    columns = {"temp": walk(0.2, 20, 2)}
    has_fills = random.random() < 0.6
    if has_fills:
        columns["temp"][random.choice(len(times), 9, replace=False)] = FILL
    optional = {
        "wind": np.where(random.random(len(times)) < 0.03, np.nan, np.abs(walk(0.3, 3, 1))),
        "status": random.choice([0, 200, 404], len(times)),
        "quality": random.choice([1.0, 2.0, 3.0], len(times)),
        "energy": (random.exponential(2, (steps, sensors)).cumsum(axis=0) + 500 * np.arange(sensors)).ravel().round(3),
        "lat": walk(1e-4, 10, 6),
        "note": random.choice(["ok", "low battery", "restart"], len(times)),
    }
    columns |= {name: values for name, values in optional.items() if random.random() < 0.6}
    key = {"sensor": np.tile([f"s{number}" for number in range(sensors)], steps)} if sensors > 1 else {}
    time, decoys = time_columns(TIME_KINDS[seed % len(TIME_KINDS)], times)
    return Table(pd.DataFrame(decoys | time | key | columns), times, list(time), next(iter(key), None), has_fills)


def records(frame):
    """Returns the rows in Python's own types, with `None` for a missing value."""

    def cell(value):
        return str(value) if isinstance(value, pd.Timestamp) else None if pd.isna(value) else value

    return [{name: cell(value) for name, value in row.items()} for row in frame.to_dict("records")]


def sources(frame):
    rows = records(frame)
    text = io.StringIO()
    writer = csv.DictWriter(text, list(frame), lineterminator="\n")
    writer.writeheader()
    writer.writerows(rows)
    parquet = io.BytesIO()
    pq.write_table(pa.Table.from_pandas(frame, preserve_index=False).replace_schema_metadata(), parquet)
    lines = "".join(json.dumps(row) + "\n" for row in rows)
    return {"csv": text.getvalue().encode(), "jsonl": lines.encode(), "parquet": parquet.getvalue(), "frame": frame}


def compressed(source, *arguments, **settings):
    file = io.BytesIO()
    if isinstance(source, bytes):
        shrink.compress_file(source, file, *arguments, **settings)
    else:
        shrink.write(file, source, *arguments, **settings)
    return file.getvalue()


def decisions(source, error):
    plan = shrink.plan(source, error)
    kept = ["role", "always_exact", "bounds", "fills", "key_fills"]
    columns = {column["name"]: {name: column[name] for name in kept} for column in plan["columns"]}
    return {"time": plan["time"], "key": plan["key"], "first_times": plan["first_times"], "columns": columns}


def in_one_unit(answer):
    """Sources count their times in different units."""
    answer = answer.reset_index()
    return answer.assign(**{name: times.dt.as_unit("us") for name, times in answer.items() if times.dtype.kind == "M"})


def answers(file, table, start, end):
    readings = [name for name in ["temp", "wind", "energy"] if name in table.frame]
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        days = shrink.stats(file, every="1d", by=table.key, columns=readings)
        stretches = shrink.crossings(file, above=20.0, by=table.key, columns=["temp"], start=start)
    rows = shrink.read(file, columns=readings, start=start, end=end).reset_index(drop=True)
    frames = {"days": in_one_unit(days), "stretches": in_one_unit(stretches), "rows": rows}
    return frames, [str(warning.message) for warning in caught]


@pytest.mark.parametrize("seed", range(6 * len(TIME_KINDS)))
def test_every_source_gives_the_same_decisions_and_answers(seed):
    table = generate(seed)
    error = [[0.05, 0], ["0.1%", 0], [0.05]][seed % 3]
    given = sources(table.frame)
    start, end = (str(table.times[len(table.times) * third // 3]) for third in (1, 2))

    decided = decisions(given["frame"], error)
    assert (decided["time"], decided["key"]) == (table.time, table.key)
    assert decided["columns"]["temp"]["fills"] == [FILL] * table.has_fills
    lossy = {name for name, column in decided["columns"].items() if not column["always_exact"]}
    assert {"temp"} <= lossy <= {"temp", "wind", "energy"}

    frames, notices = answers(compressed(given.pop("frame"), error), table, start, end)
    wanted = table.frame.temp[(table.times >= start) & (table.times < end)]
    np.testing.assert_allclose(frames["rows"].temp, wanted, rtol=0, atol=error[-1])
    assert frames["days"].query("column == 'temp'")["count"].sum() == (table.frame.temp != FILL).sum()
    assert any("-9999" in notice for notice in notices) == table.has_fills

    for name, source in given.items():
        assert decisions(source, error) == decided, name
        file = compressed(source, error)
        info = shrink.info(file)
        assert (info["time"], info["key"]) == (table.time, table.key), name
        assert {column["name"] for column in info["columns"] if not column["always_exact"]} == lossy, name
        own_frames, own_notices = answers(file, table, start, end)
        assert own_notices == notices, name
        for question, answer in frames.items():
            assert_frame_equal(own_frames[question], answer, check_exact=True, obj=f"{question} of {name}")


@pytest.mark.parametrize("seed", range(len(TIME_KINDS)), ids=TIME_KINDS)
def test_a_table_comes_back_as_it_was_written_whatever_tells_its_time(seed):
    frame = generate(seed).frame
    assert_frame_equal(shrink.read(compressed(frame)), frame, check_exact=True)
    table = pa.Table.from_pandas(frame, preserve_index=False)
    file = compressed(table)
    assert shrink.read_arrow(file).read_all().equals(table)
    if not any(dtype.kind == "M" for dtype in frame.dtypes):
        assert_frame_equal(shrink.read(file), frame, check_exact=True)


def test_numbers_select_by_the_index_and_times_by_the_time():
    seconds = 1_717_200_000 + 60 * np.arange(100)
    frame = pd.DataFrame({"time": seconds, "v": np.sin(np.arange(100))}, pd.Index(np.arange(100) / 2, name="depth"))
    file = compressed(frame)
    assert_frame_equal(shrink.read(file, start=10, end=12), frame.iloc[20:24])
    assert_frame_equal(shrink.read(file, start="2024-06-01 00:10", end="2024-06-01 00:12"), frame.iloc[10:12])
    by_time = frame.set_index("time")
    assert_frame_equal(shrink.read(compressed(by_time), start=seconds[98]), by_time.iloc[98:])


@pytest.mark.parametrize("kind", ["csv", "parquet", "frame"])
def test_the_time_can_be_named_or_denied_and_taken_from_an_earlier_file(kind):
    sent = 1_717_200_000 + 60 * np.arange(100)
    source = sources(pd.DataFrame({"time": sent, "seen": sent + 86_400, "v": np.sin(np.arange(100)).round(3)}))[kind]
    assert shrink.info(compressed(source, time=False))["time"] == []
    with pytest.raises(shrink.Error, match='no column "never"'):
        compressed(source, time="never")

    earlier = compressed(source, 0.25, time="seen", mode="best")
    assert shrink.stats(earlier, every="1d", columns=["v"]).index[0][0] == pd.Timestamp("2024-06-02", tz="UTC")
    plan = shrink.plan(source, like=earlier)
    assert (plan["time"], plan["mode"], plan["columns"][2]["bounds"]) == (["seen"], "best", [0.25])
    info = shrink.info(compressed(source, 0.125, like=earlier, mode="fast"))
    assert (info["time"], info["mode"], info["columns"][2]["layers"][0]["bound"]) == (["seen"], "fast", 0.125)


def test_an_array_is_planned_and_compressed_like_another():
    values = np.sin(np.arange(500) / 9)
    assert shrink.plan(values, 0.25)["columns"][0]["bounds"] == [0.25]
    later = shrink.compress(2 * values, like=shrink.compress(values, 0.25))
    assert shrink.info(later)["columns"][0]["layers"][0]["bound"] == 0.25


def test_a_plan_advises_arguments_and_no_flags():
    plan = shrink.plan(b"time,flow rate\n1717200000,1.5\n1717200060,2.25\n", 0.1, separator="comma")
    advice = [column["advice"] for column in plan["columns"]]
    assert advice == [["time=COLUMNS", "time=False"], ['error={"flow rate": 0}']]
    assert (plan["rows"], plan["first_rows"][1][1]) == (2, "2.25")


def test_fills_are_named_counted_or_added_in_an_answer():
    wind = np.sin(np.arange(300) / 9).round(2)
    wind[::50] = FILL
    file = compressed(pd.DataFrame({"wind": wind}), [0.1, 0])
    with pytest.warns(UserWarning, match="-9999.*find_fills=False"):
        assert shrink.stats(file)["count"].item() == 294
    with pytest.warns(UserWarning, match="-9999"):
        assert shrink.crossings(file, below=-5).empty
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert shrink.stats(file, find_fills=False)["min"].item() == FILL
        assert len(shrink.crossings(file, below=-5, find_fills=False)) == 6
        assert shrink.stats(file, missing=[FILL, 1])["count"].item() == 294 - (wind == 1).sum()


def test_repeated_names_are_distinct_but_for_a_frames_own_labels():
    frame = pd.DataFrame(np.random.default_rng(0).normal(size=(50, 3)).round(3), columns=["a", "V", "V"])
    file = compressed(frame, {"V_2": [0.5, 0]})
    assert [len(column["layers"]) for column in shrink.info(file)["columns"]] == [1, 1, 2]
    assert_frame_equal(shrink.read(file), frame)
    assert_frame_equal(shrink.read(file, columns=["V_2"]), frame.iloc[:, [2]])
    assert shrink.stats(file).index.tolist() == ["a", "V", "V_2"]

    text = io.BytesIO(compressed(frame.to_csv(index=False).encode()))
    distinct = frame.set_axis(["a", "V", "V_2"], axis="columns")
    shrink.append(text, distinct.iloc[:, ::-1])
    shrink.append(text, frame)
    assert_frame_equal(shrink.read(text), pd.concat([distinct] * 3, ignore_index=True))
    assert shrink.read_arrow(text, columns=["V_2"]).read_all()["V_2"].to_pylist() == distinct.V_2.tolist() * 3


def test_only_the_nan_of_pandas_is_a_missing_value():
    floats = np.array([np.nan, -np.nan, np.inf, 1.5])
    frame = pd.DataFrame({"wide": floats, "narrow": floats.astype("f4")})
    file = compressed(frame, 0.1)
    assert shrink.stats(file)[["missing", "non_finite"]].to_numpy().tolist() == [[1, 2], [1, 2]]
    for name, copy in shrink.read(file).items():
        assert copy.to_numpy()[:3].tobytes() == frame[name].to_numpy()[:3].tobytes()
