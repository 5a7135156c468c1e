#include "theory/resonances.h"

#include "base/vector.h"
#include "grid/modes.h"

#include <stdlib.h>
#include <string.h>

/* In gyroradii times k across B. A component needs about nine harmonics for each. */
static const double wide_orbit = 50, widest_orbit = 200;
/* Harmonics with a smaller share of the particles are lost in rounding. */
static const double least_share = 1e-16;

/* The particles of one speed along the orbits' axis act through three weights: without B, through 1
 * and their two velocities across k, and with B through one harmonic of each. These are the
 * integrals of a product of two weights with f, with its slope across the axis over the speed
 * there, and with its slope along the axis. */
struct slice {
    double f[3][3], across[3][3], along[3][3];
};

/* One component, as one wavevector sees it. */
struct orbits {
    struct arena *arena;
    struct resonances *all;
    const struct medium_component *component;
    bool gyrate;
    double axes[3][3]; /* the last is along B, or else along k */
    double k_along, k_across, gyrofrequency;
    double doppler;                   /* of the E x B drift */
    double complex density, drift[3]; /* the ripple, along `axes` */
};

static double gyroradii(const struct medium *medium, const struct medium_component *c,
                        const double k[3])
{
    double axes[3][3];
    medium_gyration_axes(medium, k, axes);
    return vector_dot(k, axes[0]) * sqrt(component_covariance(c, axes[0], axes[0])) * c->mass /
           fabs(c->charge * vector_length(medium->magnetic));
}

bool component_moves_straight(const struct medium *medium, const struct medium_component *c,
                              const double k[3])
{
    return !medium_is_magnetised(medium) || c->unmagnetised ||
           (component_turn(medium, c) < M_PI && gyroradii(medium, c, k) > wide_orbit);
}

const char *resonances_obstacle(const struct medium *medium, const double k[3])
{
    if (!medium->count)
        return medium->obstacle ? medium->obstacle : "nothing is charged";
    if (vector_length(k) == 0)
        return "the mode has no wavevector";
    for (const struct medium_component *c = medium->components;
         c < medium->components + medium->count; c++)
        if (!component_moves_straight(medium, c, k) && gyroradii(medium, c, k) > widest_orbit)
            return "a gyroradius spans over 30 wavelengths, which takes too many harmonics";
    return NULL;
}

struct table_shape component_table_shape(const struct medium *medium,
                                         const struct medium_component *c, const double k[3])
{
    struct table_shape shape = {0};
    if (component_moves_straight(medium, c, k)) {
        double axes[3][3];
        mode_axes(k, medium->magnetic, axes);
        for (int axis = 0; axis < 3; axis++)
            memcpy(shape.axes[axis], axes[(axis + 1) % 3], sizeof *axes);
        return shape;
    }
    medium_gyration_axes(medium, k, shape.axes);
    memcpy(shape.centre, medium->cross_drift, sizeof shape.centre);
    /* In powers of two, so that the wavevectors of a run share a few tables. */
    for (shape.rings = 64; shape.rings < 32 + 12 * gyroradii(medium, c, k);)
        shape.rings *= 2;
    return shape;
}

double complex ripple_potential(const struct resonances *resonances, const struct ripple *ripple,
                                int axis)
{
    double complex b = 0;
    for (int d = 0; d < 3; d++)
        b += ripple->magnetic[d] * resonances->axes[3 - axis][d];
    return (axis == 1 ? -I : I) * b / resonances->wavenumber;
}

