"""The tests of significance that the IMU study uses."""

from dataclasses import dataclass
from itertools import combinations

import numpy as np
from numpy.typing import NDArray
from scipy import stats

ALPHA = 0.05


@dataclass(frozen=True)
class Ranking:
    mean_ranks: list[float]
    chi_square: float
    p: float
    critical_difference: float


def nemenyi_critical_difference(methods: int, cases: int) -> float:
    q = stats.studentized_range.ppf(1 - ALPHA, methods, np.inf) / np.sqrt(2)
    return float(q * np.sqrt(methods * (methods + 1) / (6 * cases)))


def friedman(sizes: NDArray[np.float64]) -> Ranking:
    """`sizes` has a row a case and a column a method. The smallest has rank 1."""
    cases, methods = sizes.shape
    test = stats.friedmanchisquare(*sizes.T)
    return Ranking(
        mean_ranks=stats.rankdata(sizes, axis=1).mean(axis=0).tolist(),
        chi_square=float(test.statistic),
        p=float(test.pvalue),
        critical_difference=nemenyi_critical_difference(methods, cases),
    )


@dataclass(frozen=True)
class Anova:
    f: float
    p: float
    different_pairs: list[tuple[str, str]]


def anova(groups: dict[str, list[float]]) -> Anova:
    """One-way ANOVA, and the pairs that Tukey's test tells apart."""
    test, tukey = stats.f_oneway(*groups.values()), stats.tukey_hsd(*groups.values())
    pairs = combinations(enumerate(groups), 2)
    different = [(a, b) for (i, a), (j, b) in pairs if tukey.pvalue[i, j] < ALPHA]
    return Anova(float(test.statistic), float(test.pvalue), different)
