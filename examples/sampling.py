"""BPGD-r as a sampler: its distortion beside the Gibbs measure's, with β_d and β_c marked."""

from _figures import Setting, run
from ldgmrd import plot

BETAS = (0.4, 0.6, 0.7, 0.8, 0.9, 1.0, 1.1, 1.2, 1.5)


def draw(setting: Setting) -> None:
    codes = setting.both(degree=5)
    results = setting.sweep(codes, betas=BETAS, methods="bpgd-r")
    (ax,) = setting.panels()
    setting.save(plot.sampling(results, setting.cavity("thresholds", codes), ax), "sampling")


if __name__ == "__main__":
    run(__doc__, draw)
