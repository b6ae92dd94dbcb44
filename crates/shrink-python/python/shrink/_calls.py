"""Long calls into the native module, which Ctrl-C can interrupt."""

import inspect
import logging
import os
import threading
import warnings
from collections.abc import Callable, Iterable
from concurrent.futures import Future
from typing import ParamSpec, TypeVar

from . import _native

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")

# On Windows, a signal does not end a wait.
_WAIT_SECONDS = 0.1
_PACKAGE = os.path.dirname(__file__) + os.sep


def run(function: Callable[_Arguments, _Result], *args: _Arguments.args, **kwargs: _Arguments.kwargs) -> _Result:
    """Calls `function`, on another thread if this is the main one, which alone handles signals.

    After an interruption, the call ends by itself with the chunks that it is working on, and writes nothing more.
    """
    if threading.current_thread() is not threading.main_thread():
        return function(*args, **kwargs)
    interruption = _native.Interruption()
    outcome: Future[_Result] = Future()

    def work() -> None:
        interruption.watch()
        try:
            outcome.set_result(function(*args, **kwargs))
        except BaseException as error:
            outcome.set_exception(error)

    thread = threading.Thread(target=work, name="shrink", daemon=True)
    # Ctrl-C may come while `start` waits for the thread, which is already at work by then.
    try:
        try:
            thread.start()
        except RuntimeError:
            # No thread can start while the interpreter shuts down.
            return function(*args, **kwargs)
        while thread.is_alive():
            thread.join(_WAIT_SECONDS)
    finally:
        interruption.set()
    return outcome.result()


def run_unless(
    is_quick: bool, function: Callable[_Arguments, _Result], *args: _Arguments.args, **kwargs: _Arguments.kwargs
) -> _Result:
    return function(*args, **kwargs) if is_quick else run(function, *args, **kwargs)


def remark(sentences: Iterable[str]) -> None:
    """Logs what the command would say in its summary."""
    for sentence in sentences:
        logging.getLogger("shrink").info(sentence)


def warn(sentences: Iterable[str]) -> None:
    """Passes on the library's warnings, as if from the code that called this package."""
    for sentence in sentences:
        frame = inspect.currentframe()
        level = 1
        while frame is not None and frame.f_code.co_filename.startswith(_PACKAGE):
            frame = frame.f_back
            level += 1
        warnings.warn(sentence, stacklevel=level)
