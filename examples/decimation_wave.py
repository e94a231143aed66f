"""Decimation moving along the chain as a wave, and the distortion that it leaves behind."""

import numpy as np

import ldgmrd
from _figures import Setting, run
from ldgmrd import plot


def draw(setting: Setting) -> None:
    graph = setting.chain(degree=5).sample(setting.source_bits // setting.positions)
    sources = np.random.default_rng(0).integers(0, 2, (setting.instances, graph.source_bits))
    left, right = setting.panels(2, share_y=False)
    plot.decimation_wave(ldgmrd.encode(sources[0], graph, method="bpgd-h"), graph, left)
    batch = ldgmrd.encode(sources, graph, method="bpgd-h", threads=setting.running["workers"])
    plot.distortion_vs_position(batch, right)
    setting.save(right, "decimation_wave")


if __name__ == "__main__":
    run(__doc__, draw)
