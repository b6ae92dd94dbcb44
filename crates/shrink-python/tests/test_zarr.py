import base64
import subprocess
import sys

import numpy as np
import pytest
import xarray as xr
import zarr

import shrink
from shrink.zarr import ShrinkCodec

CHUNK_OF_VERSION_0_1 = (
    "iVNIUgEAAAAAAAAAAB8AAAABBXZhbHVlAAGamZmZmZmpPwAAAAAAAQEEAAROPGY4ruFGRUQAAAAAAAQBBAACAQAAAAAAAAD4PwAAAAAAAAAEQAAA"
    "AAAAABBAAAACKFyPwvUo4D8BJL2IFX8AAAAAAAAAAAER7fiXhAAAANcP9H4BAAQABAACAKLEh4CAgID4/wG/4AMAwJ6CAg8BAAgAigIAAAABAr/g"
    "AwDASAEBFAAeAAH/AAUAAAABAQSBAOIe0wwNAAAA"
)


def create(store, shape, dtype, error, mode="fast", **more):
    more = {"chunks": shape} | more
    return zarr.create_array(
        store, shape=shape, dtype=dtype, serializer=ShrinkCodec(error, mode=mode), compressors=None, **more
    )


def hard_values(random, size, dtype, error):
    """Each call gives another kind, so that the encoder's choices for a chunk keep changing."""
    walk = random.normal(size=size).cumsum()
    if np.dtype(dtype).kind != "f":
        limits = np.iinfo(dtype)
        kinds = [
            random.integers(limits.min, limits.max, size, dtype, endpoint=True),
            np.array([limits.min, limits.min + 1, limits.max - 1, limits.max], dtype)[random.integers(4, size=size)],
            (np.abs(walk).astype("i8") % 12 * 10 + 3).astype(dtype),
        ]
    else:
        kinds = [
            walk,
            walk.round(random.integers(4)),
            walk * 10.0 ** random.integers(-30, 30),
            walk + 2.0 ** random.integers(60),
            (walk.round() + 0.5) * min(error, 1e30),
            np.full(size, walk[0]),
            random.choice([np.nan, np.inf, -9999, 9.96921e36, -0.0, 20.1, np.finfo(dtype).min], size),
        ]
    return kinds[random.integers(len(kinds))].astype(dtype)


def assert_within(decoded, truth, error):
    if truth.dtype.kind == "f":
        np.testing.assert_allclose(decoded.astype("f8"), truth.astype("f8"), rtol=0, atol=error)
    else:
        assert np.abs(decoded.astype(object) - truth.astype(object)).max() <= error


