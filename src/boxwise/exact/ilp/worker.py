"""The process that runs solvers. It reads jobs and "stop" on stdin, and writes answers, a line of JSON each."""

import json
import os
import signal
import sys
import threading
from collections.abc import Callable
from importlib import import_module
from queue import SimpleQueue

from boxwise.exact.ilp.job import Answer, Job, Line
from boxwise.exact.ilp.solvers import backend_of, missing
from boxwise.model.errors import InputError


def main() -> None:
    """Serve until stdin closes."""
    replies = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)  # solvers print from C, past sys.stdout
    signal.signal(signal.SIGINT, lambda *_: None)
    jobs: SimpleQueue[tuple[Job, Line]] = SimpleQueue()

    def tell(answer: Answer) -> None:
        replies.write(json.dumps(vars(answer)) + "\n")
        replies.flush()

    threading.Thread(target=_listen, args=(jobs, tell), daemon=True).start()
    while True:
        tell(_answer(*jobs.get()))


def _listen(jobs: SimpleQueue[tuple[Job, Line]], tell: Callable[[Answer], None]) -> None:
    line = Line(tell)
    for text in sys.stdin:
        if (message := json.loads(text)) == "stop":
            line.stopped = True
            line.stop()
        else:
            line = Line(tell)
            jobs.put((Job(**message), line))
    # Boxwise is gone, so no solver may run on.
    if hasattr(os, "killpg"):
        os.killpg(os.getpid(), signal.SIGKILL)
    os._exit(0)


def _answer(job: Job, line: Line) -> Answer:
    try:
        answer: Answer = import_module(f"boxwise.exact.ilp.backends.{backend_of(job.solver)}").run(
            job.load(), job, line
        )
    except InputError as error:
        return Answer(error=str(error))
    except ImportError as error:
        return Answer(error=f"{missing(job.solver)} ({error})")
    except MemoryError:
        return Answer("out of memory")
    except Exception as error:  # each solver has errors of its own
        return Answer(f"{type(error).__name__}: {error}")
    return answer


if __name__ == "__main__":
    main()
