"""Decimation moving along the chain as a wave, its front, and the distortion beside soft's."""

import numpy as np

import ldgmrd
from _figures import Setting, run
from ldgmrd import plot


def draw(setting: Setting) -> None:
    graph = setting.chain(degree=5).sample(setting.source_bits // setting.positions)
    sources = np.random.default_rng(0).integers(0, 2, (setting.instances, graph.source_bits))
    left, middle, right = setting.panels(3, height=3.8, share_y="none")
    first = ldgmrd.encode(sources[0], graph, method="bpgd-h")
    plot.decimation_wave(first, graph, left)
    plot.decimation_front(first, graph, middle)
    middle.get_legend().remove()  # type: ignore[union-attr]
    middle.set_title("its front", fontsize="medium")
    left.set_title("share that bpgd-h has fixed", fontsize="medium")
    for method in ("bpgd-h", "soft"):
        batch = ldgmrd.encode(sources, graph, method=method, threads=setting.running["workers"])
        plot.distortion_vs_position(batch, right)
    setting.save(right, "decimation_wave")


if __name__ == "__main__":
    run(__doc__, draw)
