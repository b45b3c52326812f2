"""A worker: the one way in which Boxwise runs work in another process, for sweeps, hunts and solvers alike.

No library does this job. In the standard pools and in loky, one death breaks the pool, and one task cannot be killed.
Pebble does both, but it leaves a killed task's programs running, and it starts its processes by `multiprocessing`,
which either forks or runs the user's script again. None of them lets a running task talk to its parent.
"""

from __future__ import annotations

import math
import os
import pickle
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import IO, Any

from boxwise.parallel.tasks import Failure, error_text

RUNNING = object()
# A fresh interpreter inherits no lock and no thread. It gets our import path before it imports anything of ours.
_START = "import sys; sys.path[:] = sys.argv[1:]; from boxwise.parallel.worker import serve; serve()"
_GREETING = b"boxwise worker\n"  # ends whatever the interpreter printed as it started

# A call or "stop" goes down the worker's stdin. "news" or an "answer" comes up its stdout, and "death" is their end.
_Message = tuple[str, bytes]


class Worker:
    """One process, started on first use and again after a death. It ends when its parent does.

    `bell` is set whenever there is something to `poll`. A `quiet` worker's output is dropped; else it goes to stderr.
    """

    def __init__(self, bell: threading.Event | None = None, quiet: bool = False) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._bell, self._quiet = bell or threading.Event(), quiet
        self.deadline = math.inf
        self.news: Any = None  # the last thing that the task told its `Line`

    def begin(self, call: bytes, timeout: float | None = None, attempts: int = 2) -> None:
        """Start on a packed call. It counts as `crashed` once its process has died in each of the attempts."""
        self._call, self._timeout, self._attempts, self._deaths = call, timeout, attempts, 0
        self._attempt()

    def poll(self, seconds: float = 0) -> Any:
        """Wait up to so long for the task's answer or a `Failure`. Until there is one, the result is `RUNNING`."""
        try:
            subject, packed = self._inbox.get(timeout=seconds)
            while subject == "news":
                self.news = pickle.loads(packed)
                subject, packed = self._inbox.get_nowait()
        except Empty:
            if time.monotonic() < self.deadline:
                return RUNNING
            self.close()
            return Failure("timeout", f"killed after {self._timeout:g} s")
        if subject == "death":
            return self._after_death()
        try:
            return pickle.loads(packed)
        except Exception as error:
            return Failure("error", error_text(error))

    def stop_within(self, seconds: float) -> None:
        """Ask the task to stop, over its `Line`, and give it this long to answer."""
        self._timeout, self.deadline = seconds, time.monotonic() + seconds
        _write(self._calls, ("stop", b""))

    def resident_bytes(self) -> int:
        """The memory of the process and its programs, or 0 where the system does not tell."""
        pages = 0
        if self._process is not None:
            pid = self._process.pid
            with suppress(OSError):
                pages += int(Path(f"/proc/{pid}/statm").read_text().split()[1])
                for child in Path(f"/proc/{pid}/task/{pid}/children").read_text().split():
                    pages += int(Path(f"/proc/{child}/statm").read_text().split()[1])
        return pages and pages * os.sysconf("SC_PAGE_SIZE")

    def close(self, grace: float = 0) -> int:
        """End the process and whatever it started. Returns its exit code."""
        if (process := self._process) is None:
            return 0
        self._process = None
        with suppress(subprocess.TimeoutExpired):
            process.wait(grace)
        _kill_group(process.pid)
        process.kill()
        with suppress(OSError):
            self._calls.close()
        return process.wait()

    def _attempt(self) -> None:
        if self._process is None or self._process.poll() is not None:
            self.close()
            self._start()
        self.news = None
        self.deadline = math.inf if self._timeout is None else time.monotonic() + self._timeout
        _write(self._calls, ("call", self._call))

    def _start(self) -> None:
        self._process = process = subprocess.Popen(
            [sys.executable, "-c", _START, *map(os.path.abspath, sys.path)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL if self._quiet else None,
            start_new_session=True,  # so that Ctrl-C misses it, and its programs can be ended with it
            env={"OPENBLAS_NUM_THREADS": "1", **os.environ},
        )
        assert process.stdin is not None
        self._calls, self._inbox = process.stdin, SimpleQueue[_Message]()
        threading.Thread(target=_collect, args=(process.stdout, self._inbox, self._bell), daemon=True).start()

    def _after_death(self) -> Any:
        code = self.close(grace=1)
        self._deaths += 1
        if self._deaths < self._attempts:
            self._attempt()
            return RUNNING
        cause = f"exit code {code}" if code >= 0 else signal.strsignal(-code) or f"signal {-code}"
        return Failure("crashed", f"its process died {self._deaths} times ({cause})")


def _collect(replies: IO[bytes], inbox: SimpleQueue[_Message], bell: threading.Event) -> None:
    with replies, suppress(EOFError, OSError, pickle.UnpicklingError):
        while (text := replies.readline()) and not text.endswith(_GREETING):
            pass
        while True:
            inbox.put(pickle.load(replies))
            bell.set()
    inbox.put(("death", b""))
    bell.set()


def _write(pipe: IO[bytes], message: _Message) -> None:
    with suppress(OSError):  # if the other side has died, the thread that reads from it says so
        pickle.dump(message, pipe)
        pipe.flush()


def _kill_group(leader: int) -> None:
    if hasattr(os, "killpg"):
        with suppress(OSError):
            os.killpg(leader, signal.SIGKILL)


@dataclass
class Line:
    """A running task's link to its parent. The task may `tell` it news, and sets `on_stop` or polls `stopped`."""

    tell: Callable[[Any], None]
    on_stop: Callable[[], object] = lambda: None
    stopped: bool = False


_line = Line(lambda _: None)


def current_line() -> Line:
    """The line of the task that this process is running."""
    return _line


def serve() -> None:
    """The worker's life. A thread listens all the while, so that a parent's death ends even a running task."""
    global _line
    calls, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    # Tasks and their programs must keep off the two pipes, also when they print from C.
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    replies.write(_GREETING)
    waiting, writing = SimpleQueue[tuple[bytes, Line]](), threading.Lock()

    def reply(subject: str, packed: bytes) -> None:
        with writing:
            _write(replies, (subject, packed))

    def listen() -> None:
        try:
            while True:
                subject, call = pickle.load(calls)
                if subject == "call":
                    line = Line(lambda news: reply("news", pickle.dumps(news)))
                    waiting.put((call, line))
                else:
                    line.stopped = True
                    line.on_stop()
        finally:
            _kill_group(os.getpid())
            os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    while True:
        call, _line = waiting.get()
        reply("answer", _run(call))


def _run(call: bytes) -> bytes:
    try:
        function, task = pickle.loads(call)
        return pickle.dumps(function(task))
    except (Exception, SystemExit) as error:
        return pickle.dumps(Failure("error", error_text(error)))
    finally:
        sys.stdout.flush()
