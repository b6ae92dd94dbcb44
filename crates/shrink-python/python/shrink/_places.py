"""Where bytes come from and go to: paths, buffers, file objects and fsspec URLs."""

from __future__ import annotations

import contextlib
import io
import operator
import os
import shutil
import tempfile
import threading
from collections import OrderedDict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import IO, Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ._native import Error

Path: TypeAlias = str | os.PathLike[str]
Target: TypeAlias = Path | IO[bytes]
Source: TypeAlias = Target | bytes | bytearray | memoryview | NDArray[np.uint8]
StorageOptions: TypeAlias = Mapping[str, Any] | None
# What the native module opens by itself: a path, or the bytes.
Local: TypeAlias = str | NDArray[np.uint8]

# One call opens a file several times. So many bytes of its header, index and directories are fetched only once.
_CACHE_BYTES = 1 << 22
_MAX_CACHED_RANGE = _CACHE_BYTES // 8


@dataclass(frozen=True)
class Remote:
    """A path in a file system of fsspec."""

    fs: Any
    path: str

    @property
    def name(self) -> str:
        """The URL, without any credentials that the user's own had."""
        return str(self.fs.unstrip_protocol(self.path))

    def size(self) -> int:
        # A listing from before the file was last written would give its old size.
        self.fs.invalidate_cache(self.path)
        return int(self.fs.size(self.path))

    def fetch(self, start: int, end: int) -> bytes:
        return bytes(self.fs.cat_file(self.path, start=start, end=end))


@dataclass(frozen=True)
class _Seekable:
    """All of a file object, wherever it stands."""

    file: IO[bytes]
    lock: threading.Lock

    @property
    def name(self) -> str:
        return str(getattr(self.file, "name", "the file object"))

    def size(self) -> int:
        with self.lock:
            self.file.seek(0, os.SEEK_END)
            return self.file.tell()

    def fetch(self, start: int, end: int) -> bytes:
        pieces = []
        with self.lock:
            self.file.seek(start)
            # A file without a buffer may give less than it was asked for.
            while start < end and (piece := self.file.read(end - start)):
                pieces.append(piece)
                start += len(piece)
        return b"".join(pieces)


class Ranges:
    """The byte ranges that the native module asks for."""

    def __init__(self, origin: Remote | _Seekable) -> None:
        self.origin = origin
        self.name = origin.name
        self._size: int | None = None
        self._recent: OrderedDict[tuple[int, int], bytes] = OrderedDict()
        self._recent_bytes = 0
        self._lock = threading.Lock()

    def __reduce__(self) -> tuple[Any, ...]:
        return Ranges, (self.origin,)

    def size(self) -> int:
        if self._size is None:
            self._size = self.origin.size()
        return self._size

    def fetch(self, start: int, end: int) -> bytes:
        with self._lock:
            if (start, end) in self._recent:
                self._recent.move_to_end((start, end))
                return self._recent[start, end]
        data = self.origin.fetch(start, end)
        with self._lock:
            if len(data) <= _MAX_CACHED_RANGE and (start, end) not in self._recent:
                self._recent[start, end] = data
                self._recent_bytes += len(data)
            while self._recent_bytes > _CACHE_BYTES:
                self._recent_bytes -= len(self._recent.popitem(last=False)[1])
        return data


class NativeSource(NamedTuple):
    """A compressed file as the native module takes it."""

    place: Local | Ranges
    max_decoded: int | None = None
    salvage: bool = False

    @property
    def name(self) -> str:
        if isinstance(self.place, Ranges):
            return self.place.name
        return self.place if isinstance(self.place, str) else "the bytes"


def locate(path: Path, storage_options: StorageOptions) -> str | Remote:
    """Tells a URL from a local path."""
    if remote := _in_file_system(path):
        return remote
    name = os.fsdecode(path)
    if "://" not in name:
        return os.path.expanduser(name)
    try:
        from fsspec.core import url_to_fs
        from fsspec.implementations.local import LocalFileSystem
    except ModuleNotFoundError:
        raise ModuleNotFoundError("a URL needs fsspec: install shrink-ts[remote]", name="fsspec") from None
    fs, inner = url_to_fs(name, **(storage_options or {}))
    return str(inner) if isinstance(fs, LocalFileSystem) else Remote(fs, inner)


def _in_file_system(given: Any) -> Remote | None:
    """An open file of fsspec would read megabytes ahead of each range, so its file system is asked directly."""
    is_plain = getattr(given, "compression", None) is None and getattr(given, "version_id", None) is None
    is_remote = hasattr(getattr(given, "fs", None), "cat_file") and "file" not in given.fs.protocol
    return Remote(given.fs, given.path) if is_remote and is_plain and hasattr(given, "path") else None


