import pickle
import signal
import threading

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ldgmrd import Elimination, Ensemble, Graph, decode, encode, syndrome
from ldgmrd._encoding.problem import prepare
from ldgmrd._encoding.search import Race, search
from oracles import all_costs, dense, random_bits


def poisson(degree, rate, source_bits):
    return Graph.from_matrix(Ensemble(degree, rate).sample(source_bits).to_matrix())


def regular(degree, bit_degree, code_bits):
    sockets = np.random.default_rng(0).permutation(np.repeat(np.arange(code_bits), bit_degree))
    return Graph.from_checks(sockets.reshape(-1, degree))


def outside_heaviest_basis(matrix, weights):
    """The weight of the checks that are sums of heavier ones."""
    basis, left = {}, 0
    for a in np.argsort(-weights):
        word = int.from_bytes(np.packbits(matrix[:, a]).tobytes(), "big")
        while word.bit_length() in basis:
            word ^= basis[word.bit_length()]
        if word:
            basis[word.bit_length()] = word
        else:
            left += weights[a]
    return left


@given(st.integers(1, 9), st.integers(1, 30), st.floats(0, 0.6), st.integers(0, 99))
def test_a_search_of_the_whole_basis_is_optimal(code_bits, source_bits, density, seed):
    rng = np.random.default_rng(seed)
    matrix = rng.random((code_bits, source_bits)) < density
    x, weights = random_bits(source_bits, seed), rng.integers(0, 4, source_bits) ** 3
    result = encode(x, Graph.from_matrix(matrix), method="elimination", weights=weights)
    best = all_costs(matrix.astype(int), x, weights)[1].min()
    assert source_bits * result.weighted_distortion == pytest.approx(best)


@given(st.integers(1, 300), st.integers(1, 400), st.integers(1, 40), st.integers(0, 99))
def test_a_system_that_has_a_solution_is_solved(code_bits, source_bits, degree, seed):
    checks = np.random.default_rng(seed).integers(code_bits, size=(source_bits, degree))
    graph = Graph.from_checks(checks, code_bits)
    x = decode(random_bits(code_bits, seed), graph)
    assert encode(x, graph, method="elimination", effort=1).distortion == 0
    assert encode(x, graph, effort=1).distortion == 0


@pytest.mark.parametrize("degree", [3, 6, 50])
def test_the_heaviest_checks_are_met(degree):
    graph, x = poisson(degree, 0.5, 1000), random_bits((8, 1000))
    weights = np.exp(3 * np.random.default_rng(1).normal(size=1000))
    result = encode(x, graph, method="elimination", weights=weights, effort=1)
    expected = outside_heaviest_basis(dense(graph), weights) / 2
    assert 1000 * result.weighted_distortion.mean() < 1.1 * expected


@pytest.mark.parametrize("graph", [poisson(8, 0.5, 600), Graph.from_matrix(random_bits((99, 600)))])
def test_more_effort_gives_less_distortion(graph):
    x = random_bits((10, 600), 1)
    low, middle, high = (
        encode(x, graph, method="elimination", effort=effort).distortion.mean()
        for effort in (1, 4, 6)
    )
    assert high < middle < low < (1 - graph.rate) / 2


@pytest.mark.parametrize(
    ("graph", "winner", "race"),
    [
        (regular(3, 6, 4200), "soft", Race.NOT_RUN),
        (regular(5, 6, 1000), "elimination", Race.WON),
        (regular(7, 8, 1400), "elimination", Race.WON),
        (poisson(16, 0.5, 1000), "elimination", Race.WON),
        (poisson(64, 0.5, 600), "elimination", Race.UNOPPOSED),
        (Graph.from_matrix(random_bits((120, 240))), "elimination", Race.UNOPPOSED),
    ],
)
def test_the_default_keeps_the_better_and_runs_no_sure_loser(graph, winner, race):
    x = random_bits(graph.source_bits, 1)
    result = encode(x, graph)
    assert result.method == winner
    assert search(prepare(x, graph, None), None, None, 5, 0, 1, None).races.tolist() == [race]
    alone = [encode(x, graph, method=method).distortion for method in ("soft", "elimination")]
    assert result.distortion == min(alone) < (1 - graph.rate) / 2


def test_each_block_gets_its_own_winner_whatever_the_batch():
    graph, x = poisson(3, 0.5, 4000), random_bits((3, 4000))
    weights = 1 + np.random.default_rng(2).random((3, 4000)) / 10
    x[1] = decode(x[1, :2000], graph)
    result = encode(x, graph, weights=weights, threads=2)
    alone = [encode(row, graph, weights=w) for row, w in zip(x, weights, strict=True)]
    assert [one.method for one in alone] == ["soft", "elimination", "soft"]
    assert result.method == "soft+elimination"
    assert np.array_equal(result.bits, [one.bits for one in alone])
    assert encode(x[:0], graph, weights=weights[:0]).bits.shape == (0, 2000)


def test_a_chain_that_bp_cannot_start_on_is_eliminated():
    matrix = Ensemble(20, 0.5, 4, 2).sample(200).to_matrix()
    result = encode(random_bits(800), Graph.from_matrix(matrix, positions=4, coupling=2))
    assert (result.method, result.convergence) == ("elimination", None)
    assert result.distortion < (1 - result.rate) / 2


def test_a_given_beta_asks_for_bp_alone():
    assert encode(random_bits(400), poisson(64, 0.5, 400), beta=0.5, effort=1).method == "soft"


@pytest.mark.parametrize("degree", [10, 64])
def test_the_default_takes_syndromes_and_wet_bits(degree):
    graph, x = poisson(degree, 0.5, 800), random_bits((2, 800))
    s, wet = random_bits((2, graph.syndrome_bits), 1), np.arange(800) % 3 == 0
    result = encode(x, graph, weights=np.where(wet, np.inf, 1), syndrome=s)
    assert result.method == "elimination"
    assert np.array_equal(syndrome(result.reconstruction, graph), s)
    assert np.array_equal(result.reconstruction[:, wet], x[:, wet])
    assert np.all(result.distortion < 0.25)


def test_a_matrix_past_the_limit_is_refused_or_left_to_bp_with_a_warning():
    graph, x = poisson(16, 0.9, 70_000), random_bits(70_000)
    with pytest.raises(ValueError, match="past the limit of 32768"):
        encode(x, graph, method="elimination")
    with pytest.warns(UserWarning, match="too large") as caught:
        assert encode(x, graph, effort=1).method == "soft"
    assert [warning.filename for warning in caught] == [__file__]


@pytest.mark.parametrize(
    "call", [syndrome, lambda x, graph: encode(x, graph, method="elimination")]
)
def test_ctrl_c_stops_elimination(call):
    graph = Ensemble(40, 0.8).sample(40_000)  # It would take many seconds.
    threading.Timer(0.2, signal.raise_signal, [signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        call(random_bits(40_000), graph)
    assert not hasattr(graph, "_found_cosets")


def test_the_knobs_are_checked():
    assert pickle.loads(pickle.dumps(Elimination(searched=3))) == Elimination(searched=3)
    for knobs in ({"searched": 29}, {"searched": 0}, {"tries": 65}):
        with pytest.raises(ValueError, match=next(iter(knobs))):
            Elimination(**knobs)