/* The channels of the particles at `speed` along the axis. */
static void channels_of(const struct orbits *orbits, const struct slice *slice, double harmonic,
                        double speed, double channels[CHANNELS_MAX])
{
    const struct resonances *all = orbits->all;
    const struct medium_component *c = orbits->component;
    /* The charge and the two currents across k, in terms of the weights. */
    double complex turn = orbits->gyrate ? I : 1, acts[3][3] = {{1}, {0, 1}, {0, 0, 1}};
    for (int i = 1; orbits->gyrate && i < 3; i++) {
        acts[i][0] = vector_dot(all->axes[i], all->medium->cross_drift) +
                     speed * vector_dot(all->axes[i], orbits->axes[2]);
        acts[i][1] = vector_dot(all->axes[i], orbits->axes[0]);
        acts[i][2] = turn * vector_dot(all->axes[i], orbits->axes[1]);
    }
    for (int i = 0; i < all->size; i++) {
        double complex driven[3] = {0}, source = 0;
        for (int a = 0; a < 3; a++) {
            for (int b = 0; b < 3; b++)
                driven[b] += conj(acts[i][a]) * (harmonic * slice->across[a][b] +
                                                 orbits->k_along * slice->along[a][b]);
            source += conj(acts[i][a]) *
                      (orbits->density * slice->f[a][0] - orbits->drift[2] * slice->along[a][0] -
                       orbits->drift[0] * slice->across[a][1] -
                       orbits->drift[1] * turn * slice->across[a][2]);
        }
        for (int j = 0; j < all->size; j++) {
            double complex entry =
                component_frequency_squared(c) *
                (driven[0] * acts[j][0] + driven[1] * acts[j][1] + driven[2] * acts[j][2]);
            channels[i * all->size + j] = j < i ? cimag(entry) : creal(entry);
        }
        source *= I * c->charge * c->density;
        channels[all->size * all->size + 2 * i] = creal(source);
        channels[all->size * all->size + 2 * i + 1] = cimag(source);
    }
}

static struct resonance *add_resonance(const struct orbits *orbits, struct resonance resonance)
{
    struct resonances *all = orbits->all;
    resonance.component = orbits->component;
    resonance.gyrofrequency = fabs(orbits->gyrofrequency);
    if (orbits->k_along == 0) {
        resonance.kind = RESONANCE_POLE;
        resonance.terms = 1;
    }
    resonance.coefficients = NEW(orbits->arena, double, resonance.terms * all->channels);
    all->items = arena_grow(orbits->arena, all->items, all->count, sizeof resonance);
    all->items[all->count] = resonance;
    return &all->items[all->count++];
}

/* The opposite harmonic differs in the sign of the second weight. */
static void reverse(double products[3][3])
{
    for (int i = 0; i < 3; i += 2) {
        products[i][1] = -products[i][1];
        products[1][i] = -products[1][i];
    }
}

/* Across k a function's slope follows from integration by parts. */
static void fill_straight_slopes(struct slice *slice)
{
    slice->across[1][1] = slice->across[2][2] = -slice->f[0][0];
}

/* At x thermal speeds from the drift, over the Gaussian's own value there. */
static struct slice straight_gaussian(const struct orbits *orbits, double x)
{
    const struct medium_component *c = orbits->component;
    double speed = sqrt(component_covariance(c, orbits->axes[2], orbits->axes[2]));
    double mean[3] = {1}, gain[3] = {0};
    for (int a = 1; a < 3; a++) {
        gain[a] = component_covariance(c, orbits->axes[a - 1], orbits->axes[2]) / speed;
        mean[a] = vector_dot(c->drift, orbits->axes[a - 1]) + gain[a] * x;
    }
    struct slice slice = {0};
    for (int a = 0; a < 3; a++)
        for (int b = 0; b < 3; b++) {
            slice.f[a][b] = mean[a] * mean[b];
            if (a && b)
                slice.f[a][b] += component_covariance(c, orbits->axes[a - 1], orbits->axes[b - 1]) -
                                 gain[a] * gain[b];
            slice.along[a][b] = (gain[a] * mean[b] + mean[a] * gain[b] - x * slice.f[a][b]) / speed;
        }
    fill_straight_slopes(&slice);
    return slice;
}

/* `products` is NULL without gyration. The channels are cubics times the Gaussian, which Gauss and
 * Hermite's rule of four points gives exactly. */
