"""The protograph of the coupled ensemble LDGM(2, 0.5, L = 8, w = 2)."""

from _figures import Setting, run
from ldgmrd import Ensemble, plot


def draw(setting: Setting) -> None:
    ensemble = Ensemble(degree=2, rate=0.5, positions=8, coupling=2)
    (ax,) = setting.panels(height=2.4)
    setting.save(plot.protograph(ensemble, ax), "coupled_chain")


if __name__ == "__main__":
    run(__doc__, draw)
