#include "analysis/dispersion.h"

#include <cerf.h>
#include <complex.h>
#include <math.h>

struct component {
    double strength;       /* the squared plasma frequency, over (k u_th)^2 */
    double doppler, width; /* k.u and k u_th */
};

struct medium {
    struct component *components;
    int count;
};

static double complex dielectric(const struct medium *medium, double complex omega,
                                 double complex *slope)
{
    double complex value = 1;
    *slope = 0;
    for (const struct component *c = medium->components; c < medium->components + medium->count;
         c++) {
        double complex zeta = (omega - c->doppler) / (M_SQRT2 * c->width);
        double complex z = I * sqrt(FHME_PI) * w_of_z(zeta), response = 1 + zeta * z;
        double complex response_slope = z - 2 * zeta * response;
        if (cabs(zeta) > 50 && cimag(zeta) > -0.5 * fabs(creal(zeta))) {
            /* The two terms of the response cancel here; its asymptotic series does not. */
            double complex s = 1 / (2 * zeta * zeta);
            response = -s * (1 + 3 * s * (1 + 5 * s * (1 + 7 * s)));
            response_slope = 2 * s * (1 + 6 * s * (1 + 7.5 * s)) / zeta;
        }
        value += c->strength * response;
        *slope += c->strength * response_slope / (M_SQRT2 * c->width);
    }
    return value;
}

static bool newton(const struct medium *medium, double complex *omega, double scale)
{
    for (int iteration = 0; iteration < 60; iteration++) {
        double complex slope, value = dielectric(medium, *omega, &slope), step = value / slope;
        if (!isfinite(cabs(step)))
            return false;
        *omega -= cabs(step) > scale ? step * scale / cabs(step) : step;
        if (cabs(step) < 1e-11 * scale)
            return cabs(value) < 1e-5;
    }
    return false;
}

struct leaders {
    double gamma, lowest, highest; /* the best rate, and the frequencies that share it */
};

static void consider(struct leaders *leaders, double complex root)
{
    double tie = 1e-9 * cabs(root);
    if (cimag(root) > leaders->gamma + tie)
        *leaders = (struct leaders){cimag(root), creal(root), creal(root)};
    if (cimag(root) >= leaders->gamma - tie) {
        leaders->lowest = fmin(leaders->lowest, creal(root));
        leaders->highest = fmax(leaders->highest, creal(root));
    }
}

/* Seeds on both sides of one component, from its thermal width out past the Langmuir wave. */
static void search_around(const struct medium *medium, const struct component *component,
                          double plasma_frequency, double omega_max, struct leaders *leaders)
{
    static const double complex directions[] = {1 - 0.3 * I, -1 - 0.3 * I, 1 + 0.2 * I,
                                                -1 + 0.2 * I, 0.1 + 0.3 * I};
    int rings = (int)(log(4 + 2 * plasma_frequency / component->width) / log(1.6)) + 1;
    for (int ring = 0; ring < rings; ring++)
        for (size_t i = 0; i < sizeof directions / sizeof *directions; i++) {
            double distance = component->width * pow(1.6, ring);
            double complex omega = component->doppler + distance * directions[i];
            if (newton(medium, &omega, distance / 2) && !(fabs(creal(omega)) > omega_max))
                consider(leaders, omega);
        }
}

static bool describe_medium(const struct config *config, const struct profile *profile,
                            struct medium *medium)
{
    const double *k = profile->wavevector;
    for (int s = 0; s < config->setup.species_count; s++) {
        const fhme_species *species = &config->species[s];
        if (!species->maxwellians)
            return false;
        for (int i = 0; i < species->maxwellians; i++) {
            const struct fluid *part = &profile->species[s].components[i];
            if (part->density == 0 || species->charge == 0)
                continue;
            double width = profile->wavenumber * sqrt(part->theta);
            medium->components = arena_grow(config->arena, medium->components, medium->count,
                                            sizeof(struct component));
            medium->components[medium->count++] = (struct component){
                species->charge * species->charge * part->density / (species->mass * width * width),
                k[0] * part->drift[0] + k[1] * part->drift[1] + k[2] * part->drift[2], width};
        }
    }
    return true;
}

struct wave_rates dispersion_root(const struct config *config, const struct profile *profile)
{
    struct medium medium = {0};
    struct leaders leaders = {-INFINITY, 0, 0};
    if (config->settings.self_consistent && describe_medium(config, profile, &medium))
        for (int i = 0; i < medium.count; i++)
            search_around(&medium, &medium.components[i], profile->plasma_frequency,
                          config->settings.omega_max, &leaders);
    if (!isfinite(leaders.gamma))
        return (struct wave_rates){NAN, NAN};
    double resolution = 1e-8 * profile->plasma_frequency, split = leaders.highest - leaders.lowest;
    double omega = split > resolution ? split / 2 : fabs(leaders.highest);
    return (struct wave_rates){leaders.gamma, omega > resolution ? omega : 0};
}