static void add_gaussian(const struct orbits *orbits, int n, double products[3][3])
{
    const struct medium_component *c = orbits->component;
    double drift = vector_dot(c->drift, orbits->axes[2]), harmonic = n * orbits->gyrofrequency,
           speed = sqrt(component_covariance(c, orbits->axes[2], orbits->axes[2])),
           theta = component_covariance(c, orbits->axes[0], orbits->axes[0]);
    struct resonance *resonance = add_resonance(
        orbits, (struct resonance){.centre = orbits->doppler + harmonic + orbits->k_along * drift,
                                   .width = orbits->k_along * speed,
                                   .share = products ? products[0][0] : 1,
                                   .terms = GAUSSIAN_TERMS});
    for (int node = 0; node < 4; node++) {
        double square = 3 + (node < 2 ? -sqrt(6) : sqrt(6)), weight = 0.25 / square,
               x = node % 2 ? -sqrt(square) : sqrt(square), channels[CHANNELS_MAX];
        struct slice slice = products ? (struct slice){0} : straight_gaussian(orbits, x);
        for (int i = 0; products && i < 9; i++) {
            double f = slice.f[i / 3][i % 3] = products[i / 3][i % 3];
            slice.across[i / 3][i % 3] = -f / theta;
            slice.along[i / 3][i % 3] = -f * x / speed;
        }
        channels_of(orbits, &slice, harmonic, drift + speed * x, channels);
        double second = (square - 1) / 2, third = x * (square - 3) / 6;
        const double powers[GAUSSIAN_TERMS] = {resonance->kind == RESONANCE_POLE ? 1 : 1 - second,
                                               x - 3 * third, second, third};
        for (int channel = 0; channel < orbits->all->channels; channel++)
            for (int term = 0; term < resonance->terms; term++)
                resonance->coefficients[channel * resonance->terms + term] +=
                    weight * powers[term] * channels[channel];
    }
}

/* exp(-x) I_n(x) for n up to count + 1, by Miller's recurrence. */
static const double *gyro_shares(struct arena *arena, double x, int count)
{
    double *shares = NEW(arena, double, count + 2), sum = 0;
    for (int n = count; n > 0; n--) /* first as ratios to the one below */
        shares[n] = x / (2 * n + x * shares[n + 1]);
    shares[0] = 1;
    for (int n = 1; n <= count; n++)
        sum += shares[n] *= shares[n - 1];
    for (int n = 0; n <= count; n++)
        shares[n] /= 1 + 2 * sum;
    return shares;
}

static void add_gyrating_gaussian(const struct orbits *orbits)
{
    double theta = component_covariance(orbits->component, orbits->axes[0], orbits->axes[0]),
           scale = orbits->k_across / orbits->gyrofrequency, x = scale * scale * theta;
    int count = (int)(24 + 10 * sqrt(x));
    const double *shares = gyro_shares(orbits->arena, x, count);
    /* A current reaches one harmonic further than the charge. */
    int further = orbits->all->size > 1 || orbits->drift[0] != 0 || orbits->drift[1] != 0;
    for (int n = 0; n < count && (n <= further || shares[n - further] > least_share); n++) {
        double below = shares[abs(n - 1)], odd = (below - shares[n + 1]) / 2,
               slope = (below + shares[n + 1]) / 2 - shares[n];
        double products[3][3] = {
            {shares[n], scale * theta * odd, scale * theta * slope},
            {scale * theta * odd, theta * n * odd, theta * n * slope},
            {scale * theta * slope, theta * n * slope, theta * (n * odd - 2 * x * slope)}};
        add_gaussian(orbits, n, products);
        reverse(products);
        if (n)
            add_gaussian(orbits, -n, products);
    }
}

static void add_table(const struct orbits *orbits, const struct velocity_table *table, int n,
                      const struct slice *slices)
{
    double harmonic = n * orbits->gyrofrequency, channels[CHANNELS_MAX];
    struct resonance *resonance =
        add_resonance(orbits, (struct resonance){RESONANCE_TABLE,
                                                 .centre = orbits->doppler + harmonic +
                                                           orbits->k_along * table->first,
                                                 .width = orbits->k_along * table->spacing,
                                                 .noise = table->noise, .terms = table->nodes});
    for (int node = 0; node < table->nodes; node++) {
        channels_of(orbits, slices + node, harmonic, table->first + node * table->spacing,
                    channels);
        for (int channel = 0; channel < orbits->all->channels; channel++)
            resonance->coefficients[channel * resonance->terms + node % resonance->terms] +=
                table->spacing * channels[channel];
        resonance->share += table->spacing * slices[node].f[0][0];
    }
}

