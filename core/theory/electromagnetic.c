#include "theory/electromagnetic.h"

#include "base/vector.h"
#include "grid/fft.h"
#include "grid/modes.h"

#include <cerf.h>
#include <math.h>

static const double negligible = 1e-9;

static double covariance(const struct medium_component *c, const double a[3], const double b[3])
{
    const double *theta = c->shape.theta;
    return theta[0] * a[0] * b[0] + theta[1] * a[1] * b[1] + theta[2] * a[2] * b[2];
}

static double gyrofrequency(const struct branch *branch, const struct medium_component *c)
{
    return c->charge_to_mass * vector_length(branch->medium->magnetic);
}

/* The means of x^n / (z - x) for n = 0 to 3, over a standard Gaussian. */
static void resonant_means(double complex z, double complex means[4])
{
    if (cabs(z) > 12 && cimag(z) > -0.5 * fabs(creal(z))) {
        /* Upwards, the terms would cancel. */
        double complex term = 3 / (z * z);
        means[3] = 0;
        for (int n = 5; n < 45; n += 2) {
            means[3] += term;
            term *= n / (z * z);
        }
        means[2] = (means[3] + 1) / z;
        means[1] = means[2] / z;
        means[0] = (means[1] + 1) / z;
        return;
    }
    means[0] = -I * sqrt(M_PI / 2) * w_of_z(z / M_SQRT2);
    means[1] = z * means[0] - 1;
    means[2] = z * means[1];
    means[3] = z * means[2] - 1;
}

/* Subtracts the mean of v_i v_j's response. With x the standardised velocity along k, the velocity
 * is drift + x along, plus a part that does not depend on x. */
static void add_component(const struct branch *branch, const struct medium_component *c,
                          double complex omega, double complex tensor[3][3])
{
    double speed = sqrt(covariance(c, branch->axes[0], branch->axes[0])), drift[3], along[3];
    for (int i = 0; i < 3; i++) {
        drift[i] = vector_dot(c->shape.drift, branch->axes[i]);
        along[i] = covariance(c, branch->axes[0], branch->axes[i]) / speed;
    }
    double complex m[4];
    resonant_means((omega / branch->wavenumber - drift[0]) / speed, m);
    const double complex squared[3] = {m[1], m[2] - m[0], m[3] - 2 * m[1]};
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++) {
            double rest = covariance(c, branch->axes[i], branch->axes[j]) - along[i] * along[j];
            double complex second = (drift[i] * drift[j] + rest) * squared[0] +
                                    (drift[i] * along[j] + drift[j] * along[i]) * squared[1] +
                                    along[i] * along[j] * squared[2];
            double complex first = (i == 0) * (drift[j] * m[0] + along[j] * m[1]) +
                                   (j == 0) * (drift[i] * m[0] + along[i] * m[1]);
            /* Along k the terms cancel at low frequency, and their sum is known. */
            tensor[i][j] -= c->frequency_squared *
                            (i + j ? (i == j) + first / speed + second / (speed * speed)
                                   : omega * omega * m[1] / pow(branch->wavenumber * speed, 2));
        }
}

/* omega^2 epsilon + c^2 (k k - k^2), along the branch's axes. */
static void wave_tensor(const struct branch *branch, double complex omega,
                        double complex tensor[3][3])
{
    const struct medium *medium = branch->medium;
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            tensor[i][j] =
                i != j ? 0
                       : omega * omega - (i > 0) * pow(medium->light_speed * branch->wavenumber, 2);
    for (int i = 0; i < medium->count; i++)
        add_component(branch, &medium->components[i], omega, tensor);
}

static double complex unmagnetised(const struct branch *branch, double complex omega)
{
    double complex t[3][3];
    wave_tensor(branch, omega, t);
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            t[i][j] = !branch->coupled[i] || !branch->coupled[j] ? i == j
                      : i + j == 0                               ? t[i][j] / (omega * omega)
                      : i * j == 0                               ? t[i][j] / omega
                                                                 : t[i][j];
    return t[0][0] * (t[1][1] * t[2][2] - t[1][2] * t[2][1]) -
           t[0][1] * (t[1][0] * t[2][2] - t[1][2] * t[2][0]) +
           t[0][2] * (t[1][0] * t[2][1] - t[1][1] * t[2][0]);
}

static double complex circular(const struct branch *branch, double complex omega)
{
    const struct medium *medium = branch->medium;
    double complex value = omega * omega - pow(medium->light_speed * branch->wavenumber, 2), m[4];
    for (const struct medium_component *c = medium->components;
         c < medium->components + medium->count; c++) {
        double parallel = covariance(c, branch->axes[0], branch->axes[0]);
        double width = branch->wavenumber * sqrt(parallel);
        double anisotropy = covariance(c, branch->axes[1], branch->axes[1]) / parallel - 1;
        double complex shifted = omega - vector_dot(branch->k, c->shape.drift);
        resonant_means((shifted - branch->sense * gyrofrequency(branch, c)) / width, m);
        value -= c->frequency_squared * (shifted / width * m[0] + anisotropy * m[1]);
    }
    return value;
}

enum { HARMONICS_MAX = 1024 };

/* exp(-x) I_n(x), by Miller's recurrence. Returns how many matter, or 0 if that is too many. */
static int gyro_weights(double x, double weights[HARMONICS_MAX + 2])
{
    double needed = 24 + 9 * sqrt(x), sum = 0;
    if (!(needed < HARMONICS_MAX))
        return 0;
    int count = (int)needed;
    weights[count + 1] = 0;
    for (int n = count; n > 0; n--) /* first as ratios to the one below */
        weights[n] = 1 / (2 * n / x + weights[n + 1]);
    weights[0] = 1;
    for (int n = 1; n <= count; n++)
        sum += weights[n] *= weights[n - 1];
    for (int n = 0; n <= count; n++)
        weights[n] /= 1 + 2 * sum;
    return count;
}

