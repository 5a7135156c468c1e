/* What the suites share. Each has one file, named after the part of core/ that it tests. */
#pragma once
#include "simulation/simulation.h"

#include <CUnit/CUnit.h>
#include <math.h>

extern CU_TestInfo base_tests[], settings_tests[], grid_tests[], moments_tests[], kernels_tests[],
    hme_tests[], diagnostics_tests[], theory_tests[], response_tests[], waves_tests[],
    output_tests[];

#define TEST(function)                                                                             \
    {                                                                                              \
#function, function                                                                        \
    }
#define ASSERT_NEAR(value, expected, tolerance)                                                    \
    assert_near(value, expected, tolerance, __FILE__, __LINE__)
void assert_near(double value, double expected, double tolerance, const char *file, unsigned line);

/* Each test gets a new arena, and the same random numbers. */
extern struct arena *arena;
double random_between(double low, double high);

/* From "section.key=value" words. A failure ends the test. */
const struct config *configured(const char *format, ...) PRINTF_LIKE(1);
struct simulation *started(const struct config *config);
void advance_by(struct simulation *simulation, double dt);
