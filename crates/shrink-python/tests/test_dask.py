import os

import dask
import dask.array as da
import dask.dataframe as dd
import numpy as np
import pandas as pd
import pytest
import zarr
from distributed import Client, LocalCluster
from pandas.testing import assert_frame_equal

import shrink
from shrink.zarr import ShrinkCodec


def walks(rows):
    values = np.random.default_rng(1).normal(size=(rows, 2)).cumsum(axis=0)
    return pd.DataFrame(values, pd.date_range("2024-01-01", periods=rows, freq="s", tz="UTC", name="time"), ["a", "b"])


def test_a_cluster_of_two_processes_keeps_the_bound(tmp_path):
    frame = walks(600_000)
    settings = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(processes=True, **settings) as cluster, Client(cluster) as client:
        workers = set(client.run(os.getpid).values())
        assert len(workers - {os.getpid()}) == 2

        shrink.write_dask(tmp_path / "parts", dd.from_pandas(frame, npartitions=2), error=[0.5, 0.01])
        for bound in [0.5, 0.01]:
            parts = shrink.read_dask(tmp_path / "parts", error=bound)
            assert parts.npartitions == 4
            copy = parts.compute()
            assert copy.index.equals(frame.index)
            assert bound / 10 < np.abs(copy.to_numpy() - frame.to_numpy()).max() <= bound
        readers = parts.map_partitions(lambda _: pd.Series([os.getpid()]), meta=(None, int)).compute()
        assert set(readers) <= workers

        values, store = frame.to_numpy(), str(tmp_path / "array.zarr")
        layout = {"shape": values.shape, "chunks": (100_000, 2), "dtype": values.dtype}
        array = zarr.create_array(store, serializer=ShrinkCodec(0.01), compressors=None, **layout)
        da.from_array(values, array.chunks).store(array, lock=False)
        assert 0.001 < np.abs(da.from_zarr(store).compute() - values).max() <= 0.01


def test_only_the_columns_and_layers_in_use_are_read(tmp_path):
    frame, path = walks(20_000), tmp_path / "one.shrink"
    shrink.write(path, frame, {"a": 0, "b": [1, 0]})
    data = bytearray(path.read_bytes())
    # The last large block is the exact layer of b.
    data[-5000] ^= 1
    path.write_bytes(data)
    assert shrink.read_dask(path).a.compute().equals(frame.a)
    assert shrink.read_dask(path, columns=["a"]).compute().equals(frame[["a"]])
    assert (shrink.read_dask(path, error=1).b.compute() - frame.b).abs().max() <= 1
    with pytest.raises(shrink.DamagedError, match=r'one\.shrink.*"b"'):
        shrink.read_dask(path).b.compute()


def test_a_sorted_index_gives_divisions(tmp_path):
    frame = walks(1200)
    paths = shrink.write_dask(tmp_path, dd.from_pandas(frame, npartitions=12))
    parts = shrink.read_dask(tmp_path / "part-*")
    assert parts.divisions == (*frame.index[::100], frame.index[-1])
    assert len(parts) == len(frame)
    assert_frame_equal(parts.resample("5min").max().compute(), frame.resample("5min").max())
    assert not shrink.read_dask(paths[::-1]).known_divisions


def test_partitions_agree_on_their_types(tmp_path):
    frame = pd.DataFrame({"n": pd.array([1, 2, None, 4]), "text": ["a", "b", None, "d"], "kind": list("xxyz")})
    parts = dd.from_pandas(frame, npartitions=4).astype({"kind": "category"})
    shrink.write_dask(tmp_path, parts[parts.text.fillna("") != "b"])
    copy = shrink.read_dask(tmp_path).compute()
    assert copy.index.tolist() == [0, 2, 3]
    assert (copy.n.tolist(), copy.kind.tolist(), copy.kind.dtype.name) == ([1, pd.NA, 4], list("xyz"), "category")


def test_mixing_files_is_refused(tmp_path):
    with pytest.raises(FileNotFoundError):
        shrink.read_dask(tmp_path)
    shrink.write(tmp_path / "1.shrink", walks(5))
    with pytest.raises(FileExistsError):
        shrink.write_dask(tmp_path, dd.from_pandas(walks(5)))
    shrink.write(tmp_path / "2.shrink", walks(5)[["a"]])
    with pytest.raises(shrink.Error, match=r"2\.shrink"):
        shrink.read_dask(tmp_path)


def test_a_failed_write_removes_the_parts_that_it_wrote(tmp_path):
    def fail_after_the_first(partition):
        if any(tmp_path.glob("*.shrink")):
            raise OSError("the disk is full")
        return partition

    parts = dd.from_pandas(walks(10), npartitions=2).map_partitions(fail_after_the_first, meta=walks(0))
    with dask.config.set(scheduler="synchronous"), pytest.raises(OSError, match="the disk is full"):
        shrink.write_dask(tmp_path, parts)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("folder", ["memory://bucket/parts", "~/parts"])
def test_a_url_and_the_home_folder_are_no_local_names(tmp_path, monkeypatch, folder):
    (tmp_path / "here").mkdir()
    monkeypatch.chdir(tmp_path / "here")
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setenv("USERPROFILE", str(tmp_path))
    frame = walks(100)
    paths = shrink.write_dask(folder, dd.from_pandas(frame, npartitions=2))
    assert not os.listdir()
    for given in [folder, f"{folder}/part-*", paths]:
        assert shrink.read_dask(given).compute().equals(frame)
    with pytest.raises(FileExistsError):
        shrink.write_dask(folder, dd.from_pandas(frame))


def test_integers_and_floats_are_read_as_floats(tmp_path):
    index = pd.to_datetime(["2024-01-01", "2024-01-02"])
    shrink.write(tmp_path / "1.shrink", pd.DataFrame({"rain": pd.array([0, None])}, index.as_unit("s")))
    shrink.write(tmp_path / "2.shrink", pd.DataFrame({"rain": [0.5, 1]}, index.as_unit("ms")))
    expected = pd.DataFrame({"rain": [0, np.nan, 0.5, 1]}, index.append(index).as_unit("ms"))
    assert_frame_equal(shrink.read_dask(tmp_path).compute(), expected)


def test_no_columns_are_no_columns(tmp_path):
    shrink.write(tmp_path / "1.shrink", walks(5))
    with open(tmp_path / "1.shrink", "rb") as file:
        parts = shrink.read_dask([file, file.read()])
    assert parts[[]].compute().shape == (10, 0)
