"""Features that can be laid over one weakly nonlinear plasma, in any combination."""

import itertools

PHYSICS = {
    "ions": "species.i.mass=4 species.i.temperature=0.5",
    "beam": "species.e.density_2=0.1 species.e.drift_x_2=2.5 species.e.temperature_2=0.5 "
    "species.e.density=0.9+a*cos(x/2)",
    "bgk": "--collisions=bgk collisions.frequency=nu",
    "dougherty": "--collisions=dougherty collisions.frequency=nu",
    "bath": "--collisions=lenardbernstein collisions.frequency=nu collisions.temperature=1.2",
    "2v": "problem.velocity_dimension=2 species.e.temperature_y=1.3",
    "fixed_b": "problem.velocity_dimension=2 field.magnetic_z=0.4",
    "maxwell": "problem.velocity_dimension=2 field.model=maxwell field.light_speed=1.5 "
    "field.initial_bz=a*sin(x/2)",
    "hybrid": "problem.velocity_dimension=3 field.model=hybrid field.magnetic_x=0.6 "
    "field.electron_temperature=1 species.e.charge=1 field.initial_by=a*sin(x/2)",
    "boltzmann": "field.electron_temperature=5 species.e.charge=1",
    "drive": "field.external_x=a*sin(x/2-t)",
}
SCHEMES = {
    "local": "--frame=local",
    "uniform": "--frame=uniform",
    "split": "run.integrator=split",
    "upwind7": "--flux=upwind7 --cells=24",
    "hll": "--flux=hll --cells=200",
    "dvm": "--solver=dvm dvm.points=96",
    "verify": "--verify",
}
# One key cannot have two values.
RIVALS = [
    {"bgk", "dougherty", "bath"},
    {"local", "uniform"},
    {"upwind7", "hll"},
    {"hybrid", "maxwell"},
    {"hybrid", "boltzmann"},
    {"hybrid", "2v"},
    {"hybrid", "fixed_b"},
]
PAIRS = [
    pair
    for pair in itertools.combinations(PHYSICS | SCHEMES, 2)
    if not any(set(pair) <= rivals for rivals in RIVALS)
]
REFUSED = [
    ({"dvm"}, {"dougherty", "bath"}, "BGK form only"),
    ({"dvm"}, {"2v"}, "1D1V and 2D2V only"),
    ({"dvm", "hll", "split"}, {"fixed_b", "maxwell", "hybrid"}, "does not cover"),
    ({"boltzmann"}, {"maxwell"}, "needs field.model = poisson"),
    ({"split"}, {"local", "upwind7", "hll"}, "needs a uniform frame and a flux with a symbol"),
]


def command(names, random):
    base = (
        "--problem=expression problem.length_x=4*pi --cells=12 --order=14 species.e.charge=-1 "
        f"constants.a={random.uniform(0.01, 0.04)} constants.nu={random.uniform(0.05, 0.5)} "
        "species.e.density=1+a*cos(x/2)"
    )
    return " ".join([base, *((PHYSICS | SCHEMES)[name] for name in names)])


def refusal(pair):
    causes = (cause for one, other, cause in REFUSED if one & set(pair) and other & set(pair))
    return next(causes, None)
