#include "theory/dispersion.h"

#include "base/vector.h"
#include "theory/electromagnetic.h"

#include <cerf.h>
#include <math.h>

void medium_add(struct medium *medium, struct arena *arena, double charge, double mass,
                const struct maxwellian *maxwellian, struct linear_collisions collisions)
{
    if (maxwellian->density == 0 || charge == 0)
        return;
    medium->components =
        arena_grow(arena, medium->components, medium->count, sizeof *medium->components);
    medium->components[medium->count++] = (struct medium_component){
        charge * charge * maxwellian->density / mass, charge / mass, maxwellian->shape, collisions};
}

/* A component as one wavevector sees it. */
struct resonance {
    double strength;       /* the squared plasma frequency, over (k u_th)^2 */
    double doppler, width; /* k.u and k u_th */
};

static struct resonance resonance_of(const struct medium *medium, int index, const double k[3])
{
    const struct medium_component *c = &medium->components[index];
    double square = k[0] * k[0] * c->shape.theta[0] + k[1] * k[1] * c->shape.theta[1] +
                    k[2] * k[2] * c->shape.theta[2];
    return (struct resonance){c->frequency_squared / square,
                              k[0] * c->shape.drift[0] + k[1] * c->shape.drift[1] +
                                  k[2] * c->shape.drift[2],
                              sqrt(square)};
}

/* Isotropic Maxwellians that drift together are stable in any field. */
static bool has_free_energy(const struct medium *medium)
{
    for (int i = 0; i < medium->count; i++) {
        const struct frame *shape = &medium->components[i].shape;
        for (int d = 0; d < medium->velocity_dimension; d++)
            if (fabs(shape->theta[d] / shape->theta[0] - 1) > 1e-9 ||
                fabs(shape->drift[d] - medium->components[0].shape.drift[d]) >
                    1e-9 * sqrt(shape->theta[0]))
                return true;
    }
    return false;
}

bool medium_may_be_unstable(const struct medium *medium, const double k[3])
{
    /* No Maxwellian's response falls below this in the upper half plane. */
    const double lowest_response = -0.285;
    if (medium->light_speed > 0 || medium_is_magnetised(medium))
        return has_free_energy(medium);
    double strength = 0;
    bool drifts_differ = false;
    for (int i = 0; i < medium->count; i++) {
        struct resonance resonance = resonance_of(medium, i, k);
        strength += resonance.strength;
        drifts_differ |= resonance.doppler != resonance_of(medium, 0, k).doppler;
    }
    return drifts_differ && 1 + lowest_response * strength < 0;
}

static double complex dielectric(const struct medium *medium, const double k[3],
                                 double complex omega, double complex *slope)
{
    double complex value = 1 + medium->screening / vector_dot(k, k);
    *slope = 0;
    for (int i = 0; i < medium->count; i++) {
        const struct resonance c = resonance_of(medium, i, k);
        const struct medium_component *own = &medium->components[i];
        if (own->collisions.rate > 0) {
            double complex at = omega - c.doppler;
            double step = 1e-6 * (cabs(at) + c.width);
            double complex here = collisional_susceptibility(&own->collisions, at, c.width),
                           beside =
                               collisional_susceptibility(&own->collisions, at + step, c.width);
            value += own->frequency_squared * here;
            *slope += own->frequency_squared * (beside - here) / step;
            continue;
        }
        double complex zeta = (omega - c.doppler) / (M_SQRT2 * c.width);
        double complex z = I * sqrt(M_PI) * w_of_z(zeta), response = 1 + zeta * z;
        double complex response_slope = z - 2 * zeta * response;
        if (cabs(zeta) > 50 && cimag(zeta) > -0.5 * fabs(creal(zeta))) {
            /* The two terms of the response cancel here; its asymptotic series does not. */
            double complex s = 1 / (2 * zeta * zeta);
            response = -s * (1 + 3 * s * (1 + 5 * s * (1 + 7 * s)));
            response_slope = 2 * s * (1 + 6 * s * (1 + 7.5 * s)) / zeta;
        }
        value += c.strength * response;
        *slope += c.strength * response_slope / (M_SQRT2 * c.width);
    }
    return value;
}

static double complex evaluate(const struct branch *branch, double complex omega, double scale,
                               double complex *slope)
{
    if (branch->family == FAMILY_ELECTROSTATIC)
        return dielectric(branch->medium, branch->k, omega, slope);
    double complex value = branch_value(branch, omega);
    *slope = (branch_value(branch, omega + 1e-7 * scale) - value) / (1e-7 * scale);
    return value;
}

static bool newton(const struct branch *branch, double complex *omega, double scale)
{
    for (int iteration = 0; iteration < 60; iteration++) {
        double complex slope, value = evaluate(branch, *omega, scale, &slope), step = value / slope;
        if (!isfinite(cabs(step)))
            return false;
        *omega -= cabs(step) > scale ? step * scale / cabs(step) : step;
        if (cabs(step) >= 1e-11 * scale)
            continue;
        if (branch->family == FAMILY_ELECTROSTATIC)
            return cabs(value) < 1e-5;
        if (fabs(cimag(*omega)) < 1e-10 * cabs(*omega))
            *omega = creal(*omega);
        return true;
    }
    return false;
}

