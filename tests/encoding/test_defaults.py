"""The same call gives the same code bits here and in cpp/tests/encoding/defaults_test.cpp.

Each line of golden/code_bits.txt has a family, a degree, a rate, the positions, a kind of weights,
whether there is a syndrome, β or else 0, and a hash of the code bits.
"""

from functools import reduce
from pathlib import Path

import numpy as np
import pytest

from ldgmrd import Ensemble, Graph, encode

CASES = Path(__file__).parents[1] / "golden" / "code_bits.txt"
INDICES = np.arange(1200)
NOISE = (INDICES + 1) * (INDICES + 7) * 2654435761 % 1000003


def graph_of(family, degree, rate, positions):
    if family in ("tuned", "uneven"):
        return Graph.tuned(600, rate, **({"weights": family} if family == "uneven" else {}))
    coupling = min(positions, 2)
    graph = Ensemble(degree, rate, positions, coupling).sample(600 // positions)
    if family == "matrix":
        return Graph.from_matrix(graph.to_matrix(), positions=positions, coupling=coupling)
    return graph


def hash_of_call(family, degree, rate, positions, kind, in_coset, beta):
    graph = graph_of(family, int(degree), float(rate), int(positions))
    x, weights = NOISE[:600] % 2, NOISE[600:] % 100 * 30.0
    if kind == "wet":
        weights[::9] = np.inf
    result = encode(
        x,
        graph,
        float(beta) or None,
        weights=None if kind == "equal" else weights,
        syndrome=x[: graph.syndrome_bits] if in_coset == "1" else None,
    )
    return reduce(lambda total, bit: (3 * total + bit) % 1000000007, result.bits.tolist(), 0)


@pytest.mark.filterwarnings("ignore:the weighted distortion")
@pytest.mark.parametrize("line", CASES.read_text("ascii").splitlines())
def test_a_call_gives_the_code_bits_that_it_gives_in_cpp(line):
    *call, expected = line.split()
    assert hash_of_call(*call) == int(expected)
