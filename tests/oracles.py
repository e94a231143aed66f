"""Slow, plain versions of what the library computes, sharing no code with it."""

import itertools

import numpy as np


def random_bits(shape, seed=0):
    return np.random.default_rng(seed).integers(0, 2, shape, dtype=np.uint8)


def dense(graph):
    return graph.to_matrix().toarray()


def all_costs(matrix, x, weights=None):
    """Every word u, and its weighted number of errors."""
    words = np.array(list(itertools.product((0, 1), repeat=len(matrix))))
    return words, (words @ matrix % 2 != x) @ (np.ones(len(x)) if weights is None else weights)


def random_tree(code_bits, seed):
    """The generator matrix of a factor graph with no cycle, and with some checks of degree 1."""
    rng = np.random.default_rng(seed)
    checks, used = [[0]], 1
    while used < code_bits:
        new = min(int(rng.integers(1, 4)), code_bits - used)
        checks.append([int(rng.integers(used)), *range(used, used + new)])
        used += new
    checks += [[bit] for bit in rng.integers(code_bits, size=code_bits)]
    matrix = np.zeros((code_bits, len(checks)), int)
    for a, bits in enumerate(checks):
        matrix[bits, a] = 1
    return matrix


def algorithm_one(matrix, x, beta, weights, tolerance=0.01, max_iterations=10, reset=False):
    """Hard decimation from the paper's equations, up to the first round with no clear leader.

    Returns the (bit, value) of each round, and whether BP converged in it.
    """
    edges = matrix.astype(bool)
    signs = 1.0 - 2 * x
    to_bit = np.zeros(edges.shape, np.longdouble)
    rounds = []
    while edges.any():
        if reset:
            to_bit[:] = 0
        converged = False
        for _ in range(max_iterations):
            to_check = np.tanh(beta * (to_bit.sum(axis=1, keepdims=True) - to_bit))
            new = np.zeros(edges.shape, np.longdouble)
            for i, a in zip(*np.nonzero(edges), strict=True):
                others = np.prod([to_check[j, a] for j in np.flatnonzero(edges[:, a]) if j != i])
                new[i, a] = (
                    signs[a] * np.arctanh(np.tanh(np.longdouble(beta) * weights[a]) * others) / beta
                )
            converged = np.abs(new - to_bit)[edges].mean() < tolerance
            to_bit = new
            if converged:
                break
        biases = to_bit.sum(axis=1)
        second, best = np.argsort(np.abs(biases))[-2:]
        if abs(biases[best]) - abs(biases[second]) < 1e-9:
            break
        rounds.append((best, int(biases[best] < 0), converged))
        signs[edges[best]] *= np.sign(biases[best])
        edges[best] = False
        to_bit[best] = 0
    return rounds
