"""Read claims from text, as an option gives them or as a paper or a console printed them."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from nr_port.catalog import COEFFICIENTS, ROUTINES
from nr_port.legacy.claims import Claim, printed

Claims = str | Iterable[str] | Mapping[str, str]

# What other programs call things. A name belongs to the first routine listed for it, unless it
# stands with a statistic of another one.
_NAMES = {
    "r": {"pearsn": "r"},
    "rs": {"spear": "rs"},
    "tau": {"kendl": "tau"},
    "d": {"spear": "d"},
    "zd": {"spear": "zd"},
    "probd": {"spear": "probd"},
    "probrs": {"spear": "probrs"},
    "r2": {"pearsn": "r2", "spear": "r2"},
    "t": {"pearsn": "t", "spear": "t", "kendl": "T"},
    "T": {"kendl": "T", "pearsn": "t", "spear": "t"},
    "s": {"spear": "S", "kendl": "S"},
    "z": {"kendl": "z", "pearsn": "z", "spear": "z"},
    "statistic": {"pearsn": "r", "spear": "rs", "kendl": "tau"},
    "p": {"pearsn": "prob", "spear": "probrs probd", "kendl": "prob"},
}
_ANY_TEST = ("statistic", "p")  # alone, these are tried against each test
_ALIASES = {
    "cor": "r",
    "(rho|\u03c1)s?": "rs",
    "(tau|\u03c4)[abc]?": "tau",
    "rsq(uared?)?|rho2|\u03c12|rs2": "r2",
    "corr(elation)?|coef(ficient)?|pearsonr?|spearmanr?|kendall(tau)?": "statistic",
    "p(val(ue)?)?|prob|sig": "p",
}
_TESTS = {"pearson": "pearsn", "spearman": "spear", "kendall": "kendl"}
_COUNTS = ("n", "df", "s", "T", "d")  # where a comma separates thousands
_SPELLINGS = str.maketrans(
    {"\u2212": "-", "\u2013": "-", "\u2264": "<=", "\u2265": ">=", "\u2a7d": "<=", "\u2248": "="}
    | dict.fromkeys("$\\{}", "")
)
_TOKEN = re.compile(
    r"""(?<![\w.])(?P<name>[^\W\d][\w.^]*(?:[- ](?:values?|squared?|[abc])\b)?)[*_]?
        \s*(?:\(\s*(?P<within>(?:(?:n|df)\s*=\s*)?\d[\d,]*)\s*\))?
        \s*(?:(?:=\s*(?=[<>]))?(?P<relation><=|>=|<|>|=|:(?=\s*[-+.\d]))|(?<=\n))
        \s*(?:np\.float\d+\()?
        (?P<number>[+-]?\ ?(?:nan|inf(?:inity)?|(?:\d+(?:,\d+)*(?:\.\d*)?|[.,]\d+)
            (?:[ed][+-]?\d+|[+-]\d{3}\b|\s*[x\u00d7\u00b7*]\s*10\^?\(?[+-]?\d+\)?|\ ?%)?))
        (?![.,]?\d|\w)
    |(?P<test>pearson|spearman|kendall)(?!\w*\.?\s*[=<>])""",
    re.VERBOSE | re.IGNORECASE,
)
_TUPLE = re.compile(r"\s*\(([^=,]+), ([^=,]+)\)\s*")  # as older SciPy printed it
# The parts of R's report that hold a number but claim nothing.
_R_PROSE = re.compile(r"^\s*(?:data:|alternative hypothesis:|>).*$", re.MULTILINE)


class Question(NamedTuple):
    """The readings of one routine's claims, of which any may fit; and the sizes stated for it."""

    readings: list[list[Claim]]
    sizes: dict[str, int]  # such as "df = 48", with the n that it implies


class Statement(NamedTuple):
    """Everything that was claimed, and the parts of the text that could not be checked."""

    questions: list[Question]
    unread: list[str]


class _Item(NamedTuple):
    line: int
    name: str
    relation: str
    number: str
    test: str  # the one that the text names, if any


def parse(claims: Claims, routines: Sequence[str]) -> Statement:
    """From a line such as "r(48) = .81, p < .001", a list of lines, or {"rs": "0.83"}."""
    items: list[_Item] = []
    unread: list[str] = []
    for line, text in enumerate(_lines(claims)):
        items += _scan(line, text, unread)
    if [item.name for item in items] == ["z"] and not items[0].test and len(routines) > 1:
        raise ValueError("claim name 'z' is ambiguous: use one of pearsn.z, kendl1.z")
    by_test = {name.rstrip("12"): name for name in routines}
    groups: dict[str, list[_Item]] = {}
    for k, item in enumerate(items):
        groups.setdefault(_test_of(items, k), []).append(item)
    questions = []
    for test, group in groups.items():
        if numbers := [item for item in group if item.name in _NAMES]:
            if test and test not in by_test:
                raise ValueError(
                    f"a table has only Kendall's tau, so {numbers[0].name} is not an output"
                )
            tests = [test] if test else list(by_test)
            readings = [each for name in tests for each in _readings(numbers, name, by_test[name])]
            questions.append(Question(readings, _sizes(group)))
    if not questions:
        raise ValueError("there is no claim to verify; give one such as rs=0.83")
    for name in {item.test for item in items} & {"kendl1", "kendl2"} - set(routines):
        raise ValueError(f"{name} is not an output here; kendl2 needs a table, and kendl1 pairs")
    return Statement(questions, unread)


def _lines(claims: Claims) -> Iterator[str]:
    if isinstance(claims, Mapping):
        for name, text in claims.items():
            if not isinstance(text, str):
                raise TypeError(
                    f"claim {name} must be text, as printed, since 0.830 says more than 0.83; "
                    f"it is {text!r}"
                )
        claims = [f"{name}={text.removeprefix('=')}" for name, text in claims.items()]
    for claim in [claims] if isinstance(claims, str) else claims:
        if not isinstance(claim, str):
            raise TypeError(f"a claim must be text such as 'rs=0.83', not {claim!r}")
        yield claim


def _scan(line: int, given: str, unread: list[str]) -> list[_Item]:
    text = _R_PROSE.sub("", unicodedata.normalize("NFKC", given).translate(_SPELLINGS))
    if pair := _TUPLE.fullmatch(re.sub(r"np\.float\d+\((.*?)\)", r"\1", text)):
        text = f"statistic={pair[1]}, p={pair[2]}"
    items, test, rest, unknown = [], "", text, ""
    for token in _TOKEN.finditer(text):
        words = token["test"] or token["name"]
        test = next((each for word, each in _TESTS.items() if word in words.lower()), test)
        if token["test"]:
            continue
        routine, name = _resolve(token["name"])
        if not name:
            unknown = unknown or token["name"]
            continue
        if name == "r" and test and not routine:
            name = "statistic"  # as in "Spearman's r"
        named = routine or (test if test in _NAMES.get(name, ()) else "")
        relation = token["relation"] if token["relation"] not in (None, ":") else "="
        items.append(_Item(line, name, relation, _respelled(token["number"], name), named))
        if within := token["within"]:
            size = "n" if within[0] in "nN" else "df"
            items.append(_Item(line, size, "=", re.sub(r"\D", "", within), named))
        rest = rest.replace(token[0], "\0", 1)
    if not items:
        raise ValueError(_complaint(given, unknown))
    pieces = (" ".join(piece.split()).strip(",;.() ") for piece in rest.split("\0"))
    unread += [piece for piece in pieces if re.search(r"\d|^\*", piece)]
    return items


def _complaint(claim: str, unknown: str) -> str:
    if unknown:
        return f"claim name {unknown!r} is not an output: use one of {', '.join(_NAMES)}, n, df"
    if value := re.search(r"[=<>]+\s*(.*)", claim):
        return f"claim {claim!r}: {value[1]!r} is not a number such as .83 or 8.3E-01"
    return f"claim {claim!r} must look like rs=0.83, or 'r(48) = .81, p < .001'"


def _resolve(spelling: str) -> tuple[str, str]:
    """The routine, where the name includes one; and the usual name, or "" for an unknown one."""
    routine, _, output = spelling.lower().partition(".")
    if routine in COEFFICIENTS and output in ROUTINES[routine].outputs:
        return routine, "p" if output == "prob" else output
    name = re.sub(r"[-_ .^]", "", spelling)
    name = name if name == "T" else name.lower()
    name = next((usual for alias, usual in _ALIASES.items() if re.fullmatch(alias, name)), name)
    return "", name if name in (*_NAMES, "n", "df") else ""


def _respelled(number: str, name: str) -> str:
    number = number.replace(" ", "")
    is_grouped = name in _COUNTS and re.match(r"[1-9]\d{0,2}(,\d{3})+(?!\d)", number)
    number = number.replace(",", "" if is_grouped else ".")
    return re.sub(r"[x\u00d7\u00b7*]10\^?\(?([+-]?\d+)\)?", r"e\1", number).replace("%", "e-2")


def _test_of(items: list[_Item], k: int) -> str:
    """The test that an item belongs to, or "" if it may be any."""
    item = items[k]
    allowed = _NAMES.get(item.name, _NAMES["p"])
    if own := _named_test(item):
        return own
    # The nearest before it, or else after; on its own line, or else on any.
    nearest = [*items[k::-1], *items[k + 1 :]]
    on_line = [each for each in nearest if each.line == item.line]
    for company in (on_line, nearest):
        if test := next((t for each in company if (t := _named_test(each)) in allowed), ""):
            return test
        usual = [each for each in company if each.name in _NAMES and each.name not in _ANY_TEST]
        if usual and (len(on_line) > 1 or company is nearest):
            return next(iter(_NAMES[(item if item in usual else usual[0]).name]))
        if any(each.name == "statistic" for each in company):
            break
    return ""


def _named_test(item: _Item) -> str:
    tests = list(_NAMES.get(item.name, ()))
    return item.test.rstrip("12") or (tests[0] if len(tests) == 1 else "")


def _readings(items: list[_Item], test: str, routine: str) -> Iterator[list[Claim]]:
    choices = [_NAMES[item.name][test].split() for item in items]
    for which in range(max(map(len, choices))):
        yield [
            printed(routine, outputs[which % len(outputs)], item.relation, item.number)
            for item, outputs in zip(items, choices, strict=True)
        ]


def _sizes(items: list[_Item]) -> dict[str, int]:
    sizes = {}
    for item in items:
        if item.name in ("n", "df"):
            if item.relation != "=" or not item.number.rstrip(".").isdecimal():
                raise ValueError(f"claim {item.name} must be a whole number, not {item.number}")
            count = int(item.number.rstrip("."))
            sizes[f"{item.name} = {count}"] = count + 2 * (item.name == "df")
    return sizes
