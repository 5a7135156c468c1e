#include <fhme/plugin.h>
#include <math.h>

struct fourier {
    double damping, onset;
};

static const fhme_parameter parameters[] = {
    {FHME_REAL(struct fourier, damping), "0.5", 0, 1e3,
     .help = "the rate at the highest wavenumber in nonlinear flow, over speed/dx"},
    {FHME_REAL(struct fourier, onset), "0.01", 0, 1,
     .help = "the relative amplitude at which damping starts; it is full at 3 times that"},
    {0},
};

static double symbol(const void *self, double phase)
{
    (void)self;
    return phase;
}

/* A linear wave needs no damping, and at four points per wavelength its rate would show it. */
static double damping(const void *self, double phase, double nonlinearity)
{
    const struct fourier *flux = self;
    if (nonlinearity <= flux->onset)
        return 0;
    double ramp = nonlinearity >= 3 * flux->onset ? 1 : (nonlinearity / flux->onset - 1) / 2;
    return flux->damping * ramp * pow(phase / FHME_PI, 16);
}

FHME_PLUGIN = {
    FHME_PLUGIN_HEADER,
    .kind = FHME_FLUX,
    .description = "Fourier derivatives and RK4. Four cells per wavelength resolve a linear wave.",
    .parameters = parameters,
    .instance_size = sizeof(struct fourier),
    .integrator = FHME_RK4,
    .poisson = FHME_POISSON_SPECTRAL,
    .cfl = 0.85,
    .cfl_limit = 0.9,
    .symbol = symbol,
    .damping = damping,
};