def _classify(given: Any, storage_options: StorageOptions) -> Local | Remote | IO[bytes]:
    _refuse_text(given)
    if remote := _in_file_system(given):
        return remote
    if isinstance(given, str | os.PathLike):
        return locate(given, storage_options)
    with contextlib.suppress(TypeError):
        view = memoryview(given)
        return np.frombuffer(view if view.c_contiguous else view.tobytes(), np.uint8)
    if hasattr(given, "read"):
        file: IO[bytes] = given
        return file
    raise TypeError(f"expected a path, a URL, bytes or a binary file object, not {type(given).__name__}")


def _refuse_text(file: object) -> None:
    if isinstance(file, io.TextIOBase):
        raise TypeError("the file is open as text: open it in binary mode")


def _can_seek(file: IO[bytes]) -> bool:
    return file.seekable() if hasattr(file, "seekable") else hasattr(file, "seek")


def decoded_limit(max_decoded: int | None) -> int | None:
    if max_decoded is not None and operator.index(max_decoded) < 0:
        raise Error(f"max_decoded is a number of bytes, not {max_decoded}")
    return None if max_decoded is None else min(operator.index(max_decoded), 2**64 - 1)


def source(given: Source, storage_options: StorageOptions = None, max_decoded: int | None = None) -> NativeSource:
    """Returns a compressed file of which only the needed parts will be read, unless it cannot seek."""
    limit = decoded_limit(max_decoded)
    place = _classify(given, storage_options)
    if isinstance(place, str | np.ndarray):
        return NativeSource(place, limit)
    if isinstance(place, Remote):
        return NativeSource(Ranges(place), limit)
    if _can_seek(place):
        return NativeSource(Ranges(_Seekable(place, threading.Lock())), limit)
    return NativeSource(np.frombuffer(place.read(), np.uint8), limit)


@contextlib.contextmanager
def temporary_path() -> Iterator[str]:
    """The native module knows the name, and leaves it out of its messages."""
    with tempfile.TemporaryDirectory(prefix="shrink-", ignore_cleanup_errors=True) as folder:
        yield os.path.join(folder, ".shrink-copy")


@contextlib.contextmanager
def whole(given: Source, storage_options: StorageOptions) -> Iterator[Local]:
    """For an input that is read from end to end, perhaps several times. One that is not local is copied first."""
    place = _classify(given, storage_options)
    if isinstance(place, str | np.ndarray):
        yield place
        return
    with temporary_path() as path:
        _download(place, path)
        yield path


@contextlib.contextmanager
def intact(given: Source, storage_options: StorageOptions, max_decoded: int | None) -> Iterator[NativeSource]:
    """Does what `source` does, in the form of `damaged`."""
    yield source(given, storage_options, max_decoded)


@contextlib.contextmanager
def damaged(given: Source, storage_options: StorageOptions, max_decoded: int | None) -> Iterator[NativeSource]:
    """For a compressed file that is to be salvaged, which takes a search through all of it."""
    with whole(given, storage_options) as place:
        yield NativeSource(place, decoded_limit(max_decoded), salvage=True)


def _download(place: Remote | IO[bytes], path: str) -> None:
    if isinstance(place, Remote):
        place.fs.invalidate_cache(place.path)
        place.fs.get_file(place.path, path)
        return
    if _can_seek(place):
        place.seek(0)
    with open(path, "wb") as copy:
        shutil.copyfileobj(place, copy)


def _classify_target(given: Any, storage_options: StorageOptions) -> str | Remote | IO[bytes]:
    _refuse_text(given)
    if isinstance(given, Remote):
        return given
    if isinstance(given, str | os.PathLike) or not hasattr(given, "write"):
        if isinstance(given, str | os.PathLike) or _in_file_system(given):
            return locate(given, storage_options)
        raise TypeError(f"expected a path, a URL or a binary file object to write to, not {type(given).__name__}")
    file: IO[bytes] = given
    return file


@contextlib.contextmanager
def target(given: Target | Remote, storage_options: StorageOptions) -> Iterator[str | IO[bytes]]:
    """Gives the native module a path or a file object. A remote file is uploaded once it is complete."""
    place = _classify_target(given, storage_options)
    if not isinstance(place, Remote):
        yield place
        return
    with temporary_path() as path:
        yield path
        place.fs.put_file(path, place.path)


@contextlib.contextmanager
def in_place(given: Target, storage_options: StorageOptions) -> Iterator[str]:
    """Gives a path to change. A file that is not local is copied, and written back if all goes well."""
    place = _classify_target(given, storage_options)
    if isinstance(place, str):
        yield place
        return
    if not isinstance(place, Remote) and ("a" in str(getattr(place, "mode", "")) or not place.readable()):
        raise Error('a file that is to be changed must be open in the mode "r+b"')
    with temporary_path() as path:
        _download(place, path)
        yield path
        if isinstance(place, Remote):
            place.fs.put_file(path, place.path)
            return
        with open(path, "rb") as changed:
            place.seek(0)
            shutil.copyfileobj(changed, place)
        place.truncate()
        place.flush()


def name_of(given: object) -> str:
    """Returns the name whose extension tells a format. That of a file object may be of what it writes to in turn."""
    return os.fsdecode(given) if isinstance(given, str | os.PathLike) else ""
