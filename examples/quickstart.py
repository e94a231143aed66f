"""Compresses 128000 random bits to about half: with the paper's coupled code, then a tuned one."""

import time

import numpy as np

import ldgmrd

x = np.random.default_rng(0).integers(0, 2, 128_000)
graphs = {
    "The paper's code": ldgmrd.Ensemble(degree=5, rate=0.5, positions=64, coupling=3).sample(2000),
    "A tuned code": ldgmrd.Graph.tuned(len(x), rate=0.5),
}

for name, graph in graphs.items():
    start = time.perf_counter()
    result = ldgmrd.encode(x, graph)
    seconds = time.perf_counter() - start
    x_hat = ldgmrd.decode(result.bits, graph)

    print(f"{name}: {len(x)} bits -> {len(result.bits)} bits, rate {result.rate:.4f}")
    print(f"  distortion       {np.mean(x_hat != x):.4f}")
    print(f"  Shannon's bound  {ldgmrd.theory.shannon_distortion(result.rate):.4f}")
    print(f"  {result.method} took {seconds:.2f} s on the {ldgmrd.simd_level()} path")
