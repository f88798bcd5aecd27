"""A candidate in a child process, where it can crash or hang without harm."""

import contextlib
import os
import re
import select
import signal
import subprocess
import sys
import time
from collections.abc import Callable, Iterator, Sequence

from nr_port.oracle import protocol
from nr_port.oracle.cases import Case
from nr_port.oracle.compare import Answer, Status

_IMPORT_SECONDS = 10.0
_MOST_KEPT = 65536
# What runtimes print as they end a program, with an ordinary status, for a fault of its own.
_FAULT = re.compile(
    r"runtime error|operating system error|error allocating|severe \(|sanitizer|traceback \(most"
    r"|panicked|exception in|(?-i:\w+Error:)|error while loading",
    re.IGNORECASE,
)
_BACKTRACE = re.compile(r"(Error termination\. )?Backtrace( for this error)?:.*", re.DOTALL)


class _Breakdown(Exception):
    def __init__(self, status: Status, message: str) -> None:
        self.answer = Answer(status=status, message=message)


def require_posix() -> None:
    """A child's whole group must be ended with it, and its pipes watched without blocking."""
    if os.name != "posix" or not all(hasattr(os, name) for name in ("killpg", "set_blocking")):
        raise ValueError(
            "running a candidate needs a POSIX system, such as Linux, macOS or WSL; here, use "
            "nr_port.testing.assert_conforms or the files of `nr-port vectors`"
        )


class Process:
    """Asks a program one case at a time, and starts it afresh after a breakdown.

    Our own programs print exact values, and our Python worker `greets` with `ready` first.
    """

    def __init__(
        self,
        command: Sequence[str],
        timeout: float,
        is_ours: bool = False,
        greets: bool = False,
        exit_is_halt: bool = False,
        request: Callable[[Case], str] = protocol.request_line,
    ) -> None:
        self._command, self._timeout, self._is_ours = command, timeout, is_ours
        self._greets, self._exit_is_halt, self._request = greets, exit_is_halt, request
        self._child: subprocess.Popen[bytes] | None = None
        self._stderr = b""

    def __call__(self, case: Case) -> Answer:
        count = len(case.output_names())
        try:
            if self._child is None:
                self._start()
            self._stderr = b""
            line = self._exchange(self._request(case), 4096 + 400 * count, self._timeout)
            answer = protocol.read_answer(line, count, is_text=not self._is_ours)
        except _Breakdown as breakdown:
            answer = breakdown.answer
        if answer.status in ("broken", "hung", "stopped"):
            self.close()
        return answer

    def close(self) -> None:
        """End the program and everything that it started."""
        child, self._child = self._child, None
        if child is not None:
            with contextlib.suppress(ProcessLookupError, PermissionError):
                os.killpg(child.pid, signal.SIGKILL)
            with child:  # closes the pipes, and waits
                pass

    def _start(self) -> None:
        pipe = subprocess.PIPE
        try:
            self._child = subprocess.Popen(
                self._command, 0, stdin=pipe, stdout=pipe, stderr=pipe, start_new_session=True
            )
        except OSError as error:
            raise ValueError(f"cannot run {self._command[0]!r}: {error.strerror}") from None
        if self._greets:
            greeting = self._exchange("", 4096, self._timeout + _IMPORT_SECONDS)
            if greeting != "ready":
                raise ValueError(greeting.removeprefix("error "))

    def _exchange(self, request: str, longest: int, timeout: float) -> str:
        child = self._child
        assert child and child.stdin and child.stdout and child.stderr
        stdin, stdout, stderr = (
            pipe.fileno() for pipe in (child.stdin, child.stdout, child.stderr)
        )
        os.set_blocking(stdin, False)
        unsent, received, listening = memoryview(request.encode()), bytearray(), [stdout, stderr]
        deadline = time.monotonic() + timeout
        while b"\n" not in received[-65536:]:
            left = deadline - time.monotonic()
            if left <= 0:
                raise _Breakdown("hung", self._hang_message(timeout))
            writing = [stdin] if unsent else []
            readable, writable, _ = select.select(listening, writing, [], min(left, 0.2))
            if writable:
                try:
                    unsent = unsent[os.write(stdin, unsent) :]
                except BrokenPipeError:
                    unsent = unsent[:0]
            if stderr in readable:
                chunk = os.read(stderr, 65536)
                self._stderr = (self._stderr + chunk)[-_MOST_KEPT:]
                if not chunk:
                    listening.remove(stderr)
            elif not (readable or writable) and child.poll() is not None:
                raise self._ending(child)
            if stdout in readable:
                chunk = os.read(stdout, 65536)
                received += chunk
                if not chunk:
                    raise self._ending(child)
                if len(received) > longest:
                    raise _Breakdown("broken", f"printed too much: {bytes(received[:60])!r}...")
        line, _, rest = received.decode(errors="replace").partition("\n")
        if rest.strip() or unsent:
            excerpt = f"{line}\n{rest}"[:80]
            raise _Breakdown("broken", f"printed {excerpt!r}; one line is due, after the request")
        return line.strip()

    def _hang_message(self, timeout: float) -> str:
        flush = "" if self._is_ours else "flush after each line, "
        return f"timed out: no answer in {timeout:g} s ({flush}raise --timeout, or lower --max-n)"

    def _ending(self, child: subprocess.Popen[bytes]) -> _Breakdown:
        try:
            code = child.wait(2)
        except subprocess.TimeoutExpired:
            return _Breakdown("broken", "closed its output without answering")
        assert child.stderr
        if select.select([child.stderr], [], [], 0)[0]:
            self._stderr += os.read(child.stderr.fileno(), _MOST_KEPT)
        output = self._stderr.decode(errors="replace")
        said = " ".join(_BACKTRACE.sub("", output).split())[-400:]
        # From 126 up, it is a shell's word for a program that crashed or did not start.
        if self._exit_is_halt and (0 <= code < 126 or code == 255) and not _FAULT.search(output):
            return _Breakdown("stopped", said)
        how = f"crashed ({signal.strsignal(-code)})" if code < 0 else f"exited with status {code}"
        how = "crashed" if code > 0 and _FAULT.search(output) else how
        message = f"{how} without answering"
        return _Breakdown("broken", f"{message}; it said: {said}" if said else message)


@contextlib.contextmanager
def ending_on_signals() -> Iterator[None]:
    """Turn the signals that would end us into an exit, so that our children are ended too.

    They have sessions of their own. A signal that is ignored, as under nohup, stays so.
    """
    previous = {
        ending: signal.signal(ending, lambda number, _: sys.exit(128 + number))
        for ending in {signal.SIGTERM, getattr(signal, "SIGHUP", signal.SIGTERM)}
        if signal.getsignal(ending) != signal.SIG_IGN
    }
    try:
        yield
    finally:
        for ending, handler in previous.items():
            signal.signal(ending, handler)