@pytest.mark.parametrize("shape", [(400,), (2048, 2)])
@pytest.mark.parametrize(
    ("dtype", "error", "mode"),
    [(dtype, error, "fast") for dtype in ["f8", "f4"] for error in [1e-12, 1e-6, 0.005, 0.1, 1 / 3, 1000]]
    + [("i1", 3, "fast"), ("u2", 10.5, "fast"), ("i8", 1000, "fast"), ("u8", 1, "fast"), ("f4", 0.1, "best")],
)
def test_partial_writes_do_not_accumulate_error(shape, dtype, error, mode):
    random = np.random.default_rng(1)
    array, truth = create({}, shape, dtype, error, mode), np.zeros(shape, dtype)
    for _ in range(60):
        start = random.integers(len(truth))
        part = slice(start, start + random.choice([1, 10, len(truth) * 3 // 4]))
        truth[part] = hard_values(random, truth[part].size, dtype, error).reshape(truth[part].shape)
        array[part] = truth[part]
        assert_within(array[:], truth, error)


def test_the_rest_of_a_chunk_does_not_move():
    random = np.random.default_rng(2)
    array = create({}, (5000,), "f8", 0.05)
    array[:] = random.normal(size=5000).cumsum().round(2)
    first = array[100:]
    for _ in range(100):
        array[:100] = random.normal(size=100) * 10.0 ** random.integers(-3, 4)
    np.testing.assert_array_equal(array[100:], first)


@pytest.mark.parametrize("dtype", ["f4", ">f8", "i2", "?", "M8[s]"])
@pytest.mark.parametrize("more", [{}, {"shards": (8, 20)}, {"config": {"order": "F"}}], ids=str)
def test_lossless_arrays_with_ragged_edges(dtype, more):
    values = np.arange(11 * 23).reshape(11, 23).astype(dtype)
    array = create({}, values.shape, dtype, 0, chunks=(4, 10), **more)
    array[:] = values
    np.testing.assert_array_equal(array[:], values)


@pytest.mark.parametrize(
    ("dtype", "fill"),
    [("f4", -9999), (">f8", 20.01), ("f8", 0), ("i2", 0), ("u1", 0), ("i2", -9999), ("i8", 2 - 2**63)],
)
def test_unwritten_cells_keep_the_fill_value(dtype, fill):
    array = create({}, (100,), dtype, 3.3, fill_value=fill)
    array[:60] = np.arange(60)
    array[:5] = 1
    assert (array[60:] == fill).all()
    assert np.abs(array[5:60] - np.arange(5, 60)).max() <= 3.3


@pytest.mark.parametrize(("dtype", "error"), [("f4", 0.1), ("u1", 2)])
def test_no_reading_comes_back_as_the_fill_value(dtype, error):
    values = (np.random.default_rng(4).exponential(4 * error, 10_000) + error / 2).astype(dtype)
    values[::100] = 0
    array = create({}, values.shape, dtype, error, fill_value=0)
    array[:] = values
    np.testing.assert_array_equal(array[:] == 0, values == 0)
    assert_within(array[:], values, error)


def test_a_structured_fill_value_stays():
    dtype = np.dtype([("level", "f4"), ("depth", "f8")])
    fill = np.array((20.01, 7.777), dtype)[()]
    array = create({}, (100,), dtype, 0.3, fill_value=fill)
    array[:60] = np.array([(row, row / 3) for row in range(60)], dtype)
    array[:5] = np.zeros(5, dtype)
    assert (array[60:] == fill).all()


def test_zeros_signs_and_the_range_are_kept():
    values = np.random.default_rng(5).normal(0, 0.3, 5000).round(2).clip(-0.43, 0.57)
    array = create({}, values.shape, "f8", 0.1, fill_value=np.nan)
    array[:] = values
    copy = array[:]
    assert (copy[values == 0] == 0).all()
    assert (copy * values >= 0).all()
    assert values.min() <= copy.min() < copy.max() <= values.max()


def test_a_chunk_of_version_0_1_is_read(tmp_path):
    array = create(tmp_path, (4,), "f8", 0.05, fill_value=-9999.0)
    (tmp_path / "c").mkdir()
    # It has 1.5 and 2.5, and then twice the NaN that stood for the fill value.
    (tmp_path / "c/0").write_bytes(base64.b64decode(CHUNK_OF_VERSION_0_1))
    np.testing.assert_allclose(array[:2], [1.5, 2.5], rtol=0, atol=0.05)
    array[0] = 7
    assert array[2:].tolist() == [-9999, -9999]


def test_a_reader_needs_no_import(tmp_path):
    create(tmp_path, (3,), "f8", 0)[:] = [1.5, 2, 3]
    script = f"import zarr; assert zarr.open_array({str(tmp_path)!r})[:].tolist() == [1.5, 2, 3]"
    subprocess.run([sys.executable, "-c", script], check=True)


def test_xarray_writes_appends_and_reads(tmp_path):
    values = np.random.default_rng(3).normal(size=(500, 3)).cumsum(axis=0)
    values[7, 1] = np.nan
    dataset = xr.Dataset(
        {"temp": (("time", "height"), values)}, {"time": np.arange(500).astype("M8[h]").astype("M8[ns]")}
    )
    encoding = {"temp": {"serializer": ShrinkCodec(0.01), "compressors": None, "chunks": (200, 3)}}
    dataset.isel(time=slice(50)).to_zarr(tmp_path, encoding=encoding, consolidated=False)
    for start in range(50, 500, 50):
        dataset.isel(time=slice(start, start + 50)).to_zarr(tmp_path, append_dim="time", consolidated=False)
    copy = xr.load_dataset(tmp_path, engine="zarr", consolidated=False)
    xr.testing.assert_allclose(copy, dataset, rtol=0, atol=0.01)
    assert shrink.info(tmp_path / "temp/c/0/0")["shape"] == [200, 3]


def test_a_number_for_missing_values_in_xarray_stays_if_it_is_the_fill_value_too(tmp_path):
    dataset = xr.Dataset({"temp": ("time", [1.0, np.nan, 3.0])})
    encoding = {"serializer": ShrinkCodec(0.07), "compressors": None, "_FillValue": -9999.0, "fill_value": -9999.0}
    dataset.to_zarr(tmp_path, encoding={"temp": encoding}, consolidated=False)
    xr.testing.assert_allclose(xr.load_dataset(tmp_path, engine="zarr", consolidated=False), dataset, rtol=0, atol=0.07)


@pytest.mark.parametrize(("fill", "missing"), [(-9999.0, None), (20.013, 20.013)])
def test_xarrays_own_fill_value_stays_if_it_is_far_off_or_given(tmp_path, fill, missing):
    values = np.random.default_rng(6).normal(20, 1, 4000).round(2)
    values[1000:2600] = np.nan
    dataset = xr.Dataset({"temp": ("time", values)})
    encoding = {"serializer": ShrinkCodec(0.07, missing=missing), "compressors": None, "chunks": (1000,)}
    dataset.to_zarr(tmp_path, encoding={"temp": encoding | {"_FillValue": fill}}, consolidated=False)
    xr.testing.assert_allclose(xr.load_dataset(tmp_path, engine="zarr", consolidated=False), dataset, rtol=0, atol=0.07)
    assert zarr.open_array(tmp_path / "temp").serializer == encoding["serializer"]


@pytest.mark.parametrize("settings", [{"error": "1%"}, {"error": -1}, {"error": np.inf}, {"mode": "paper"}], ids=str)
def test_settings_that_could_drift_are_refused(settings):
    with pytest.raises(shrink.Error, match="must be"):
        ShrinkCodec(**settings)


def test_wrong_types_and_chunks_are_refused(tmp_path):
    with pytest.raises(TypeError, match="complex64"):
        create({}, (3,), "c8", 0)
    array = create(tmp_path, (3,), "f8", 0)
    array[:] = 1
    (tmp_path / "c/0").write_bytes(shrink.compress([1, 2, 3]))
    with pytest.raises(shrink.DamagedError, match="int64"):
        array[:]