static void add_straight_table(const struct orbits *orbits, const struct velocity_table *table)
{
    static const int rows[3][3] = {
        {ROW_1, ROW_A, ROW_B}, {ROW_A, ROW_AA, ROW_AB}, {ROW_B, ROW_AB, ROW_BB}};
    struct slice *slices = NEW(orbits->arena, struct slice, table->nodes);
    for (int node = 0; node < table->nodes; node++) {
        for (int i = 0; i < 9; i++) {
            int place = rows[i / 3][i % 3] * table->nodes + node;
            slices[node].f[i / 3][i % 3] = table->f[place];
            slices[node].along[i / 3][i % 3] = table->slope[place];
        }
        fill_straight_slopes(&slices[node]);
    }
    add_table(orbits, table, 0, slices);
}

/* `bessel` holds J_{n-1}, J_n and J_{n+1} on the ring. The slope across B is moved onto the
 * weights, by parts. */
static void add_ring(const struct velocity_table *table, int ring, int n, double scale,
                     const double bessel[3], struct slice *slices)
{
    double r = table->radius[ring], area = table->area[ring];
    double sum = (bessel[0] + bessel[2]) / 2, slope = (bessel[0] - bessel[2]) / 2;
    const double weights[3] = {bessel[1], r * sum, r * slope},
                 slopes[3] = {scale * slope, n * slope, n * sum - scale * r * bessel[1]};
    const double *f = table->f + ring * table->nodes, *along = table->slope + ring * table->nodes;
    for (int a = 0; a < 3; a++)
        for (int b = 0; b <= a; b++) {
            double product = area * weights[a] * weights[b],
                   change = area / r * (slopes[a] * weights[b] + weights[a] * slopes[b]);
            for (int node = 0; node < table->nodes; node++) {
                slices[node].f[a][b] += product * f[node];
                slices[node].across[a][b] -= change * f[node];
                slices[node].along[a][b] += product * along[node];
            }
        }
}

static void mirror(double products[3][3])
{
    products[0][1] = products[1][0];
    products[0][2] = products[2][0];
    products[1][2] = products[2][1];
}

static void for_each_product(struct slice *slices, int count, void (*change)(double[3][3]))
{
    for (struct slice *slice = slices; slice < slices + count; slice++) {
        change(slice->f);
        change(slice->across);
        change(slice->along);
    }
}

static void add_gyrating_table(const struct orbits *orbits, const struct velocity_table *table)
{
    double scale = orbits->k_across / orbits->gyrofrequency, previous = 1;
    double(*bessel)[3] = arena_alloc(orbits->arena, table->rows, sizeof *bessel);
    struct slice *slices = NEW(orbits->arena, struct slice, table->nodes);
    for (int n = 0; previous > table->noise; n++) {
        memset(slices, 0, table->nodes * sizeof *slices);
        for (int ring = 0; ring < table->rows; ring++) {
            for (int i = 0; i < 3; i++)
                bessel[ring][i] =
                    n && i < 2 ? bessel[ring][i + 1] : jn(n + i - 1, scale * table->radius[ring]);
            add_ring(table, ring, n, scale, bessel[ring], slices);
        }
        for_each_product(slices, table->nodes, mirror);
        add_table(orbits, table, n, slices);
        previous = fabs(orbits->all->items[orbits->all->count - 1].share);
        for_each_product(slices, table->nodes, reverse);
        if (n)
            add_table(orbits, table, -n, slices);
    }
}

