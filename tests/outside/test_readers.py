"""Snapshots in other people's tools, which come from PyPI. See requirements.txt."""

import numpy as np
import pytest
import xarray
from openpmd_validator.check_h5 import check_file
from openpmd_viewer import OpenPMDTimeSeries


@pytest.mark.parametrize(
    ("command", "suffix", "axes"),
    [
        ("--problem=twostream --order=64 output.coefficients=on", "", "x"),
        ("--problem=twostream --solver=dvm", "", "x"),
        ("--problem=ionacoustic field.external_x=sin(x/2)/100", "_ions", "x"),
        ("--problem=landau2d --cells=8x6 --order=8", "", "xy"),
        ("--problem=landau3d --cells=6x5x4 --order=6", "", "xyz"),
    ],
)
def test_readers(run, command, suffix, axes):
    result = run(command, "--t-end=2", files=True)
    meshes, path = result.meshes(), result.snapshots[-1]
    assert [check_file(str(each))[0] for each in result.snapshots] == [0] * 5

    series = OpenPMDTimeSeries(str(path.parent), backend="h5py")
    assert (series.t[0], series.t[-1]) == (0, 2)
    field, info = series.get_field("E", "x", iteration=series.iterations[-1])
    assert np.array_equal(field, meshes["E/x"]) and np.allclose(info.x, meshes["x"])
    f, info = series.get_field(f"f{suffix}", iteration=series.iterations[-1])
    assert np.array_equal(f, meshes[f"f{suffix}"]) and np.allclose(info.vx, meshes[f"vx{suffix}"])

    group = f"data/{series.iterations[-1]}/meshes"
    with xarray.open_dataset(path, engine="h5netcdf", group=group) as data:
        rho = data[f"rho{suffix}"]
        assert rho.dims == tuple(axes)
        density = data[f"f{suffix}"].integrate(f"vx{suffix}")
        assert np.allclose(density, rho.mean(list(axes[1:])), atol=1e-8)
    with xarray.open_dataset(path, engine="h5netcdf", group=f"{group}/E") as data:
        assert np.array_equal(data["x"].values, meshes["E/x"])
