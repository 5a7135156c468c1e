"""Free streaming of an f that takes either sign, against the exact solution."""

import numpy as np
import pytest
from pytest import approx

FREE = "--problem=expression problem.length_x=2*pi field.self_consistent=off --t-end=2"
WAVE = "species.e.f=cos(x)*exp(-vx^2/2)/sqrt(2*pi)"


@pytest.mark.parametrize(
    ("state", "density"),
    [
        (f"{WAVE} --cells=16", np.cos),
        (f"{WAVE} --cells=6", np.cos),  # two cells lie where the density stays 0
        (f"{WAVE} --cells=32 --flux=upwind7 run.dt_max=0.02", np.cos),
        (f"{WAVE} --cells=16 field.self_consistent=on species.e.charge=0", np.cos),
        ("species.e.density=cos(x) --cells=16", np.cos),
        ("species.e.density=-0.5+cos(x) --cells=16", lambda x: np.cos(x) - 0.5 * np.e**2),
        ("species.e.f=vx*cos(x)*exp(-vx^2/2)/sqrt(2*pi) --cells=16", lambda x: 2 * np.sin(x)),
    ],
)
@pytest.mark.sampled
def test_signed_f_streams_freely(run, state, density):
    result = run(FREE, state, "--order=48", files=True)
    meshes = result.meshes()
    assert meshes["rho"] == approx(density(meshes["x"]) * np.exp(-2), abs=1e-6)
    assert result.largest_drift() < 1e-12
    assert max(drift.max() for drift in result.drifts().values()) < 1e-12
    assert result.warnings == ""


def test_field_of_an_odd_f_grows_from_nothing(run):
    odd = "species.e.f=vx*cos(x)*exp(-vx^2/2)/sqrt(2*pi) --cells=8 run.integrator=split"
    history = run(FREE, odd, "--t-end=30").history
    t = history["t"]
    assert history["e_norm"] == approx(np.sqrt(np.pi) * t * np.exp(-(t**2) / 2), abs=1e-4)


def test_signed_f_is_refused_where_it_cannot_run(refused):
    refused(f"{FREE} {WAVE} field.self_consistent=on", "not negative", "free streaming")
    refused(f"{FREE} {WAVE} --collisions=bgk", "not negative", "no collisions")
    refused(f"{FREE} {WAVE} --frame=local", "negative in places", "--frame=auto")
    refused(f"{FREE} {WAVE} --solver=dvm", "negative in places", "--solver=hme")
