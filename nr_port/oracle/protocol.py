"""The line protocol: `NAME ROWS COLUMNS VALUES...` goes out, and a line of outputs comes back."""

import re

import numpy as np

from nr_port.oracle.cases import Case
from nr_port.oracle.compare import Answer

_FORTRAN_EXPONENT = re.compile(r"(?<=[\d.])(?:d([+-]?\d+)|([+-]\d{3}))$")


def request_line(case: Case) -> str:
    """A case, with the shortest decimals that give its values exactly."""
    rows, columns = case.data.shape
    return f"{case.routine} {rows} {columns} {' '.join(map(repr, case.data.ravel().tolist()))}\n"


def read_request(line: str) -> Case:
    """The inverse of `request_line`."""
    routine, rows, columns, *values = line.split()
    return Case(routine, "", "", np.array(values, float).reshape(int(rows), int(columns)))


def answer_line(answer: Answer) -> str:
    """The inverse of `read_answer`."""
    if answer.status == "raised":
        return f"error {' '.join(answer.message.split())[:500]}\n"
    words = {"absent": "skip", "stopped": "halt"}
    return words.get(answer.status, " ".join(map(repr, answer.values))) + "\n"


def read_answer(line: str, count: int, is_text: bool) -> Answer:
    """What a candidate printed, where `count` values are due."""
    words = line.split()
    if words == ["skip"]:
        return Answer(status="absent")
    if words == ["halt"]:
        return Answer(status="stopped")
    if words[:1] == ["error"]:
        return Answer(status="raised", message=" ".join(words[1:]) or "reported an error")
    try:
        values = [_number(word.lower()) for word in words]
    except (ValueError, OverflowError):
        return Answer(status="broken", message=f"printed {line[:80]!r}, not a line of numbers")
    if len(values) != count and is_text:
        return Answer(status="broken", message=f"answered {len(values)} values, not {count}")
    return Answer(values, is_text=is_text)


def _number(word: str) -> float:
    if "0x" in word:
        return float.fromhex(word)
    if "_" in word:
        raise ValueError(word)
    return float(_FORTRAN_EXPONENT.sub(r"e\1\2", word))
