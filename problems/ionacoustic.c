#include <fhme/plugin.h>
#include <math.h>
#include <stdio.h>

struct sound {
    double k, amplitude, mass_ratio, temperature_ratio;
    int ion_order;
    char defaults[160];
};

static const fhme_parameter parameters[] = {
    {FHME_REAL(struct sound, k), "0.5", 1e-3, 1e3, .help = "the wavenumber"},
    {FHME_REAL(struct sound, amplitude), "1e-4", 0, 0.999, .help = "of both densities' cosine"},
    {FHME_REAL(struct sound, mass_ratio), "100", 1, 1e6, .help = "ion over electron"},
    {FHME_REAL(struct sound, temperature_ratio), "10", 1e-2, 1e4, .help = "electron over ion"},
    {FHME_INTEGER(struct sound, ion_order), "auto", 3, 2048, .help = "M; auto is moments.order"},
    {0},
};

enum { ELECTRONS, IONS, SPECIES };

static int setup(void *self, const fhme_host *host, fhme_setup *setup)
{
    struct sound *sound = self;
    (void)host;
    setup->dimension = 1;
    setup->length[0] = 2 * FHME_PI / sound->k;
    setup->wavevector[0] = sound->k;
    setup->background = 0;
    setup->species_count = SPECIES;
    setup->species[ELECTRONS]->charge = -1;
    setup->species[IONS]->name = "ions";
    setup->species[IONS]->mass = sound->mass_ratio;
    setup->species[IONS]->order = sound->ion_order == FHME_AUTO ? 0 : sound->ion_order;

    /* Six periods of the fluid estimate; the fit is told to ignore the electrons' oscillation. */
    double k = sound->k;
    double omega = k * sqrt((1 / (1 + k * k) + 3 / sound->temperature_ratio) / sound->mass_ratio);
    snprintf(
        sound->defaults, sizeof sound->defaults,
        "grid.cells=8 moments.order=48 filter.name=hyper.so run.t_end=%.2g analysis.omega_max=%.2g",
        6 * 2 * FHME_PI / omega, sqrt(omega));
    setup->defaults = sound->defaults;
    return 0;
}

static void maxwellian(const void *self, int species, int component, const double *x,
                       fhme_maxwellian *out)
{
    const struct sound *sound = self;
    (void)component;
    out->density = 1 + sound->amplitude * cos(sound->k * x[0]);
    if (species == IONS)
        out->theta = 1 / (sound->temperature_ratio * sound->mass_ratio);
}

FHME_PLUGIN = {
    FHME_PLUGIN_HEADER,
    .kind = FHME_PROBLEM,
    .description = "An ion-acoustic wave in 1D1V, with kinetic electrons and ions.",
    .parameters = parameters,
    .instance_size = sizeof(struct sound),
    .setup = setup,
    .maxwellian = maxwellian,
};
