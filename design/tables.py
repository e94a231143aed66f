"""Writes the C++ tables that the other programs here design."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

LIBRARY = Path(__file__).parents[1] / "cpp" / "ldgmrd"


def _row(values: Iterable[float], form: str) -> str:
    return "{" + ", ".join(format(value, form) for value in values) + "}"


def constants(name: str, values: Iterable[float]) -> str:
    return f"constexpr double {name}[] = {_row(values, 'g')};\n"


def table(kind: str, name: str, rows: Sequence[Sequence[float]], form: str) -> str:
    body = "".join(f"    {_row(row, form)},\n" for row in rows)
    return f"constexpr {kind} {name}[{len(rows)}][{len(rows[0])}] = {{\n{body}}};\n"


def write(path: str, note: str, body: str, program: str = "tuned_codes") -> None:
    (LIBRARY / path).write_text(
        f"// Written by design/{program}.py. {note}\n#pragma once\n\n#include <cstdint>\n\n"
        f"namespace ldgmrd {{\n\n// clang-format off\n{body}// clang-format on\n\n"
        "}  // namespace ldgmrd\n"
    )


def write_degree_table(shares: list[list[int]], factors: list[list[int]]) -> None:
    write(
        "graph/degree_table.h",
        "This is edition 1, which may never change.",
        "// A row for each of kDesignRates, and a column for each of kTunedDegrees.\n"
        + table("uint32_t", "kSharesByRate", shares, "5d")
        + "// In thousandths, with a row for each of kDesignSizes.\n"
        + table("uint32_t", "kShareFactorsBySize", factors, "5d"),
    )


def write_schedule_table(
    by_rate: Sequence[Sequence[float]],
    by_size: Sequence[Sequence[float]],
    hurried: Mapping[float, Sequence[float]],
    untuned: Sequence[Sequence[float]],
    steady_sweeps: int,
    hurried_sweeps: int,
) -> None:
    write(
        "encoding/soft/schedule_table.h",
        "Each row is SoftSchedule::Coordinates.",
        table("double", "kSchedulesByRate", by_rate, "6.3f")
        + table("double", "kCorrectionsBySize", by_size, "6.3f")
        + "// For graphs that are not tuned: the steady schedule, and its hurried correction.\n"
        + table("double", "kUntunedSchedule", untuned, "6.3f")
        + "// These apply in full at kHurriedSweeps, and fade out towards kSteadySweeps.\n"
        + table("double", "kHurriedCorrections", list(hurried.values()), "6.3f")
        + constants("kHurriedRates", hurried)
        + f"constexpr double kHurriedSweeps = {hurried_sweeps};\n"
        + f"constexpr double kSteadySweeps = {steady_sweeps};\n",
    )
