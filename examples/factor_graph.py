"""A graph of the ensemble LDGM(2, 0.5), with 8 checks and 4 code bits."""

import itertools

from _figures import Setting, run
from ldgmrd import Ensemble, plot


def draw(setting: Setting) -> None:
    # A double edge cancels, and would leave a check with nothing to draw.
    graphs = (Ensemble(degree=2, rate=0.5).sample(8, seed) for seed in itertools.count())
    graph = next(graph for graph in graphs if graph.edges == 2 * 8)
    (ax,) = setting.panels(height=2.8)
    setting.save(plot.factor_graph(graph, ax), "factor_graph")


if __name__ == "__main__":
    run(__doc__, draw)
