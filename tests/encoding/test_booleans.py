"""Pillow makes boolean arrays whose True is the byte 255."""

import numpy as np
import pytest

import ldgmrd
from ldgmrd import Decimation, Graph, theory

BITS = np.random.default_rng(0).random(600) < 0.5
GRAPH = Graph.tuned(600, 0.5)
SMALL = Graph.tuned(20, 0.5)


def fixed(bits):
    state = Decimation(bits, GRAPH, 0.8)
    state.fix(np.arange(50), bits[:50])
    state.iterate(2)
    return state.biases


def loaded(bits):
    np.save("matrix.npy", bits.reshape(20, 30))
    return Graph.load("matrix.npy").fingerprint


def sparse(bits):
    matrix = pytest.importorskip("scipy.sparse").csr_array(np.ones((20, 30), bool))
    matrix.data = bits
    return Graph.from_matrix(matrix).fingerprint


CALLS = {
    "encode": lambda bits: ldgmrd.encode(bits, GRAPH, effort=1).bits,
    "weights": lambda bits: ldgmrd.encode(BITS[::-1], GRAPH, effort=1, weights=bits).bits,
    "coset": lambda bits: ldgmrd.encode(BITS, GRAPH, effort=1, syndrome=bits[:300]).reconstruction,
    "decode": lambda bits: ldgmrd.decode(bits[:300], GRAPH),
    "decode at": lambda bits: ldgmrd.decode(bits[:300], GRAPH, at=range(99), syndrome=bits[300:]),
    "syndrome": lambda bits: ldgmrd.syndrome(bits, GRAPH),
    "beliefs": lambda bits: ldgmrd.belief_propagation(bits, GRAPH, 0.8).biases,
    "marginals": lambda bits: ldgmrd.exact_marginals(bits[:20], SMALL, 0.8).marginals,
    "Decimation": fixed,
    "embed": lambda bits: ldgmrd.embed(bits, b"hi", effort=1).view(np.uint8),
    "costs": lambda bits: ldgmrd.embed(BITS[::-1], b"hi", cost=bits, effort=1),
    "payload_loss": lambda bits: theory.payload_loss(bits, BITS ^ (np.arange(600) < 9), 20),
    "weighted bound": lambda bits: theory.weighted_shannon_distortion(0.2, bits),
    "dense matrix": lambda bits: Graph.from_matrix(bits.reshape(20, 30)).fingerprint,
    "sparse matrix": sparse,
    "matrix file": loaded,
}


def as_pillow(bits):
    return (bits * np.uint8(255)).view(bool)


@pytest.mark.parametrize("call", CALLS.values(), ids=CALLS)
def test_any_byte_but_zero_is_true(call, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert np.array_equal(call(as_pillow(BITS)), call(BITS))


def test_a_message_survives_being_saved_as_such_booleans():
    assert ldgmrd.extract(as_pillow(ldgmrd.embed(BITS, b"hi", effort=1))) == b"hi"
