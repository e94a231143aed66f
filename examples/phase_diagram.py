"""The complexity Σ(β) and its three phases at l = 5 and R = 0.5, coupled and uncoupled."""

from _figures import Setting, run
from ldgmrd import plot

BETAS = [*(hundredths / 100 for hundredths in range(75, 121)), 1.035, 1.045]


def draw(setting: Setting) -> None:
    codes = setting.both(degree=5)
    thresholds = setting.cavity("thresholds", codes)
    for ax, code in zip(setting.panels(2), codes, strict=True):
        betas = BETAS[::9] if setting.size == "tiny" else BETAS
        plot.phase_diagram(setting.cavity("complexity", code, betas=betas), thresholds, ax)
    setting.save(ax, "phase_diagram")


if __name__ == "__main__":
    run(__doc__, draw)