/* The canonical momentum is what streams freely, so a vector potential counts as a drift. */
static void set_ripple(struct orbits *orbits, const struct ripple *ripple)
{
    const struct resonances *all = orbits->all;
    const struct medium_component *c = orbits->component;
    const struct component_ripple *own = &ripple->components[c - all->medium->components];
    orbits->density = own->density;
    for (int d = 0; d < 3; d++) {
        double complex drift = own->drift[d];
        for (int axis = 1; axis < all->size; axis++)
            drift += c->charge / c->mass * ripple_potential(all, ripple, axis) * all->axes[axis][d];
        for (int axis = 0; axis < 3; axis++)
            orbits->drift[axis] += drift * orbits->axes[axis][d];
    }
}

static void add_component(struct orbits *orbits, const double k[3], const struct ripple *ripple)
{
    const struct medium *medium = orbits->all->medium;
    const struct medium_component *c = orbits->component;
    struct table_shape shape = component_table_shape(medium, c, k);
    memcpy(orbits->axes, shape.axes, sizeof shape.axes);
    orbits->k_along = vector_dot(k, shape.axes[2]);
    orbits->gyrate = shape.rings;
    if (orbits->gyrate) {
        orbits->k_across = vector_dot(k, shape.axes[0]);
        orbits->k_across *= orbits->k_across > 1e-9 * orbits->k_along;
        orbits->k_along *= orbits->k_along > 1e-9 * orbits->k_across;
        orbits->gyrofrequency = c->charge / c->mass * vector_dot(medium->magnetic, shape.axes[2]);
        orbits->doppler = vector_dot(k, medium->cross_drift);
    }
    if (ripple)
        set_ripple(orbits, ripple);
    if (c->function) {
        const struct velocity_table *table = velocity_table_smooth(c->function, &shape);
        orbits->all->smoothing = fmax(orbits->all->smoothing, table->smoothing);
        (orbits->gyrate ? add_gyrating_table : add_straight_table)(orbits, table);
    } else if (c->collisions.rate > 0 && !ripple) {
        add_resonance(orbits,
                      (struct resonance){RESONANCE_COLLISIONAL, .centre = vector_dot(k, c->drift),
                                         .width = sqrt(component_covariance(c, k, k)), .share = 1});
    } else if (orbits->gyrate) {
        add_gyrating_gaussian(orbits);
    } else {
        add_gaussian(orbits, 0, NULL);
    }
}

static struct resonances of_particles(struct arena *arena, const struct medium *medium,
                                      const double k[3], const struct ripple *ripple)
{
    struct resonances all = {medium, vector_length(k), .size = medium->light_speed > 0 ? 3 : 1};
    all.channels = all.size * (all.size + (ripple ? 2 : 0));
    if (resonances_obstacle(medium, k))
        return all;
    mode_axes(k, medium->magnetic, all.axes);
    for (int i = 0; i < medium->count; i++)
        add_component(&(struct orbits){arena, &all, &medium->components[i]}, k, ripple);
    return all;
}

static const struct resonances *pushed_along(struct arena *arena, const struct medium *medium,
                                             const double k[3], const double axis[3])
{
    struct ripple push = {{k[0], k[1], k[2]},
                          .components = NEW(arena, struct component_ripple, medium->count)};
    for (int i = 0; i < 3 * medium->count; i++)
        push.components[i / 3].drift[i % 3] =
            medium->components[i / 3].charge / medium->components[i / 3].mass * axis[i % 3];
    struct resonances *pushed = NEW(arena, struct resonances, 1);
    *pushed = of_particles(arena, medium, k, &push);
    return pushed;
}

struct resonances resonances_of(struct arena *arena, const struct medium *medium, const double k[3],
                                const struct ripple *ripple)
{
    struct resonances all = of_particles(arena, medium, k, ripple);
    for (int i = 0; ripple && i < medium->count; i++)
        all.initial_charge += medium->components[i].charge * medium->components[i].density *
                              ripple->components[i].density;
    for (int i = 0; all.count && medium_resistivity(medium, all.wavenumber) > 0 && i < 2; i++)
        all.pushed[i] = pushed_along(arena, medium, k, all.axes[1 + i]);
    return all;
}
