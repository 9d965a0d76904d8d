import itertools
from fractions import Fraction

import numpy as np
import pytest

from qubo_mip.core.compression import capped, compress
from qubo_mip.core.exact import compact

SUBSETS = np.array(list(itertools.product((0, 1), repeat=9)), object)


@pytest.mark.parametrize("tiers", [(10**9,), (10**15 + 7,), (3**70, 10**12)])
@pytest.mark.parametrize("seed", range(10))
def test_sums_keep_their_order_and_bounds_stay_bounds(seed, tiers):
    random = np.random.default_rng(seed)
    whole = random.integers(-20, 20, 9).astype(object)
    for large in tiers:
        whole += large * random.integers(-3, 4, 9).astype(object)
    compression = compress(compact(whole))
    assert max(abs(compression.whole)) < 10**6
    old, new = SUBSETS @ whole, SUBSETS @ compression.whole.astype(object)
    assert list(map(compression.original, new)) == old.tolist()
    bounds = sorted({total - slack for total in new for slack in (0, 1, 50, 999)})
    originals = list(map(compression.original, bounds))
    assert originals == sorted(originals)
    assert [compression.compressed(Fraction(total)) for total in old] == new.tolist()
    for bound in (old[5] - 1, old[7] + 10**6, old[9] + tiers[0] // 2, old[11] - tiers[-1] // 3):
        assert (new[old >= bound] >= compression.compressed(Fraction(bound))).all()


def test_numbers_without_a_common_size_stay_as_they_are():
    whole = np.random.default_rng(0).integers(10**15, size=30)
    assert compress(whole).whole is whole


@pytest.mark.parametrize("seed", range(10))
def test_capping_changes_no_sum_up_to_the_ceiling(seed):
    random = np.random.default_rng(seed)
    whole = random.integers(-9, 9, 9) + 10**12 * (random.random(9) < 0.4)
    old, new = SUBSETS @ whole, SUBSETS @ capped(whole, 5)
    assert max(capped(whole, 5)) < 100
    assert np.where(old <= 5, new == old, new > 5).all()
