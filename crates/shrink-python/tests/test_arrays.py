"""All data in this folder's tests are generated."""

import io
import json
import multiprocessing
import subprocess
import sys
import threading
import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import shrink
from shrink import _calls

WALK = np.random.default_rng(1).normal(0, 3, 6000).cumsum()
LAYOUTS = {
    "series": lambda array: array,
    "strided": lambda array: array[::-3],
    "matrix": lambda array: array.reshape(-1, 4),
    "fortran": lambda array: array.reshape(4, -1).T,
    "wide": lambda array: array.reshape(4, -1),
    "column": lambda array: array.reshape(-1, 1),
    "window": lambda array: array.reshape(-1, 10)[5:, 2:7],
    "cube": lambda array: array.reshape(10, 20, 30),
    "fortran cube": lambda array: array.reshape(10, 20, 30).T,
    "permuted": lambda array: array.reshape(10, 20, 30).transpose(1, 0, 2),
    "broadcast": lambda array: np.broadcast_to(array[:3], (7, 3)),
    "unaligned": lambda array: np.frombuffer(b"\0" + array.tobytes(), array.dtype, offset=1),
    "scalar": lambda array: array[:1].reshape(()),
    "empty": lambda array: array[:0],
    "no rows": lambda array: array[:0].reshape(0, 3),
    "no columns": lambda array: array[:0].reshape(3, 0),
}


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("dtype", ["f8", "f4", ">f8", "i1", ">i2", "i4", "i8", "u2", "u8", "?", "M8[us]", "U5"])
def test_shape_type_and_bits_come_back(dtype, layout):
    array = LAYOUTS[layout]((WALK if "f" in dtype else WALK.astype("i8")).astype(dtype))
    decoded = shrink.decompress(shrink.compress(array))
    assert (decoded.dtype, decoded.shape, decoded.tobytes()) == (array.dtype, array.shape, array.tobytes())
    assert decoded.flags.writeable
    assert decoded.flags.aligned


@pytest.mark.parametrize("mode", ["fast", "best", "paper"])
@pytest.mark.parametrize("layout", ["series", "fortran", "permuted"])
def test_each_layer_keeps_its_bound(mode, layout):
    array = LAYOUTS[layout](WALK)
    data = shrink.compress(array, [0.01, 1, 0], mode=mode)
    for bound in [1, 0.01, 0]:
        assert bound / 10 <= np.abs(shrink.decompress(data, bound) - array).max() <= bound


def test_holes_are_exact_and_a_share_is_of_the_range():
    array = WALK.copy()
    array[[0, 70, -1]] = [np.nan, np.inf, -np.inf]
    data = shrink.compress(array, "1%")
    bound = np.ptp(array[np.isfinite(array)]) / 100
    assert shrink.info(data)["columns"][0]["layers"][0]["bound"] == pytest.approx(bound)
    np.testing.assert_allclose(shrink.decompress(data), array, rtol=0, atol=bound)


def test_a_bound_for_each_value():
    array = 10 ** (WALK / 30)
    data = shrink.compress(array, ["1%each", "0.01%each"])
    for level, share in [("1%each", 0.01), (None, 0.0001)]:
        assert share / 10 < np.abs(shrink.decompress(data, level) / array - 1).max() <= share
    assert shrink.info(data)["columns"][0]["pointwise"]


@pytest.mark.parametrize("layout", ["series", "matrix"])
@pytest.mark.parametrize(("fill", "settings"), [(-9999, {}), (1234.5, {"missing": 1234.5, "find_fills": False})])
def test_fill_values_are_exact_and_outside_the_range(layout, fill, settings):
    array = WALK.copy()
    array[::7] = fill
    array = LAYOUTS[layout](array)
    data = shrink.compress(array, "0.1%", **settings)
    np.testing.assert_array_equal(shrink.decompress(data) == fill, array == fill)
    assert np.abs(shrink.decompress(data) - array).max() <= np.ptp(WALK) / 1000
    assert shrink.info(data)["columns"][0]["fills"] == [fill]


def test_a_bound_that_is_wider_than_the_values_warns():
    with pytest.warns(UserWarning, match="%each"):
        shrink.compress(WALK, 1e4)


