"""Distortion against rate: BPGD-h at its best β and BPGD-r at Shannon's, coupled and uncoupled."""

from _figures import Setting, run
from ldgmrd import Ensemble, experiments, plot

DEGREES = (3, 4, 5)
RATES = (0.1, 0.3, 0.5, 0.7, 0.9)


def draw(setting: Setting) -> None:
    best = experiments.BestBeta(instances=max(1, setting.instances // 5), resolution=0.04)
    chains = [setting.chain(degree) for degree in DEGREES]
    uncoupled = [Ensemble(degree, 0.5) for degree in DEGREES]
    for method, beta, name in (("bpgd-h", best, "hard"), ("bpgd-r", "shannon", "randomized")):
        panels = setting.panels(2, 2, height=7.5, share_y=False)
        for ax, below, codes in zip(panels[:2], panels[2:], (chains, uncoupled), strict=True):
            results = setting.sweep(codes, rates=RATES, betas=beta, methods=method)
            plot.distortion_vs_rate(results, ax, nominal=True).set_title(method)
            plot.gap_vs_rate(results, below)
            means = results.summary().where(rate=0.5)
            print(means.select("method", "positions", "degree", "beta", "distortion", "gap"))
        setting.save(ax, f"distortion_vs_rate_{name}")


if __name__ == "__main__":
    run(__doc__, draw)
