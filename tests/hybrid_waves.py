"""Waves of kinetic ions with fluid electrons, in the ions' units. The roots come from the Bessel
sums, solved apart from fhme."""

import numpy as np

BEAM = " ".join(
    f"species.i.{key}"
    for key in ("density=1", "density_2=0.01", "temperature_2=0.1", "drift_parallel_2=5")
)
# theta along and across B, k across and along B, the root, and further keys
WAVES = {
    "cyclotron": (0.5, 1.5, 0, 0.5, 0.54823209 + 0.15323360j, ""),
    "mirror": (1, 2.5, 0.45, 0.25, 0.08422830j, ""),
    "firehose": (2, 0.6, 0, 0.4, 0.39662275 + 0.16895982j, ""),
    "oblique firehose": (2, 0.6, 0.35, 0.3, 0.04041396j, ""),
    "alfven": (0.5, 0.5, 0, 0.6, 0.27951477 - 0.12468098j, ""),
    "kinetic alfven": (0.5, 0.5, 1, 0.2, 0.22124640 - 0.00378696j, ""),
    "fast": (0.5, 0.5, 0.3, 0.3, 0.59540039 - 0.02738077j, ""),
    "adiabatic fast": (0.5, 0.5, 0.3, 0.3, 0.63462159 - 0.03290951j, "field.electron_gamma=5/3"),
    "sound": (0.05, 0.05, 0, 0.5, 0.33665155 - 0.02596482j, "field.electron_temperature=0.25"),
    "beam": (0.1, 0.1, 0, 0.19, 0.14502192 + 0.09154023j, f"field.electron_temperature=0 {BEAM}"),
}


def keys_of(name, amplitude=1e-8):
    """In 1D, with B tilted against x."""
    parallel, perpendicular, across, along, _, more = WAVES[name]
    k = np.hypot(across, along)
    wave = f"{amplitude}*cos({k}*x)"
    seed = (
        f"species.i.density=1+{wave}"
        if name == "sound"
        else f"field.initial_by={wave} field.initial_bz={wave}"
    )
    return (
        f"--problem=expression problem.velocity_dimension=3 problem.length_x=2*pi/{k} {seed} "
        f"field.model=hybrid field.magnetic_x={along / k} field.magnetic_z={across / k} "
        f"field.electron_temperature=0.5 species.i.temperature_parallel={parallel} "
        f"species.i.temperature_perpendicular={perpendicular} {more}"
    )
