"""The text of XOR clauses: DIMACS with CryptoMiniSat's x lines, XNF, and weights as in WCNF."""

import math
import re
import warnings
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from ... import _core
from ..._base.arrays import Floats
from ..._files import text
from .numbers import Integers

MAX_WEIGHT = 2**53  # Up to here a float holds every whole number.

_COMMENT = re.compile(r"^[ \t]*c.*|(?<=0)[ \t]+c\b.*", re.MULTILINE)
_HEADER = re.compile(r"\s*(p.*)")
_COUNT = "[0-9]{1,18}"
_LITERAL = "-?[1-9][0-9]{0,17}"
_NUMBER = r"(?:[0-9]{1,99}(?:\.[0-9]*)?|\.[0-9]+)(?:e[+-]?[0-9]{1,3})?"
_WEIGHT = f"h|{_NUMBER}"
_SIZES = re.compile(rf"p (x?cnf|xnf|xor|wcnf) ({_COUNT}) ({_COUNT})(?: ({_NUMBER}))?")
_LEADING_WEIGHT = re.compile(rf"^[ \t]*(?:h|{_NUMBER}[ \t]*x)", re.MULTILINE)


class Header(NamedTuple):
    variables: int | None = None
    clauses: int = 0  # Some tools count only the OR clauses, so 0 says nothing.
    weighted: bool = False
    top: Decimal = Decimal("inf")  # A weight of this or more marks a hard clause.
    end: int = 0


class Clauses(NamedTuple):
    variables: int
    literals: Integers  # clause after clause
    owners: Integers  # the clause of each literal
    total: int
    weights: Floats | None


def _header(content: str) -> Header:
    if (line := _HEADER.match(content)) is None:
        # WCNF has had no header since 2022.
        return Header(weighted=bool(_LEADING_WEIGHT.search(content)))
    sizes = _SIZES.fullmatch(" ".join(line[1].split()))
    if sizes is None or (sizes[4] and sizes[1] != "wcnf"):
        raise text.error_at(
            content,
            line.start(1),
            "expected p, then cnf, xnf or wcnf, then the numbers of variables and clauses; "
            f"found {text.quoted(line[1].strip())}",
        )
    variables, clauses = int(sizes[2]), int(sizes[3])
    if max(variables, clauses) > _core.MAX_BITS:
        message = f"variables and clauses are past the limit of {_core.MAX_BITS} each"
        raise text.error_at(content, line.start(1), message)
    return Header(variables, clauses, sizes[1] == "wcnf", Decimal(sizes[4] or "inf"), line.end())


def _clause_pattern(content: str, header: Header) -> re.Pattern[str]:
    """Its groups: the weight and literals of an x line, then those of a sum or a lone literal."""
    weight = rf"({_WEIGHT})[ \t]+" if header.weighted else "()"
    if not _LEADING_WEIGHT.search(content, header.end):
        opening = rf"x[ \t]*{weight}"
    else:
        # Where others lead with a weight, x 5 1 0 could mean either of two things in WCNF.
        optional = "" if header.weighted and header.variables is not None else "?"
        opening = rf"(?:({_WEIGHT})[ \t]*){optional}x\s*"
    joined = rf"{_LITERAL}(?:\+{_LITERAL})*"
    either = rf"{opening}((?:{_LITERAL}\s+)*)|{weight}({joined})\s+"
    return re.compile(rf"\s*(?:{either})0(?!\S)", re.ASCII)


def _fault(line: str, header: Header) -> str:
    """Why no clause starts on this line."""
    shown = text.quoted(line)
    if line.startswith("p"):
        return f"{shown} is a header, and only comments may come before that"
    words = line.replace("x", " ", 1).replace("+", " ").split()
    if header.weighted and words and re.fullmatch(_WEIGHT, words[0]):
        words[0] = "1"
    if stray := [word for word in words if not re.fullmatch(f"{_LITERAL}|0", word)]:
        return f"{text.quoted(stray[0])} is not a literal, such as 3 or -3"
    if words[-1:] != ["0"]:
        return f"the clause {shown} does not end with 0"
    if "x" not in line:
        return f"{shown} is an OR clause, but only XOR clauses can be read, such as 'x1 -2 3 0'"
    if header.weighted:
        return f"{shown} needs a weight, not negative, and on the same side of x in every clause"
    return f"{shown} is not an XOR clause, such as 'x1 -2 3 0'"


def _weight(word: str, top: Decimal) -> float:
    if word == "h" or (exact := Decimal(word)) >= top:
        return math.inf
    if exact > MAX_WEIGHT:
        raise ValueError(f"a weight of {word} is past the limit of 2^53; mark a hard clause with h")
    return float(exact)


def _check_count(content: str, header: Header, found: int, plain: int) -> None:
    """`plain` of the clauses that were found have no x."""
    if header.clauses in (0, found):
        return
    if header.clauses != plain:
        message = f"the file ends after {found} clauses, but its header says {header.clauses}"
        raise text.error_at(content, len(content), message)
    warnings.warn(
        f"the header's count of {plain} leaves out the clauses with an x, so it cannot show "
        f"whether the file is whole; all {found} clauses were read",
        stacklevel=5,
    )


def parse(content: str) -> Clauses:
    """Of text that has lost the comments that all our text may have."""
    content = _COMMENT.sub("", content.lower().replace("−", "-")).rstrip()
    header = _header(content)
    pattern = _clause_pattern(content, header)
    lists, ends = [], []
    weights: list[float] = []
    known = {"": 1.0}
    at, plain = header.end, 0
    while clause := pattern.match(content, at):
        at = clause.end()
        if (word := clause[1] or clause[3] or "") not in known:
            try:
                known[word] = _weight(word, header.top)
            except ValueError as error:
                raise text.error_at(content, at, str(error)) from None
        weights.append(known[word])
        lists.append(clause[4] or clause[2])
        ends.append(at)
        plain += clause[4] is not None
    if rest := re.compile(r"\S.*", re.ASCII).search(content, at):
        raise text.error_at(content, rest.start(), _fault(rest[0].strip(), header))
    _check_count(content, header, len(lists), plain)
    if not lists:
        raise text.error_at(content, at, "the file holds no clauses")

    numbers = np.fromstring(" 0 ".join(lists).replace("+", " ") + " 0", np.int64, sep=" ")
    literals, owners = numbers[numbers != 0], np.cumsum(numbers == 0)[numbers != 0]
    most = _core.MAX_BITS if header.variables is None else header.variables
    if len(outside := np.flatnonzero(np.abs(literals) > most)) > 0:
        bound = "the limit of" if header.variables is None else "the header's count of"
        message = f"variable {abs(literals[outside[0]])} is past {bound} {most}"
        raise text.error_at(content, ends[owners[outside[0]]], message)
    variables = header.variables or int(np.abs(literals).max(initial=1))
    return Clauses(
        variables, literals, owners, len(lists), np.array(weights) if len(known) > 1 else None
    )
