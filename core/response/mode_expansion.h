/* One Fourier mode of one expansion: its start, and what streaming, the fields and the filter do to
 * it. */
#pragma once
#include "response/ladder.h"
#include "response/truncated.h"

/* The state, and two more for a step. Each has its real parts first. */
enum { COPIES = 3 };

struct mode_expansion {
    struct ladders ladders;
    double charge, charge_to_mass;
    const double *sigma; /* of one step of the run */
    double run_step, *step_sigma, *copies[COPIES];
    double complex *equilibrium;
    bool erodes; /* the filter wears the equilibrium away */

    /* What each field does to the equilibrium, where that is not zero. */
    int field_count;
    double light_speed, axes[3][3];
    size_t pushed_count, *pushed;
    double complex (*pushes)[RIPPLE_FIELDS];
};

static inline int mode_field_count(const struct medium *medium)
{
    return medium->light_speed > 0 ? RIPPLE_FIELDS : 1;
}

static inline double complex mode_coefficient(const struct mode_expansion *expansion, int copy,
                                              size_t place)
{
    const double *values = expansion->copies[copy];
    return __builtin_complex(values[place], values[expansion->ladders.size + place]);
}

void mode_expansion_start(struct arena *arena, const struct truncated_plan *plan,
                          const struct truncation *own, struct mode_expansion *expansion);
void mode_expansion_set_step(struct arena *arena, struct mode_expansion *expansion, double step);

/* From the equilibrium as the filter has left it by time t. */
void mode_expansion_find_pushes(struct arena *arena, struct mode_expansion *expansion, double t);

/* Copy `to` becomes copy 0 plus h times the rate of change of copy `from` in these fields. */
void mode_expansion_add_rate(struct mode_expansion *expansion, double h,
                             const double complex fields[RIPPLE_FIELDS], int from, int to);

double complex mode_expansion_current(const struct mode_expansion *expansion, int copy,
                                      const double axis[3]);

/* Copy 0 becomes copy `from` after one step of the filter. */
void mode_expansion_filter(struct mode_expansion *expansion, int from);
