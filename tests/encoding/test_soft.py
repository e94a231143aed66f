"""Tuned codes, soft decimation and weights."""

import numpy as np
import pytest

from ldgmrd import Ensemble, Graph, Soft, encode, theory
from oracles import random_bits


def gap(graph, blocks=1, **options):
    result = encode(random_bits((blocks, graph.source_bits)), graph, **options)
    return result.distortion.mean() - theory.shannon_distortion(graph.rate)


@pytest.mark.parametrize(
    ("source_bits", "blocks", "worst"),
    [(2**11, 32, 0.1175), (2**14, 6, 0.1130), (100_003, 1, 0.1119)],
)
def test_distortion_by_length(source_bits, blocks, worst):
    assert 0 < gap(Graph.tuned(source_bits, 0.5), blocks) < worst - theory.shannon_distortion(0.5)


@pytest.mark.parametrize("rate", [0.005, 0.05, 0.18, 0.4, 0.63, 0.8, 0.9, 0.95, 0.98, 0.999])
def test_every_rate_is_near_shannon(rate):
    assert 0 < gap(Graph.tuned(60_001, rate), effort=4) < 0.003


@pytest.mark.parametrize("rate", [0.85, 0.96])
def test_long_blocks_at_high_rates_do_not_jump(rate):
    assert gap(Graph.tuned(2**18, rate), effort=4) < 0.0035


@pytest.mark.parametrize("source_bits", [1, 15, 17, 1000, 4097])
@pytest.mark.parametrize("method", ["soft", "bpgd-h"])
def test_rate_one_is_lossless(source_bits, method):
    assert gap(Graph.tuned(source_bits, 1), 3, effort=1, method=method) == 0


def test_rate_one_is_lossless_even_for_bits_of_tiny_weight():
    assert gap(Graph.tuned(1001, 1), effort=1, weights=np.geomspace(1, 1e-4, 1001)) == 0


def test_distortion_falls_with_effort():
    gaps = [gap(Graph.tuned(8192, 0.5), 8, effort=effort) for effort in (1, 2, 3, 5, 7)]
    assert gaps == sorted(gaps, reverse=True)


def test_more_tries_never_lose():
    graph, x = Graph.tuned(1024, 0.5), random_bits((20, 1024))
    one, five = (encode(x, graph, method=Soft(sweeps=60, tries=t)).distortion for t in (1, 5))
    assert (five <= one).all()
    assert five.mean() < one.mean() - 0.0005


def test_short_blocks_come_close_to_the_optimum():
    graph = Graph.tuned(40, 0.5)
    assert 0 <= gap(graph, 20) - gap(graph, 20, method="exact") < 0.01


@pytest.mark.parametrize("effort", [1, 5])
def test_no_block_fails(effort):
    result = encode(random_bits((300, 2048)), Graph.tuned(2048, 0.5), effort=effort)
    assert result.distortion.max() < result.distortion.mean() + 0.015


def test_only_blocks_that_fail_are_tried_again():
    graph, x = Graph.tuned(2048, 0.5), random_bits((8, 2048))

    def gains(beta):
        once, spare = (encode(x, graph, beta, Soft(sweeps=200, tries=t)) for t in (1, None))
        return once.distortion - spare.distortion

    assert not gains(None).any()
    turbulent = gains(1.6)
    assert turbulent.min() >= 0
    assert turbulent.max() > 0


def test_structured_sources_do_no_worse_than_random_ones():
    size = 2**14
    text = np.unpackbits(np.frombuffer(b"Lossy codes keep the gist, not the letter. ", np.uint8))
    sources = [np.resize(pattern, size) for pattern in ([0], [1], random_bits(16), text)]
    result = encode([random_bits(size), *sources], Graph.tuned(size, 0.5))
    assert result.distortion[1:].max() < result.distortion[0] + 0.003


@pytest.mark.parametrize("beta", [3, 1000])
def test_a_large_beta_does_not_saturate_a_high_rate(beta):
    assert gap(Graph.tuned(20_000, 0.96), beta=beta, effort=4) < 0.006


@pytest.mark.parametrize(
    "graph",
    [Ensemble(3, 0.5).sample(8000), Ensemble(5, 0.5).sample(8000), Graph.tuned(8000, 0.5)],
    ids=["l=3", "l=5", "irregular"],
)
def test_soft_is_the_better_default_on_a_users_matrix(graph):
    graph = Graph.from_matrix(graph.to_matrix())
    assert gap(graph, 2) < gap(graph, 2, method="bpgd-h") - 0.001


