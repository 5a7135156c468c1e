#include "diagnostics/conditions.h"
#include "simulation/theory.h"
#include "unit.h"

static void check_root(const char *problem, double omega, double gamma, double tolerance)
{
    struct error error;
    const struct config *config = configured("problem.name=%s", problem);
    const struct profile *profile = profile_new(&config->model, EXPANSIONS_SINGLE, &error);
    CU_ASSERT_FATAL(profile != NULL);
    const struct medium *medium = theory_setting(config, profile).medium;
    struct roots roots =
        dispersion_roots(medium, profile->wavevector, LONGITUDINAL, config->settings.omega_max);
    ASSERT_NEAR(creal(dispersion_leader(&roots)), omega, tolerance);
    ASSERT_NEAR(cimag(dispersion_leader(&roots)), gamma, tolerance);
    CU_ASSERT(gamma <= 0 || medium_may_be_unstable(medium, profile->wavevector));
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
    CU_ASSERT(conditions_test(config->scheme.filter, &verdict, &error));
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

CU_TestInfo analysis_tests[] = {TEST(roots_of_the_dispersion_relation),
                                TEST(filters_meet_the_conditions_as_the_paper_says),
                                CU_TEST_INFO_NULL};
