"""How every command and drop-in starts and ends: signals, messages and the exit status."""

import gc
import os
import signal
import sys
from collections.abc import Callable
from contextlib import suppress
from typing import NoReturn

from phraseloom.errors import PhraseloomError, UsageError

_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)


class _Stopped(BaseException):
    pass


def _stop(number: int, _frame: object) -> None:
    for each in _SIGNALS:  # A second Ctrl-C must not cut the cleaning up short.
        signal.signal(each, signal.SIG_IGN)
    raise _Stopped(number)


def say(message: str) -> None:
    """One line on standard error. Users' text is in it, so control characters are spelled out."""
    shown = "".join(each if each.isprintable() else ascii(each)[1:-1] for each in message)
    with suppress(OSError):
        print(shown, file=sys.stderr, flush=True)


def _describe(error: Exception) -> str:
    if isinstance(error, MemoryError):
        return "out of memory; try a lower --memory, or fewer --jobs"
    if isinstance(error, OSError) and error.strerror:
        return f"{error.filename}: {error.strerror}" if error.filename else error.strerror
    return str(error)


def run_process(name: str, work: Callable[[], object]) -> NoReturn:
    """Leaves without waiting for threads, which may be blocked on a pipe, or freeing memory."""
    gc.disable()
    for number in _SIGNALS:
        if signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, _stop)
    status = 0
    try:
        try:
            work()
        except SystemExit as end:
            status = int(end.code or 0)
        sys.stdout.flush()
    except BrokenPipeError:
        status = 0
    except _Stopped as stopped:
        signal.signal(stopped.args[0], signal.SIG_DFL)
        signal.raise_signal(stopped.args[0])
    except (PhraseloomError, OSError, MemoryError) as error:
        say(f"{name}: {_describe(error)}")
        status = 2 if isinstance(error, UsageError) else 1
    os._exit(status)
