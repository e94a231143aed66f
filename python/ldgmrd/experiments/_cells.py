"""Turns the cells of one line of a results file into a row, or says what is wrong with them."""

import math
import re
from collections.abc import Iterable

from .._encoding.methods import NAMED
from .._graph.degrees import parse_degree
from . import _codes, _columns
from ._columns import Row
from ._tasks import installed_version

Cells = dict[str, str]

REMEDY = "correct it, or delete the row to have it computed again"
VERSION = re.compile(r"v?(\d+(?:\.\d+)+)[\w.+!-]*", re.IGNORECASE)

_EMPTY = {"", "na", "n/a", "#n/a", "nan", "null", "none"}
_TRUTH = {"true": True, "false": False, "yes": True, "no": False}
_SPACES = "'’ \u00a0\u202f\u2009"
# 1,234 and 1.045: with one decimal mark they are fractions, and with the other thousands.
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_FRACTION = re.compile(r"[+-]?\d*([.,])\d+(?:e[+-]?\d+)? ?%?", re.IGNORECASE)
_OPTIONS = re.compile(r"\w+=[\w.+-]+( \w+=[\w.+-]+)*", re.ASCII)

_WORDS = {
    "kind": tuple(_columns.MEASURED),
    "family": _codes.FAMILIES,
    "method": (*NAMED, _codes.DEFAULT_METHOD, "density", "population", "full"),
    "beta_choice": ("fixed", "default", "shannon", "best", "search"),
}
# Files that lack any other setting have always opened, so these lists may not grow.
_NEEDED_BY_ALL = ("kind", "family", "rate", "method", "version")
_NEEDED_BY_ENCODES = ("source_bits", "code_bits", "beta", "seconds")


def decimal_mark(lines: Iterable[Cells]) -> str | None:
    """The one that most cells show, counting only those that can be read in one way."""
    marks = [
        match[1]
        for cells in lines
        for name, cell in cells.items()
        if _columns.TYPES.get(name) is float
        and not _EITHER.fullmatch(cell)
        and (match := _FRACTION.fullmatch(cell))
    ]
    points, commas = marks.count("."), marks.count(",")
    return None if points == commas else "." if points > commas else ","


def _number(cell: str, mark: str, *, whole: bool) -> float:
    text = cell.replace("−", "-").removesuffix("%").strip()
    if _EITHER.fullmatch(text):
        if mark not in text and not whole:
            raise ValueError("which could be a fraction or thousands")
    elif match := _FRACTION.fullmatch(text) or re.search(r"(?:\.\d+(?=,)|,\d+(?=\.))(.)", text):
        mark = match[1]
    between = f"[{'.' if mark == ',' else ','}{_SPACES}]"
    if re.fullmatch(rf"[+-]?[1-9]\d{{0,2}}({between}\d{{3}})+(\{mark}\d*)?", text):
        text = re.sub(between, "", text)
    text = text.replace(mark, ".")
    if not re.fullmatch(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", text):
        raise ValueError("not a whole number" if whole else "not a number")
    return float(text) / (100 if cell.endswith("%") else 1)


def _text(name: str, cell: str) -> str:
    """As we write it, whatever a spreadsheet's corrections have done to its case and spaces."""
    text = " ".join(cell.lower().split())
    if name == "options":
        if not _OPTIONS.fullmatch(text):
            raise ValueError("not settings such as sweeps=2 tolerance=0.1")
        return re.sub(r"=(true|false)\b", lambda match: match[0].title(), text)
    if name == "version":
        if not VERSION.fullmatch(text):
            raise ValueError(f"not a version such as {installed_version()}")
        return "v" + text.removeprefix("v")
    return text.replace(" ", "_") if name == "kind" else text


def _value(name: str, cell: str, mark: str) -> object:
    kind = _columns.TYPES[name]
    if cell.lower() in _EMPTY:
        return None
    if kind is str:
        return _text(name, cell)
    if kind is bool and cell.lower() in _TRUTH:
        return _TRUTH[cell.lower()]
    if name == "degree" and ":" in cell:
        try:
            return _codes.degree_cell(parse_degree(cell))
        except ValueError:
            raise ValueError("not shares of degrees that add up to 1") from None
    number = _number(cell, mark, whole=kind is not float)
    low, high = _columns.RANGES.get(name, (0, math.inf))
    if not (math.isfinite(number) and low <= number <= high) or (name == "rate" and number == 0):
        raise ValueError("which is out of range")
    if kind(number) != number:
        raise ValueError("not 0 or 1" if kind is bool else "not a whole number")
    return kind(number)


def _release(version: str) -> list[int]:
    match = VERSION.fullmatch(version)
    return [int(part) for part in match[1].split(".")] if match else []


def _check_filled(row: Row) -> None:
    measured = _columns.MEASURED.get(row["kind"], ())
    needed = (*_NEEDED_BY_ALL, *measured[:1])
    needed += _NEEDED_BY_ENCODES if row["kind"] == "encode" else ()
    for name in (*needed, *measured):
        if name not in row:
            raise ValueError(f"it needs the column {name!r}, which the file has lost")
        if name in needed and row[name] is None:
            raise ValueError(f"{name} is empty; {REMEDY}")


def _check_sense(row: Row) -> None:
    for name, words in _WORDS.items():
        if (word := row.get(name)) and word not in words:
            if name == "family" and _codes.is_one_graph(word):
                continue
            raise ValueError(f"{name} is {word!r}, not one of {', '.join(words)}; {REMEDY}")
    if row["rate"] > 1 and not _codes.is_one_graph(row["family"]):
        raise ValueError(f"rate is {row['rate']:g}, which is out of range; {REMEDY}")


def parsed(cells: Cells, usual_mark: str) -> Row:
    """A line's own decimal mark comes first, as a file may be joined from two computers'."""
    mark = decimal_mark([cells]) or usual_mark
    row: Row = {}
    for name, cell in cells.items():
        try:
            row[name] = _value(name, cell, mark) if name in _columns.TYPES else cell or None
        except ValueError as error:
            raise ValueError(f"{name} is {cell!r:.80}, {error}; {REMEDY}") from None
    _check_filled(row)
    # A later release may add kinds of task, codes and encoders. Its rows are carried along.
    if _release(row["version"]) <= _release(installed_version()):
        _check_sense(row)
    if row["kind"] == "encode" and row["wrong_bits"] > row["source_bits"]:
        raise ValueError(
            f"{row['wrong_bits']} wrong_bits of {row['source_bits']} cannot be; {REMEDY}"
        )
    return _columns.completed(row)
