"""The never-rising fit, against exhaustive search."""

from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from topobathy.hydro.isotonic import FALL_COST, enforce_order, fit_quantile

# A braid round an island, then a tributary.
LINKS = np.array([(0, 1), (0, 2), (1, 3), (2, 3), (4, 3), (3, 5)])
heights = st.lists(st.integers(0, 3), min_size=6, max_size=6).map(lambda values: np.array(values, float))


@settings(max_examples=40, deadline=None, derandomize=True, database=None)
@given(heights)
def test_no_never_rising_profile_costs_less(seen):
    def cost(z):
        fall = z[..., LINKS[:, 0]] - z[..., LINKS[:, 1]]
        total = np.where(z > seen, 1.5 * (z - seen), 0.5 * (seen - z)).sum(axis=-1) + FALL_COST * fall.sum(
            axis=-1
        )
        return np.where((fall > -1e-9).all(axis=-1), total, np.inf)

    fitted = fit_quantile(6, LINKS, np.arange(6), seen, np.full(6, 1.5), np.full(6, 0.5))
    assert cost(fitted) == pytest.approx(cost(np.array(list(product(range(4), repeat=6)), float)).min())


@settings(max_examples=40, deadline=None, derandomize=True, database=None)
@given(heights, st.integers(0, 5))
def test_order_is_enforced_round_a_pinned_height(z, pin):
    ordered = enforce_order(z, LINKS, np.arange(6) == pin)
    assert (ordered[LINKS[:, 0]] >= ordered[LINKS[:, 1]]).all() and ordered[pin] == z[pin]
