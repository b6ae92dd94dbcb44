"""File objects and URLs. The S3 server is moto's, on this machine, and the credentials are dummies."""

import io
import os
import threading

import dask.dataframe as dd
import fsspec
import numpy as np
import pandas as pd
import pytest
from distributed import Client, LocalCluster
from moto.moto_server.werkzeug_app import create_backend_app
from pandas.testing import assert_frame_equal
from samples import weather
from werkzeug.serving import WSGIRequestHandler, make_server

import shrink


class Server:
    """Counts the requests that it answers, and the bytes of their bodies."""

    def __init__(self):
        self.s3 = create_backend_app("s3")
        self.requests = 0
        self.bytes = 0

    def __call__(self, environment, start_response):
        body = b"".join(self.s3(environment, start_response))
        self.requests += 1
        self.bytes += len(body)
        return [body]


class Quiet(WSGIRequestHandler):
    def log(self, *_):
        pass


@pytest.fixture(scope="module")
def server():
    server = Server()
    listener = make_server("127.0.0.1", 0, server, threaded=True, request_handler=Quiet)
    threading.Thread(target=listener.serve_forever, daemon=True).start()
    endpoint = f"http://127.0.0.1:{listener.port}"
    server.options = {"key": "dummy", "secret": "dummy", "endpoint_url": endpoint}
    with pytest.MonkeyPatch.context() as patch:
        # So that nothing is looked up or sent anywhere else, not even by a call that lacks the options.
        for name in [name for name in os.environ if name.startswith("AWS_")]:
            patch.delenv(name)
        settings = {
            "AWS_EC2_METADATA_DISABLED": "true",
            "AWS_ENDPOINT_URL": endpoint,
            "AWS_ACCESS_KEY_ID": "dummy",
            "AWS_SECRET_ACCESS_KEY": "dummy",
            "AWS_DEFAULT_REGION": "us-east-1",
            "AWS_CONFIG_FILE": os.devnull,
            "AWS_SHARED_CREDENTIALS_FILE": os.devnull,
            "no_proxy": "127.0.0.1",
        }
        for name, value in settings.items():
            patch.setenv(name, value)
        fsspec.filesystem("s3", **server.options).mkdir("bucket")
        yield server
    listener.shutdown()


def test_a_frame_is_written_read_and_kept_up(server):
    frame, url, options = weather(), "s3://bucket/frame.shrink", {"storage_options": server.options}
    shrink.write(url, frame[:900], [1, 0], **options)
    assert shrink.append(url, frame[900:], **options) == range(900, 1000)
    assert_frame_equal(shrink.read(url, **options), frame, check_exact=True)
    shrink.split(url, f"{url}.base", f"{url}.rest", **options)
    shrink.join(f"{url}.base", f"{url}.rest", f"{url}.joined", **options)
    assert shrink.read_arrow(f"{url}.joined", **options).read_all()["temp"].to_pylist() == frame.temp.tolist()

    with pytest.raises(shrink.Error, match="not an error bound"):
        shrink.write(url, frame, -1, **options)
    assert shrink.stats(url, **options).loc["temp", "count"] == 1000
    with pytest.raises(FileNotFoundError, match="absent"):
        shrink.read("s3://bucket/absent", **options)
    with pytest.raises(shrink.Error, match=r"s3://bucket/frame\.shrink\.base.*not stored within"):
        shrink.read(f"{url}.base", 0, **options)


def test_a_cluster_of_two_workers_writes_and_reads_a_folder(server):
    frame = weather(4000)
    settings = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(processes=True, **settings) as cluster, Client(cluster):
        parts = dd.from_pandas(frame, npartitions=4)
        urls = shrink.write_dask("s3://bucket/parts", parts, 0.01, storage_options=server.options)
        assert urls[3] == "s3://bucket/parts/part-00003.shrink"
        copy = shrink.read_dask("s3://bucket/parts", storage_options=server.options)
        assert copy.divisions == parts.divisions
        assert_frame_equal(copy.compute(), frame, rtol=0, atol=0.01, check_freq=False)


def test_one_coarse_column_of_thirty_costs_under_a_twentieth_of_the_file(server, record_property):
    values = np.random.default_rng(1).normal(size=(400_000, 30)).cumsum(axis=0)
    frame = pd.DataFrame(values, pd.date_range("2024-01-01", periods=len(values), freq="s"))
    url = "s3://bucket/wide.shrink"
    shrink.write(url, frame, [0.1, 1e-5, 1e-10], storage_options=server.options)
    info = shrink.info(url, storage_options=server.options)
    assert info["bytes"] > 50_000_000
    with fsspec.open(url, **server.options) as file:
        for source in [url, file]:
            server.requests = server.bytes = 0
            column = shrink.read(source, 0.1, columns=[17], storage_options=server.options)[17]
            assert (column - frame[17]).abs().max() <= 0.1
            assert info["columns"][18]["layers"][0]["bytes"] < server.bytes < 0.05 * info["bytes"]
            # For each chunk its directory, its times and the column; and the size, the header and the index.
            assert server.requests <= 3 * info["chunks"] + 4
    record_property("transferred", (server.bytes, server.requests, info["bytes"], info["chunks"]))


class Trickle(io.RawIOBase):
    """Takes and gives a few bytes at a time."""

    def __init__(self, *, can_seek):
        self.file = io.BytesIO()
        self.seekable = lambda: can_seek
        self.seek = self.file.seek
        self.tell = self.file.tell

    def readinto(self, buffer):
        return self.file.readinto(memoryview(buffer)[:100])

    def write(self, data):
        return self.file.write(data[:100])


@pytest.mark.parametrize("can_seek", [True, False])
def test_a_file_object_may_take_and_give_less_than_it_is_asked(can_seek):
    file = Trickle(can_seek=can_seek)
    shrink.write(file, weather())
    file.seek(0)
    assert_frame_equal(shrink.read(file), weather(), check_exact=True)


def test_what_a_file_object_raises_is_passed_on():
    class Broken(io.BytesIO):
        def read(self, _):
            raise LookupError("read")

        def write(self, _):
            raise LookupError("write")

    with pytest.raises(LookupError, match="read"):
        shrink.read(Broken(bytes(100)))
    with pytest.raises(LookupError, match="write"):
        shrink.write(Broken(), weather())


def test_a_file_in_the_wrong_mode_is_refused(tmp_path):
    shrink.write(tmp_path / "file", weather())
    with open(tmp_path / "file") as file, pytest.raises(TypeError, match="binary mode"):
        shrink.read(file)
    with open(tmp_path / "file", "a+b") as file, pytest.raises(shrink.Error, match=r"r\+b"):
        shrink.append(file, weather())
    with open(tmp_path / "file", "r+b") as file:
        shrink.append(file, weather())
    assert len(shrink.read((tmp_path / "file").as_uri())) == 2000