/* Across B, with k along x and B along z: the susceptibilities, as sums over the harmonics. */
static double complex across(const struct branch *branch, double complex omega)
{
    const struct medium *medium = branch->medium;
    double complex xx = 0, xy = 0, yy = 0, zz = 0, square = omega * omega;
    double light = pow(medium->light_speed * branch->wavenumber, 2), w[HARMONICS_MAX + 2];
    for (const struct medium_component *c = medium->components;
         c < medium->components + medium->count; c++) {
        double gyration = gyrofrequency(branch, c),
               theta = covariance(c, branch->axes[0], branch->axes[0]);
        double x = theta * pow(branch->wavenumber / gyration, 2), strength = c->frequency_squared;
        double elongation = covariance(c, branch->axes[2], branch->axes[2]) / theta;
        int count = gyro_weights(x, w);
        if (!count)
            return NAN;
        zz -= strength;
        yy += strength * 2 * x * (w[1] - w[0]) / square;
        for (int n = 1; n < count; n++) {
            double slope = (w[n - 1] + w[n + 1]) / 2 - w[n], harmonic = n * gyration;
            double complex gap = square - harmonic * harmonic,
                           resonance = 2 * strength / squared_modulus(gap) * conj(gap);
            double longitudinal = n * n * w[n] / x;
            xx -= resonance * longitudinal;
            xy += resonance * (n * slope * harmonic);
            yy -= resonance * (longitudinal - 2 * x * slope);
            zz -= resonance * (elongation * harmonic * harmonic * w[n]);
        }
    }
    if (branch->family == FAMILY_BERNSTEIN)
        return 1 + medium->screening / (branch->wavenumber * branch->wavenumber) + xx;
    if (branch->family == FAMILY_ORDINARY)
        return square - light + zz;
    return (1 + xx) * (square * (1 + yy) - light) - xy * xy;
}

double complex branch_value(const struct branch *branch, double complex omega)
{
    return branch->family == FAMILY_UNMAGNETISED ? unmagnetised(branch, omega)
           : branch->family == FAMILY_CIRCULAR   ? circular(branch, omega)
                                                 : across(branch, omega);
}

/* Whether every component is symmetric about axis `along`, and drifts along it at most. */
static bool is_gyrotropic(const struct branch *branch, int along, bool may_drift)
{
    const struct medium *medium = branch->medium;
    const double *b = branch->axes[along], *p = branch->axes[(along + 1) % 3],
                 *q = branch->axes[(along + 2) % 3];
    for (const struct medium_component *c = medium->components;
         c < medium->components + medium->count; c++) {
        double theta = covariance(c, p, p);
        double skew = fabs(covariance(c, q, q) - theta) + fabs(covariance(c, p, q)) +
                      fabs(covariance(c, b, p)) + fabs(covariance(c, b, q));
        double drift = fabs(vector_dot(c->shape.drift, p)) + fabs(vector_dot(c->shape.drift, q)) +
                       (may_drift ? 0 : fabs(vector_dot(c->shape.drift, b)));
        if (skew > negligible * theta || drift > negligible * sqrt(theta))
            return false;
    }
    return true;
}

/* Finds the components of E that the given one drives, at a frequency that is nothing special. */
static void find_coupled(struct branch *branch, int component)
{
    double complex tensor[3][3];
    double scale = 0;
    for (int i = 0; i < branch->medium->count; i++)
        scale += branch->medium->components[i].frequency_squared;
    wave_tensor(branch, (0.37 + 0.53 * I) * sqrt(scale), tensor);
    branch->coupled[component] = true;
    for (int turn = 0; turn < 18; turn++) {
        int i = turn % 3, j = turn / 3 % 3;
        branch->coupled[j] |= branch->coupled[i] && cabs(tensor[i][j]) > negligible * scale;
    }
}

static enum wave_family family_of(struct branch *branch, int polarisation)
{
    const struct medium *medium = branch->medium;
    bool light = medium->light_speed > 0;
    if (!medium_is_magnetised(medium) && !light)
        return FAMILY_ELECTROSTATIC;
    if (!medium_is_magnetised(medium)) {
        find_coupled(branch, polarisation ? 3 - polarisation : 0); /* E is across its B */
        return branch->coupled[1] || branch->coupled[2] ? FAMILY_UNMAGNETISED
                                                        : FAMILY_ELECTROSTATIC;
    }
    double along = fabs(vector_dot(medium->magnetic, branch->axes[0])),
           crossing = fabs(vector_dot(medium->magnetic, branch->axes[2]));
    if (crossing < negligible * along && is_gyrotropic(branch, 0, true))
        return polarisation ? FAMILY_CIRCULAR : FAMILY_ELECTROSTATIC;
    if (along >= negligible * crossing || !is_gyrotropic(branch, 2, !light))
        return FAMILY_UNKNOWN;
    return !light                           ? FAMILY_BERNSTEIN
           : polarisation == MAGNETIC_FIRST ? FAMILY_ORDINARY
                                            : FAMILY_EXTRAORDINARY;
}

struct branch branch_of(const struct medium *medium, const double k[3], int polarisation)
{
    struct branch branch = {
        medium, FAMILY_UNKNOWN, {k[0], k[1], k[2]}, vector_length(k), .sense = 1};
    if (medium->count && branch.wavenumber > 0) {
        mode_axes(k, medium->magnetic, branch.axes);
        branch.family = family_of(&branch, polarisation);
    }
    return branch;
}
