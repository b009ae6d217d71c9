"""Evaluation with no noise, by carrying the distribution over safe sets through the rounds."""

import numpy as np

from osmt.engine.safe_sets import SafeSets
from osmt.simulation.job import Job
from osmt.simulation.result import Estimate, Measurement
from osmt.support import progress


def measure(job: Job) -> Measurement:
    market, rules = job.prepared.market, job.prepared.rules
    stars, n = market.stars, market.stars.rounds
    sets = SafeSets(market)
    worth, item_value = stars.w * stars.p, market.item_value
    rewards, safe, losses = np.zeros(n), np.zeros(n), np.zeros(4)
    probes, discarded = np.zeros(len(market.instance.edges)), np.zeros(len(item_value))
    for t in range(n):
        progress.report(f"Evaluating {job.policy.label} exactly", t / n)
        safe_items = sets.safe
        if t == n - 1:
            covariance = sets.covariance()
        outcome = sets.play_round(rules)
        rewards[t], safe[t], reached = worth @ outcome.probes, safe_items.mean(), worth @ outcome.reached
        probes[market.edges] += outcome.probes
        sold_income, discarded_income, safe_income = (
            np.array([1 - safe_items - discarded, discarded, safe_items]) @ item_value
        )
        losses += sold_income, discarded_income, safe_income - reached, reached - rewards[t]
        discarded += outcome.discarded
    estimates = (Estimate(mean, np.zeros(len(mean))) for mean in (np.cumsum(rewards), safe, probes))
    clipped = sets.edges_below(rules.alpha) if rules.alpha else 0
    return Measurement(
        np.zeros(0), next(estimates), next(estimates), next(estimates), losses, clipped, covariance
    )
