"""What the command says about a container."""

import math
from argparse import Namespace
from dataclasses import asdict

import numpy as np

from .. import theory
from .._container.info import ContainerInfo
from . import files
from .command import Summary


def summary(options: Namespace, info: ContainerInfo, middle: str) -> Summary:
    fields = asdict(info) | {"shannon_distortion": None}
    if info.source == "values":
        figures = (
            f"{info.rate:.4f} bits a value, mean squared error {info.distortion:.6g}, "
            f"largest error {info.max_error:.6g}"
        )
        if math.isfinite(ratio := info.signal_to_noise or 0.0):  # Not of constants, or if lossless.
            figures += f", SNR {round(ratio, 2) + 0.0:.2f} dB"  # The sum turns −0 into 0.
    else:
        figures = f"rate {info.rate:.4f}, distortion {info.distortion:.4f}"
    if info.version == 1:  # Other sources have bounds of their own, which a container lacks.
        bound = theory.shannon_distortion(min(info.rate, 1.0)) if info.source_bits > 0 else 0.0
        fields["shannon_distortion"] = bound
        figures += f" (Shannon's bound {bound:.4f})"
    # JSON has no infinity.
    fields |= {k: None for k, v in fields.items() if isinstance(v, float) and not math.isfinite(v)}
    return fields, f"{files.display_name(options.input)}: {middle}, {figures}"


def _counted(count: int, source: str) -> str:
    return f"{count} {source.removesuffix('s') if count == 1 else source}"


def entries_of(info: ContainerInfo, count: int, kind: str) -> str:
    details = [kind]
    if info.source == "values":
        details.append(info.dtype if info.dtype == "bfloat16" else np.dtype(info.dtype).name)
    if info.way == "field":
        details.append("as a field")
    return f"{_counted(count, info.source)} ({', '.join(details)})"
