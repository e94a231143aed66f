"""Short blocks, whose tries run side by side in the lanes of a vector."""

import numpy as np
import pytest

from ldgmrd import Ensemble, Graph, Soft, encode
from oracles import dense, random_bits


@pytest.mark.parametrize("effort", [1, 3, 6])
@pytest.mark.parametrize("rate", [0.3, 0.65, 0.98])
def test_no_lane_feels_another(rate, effort):
    graph, x = Graph.tuned(203, rate), random_bits((21, 203))
    weights = np.random.default_rng(1).lognormal(size=x.shape)
    weights[::3], weights[1] = 1, 5
    order = np.random.default_rng(2).permutation(len(x))
    batch = encode(x, graph, effort=effort, weights=weights, threads=1).bits
    shuffled = encode(x[order], graph, effort=effort, weights=weights[order], threads=3).bits
    assert np.array_equal(shuffled, batch[order])
    for k in (0, 1, 20):
        assert np.array_equal(encode(x[k], graph, effort=effort, weights=weights[k]).bits, batch[k])


@pytest.mark.parametrize(
    "graph", [Graph.tuned(512, 0.5), Ensemble(4, 0.5).sample(512)], ids=["tuned", "poisson"]
)
def test_lanes_beat_the_same_effort_in_floats(graph):
    x = random_bits((60, 512))
    in_floats = encode(x, graph, method=Soft(sweeps=80, tries=7)).distortion
    assert encode(x, graph, method="soft").distortion.mean() < in_floats.mean() - 0.001


@pytest.mark.parametrize("weighted", [False, True])
def test_lanes_come_near_the_optimum_of_enumeration(weighted):
    graph, x = Graph.tuned(34, 0.5), random_bits((4, 34))
    weights = np.random.default_rng(3).uniform(size=34) if weighted else None
    found = 34 * encode(x, graph, weights=weights, effort=7).weighted_distortion
    words = np.zeros((1, 34), np.uint8)
    for row in dense(graph).astype(np.uint8):
        words = np.concatenate([words, words ^ row])
    least = np.array([np.min((words ^ y) @ (weights if weighted else np.ones(34))) for y in x])
    assert (found > least - 1e-9).all()
    assert found.sum() < 1.1 * least.sum()
