"""Reads a results file, as we wrote it, as a kill left it, or as a spreadsheet saved it again."""

import codecs
import csv
import io
import re
import warnings
from dataclasses import dataclass, field
from pathlib import Path

from . import _columns
from ._columns import Row
from ._tasks import KEY

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_EMPTY = {"", "na", "n/a", "#n/a", "nan", "null", "none"}
_TRUTH = {"true": 1, "false": 0, "yes": 1, "no": 0}
_FRACTIONS = ("rate", "true_rate", "distortion", "seconds")
_NEEDED_BY_ALL = ("kind", "family", "rate", "method", "version")
_NEEDED_BY_ENCODES = ("source_bits", "code_bits", "beta", "seconds")


@dataclass
class Contents:
    """The finished rows by their keys. Columns that are not ours are kept, as text."""

    columns: list[str] = field(default_factory=lambda: list(_columns.TYPES))
    rows: dict[str, Row] = field(default_factory=dict)


def _decoded(path: Path, data: bytes) -> str:
    if data.startswith(_WORKBOOKS):
        raise ValueError(f"{path} is a workbook or an archive; save it as CSV")
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), "utf-8-sig")
    if encoding == "utf-8-sig" and data.rstrip(b"\0")[:64].count(0) > 16:
        encoding = "utf-16-le" if data[0] else "utf-16-be"
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        if encoding == "utf-8-sig":
            encoding = "cp1252"
            warnings.warn(
                f"{path} is not UTF-8, so any notes in it are read as Windows-1252; its results "
                "are not affected. Save it as 'CSV UTF-8' to be sure of the notes",
                UnicodeWarning,
                stacklevel=2,
            )
        text = data.decode(encoding, errors="replace")
    # A power cut can leave zeros at the end of a file, and DOS tools leave a Ctrl-Z.
    return text.replace("\0", "").rstrip("\x1a")


def _name(cell: str) -> str:
    """Our name for a column, however it was retyped, or else the user's own."""
    ours = re.sub(r"[\s-]+", "_", cell.strip().lower())
    return ours if ours in _columns.TYPES else cell.strip()


def _split(path: Path, text: str) -> tuple[list[str], list[tuple[int, list[str]]]]:
    """The header, below any title, and the records under it with their line numbers."""
    for delimiter in ",;\t|":
        reader = csv.reader(
            io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True
        )
        try:
            for cells in reader:
                header = [_name(cell) for cell in cells]
                if "task" in header and "kind" in header:
                    return header, [(reader.line_num, record) for record in reader]
        except csv.Error as error:
            raise ValueError(f"{path}, line {reader.line_num}, is not CSV: {error}") from None
    raise ValueError(
        f"{path} is not a results file: it has no header with the columns 'kind' and 'task'"
    )


def _number(cell: str, decimal_mark: str) -> float:
    text = cell.replace("−", "-").removesuffix("%").strip()
    thousands = "[.' ’\u00a0\u202f]" if decimal_mark == "," else "[,' ’\u00a0\u202f]"
    if re.fullmatch(rf"-?[1-9]\d{{0,2}}({thousands}\d{{3}})+(\{decimal_mark}\d*)?", text):
        text = re.sub(thousands, "", text)
    return float(text.replace(decimal_mark, ".")) / (100 if cell.endswith("%") else 1)


def _value(cell: str, kind: type, decimal_mark: str) -> object:
    if cell.lower() in _EMPTY:
        return None
    if kind is str:
        return cell
    if kind is bool and cell.lower() in _TRUTH:
        return bool(_TRUTH[cell.lower()])
    number = _number(cell, decimal_mark)
    if kind is not float and kind(number) != number:
        raise ValueError(cell)
    return kind(number)


def _parsed(place: str, cells: dict[str, str], decimal_mark: str) -> Row:
    remedy = "correct it, or delete the row to have it computed again"
    row: Row = {}
    for name, cell in cells.items():
        kind = _columns.TYPES.get(name)
        try:
            row[name] = _value(cell, kind, decimal_mark) if kind else cell or None
        except (ValueError, OverflowError):
            wanted = {int: "a whole number", bool: "0 or 1"}.get(kind or float, "a number")
            raise ValueError(f"{place}: {name} is {cell!r}, not {wanted}; {remedy}") from None

    # A later release may add kinds of task. Their rows are carried along as they are.
    measured = _columns.MEASURED.get(row["kind"], ())
    encode = row["kind"] == "encode"
    needed = (*_NEEDED_BY_ALL, *measured[:1], *(_NEEDED_BY_ENCODES if encode else ()))
    for name in (*needed, *measured):
        if name not in row:
            raise ValueError(f"{place} needs the column {name!r}, which the file has lost")
        if name in needed and row[name] is None:
            raise ValueError(f"{place}: {name} is empty; {remedy}")
    if encode and not (row["source_bits"] > 0 and 0 <= row["wrong_bits"] <= row["source_bits"]):
        raise ValueError(
            f"{place}: {row['wrong_bits']} wrong_bits of {row['source_bits']} cannot be; {remedy}"
        )
    return _columns.completed(row)


def read(path: Path, data: bytes) -> Contents:
    text = _decoded(path, data)
    if ",".join(_columns.TYPES).startswith(text.strip()):  # empty, or cut inside the header
        return Contents()
    header, records = _split(path, text)
    for name in header:
        if name and header.count(name) > 1:
            raise ValueError(f"{path} has two columns named {name!r}; rename or delete one")

    finished, unfinished = [], []
    for line, record in records:
        pairs = zip(header, record + [""] * len(header), strict=False)
        cells = {name: cell.strip() for name, cell in pairs if name}
        cells["task"] = cells["task"].lower()
        if KEY.fullmatch(cells["task"]):
            finished.append((line, cells))
        elif cells["kind"] in _columns.MEASURED:
            unfinished.append(line)
    # A kill leaves one unfinished row, at the end. Any other may be a result that was damaged.
    damaged = [line for line in unfinished if line != records[-1][0]]
    if damaged:
        warnings.warn(
            f"{path}: left out {len(damaged)} row(s) with no whole key in the column 'task', "
            f"the first on line {damaged[0]}",
            stacklevel=2,
        )

    # These columns tell a decimal comma from a comma between thousands.
    fractions = (cells.get(name, "") for _, cells in finished for name in _FRACTIONS)
    decimal_mark = "," if any(re.fullmatch(r"\d+,\d+ ?%?", cell) for cell in fractions) else "."
    *ours, key = _columns.TYPES
    contents = Contents([*ours, *(n for n in header if n and n not in _columns.TYPES), key])
    for line, cells in finished:
        row = _parsed(f"{path}, line {line}", cells, decimal_mark)
        contents.rows.setdefault(row["task"], row)
    return contents