@pytest.mark.parametrize(
    ("rate", "weights"),
    [(0.5, np.random.default_rng(1).uniform(size=2**16)), (0.25, random_bits(2**16, seed=1))],
    ids=["uniform", "erased"],
)
def test_weighted_distortion_is_near_its_bound(rate, weights):
    x = random_bits(2**16)
    result = encode(x, Graph.tuned(2**16, rate), weights=weights)
    assert result.weighted_distortion == pytest.approx(
        np.mean(weights * (result.reconstruction != x))
    )
    assert 1 < result.weighted_distortion / theory.weighted_shannon_distortion(rate, weights) < 1.05


@pytest.mark.parametrize("method", ["soft", "bpgd-h", "bpgd-r", "reference-h", "reference-r"])
def test_every_encoder_spares_the_costly_bits(method):
    graph, x = Graph.tuned(900, 0.5), random_bits((2, 900))
    costly = np.arange(900) % 3 == 0
    result = encode(x, graph, method=method, weights=np.where(costly, 3, 1))
    wrong = result.reconstruction != x
    assert wrong[:, costly].mean() < 0.4 * wrong[:, ~costly].mean() < 0.1


@pytest.mark.parametrize("share", [0.05, 0.2, 0.45])
def test_fewer_bits_that_count_than_code_bits_are_almost_all_kept(share):
    counts = np.random.default_rng(2).uniform(size=8192) < share
    tuned = Graph.tuned(8192, 0.5)
    for graph in (tuned, Graph.from_matrix(tuned.to_matrix())):
        assert encode(random_bits(8192), graph, weights=counts).weighted_distortion < 0.002


@pytest.mark.parametrize("spread", [1, 2])
def test_widely_spread_weights_do_not_saturate_the_biases(spread):
    weights = np.random.default_rng(3).lognormal(0, spread, 2**14)
    result = encode(random_bits((2, 2**14)), Graph.tuned(2**14, 0.5), weights=weights)
    assert result.weighted_distortion.max() < 1.15 * theory.weighted_shannon_distortion(
        0.5, weights
    )


@pytest.mark.parametrize("scale", [2.0**-900, 1, 2.0**900])
def test_the_unit_of_the_weights_does_not_matter(scale):
    graph, x = Graph.tuned(2000, 0.5), random_bits(2000)
    plain = encode(x, graph, effort=2)
    scaled = encode(x, graph, effort=2, weights=np.full(2000, scale))
    assert np.array_equal(scaled.bits, plain.bits)
    assert scaled.beta == pytest.approx(plain.beta / scale, rel=1e-9, abs=0)
    assert scaled.weighted_distortion == pytest.approx(plain.distortion * scale, rel=1e-9, abs=0)


def test_each_block_may_have_its_own_weights():
    graph, x = Graph.tuned(1000, 0.3), random_bits((3, 1000))
    weights = np.random.default_rng(0).uniform(size=(3, 1000)) * [[1], [7], [0]]
    batch = encode(x, graph, effort=2, weights=weights)
    for k in range(3):
        alone = encode(x[k], graph, effort=2, weights=weights[k])
        assert np.array_equal(alone.bits, batch.bits[k])
        assert (alone.beta, alone.weighted_distortion) == (
            batch.beta[k],
            batch.weighted_distortion[k],
        )


def test_a_short_block_gains_from_splitting_its_sweeps_into_tries():
    graph = Graph.tuned(1024, 0.5)
    assert gap(graph, 100) < gap(graph, 100, method=Soft(sweeps=600)) - 0.0003


@pytest.mark.parametrize(("power", "most"), [(1, 0.13), (2, 0.25)])
@pytest.mark.filterwarnings("ignore:the weighted distortion is")
def test_uneven_weights_at_a_high_rate_lose_little(power, most):
    size = 2**15
    weights = np.random.default_rng(4).uniform(size=size) ** power
    result = encode(random_bits(size), Graph.tuned(size, 0.9), weights=weights, effort=4)
    assert (
        0 < 1 - 0.1 * size / theory.payload_bound(result.weighted_distortion * size, weights) < most
    )
