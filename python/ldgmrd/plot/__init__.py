"""Figures, drawn with matplotlib. Each function takes an optional `ax`, and returns it.

Error bars are one standard error of the mean, or a cavity computation's own error. Curves differ
in marker or dashes as well as in colour.
"""

from ._cavity import phase_diagram, sampling
from ._curves import convergence_vs_beta, distortion_vs_beta, distortion_vs_rate, gap_vs_rate
from ._graphs import decimation_wave, distortion_vs_position, factor_graph, protograph

__all__ = [
    "convergence_vs_beta",
    "decimation_wave",
    "distortion_vs_beta",
    "distortion_vs_position",
    "distortion_vs_rate",
    "factor_graph",
    "gap_vs_rate",
    "phase_diagram",
    "protograph",
    "sampling",
]