static void insert(struct roots *roots, double complex root, double scale)
{
    for (int i = 0; i < roots->count; i++)
        if (cabs(roots->values[i] - root) < 1e-7 * scale)
            return;
    int place = roots->count;
    for (; place && cimag(roots->values[place - 1]) < cimag(root); place--)
        if (place < ROOTS_MAX)
            roots->values[place] = roots->values[place - 1];
    if (place < ROOTS_MAX)
        roots->values[place] = root;
    roots->count += roots->count < ROOTS_MAX;
}

struct hunt {
    struct branch branch;
    double omega_max;
    struct roots roots;
};

static void try_seed(struct hunt *hunt, double complex omega, double distance)
{
    if (newton(&hunt->branch, &omega, distance / 2) && !(fabs(creal(omega)) > hunt->omega_max))
        insert(&hunt->roots, omega, distance);
}

/* On both sides of a resonance, from its thermal width out to `reach`. */
static void seed_rings(struct hunt *hunt, double centre, double width, double reach)
{
    static const double complex directions[] = {1 - 0.3 * I, -1 - 0.3 * I, 1 + 0.2 * I,
                                                -1 + 0.2 * I, 0.1 + 0.3 * I};
    int rings = (int)(log(4 + 2 * reach / width) / log(1.6)) + 1;
    for (int ring = 0; ring < rings; ring++)
        for (size_t j = 0; j < sizeof directions / sizeof *directions; j++) {
            double distance = width * pow(1.6, ring);
            try_seed(hunt, centre + distance * directions[j], distance);
        }
}

static void seed_component(struct hunt *hunt, int index, double reach)
{
    const struct branch *branch = &hunt->branch;
    const double *b = branch->medium->magnetic;
    struct resonance c = resonance_of(branch->medium, index, branch->k);
    double gyration = branch->medium->components[index].charge_to_mass * vector_length(b);
    /* Across B, a wave lies between each two harmonics, and often close to one. */
    for (int n = -12; branch->family >= FAMILY_BERNSTEIN && n < 12; n++) {
        int harmonic = n / 3 - (n < 0 && n % 3);
        try_seed(hunt, gyration * (harmonic + 0.02 + 0.48 * (n - 3 * harmonic)),
                 fabs(gyration) / 4);
    }
    if (branch->family == FAMILY_CIRCULAR)
        seed_rings(hunt, c.doppler + branch->sense * gyration, c.width, reach);
    seed_rings(hunt, c.doppler, c.width, reach);
}

struct roots dispersion_roots(const struct medium *medium, const double k[3], int polarisation,
                              double omega_max)
{
    struct hunt hunt = {branch_of(medium, k, polarisation), omega_max};
    double square = hunt.branch.family > FAMILY_ELECTROSTATIC
                        ? pow(medium->light_speed * hunt.branch.wavenumber, 2)
                        : 0;
    for (int i = 0; i < medium->count; i++)
        square += medium->components[i].frequency_squared;
    for (int last = hunt.branch.family == FAMILY_CIRCULAR ? -1 : 1; hunt.branch.sense >= last;
         hunt.branch.sense -= 2)
        for (int i = 0; hunt.branch.family != FAMILY_UNKNOWN && i < medium->count; i++)
            seed_component(&hunt, i, sqrt(square));
    return hunt.roots;
}

double complex dispersion_nearest(const struct medium *medium, const double k[3], int polarisation,
                                  const struct roots *roots, double complex frequency)
{
    struct branch branch = branch_of(medium, k, polarisation);
    double complex nearest = NAN + I * NAN;
    for (int last = branch.family == FAMILY_CIRCULAR ? -1 : 1; branch.sense >= last;
         branch.sense -= 2) {
        double complex root = frequency;
        if (branch.family != FAMILY_UNKNOWN && newton(&branch, &root, cabs(frequency) / 10) &&
            !(cabs(nearest - frequency) < cabs(root - frequency)))
            nearest = root;
    }
    for (int i = 0; i < roots->count; i++)
        if (!(cabs(nearest - frequency) < (1 - 1e-3) * cabs(roots->values[i] - frequency)))
            nearest = roots->values[i];
    return nearest;
}

double complex dispersion_leader(const struct roots *roots)
{
    if (!roots->count)
        return NAN + I * NAN;
    double complex first = roots->values[0];
    double lowest = creal(first), highest = lowest;
    for (int i = 1; i < roots->count; i++)
        if (cimag(first - roots->values[i]) <= 1e-9 * cabs(roots->values[i])) {
            lowest = fmin(lowest, creal(roots->values[i]));
            highest = fmax(highest, creal(roots->values[i]));
        }
    double omega = highest > lowest ? (highest - lowest) / 2 : fabs(highest);
    return (omega > 1e-8 * cabs(first) ? omega : 0) + I * cimag(first);
}
