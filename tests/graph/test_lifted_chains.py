"""Ensemble.sample with lifted=True."""

import pickle

import numpy as np
import pytest

from ldgmrd import Ensemble, Graph, decode
from oracles import dense, random_bits

KINDS = pytest.mark.parametrize("regular", [False, True], ids=["poisson", "regular"])


@KINDS
@pytest.mark.parametrize("ring", [False, True], ids=["open", "ring"])
def test_each_check_has_its_degree_within_its_positions(regular, ring):
    graph = Ensemble(5, 0.5, 8, 3, regular, ring).sample(160, seed=1, lifted=True)
    matrix = dense(graph)
    assert matrix.shape == (80 * (8 if ring else 10), 160 * 8)
    assert (matrix.sum(axis=0) == 5).all()
    bits, checks = np.nonzero(matrix)
    assert set((bits // 80 - checks // 160) % (8 if ring else 10)) == {0, 1, 2}
    inner_degrees = matrix.sum(axis=1)[160:-160]
    assert (inner_degrees == 10).all() == regular


@KINDS
def test_the_matrix_is_made_of_rotations(regular):
    graph = Ensemble({2: 0.5, 7: 0.5}, 0.75, 4, 2, regular).sample(128, lifted=True)
    matrix = dense(graph)
    squares = matrix.reshape(-1, 16, matrix.shape[1] // 16, 16)
    assert np.array_equal(squares, np.roll(squares, (1, 1), axis=(1, 3)))
    assert squares.sum(axis=1).max() == 1
    u = random_bits(graph.code_bits)
    assert np.array_equal(decode(u, graph), u @ matrix % 2)


@KINDS
def test_it_is_saved_loaded_and_pickled_whole(regular, tmp_path):
    graph = Ensemble(4, 0.5, 6, 3, regular).sample(256, seed=2, lifted=True)
    graph.save(tmp_path / "chain.npz")
    for copy in (Graph.load(tmp_path / "chain.npz"), pickle.loads(pickle.dumps(graph))):
        assert copy == graph
        assert (copy.lifted, copy.positions, copy.coupling) == (True, 6, 3)
    assert repr(graph).endswith("lifted=True)")


@pytest.mark.parametrize(
    ("rate", "n", "nearest"),
    [
        (0.5, 2000, "1984 or 2016"),
        (0.5, 5, "32"),
        (0.25, 100, "64 or 128"),
        (0.3, 1000, "960 or 1120"),
    ],
)
def test_an_n_that_does_not_divide_is_refused_with_the_nearest_that_do(rate, n, nearest):
    with pytest.raises(ValueError, match=f"the nearest n that fits is {nearest}$"):
        Ensemble(1, rate, 4, 2).sample(n, lifted=True)
    for fitting in nearest.split(" or "):
        assert Ensemble(1, rate, 4, 2).sample(int(fitting), lifted=True).lifted


@KINDS
def test_a_degree_that_the_window_cannot_hold_is_refused(regular):
    with pytest.raises(ValueError, match=r"too small to lift.*raise n"):
        Ensemble(5, 0.5, 4, 2, regular).sample(32, lifted=True)


def test_a_chain_past_the_limits_is_refused():
    with pytest.raises(ValueError, match="past the limit"):
        Ensemble(5, 0.5, 2**20, 3).sample(2**20, lifted=True)
