import numpy as np
import pytest
from pytest import approx


def landau_root(k):
    """Newton's method on the Laplace transform of a Maxwellian's free response."""
    t = np.linspace(0, 12 / k, 200001)
    omega = np.sqrt(1 + 3 * k * k) - 0.05j
    for _ in range(12):
        kernel = t * np.exp(1j * omega * t - (k * t) ** 2 / 2) * t[1]
        omega -= (1 + kernel.sum()) / (1j * t * kernel).sum()
    return omega


@pytest.mark.parametrize("k", [0.32, 0.34, 0.37, 0.4, 0.45, 0.5])
def test_no_order_spoils_the_rate(run, k):
    root = landau_root(k)
    for order in (48, 56, 64, 72, 80, 90, 100, 112, 128, 144, 160):
        summary = run(
            f"--problem=landau1d problem.k={k} problem.amplitude=1e-6 --order={order}"
        ).summary
        assert (summary["omega"], summary["gamma"]) == approx((root.real, root.imag), rel=1e-3)