@pytest.mark.parametrize("axis", [0, 1])
@pytest.mark.parametrize("order", ["C", "F"])
def test_a_cube_is_predicted_along_its_time(cli, axis, order):
    random = np.random.default_rng(2)
    walks = (random.normal(0, 5, (70, 70, 1)) + random.normal(0, 0.02, (70, 70, 48)).cumsum(axis=2)).astype("f4")
    cube = np.asarray(np.moveaxis(walks, 2, axis if order == "C" else 2 - axis), order=order)
    data = shrink.compress(cube, 0.01)
    assert len(data) < 1.05 * len(shrink.compress(walks, 0.01))
    decoded = shrink.decompress(data)
    assert np.abs(decoded.astype("f8") - cube).max() <= 0.01

    np.save(cli.folder / "cube.npy", cube)
    cli("compress cube.npy -e 0.01")
    assert (cli.folder / "cube.npy.shrink").read_bytes() == data
    cli("verify cube.npy.shrink --against cube.npy")
    cli("decompress cube.npy.shrink --rows 5000..5100 -o part.npy")
    np.testing.assert_array_equal(np.load(cli.folder / "part.npy"), decoded.reshape(-1, order=order)[5000:5100])


def test_ctrl_c_while_the_thread_starts_ends_the_call(monkeypatch):
    start = threading.Thread.start
    started = []

    def interrupted_start(thread):
        start(thread)
        started.append(thread)
        raise KeyboardInterrupt

    go_on = threading.Event()
    failures = []

    def call():
        go_on.wait()
        try:
            shrink.compress([1.5], 0.1)
        except Exception as error:
            failures.append(str(error))

    monkeypatch.setattr(threading.Thread, "start", interrupted_start)
    with pytest.raises(KeyboardInterrupt):
        _calls.run(call)
    go_on.set()
    started[0].join()
    (failure,) = failures
    assert "interrupted" in failure


@pytest.mark.skipif(sys.platform == "win32", reason="needs SIGINT")
def test_ctrl_c_does_not_wait_for_the_call():
    # The call would take minutes. It is interrupted once the library has started its threads.
    script = """if True:
        import os, signal, threading, time, numpy, shrink
        def interrupt():
            while not any(thread.name == "shrink" for thread in threading.enumerate()):
                time.sleep(0.01)
            os.kill(os.getpid(), signal.SIGINT)
        signal.signal(signal.SIGINT, signal.default_int_handler)
        values = numpy.random.default_rng(1).integers(0, 99, 100_000_000, "u1")
        threading.Thread(target=interrupt).start()
        try:
            shrink.compress(values, mode="best")
        except KeyboardInterrupt:
            print(shrink.decompress(shrink.compress([1.5])))
    """
    assert subprocess.check_output([sys.executable, "-c", script], text=True, timeout=60) == "[1.5]\n"


def test_the_segments_are_the_base():
    data = shrink.compress(WALK, 0.1, base_error=5)
    lines = np.concatenate([origin + slope * np.arange(b - a) for a, b, origin, slope in shrink.segments(data)])
    assert np.abs(lines.clip(WALK.min(), WALK.max()) - shrink.decompress(data, "base")).max() < 0.1
    assert np.abs(shrink.decompress(data, "base") - WALK).max() <= 5


@pytest.mark.parametrize("layout", ["series", "matrix", "fortran", "fortran cube"])
def test_the_command_shares_the_format(cli, layout):
    array, saved = LAYOUTS[layout](WALK), io.BytesIO()
    np.save(saved, array)
    (cli.folder / "ours.npy.shrink").write_bytes(shrink.compress(array))
    cli("decompress ours.npy.shrink")
    assert (cli.folder / "ours.npy").read_bytes() == saved.getvalue()
    cli("verify ours.npy.shrink --against ours.npy")
    cli("compress ours.npy -o theirs")
    np.testing.assert_array_equal(shrink.decompress(cli.folder / "theirs"), array, strict=True)


def test_info_has_the_figures_of_the_command(cli):
    (cli.folder / "in.csv").write_text("time,temp,state\n2024-06-01T00:00Z,1.50,on\n2024-06-01T00:01Z,+2,off\n")
    cli("compress in.csv -e 0.1,0")
    path = cli.folder / "in.csv.shrink"
    theirs = json.loads(subprocess.check_output([cli.binary, "info", "--json", path]))
    for column, expected in zip(shrink.info(path)["columns"], theirs["columns"], strict=True):
        assert column == {key: expected[key] for key in column if key != "dtype"} | {"dtype": column["dtype"]}


def test_a_tiny_file_cannot_demand_much_memory_unless_it_is_allowed_to():
    data = shrink.compress(np.zeros(1 << 25), mode="paper")
    assert len(data) < 2000
    for read in [shrink.decompress, shrink.read]:
        with pytest.raises(shrink.Error, match="max_decoded"):
            read(data)
    assert shrink.decompress(data, max_decoded=300 << 20).shape == (1 << 25,)


