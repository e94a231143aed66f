"""Soft decimation as a wave along a chain."""

import numpy as np
import pytest

from ldgmrd import Ensemble, Graph, Soft, _core, encode, experiments, syndrome, theory
from oracles import all_costs, dense, random_bits

ENGINES = pytest.mark.parametrize("lifted", [False, True], ids=["plain", "lifted"])


def middle(result):
    positions = result.position_distortion.shape[-1]
    return result.position_distortion[..., positions // 4 : positions - positions // 4].mean()


def soft(graph, blocks=1, effort=2, **options):
    x = random_bits((blocks, graph.source_bits))
    return encode(x, graph, method="soft", effort=effort, **options)


def test_a_lifted_chain_takes_the_wave_by_default_and_comes_near_shannon():
    graph = Ensemble(5, 0.5, 12, 3, regular=True).sample(8192, lifted=True)
    result = encode(random_bits(graph.source_bits), graph)
    assert result.method == "soft"
    assert abs(middle(result) - theory.shannon_distortion(0.5)) < 0.003


@pytest.mark.parametrize(
    "ensemble",
    [
        Ensemble(5, 0.5, 24, 3),
        Ensemble(4, 0.25, 16, 4, regular=True),
        Ensemble({2: 0.3, 4: 0.4, 8: 0.3}, 0.75, 16, 2),
        Ensemble(5, 0.5, 24, 3, ring=True),
    ],
    ids=["paper", "regular", "irregular", "ring"],
)
@ENGINES
def test_the_wave_beats_the_hard_rule(ensemble, lifted):
    graph = ensemble.sample(768, lifted=lifted)
    x = random_bits(graph.source_bits)
    wave, hard = (encode(x, graph, method=m, effort=4).distortion for m in ("soft", "bpgd-h"))
    assert theory.shannon_distortion(graph.rate) < wave < hard


def test_a_users_own_chain_gets_the_wave_if_it_says_that_it_is_one():
    matrix = Ensemble(5, 0.5, 32, 3).sample(300).to_matrix()
    chain = Graph.from_matrix(matrix, positions=32, coupling=3)
    assert soft(chain).distortion < soft(Graph.from_matrix(matrix)).distortion - 0.01


@pytest.mark.parametrize("ring", [False, True], ids=["open", "ring"])
@pytest.mark.parametrize("n", [96, 1056])
@ENGINES
def test_with_checks_of_one_bit_each_bit_follows_its_majority(n, ring, lifted):
    graph = Ensemble(1, 1 / 3, 20, 3, ring=ring).sample(n, lifted=lifted)
    x, matrix = random_bits(graph.source_bits), graph.to_matrix()
    fewest = np.minimum(matrix @ x, matrix @ (1 - x)).sum()
    assert np.sum(encode(x, graph, method="soft", effort=1).reconstruction != x) == fewest


def test_tiny_chains_come_near_the_optimum_of_enumeration():
    excess = []
    for seed in range(30):
        graph = Ensemble(3, 0.5, 2 + seed % 4, 2).sample(4, seed)
        x = random_bits(graph.source_bits, seed)
        found = np.sum(encode(x, graph, method=Soft(sweeps=60, tries=8)).reconstruction != x)
        excess.append(found - all_costs(dense(graph), x)[1].min())
    assert min(excess) == 0
    assert np.mean(excess) < 0.3


@pytest.mark.parametrize("sweeps", [1, 2, 3, 7, 25])
@ENGINES
def test_any_shape_of_chain_encodes_in_any_number_of_sweeps(sweeps, lifted):
    rng = np.random.default_rng(sweeps)
    for seed in range(25):
        positions = int(rng.integers(2, 30))
        coupling = int(rng.integers(2, min(positions, 7) + 1))
        regular, ring = map(bool, rng.integers(2, size=2))
        ensemble = Ensemble(int(rng.integers(1, 5)), 0.5, positions, coupling, regular, ring)
        graph = ensemble.sample(32 * int(rng.integers(4, 12)), seed, lifted=lifted)
        x = random_bits(graph.source_bits, seed)
        assert encode(x, graph, method=Soft(sweeps=sweeps)).distortion < (
            0.53 if sweeps < 25 else 0.26
        )


@ENGINES
def test_weights_are_followed_and_wet_bits_kept(lifted):
    graph = Ensemble(5, 0.5, 16, 3, regular=True).sample(1024, lifted=lifted)
    weights = np.random.default_rng(1).uniform(size=graph.source_bits)
    bound = theory.weighted_shannon_distortion(graph.rate, weights)
    hard = encode(random_bits(graph.source_bits), graph, method="bpgd-h", weights=weights)
    assert (
        bound
        < soft(graph, effort=4, weights=weights).weighted_distortion
        < hard.weighted_distortion
    )
    weights[::20] = np.inf
    kept = soft(graph, weights=weights).reconstruction[0, ::20]
    assert np.array_equal(kept, random_bits(graph.source_bits)[::20])


@pytest.mark.parametrize("drift", ["ramp", "step"])
@ENGINES
def test_each_stretch_gets_a_beta_for_its_own_weights(drift, lifted):
    graph = Ensemble(5, 0.5, 24, 3, regular=True).sample(512, lifted=lifted)
    weights = np.linspace(0.2, 2, graph.source_bits)
    weights = weights if drift == "ramp" else np.where(weights < 1, 1, 10)
    found = soft(graph, effort=3, weights=weights).weighted_distortion / weights.mean()
    assert found < soft(graph, effort=3).distortion + 0.004


@ENGINES
def test_a_word_of_any_coset_is_as_near(lifted):
    graph = Ensemble(5, 0.5, 12, 3, regular=True).sample(512, lifted=lifted)
    wanted = random_bits(graph.syndrome_bits, 2)
    result = soft(graph, syndrome=wanted)
    assert np.array_equal(syndrome(result.reconstruction[0], graph), wanted)
    assert result.distortion < soft(graph).distortion + 0.006


@ENGINES
def test_a_block_has_the_same_bits_alone_and_in_a_batch(lifted):
    graph = Ensemble(4, 0.5, 10, 2).sample(256, lifted=lifted)
    x = random_bits((3, graph.source_bits))
    batch = encode(x, graph, method="soft", effort=1, threads=2)
    assert np.array_equal(batch.bits[2], encode(x[2], graph, method="soft", effort=1).bits)


def test_distortion_falls_with_effort():
    graph = Ensemble(5, 0.5, 16, 3, regular=True).sample(2048, lifted=True)
    found = [soft(graph, effort=effort).distortion[0] for effort in (1, 3, 5)]
    assert found == sorted(found, reverse=True)


def test_no_wave_stalls():
    graph = Ensemble(5, 0.5, 16, 3, regular=True).sample(1024, lifted=True)
    found = soft(graph, 30).distortion
    assert found.max() < found.mean() + 0.005


@pytest.mark.parametrize("lifted", [False, True])
def test_progress_rises_steadily_and_can_stop_the_wave(lifted):
    class StoppedError(Exception):
        pass

    def report(fraction):
        seen.append(fraction)
        if len(seen) == 3:
            raise StoppedError

    seen = []
    graph = Ensemble(5, 0.5, 16, 3).sample(256, lifted=lifted)
    x, endless = random_bits((1, graph.source_bits)), Soft(sweeps=10**9)._to_core()
    with pytest.raises(StoppedError):
        _core.encode(graph._core, x, None, None, 0, endless, 5, 1, report)
    assert 0 <= seen[0] <= seen[1] <= seen[2] < 0.01
    assert seen[2] > 0


def test_a_sweep_takes_a_lifted_chain():
    graph = Ensemble(5, 0.5, 16, 3, regular=True).sample(1024, lifted=True)
    (row,) = experiments.sweep(graph, instances=1, efforts=2)
    assert row["method"] == "soft"
    assert row["distortion"] == pytest.approx(soft(graph).distortion[0], abs=0.005)
