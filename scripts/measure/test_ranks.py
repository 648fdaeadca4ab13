"""The statistics against values from outside."""

import numpy as np
from pytest import approx

from measure.ranks import anova, friedman, nemenyi_critical_difference


def test_nemenyi_gives_the_critical_values_in_demsar_2006():
    for methods, q in [(2, 1.960), (4, 2.569), (9, 3.102)]:
        spread = np.sqrt(methods * (methods + 1) / (6 * 14))
        assert nemenyi_critical_difference(methods, 14) / spread == approx(q, abs=1e-3)


def test_friedman_gives_what_r_does_for_rounding_first_base():
    """Hollander and Wolfe's 22 players, the example of R's friedman.test."""
    times = """540 550 555 585 570 575 520 560 550 555 550 540 590 585 570 545 555 560 540 540 535
        545 550 535 525 515 500 585 580 570 525 520 510 565 555 545 560 535 545 505 500 495
        550 550 540 545 555 550 555 555 535 545 550 555 550 545 525 565 560 540 570 565 555
        630 630 625"""
    ranking = friedman(np.array(times.split(), dtype=float).reshape(22, 3))
    assert (ranking.chi_square, ranking.p) == approx((11.143, 0.003805), rel=1e-4)
    assert [22 * rank for rank in ranking.mean_ranks] == approx([53, 47, 32])


def test_anova_and_tukey_give_what_r_does_for_plant_growth():
    result = anova(
        {
            "ctrl": [4.17, 5.58, 5.18, 6.11, 4.50, 4.61, 5.17, 4.53, 5.33, 5.14],
            "trt1": [4.81, 4.17, 4.41, 3.59, 5.87, 3.83, 6.03, 4.89, 4.32, 4.69],
            "trt2": [6.31, 5.12, 5.54, 5.50, 5.37, 5.29, 4.92, 6.15, 5.80, 5.26],
        }
    )
    assert (result.f, result.p) == approx((4.846, 0.01591), rel=1e-3)
    assert result.different_pairs == [("trt1", "trt2")]