def test_any_buffer_is_read():
    data = shrink.compress([1.5, 2.5])
    for buffer in [bytearray(data), memoryview(data), np.frombuffer(data, "u1").repeat(2)[::2]]:
        assert shrink.decompress(buffer).tolist() == [1.5, 2.5]


@pytest.mark.parametrize("shape", [(-1,), (-1, 4)])
def test_numpy_makes_no_copy(shape):
    array = np.zeros(1_000_000).reshape(shape)
    tracemalloc.start()
    shrink.decompress(shrink.compress(array))
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < array.nbytes / 10


def test_other_threads_run_meanwhile():
    started, states, array = threading.Event(), [], np.tile(WALK, 20)

    def work():
        started.set()
        shrink.compress(array, mode="best")
        states.append("done")

    # Python now never takes the GIL from a thread, so this one runs again only if `compress` gives it up.
    interval, thread = sys.getswitchinterval(), threading.Thread(target=work)
    sys.setswitchinterval(1000)
    try:
        thread.start()
        started.wait()
        states.append("running")
        thread.join()
    finally:
        sys.setswitchinterval(interval)
    assert states == ["running", "done"]


def test_many_threads_get_the_same_bytes():
    matrix = np.tile(WALK, 100).reshape(-1, 2)
    with ThreadPoolExecutor(6) as pool:
        assert len(set(pool.map(shrink.compress, [matrix] * 6))) == 1


@pytest.mark.skipif(sys.platform != "linux", reason="needs fork")
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_forked_child_does_not_hang():
    data = shrink.compress(WALK)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(shrink.compress, [WALK]).get(timeout=60) == data


@pytest.mark.parametrize(
    ("call", "exception", "cause"),
    [
        (lambda: shrink.compress(WALK, -1), shrink.Error, "-1.0.* is not an error bound"),
        (lambda: shrink.compress(WALK, [1, np.nan]), shrink.Error, "nan"),
        (lambda: shrink.compress(WALK, None), TypeError, "not None"),
        (lambda: shrink.compress(WALK, range(40)), TypeError, "an error bound is"),
        (lambda: shrink.compress(WALK, list(range(40))), shrink.Error, "layers"),
        (lambda: shrink.compress(WALK, mode="slow"), shrink.Error, "slow"),
        (lambda: shrink.compress(WALK.astype(complex)), TypeError, "complex128"),
        (lambda: shrink.compress(WALK.astype("f2")), TypeError, "float16"),
        (lambda: shrink.compress(np.zeros(1, "M8[D]")), TypeError, r"datetime64\[D\]"),
        (lambda: shrink.compress([None]), TypeError, "object"),
        (lambda: shrink.compress(np.ma.masked_less(WALK, 0)), TypeError, "mask"),
        (lambda: shrink.decompress(b""), shrink.DamagedError, "not a shrink file"),
        (lambda: shrink.decompress(__file__), shrink.DamagedError, "test_arrays.py.*not a shrink file"),
        (lambda: shrink.decompress(shrink.compress(WALK), max_decoded=1000), shrink.Error, "limit of 1000"),
        (lambda: shrink.decompress(b"", max_decoded=-1), shrink.Error, "not -1"),
        (lambda: shrink.decompress(7), TypeError, "not int"),
        (lambda: shrink.decompress("absent.shrink"), FileNotFoundError, "absent.shrink"),
        (lambda: shrink.decompress(shrink.compress(WALK, 1), 0.1), shrink.Error, "offers base, 1"),
        (lambda: shrink.segments(shrink.compress(WALK.reshape(-1, 2))), shrink.Error, "'0', '1'"),
    ],
)
def test_bad_input_names_its_cause(call, exception, cause):
    with pytest.raises(exception, match=cause):
        call()


@pytest.mark.parametrize("layout", ["series", "matrix"])
def test_damage_is_an_exception(layout):
    data = shrink.compress(LAYOUTS[layout](WALK[:80]), [1, 0])
    for at in range(len(data)):
        for damaged in [data[:at], data[:at] + bytes([data[at] ^ 0x10]) + data[at + 1 :]]:
            with pytest.raises(shrink.Error):
                shrink.decompress(damaged)


def test_numpy_is_all_that_it_needs():
    script = (
        "import sys; sys.modules.update(pandas=None, dask=None, zarr=None); import shrink;"
        "shrink.decompress(shrink.compress([1.0])); shrink.read('x')"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=False)
    assert "install shrink-ts[pandas]" in done.stderr
