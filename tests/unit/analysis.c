#include "analysis/conditions.h"
#include "analysis/dispersion.h"
#include "unit.h"

#include <complex.h>

static struct table series_of(double complex (*wave)(double t, const double *p), const double *p)
{
    struct table series = {.arena = arena, .columns = SERIES_COLUMNS};
    for (int step = 0; step < 600; step++) {
        double *row = table_append(&series);
        row[SERIES_T] = 0.1 * step + random_between(0, 0.02);
        double complex value = wave(row[SERIES_T], p);
        row[SERIES_NORM] = cabs(value);
        row[SERIES_REAL] = creal(value);
        row[SERIES_IMAGINARY] = cimag(value);
    }
    return series;
}

static double complex standing(double t, const double *p)
{
    return exp(p[0] * t) * cos(p[1] * t + 1) + 2 * exp(-t * t / 8);
}

static double complex saturating(double t, const double *p)
{
    return cexp(-I * p[1] * t) / sqrt(1 + 1e8 * exp(-2 * p[0] * t)) * (1 - 1e-5 * t);
}

static double complex gaussian(double t, const double *p)
{
    return exp(-p[0] * t * t);
}

static void fits_find_the_rates_put_in(void)
{
    for (int trial = 0; trial < 20; trial++) {
        double p[2] = {random_between(-0.3, -0.005), random_between(0.8, 2)};
        struct table series = series_of(standing, p);
        struct fit fit = fit_series(&series, NAN, NAN, 1e-14);
        ASSERT_NEAR(fit.gamma / p[0], 1, 1e-3);
        ASSERT_NEAR(fit.omega / p[1], 1, 1e-4);

        p[0] = random_between(0.25, 0.5);
        series = series_of(saturating, p);
        fit = fit_series(&series, NAN, NAN, 1e-14);
        ASSERT_NEAR(fit.gamma / p[0], 1, 1e-3);
        ASSERT_NEAR(fit.omega / p[1], 1, 1e-6);
    }
}

static void a_gaussian_has_no_rate(void)
{
    struct table series = series_of(gaussian, (double[]){0.01});
    CU_ASSERT_PTR_NULL(fit_series(&series, NAN, NAN, 1e-14).method);
}

static void check_root(const char *problem, double omega, double gamma, double tolerance)
{
    struct error error;
    const struct config *config = configured("problem.name=%s", problem);
    const struct profile *profile = profile_new(config, &error);
    CU_ASSERT_FATAL(profile != NULL);
    struct wave_rates root = dispersion_root(config, profile);
    ASSERT_NEAR(root.omega, omega, tolerance);
    ASSERT_NEAR(root.gamma, gamma, tolerance);
}

static void roots_of_the_dispersion_relation(void)
{
    check_root("landau1d problem.k=0.5", 1.41566189, -0.15335947, 1e-8);
    check_root("landau3d", 1.44128450, -0.17346296, 1e-8);
    check_root("twostream", 0, 0.16855348, 1e-8);
    check_root("bumpontail", 1.00121789, 0.19809798, 1e-8);
    check_root("ionacoustic", 0.05507962, -0.00353428, 1e-8);
    /* Bohm and Gross, to fourth order in k; and cold beams. */
    check_root("landau1d problem.k=0.02", 1 + 1.5 * 4e-4 + 1.875 * 16e-8, 0, 1e-8);
    check_root("twostream problem.thermal_speed=0.003", 0, sqrt(sqrt(0.75) - 0.75), 1e-4);
}

static struct verdict verdict_on(const char *filter)
{
    struct verdict verdict = {0};
    struct error error;
    const struct config *config = configured("problem.name=landau1d filter.name=%s", filter);
    CU_ASSERT(conditions_test(config->filter, &verdict, &error));
    return verdict;
}

static void filters_meet_the_conditions_as_the_paper_says(void)
{
    static const char *const filters[] = {"exp", "none", "hl", "thl", "tc", "hyper"};
    double defect[6];
    for (int i = 0; i < 6; i++) {
        struct verdict verdict = verdict_on(filters[i]);
        for (int condition = 0; condition < CONDITIONS; condition++)
            CU_ASSERT_EQUAL(!!verdict.failure[condition][0], i == 0 && condition == CONSERVES);
        defect[i] = verdict.time_defect;
    }
    CU_ASSERT(defect[2] > 0.2 && defect[3] < defect[2] / 2 && defect[3] > 1e-6);
    CU_ASSERT(defect[4] < 1e-15 && defect[5] < 1e-15);
    /* BGK is a collision operator of its own: more moments do not remove it. */
    CU_ASSERT(verdict_on("tc filter.gamma=0 filter.m0=2").failure[VANISHES][0]);
}

CU_TestInfo analysis_tests[] = {TEST(fits_find_the_rates_put_in), TEST(a_gaussian_has_no_rate),
                                TEST(roots_of_the_dispersion_relation),
                                TEST(filters_meet_the_conditions_as_the_paper_says),
                                CU_TEST_INFO_NULL};
