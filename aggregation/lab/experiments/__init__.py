"""Reproductions of the experiments in the papers that the models come from, by name.

To add one, write its function and list it here.
"""

from aggregation.lab.experiments import ata, dellarocas, rasmusson, sporas
from aggregation.lab.report import Experiment

_ALL = [
    Experiment("sporas-startup", "Sporas, figure 5: 100 newcomers rate each other", sporas.startup),
    Experiment("sporas-turncoat", "Sporas, figure 6: a seller turns bad", sporas.turncoat),
    Experiment("histos-collusion", "Histos, figure 7: two friends praise each other", sporas.collusion),
    Experiment("ata-growth", "ATA, figure 1: building a reputation", ata.growth),
    Experiment("ata-loss", "ATA, figure 2: losing it", ata.loss),
    Experiment("ata-repeats", "ATA, figure 4: a buyer who returns", ata.repeats),
    Experiment("ata-stars", "ATA, figure 5: detailed ratings", ata.stars),
    Experiment("mean-bias", "Dellarocas, figure 2: ballot stuffing against the mean", dellarocas.mean_bias),
    Experiment(
        "median-bias", "Dellarocas, figure 4: ballot stuffing against the median", dellarocas.median_bias
    ),
    Experiment(
        "flooding", "Dellarocas, proposition 2: flooding against the frequency filter", dellarocas.flooding
    ),
    Experiment("favourite-market", "Rasmusson and Janson: buyers who remember", rasmusson.market),
]

EXPERIMENTS = {experiment.name: experiment for experiment in _ALL}
