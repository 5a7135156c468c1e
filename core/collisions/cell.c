#include "collisions/cell.h"

#include "model/runge_kutta.h"

#include <math.h>
#include <string.h>

/* A species is followed as packets: first the particles that BGK terms have not yet taken, then
 * those that each such term has given back. A packet has its share of the particles, and its first
 * and second moments about the species' first drift. In these, conservation laws are linear, so
 * Runge-Kutta steps keep them to rounding. */
enum { SHARE, FIRST, SECOND = FIRST + 3, PACKET = SECOND + 3, PACKETS = 1 + FHME_MAX_BGK };

struct mixture {
    double packets[PACKETS][PACKET];
    double friction; /* the integral of the Fokker-Planck rates */
};
enum { MIXTURE_DOUBLES = sizeof(struct mixture) / sizeof(double) };

static double total_rate(const struct terms *terms, int form)
{
    double rate = 0;
    for (int i = 0; i < terms->count; i++)
        rate += terms->items[i].form == form ? terms->items[i].rate : 0;
    return rate;
}

double cell_fastest_rate(const struct cell_collisions *cell)
{
    double fastest = 0;
    for (int s = 0; s < cell->site.model->species_count; s++) {
        double rate =
            total_rate(&cell->terms[s], FHME_BGK) + total_rate(&cell->terms[s], FHME_FOKKER_PLANCK);
        fastest = rate > fastest ? rate : fastest;
    }
    return fastest;
}

void cell_rates(const struct cell_collisions *cell, int species, double acceleration[3],
                double *heating)
{
    const struct frame *own = &cell->moments[species].shape;
    const struct terms *terms = &cell->terms[species];
    acceleration[0] = acceleration[1] = acceleration[2] = *heating = 0;
    for (const fhme_term *term = terms->items; term < terms->items + terms->count; term++)
        for (int d = 0; d < cell->site.model->velocity_dimension; d++) {
            double slip = term->drift[d] - own->drift[d], excess = term->theta[d] - own->theta[d];
            acceleration[d] += term->rate * slip;
            *heating += term->rate * (2 * own->drift[d] * slip +
                                      (term->form == FHME_BGK ? excess + slip * slip : 2 * excess));
        }
}

static double decay(struct cell_collisions *cell, double exponent)
{
    if (exponent != 0 && exponent != cell->decay.exponent) {
        cell->decay.exponent = exponent;
        cell->decay.value = exp(-exponent);
    }
    return exponent != 0 ? cell->decay.value : 1;
}

/* The exact solution for at most one term that stays as it is. */
static void relax_frozen(struct cell_collisions *cell, int species, double dt, struct relaxation *r)
{
    const struct maxwellian *own = &cell->moments[species];
    const fhme_term *term = cell->terms[species].items;
    bool any = cell->terms[species].count, bgk = any && term->form == FHME_BGK;
    int dimension = cell->site.model->velocity_dimension;
    double q = any ? decay(cell, term->rate * dt) : 1, theta = mean_theta(&own->shape, dimension);
    r->kept = bgk ? q : 1;
    r->contraction = bgk ? 1 : q;
    r->gain_count = bgk;
    r->thermalising = true;
    r->after = own->shape;
    for (int d = 0; d < 3; d++) {
        r->shift[d] = any && !bgk ? (1 - q) * term->drift[d] : 0;
        r->spread[d] = any && !bgk ? (1 - q * q) * term->theta[d] : 0;
    }
    for (int d = 0; any && d < dimension; d++) {
        double slip = term->drift[d] - own->shape.drift[d],
               excess = term->theta[d] - own->shape.theta[d];
        r->after.drift[d] += (1 - q) * slip;
        r->after.theta[d] += (1 - q) * (bgk ? excess + q * slip * slip : (1 + q) * excess);
        r->thermalising &= slip == 0 && term->theta[d] == theta;
    }
    if (bgk)
        r->gains[0] = (struct maxwellian){(1 - q) * own->density,
                                          {{term->drift[0], term->drift[1], term->drift[2]},
                                           {term->theta[0], term->theta[1], term->theta[2]}}};
}

static bool same_terms(const struct terms *a, const struct terms *b, int dimension)
{
    const double rounding = 1e-14;
    bool same = a->count == b->count;
    for (const fhme_term *x = a->items, *y = b->items; same && x < a->items + a->count; x++, y++) {
        same = x->form == y->form && fabs(x->rate - y->rate) <= rounding * x->rate;
        for (int d = 0; d < dimension; d++)
            same &= x->drift[d] == y->drift[d] &&
                    fabs(x->theta[d] - y->theta[d]) <= rounding * x->theta[d];
    }
    return same;
}

static struct frame shape_of(const double packet[PACKET], const double origin[3])
{
    struct frame shape;
    for (int d = 0; d < 3; d++) {
        double mean = packet[FIRST + d] / packet[SHARE];
        shape.drift[d] = origin[d] + mean;
        shape.theta[d] = packet[SECOND + d] / packet[SHARE] - mean * mean;
    }
    return shape;
}

static struct frame shape_of_all(const struct mixture *mixture, const double origin[3])
{
    double sum[PACKET] = {0};
    for (int p = 0; p < PACKETS; p++)
        for (int i = 0; i < PACKET; i++)
            sum[i] += mixture->packets[p][i];
    return shape_of(sum, origin);
}

static void differentiate(const struct mixture *mixture, const struct terms *terms,
                          const double origin[3], struct mixture *rate)
{
    double taken = total_rate(terms, FHME_BGK);
    for (int p = 0; p < PACKETS; p++)
        for (int i = 0; i < PACKET; i++)
            rate->packets[p][i] = -taken * mixture->packets[p][i];
    rate->friction = total_rate(terms, FHME_FOKKER_PLANCK);
    int given = 0;
    for (const fhme_term *term = terms->items; term < terms->items + terms->count; term++) {
        bool bgk = term->form == FHME_BGK;
        if (bgk)
            rate->packets[++given][SHARE] += term->rate;
        for (int d = 0; d < 3; d++) {
            double drift = term->drift[d] - origin[d];
            if (bgk) {
                rate->packets[given][FIRST + d] += term->rate * drift;
                rate->packets[given][SECOND + d] += term->rate * (term->theta[d] + drift * drift);
            }
            for (int p = 0; !bgk && p < PACKETS; p++) {
                const double *now = mixture->packets[p];
                rate->packets[p][FIRST + d] += term->rate * (drift * now[SHARE] - now[FIRST + d]);
                rate->packets[p][SECOND + d] +=
                    2 * term->rate *
                    (drift * now[FIRST + d] + term->theta[d] * now[SHARE] - now[SECOND + d]);
            }
        }
    }
}

/* out = base + factor rate, for `count` species. */
static void add_scaled(struct mixture *out, const struct mixture *base, double factor,
                       const struct mixture *rate, int count)
{
    for (int i = 0; i < count * MIXTURE_DOUBLES; i++)
        ((double *)out)[i] = ((const double *)base)[i] + factor * ((const double *)rate)[i];
}

static bool ask_at(struct cell_collisions *cell, const struct mixture *mixtures,
                   struct error *error)
{
    struct maxwellian now[FHME_MAX_SPECIES];
    for (int s = 0; s < cell->site.model->species_count; s++)
        now[s] = (struct maxwellian){cell->moments[s].density,
                                     shape_of_all(&mixtures[s], cell->moments[s].shape.drift)};
    return terms_ask(&cell->site, now, cell->terms, error);
}

/* Expects the terms of `mixtures`, and leaves those of the result. */
static bool runge_kutta(struct cell_collisions *cell, struct mixture *mixtures, double h,
                        struct error *error)
{
    int count = cell->site.model->species_count;
    struct mixture start[FHME_MAX_SPECIES], stage[FHME_MAX_SPECIES], rate[FHME_MAX_SPECIES];
    memcpy(start, mixtures, count * sizeof *start);
    for (int i = 0; i < RK4_STAGES; i++) {
        for (int s = 0; s < count; s++)
            differentiate(i ? &stage[s] : &start[s], &cell->terms[s], cell->moments[s].shape.drift,
                          &rate[s]);
        add_scaled(mixtures, mixtures, rk4_tableau[i].weight * h, rate, count);
        if (i < 3)
            add_scaled(stage, start, rk4_tableau[i].reach * h, rate, count);
        if (!ask_at(cell, i < 3 ? stage : mixtures, error))
            return false;
    }
    return true;
}

/* Whether every species that collides has forgotten its past, and no longer changes. */
static bool is_at_rest(const struct cell_collisions *cell, const struct mixture *before,
                       const struct mixture *after)
{
    for (int s = 0; s < cell->site.model->species_count; s++) {
        if (!cell->terms[s].count)
            continue;
        if (after[s].friction < 37 && after[s].packets[0][SHARE] > 1e-16)
            return false;
        const double *origin = cell->moments[s].shape.drift;
        struct frame a = shape_of_all(&before[s], origin), b = shape_of_all(&after[s], origin);
        for (int d = 0; d < cell->site.model->velocity_dimension; d++)
            if (fabs(a.theta[d] - b.theta[d]) > 1e-15 * a.theta[d] ||
                fabs(a.drift[d] - b.drift[d]) > 1e-15 * (fabs(a.drift[d]) + sqrt(a.theta[d])))
                return false;
    }
    return true;
}

static void finish(const struct mixture *mixture, const struct maxwellian *own,
                   struct relaxation *r)
{
    const double negligible = 1e-100, *origin = own->shape.drift;
    double q = r->contraction = exp(-mixture->friction);
    r->kept = mixture->packets[0][SHARE] > negligible ? mixture->packets[0][SHARE] : 0;
    r->thermalising = false;
    r->after = shape_of_all(mixture, origin);
    struct frame kept = r->kept > 0 ? shape_of(mixture->packets[0], origin) : own->shape;
    for (int d = 0; d < 3; d++) {
        r->shift[d] = kept.drift[d] - q * origin[d];
        r->spread[d] = kept.theta[d] - q * q * own->shape.theta[d];
    }
    r->gain_count = 0;
    for (int p = 1; p < PACKETS; p++)
        if (mixture->packets[p][SHARE] > negligible)
            r->gains[r->gain_count++] = (struct maxwellian){
                own->density * mixture->packets[p][SHARE], shape_of(mixture->packets[p], origin)};
}

/* For terms that change as the moments do. */
static bool relax_in_substeps(struct cell_collisions *cell, double dt,
                              struct relaxation *relaxations, struct error *error)
{
    const double largest_share = 0.125; /* of a collision time, in one substep */
    enum { SUBSTEPS_MAX = 200000 };
    int count = cell->site.model->species_count;
    struct mixture mixtures[FHME_MAX_SPECIES], before[FHME_MAX_SPECIES];
    for (int s = 0; s < count; s++) {
        const double *theta = cell->moments[s].shape.theta;
        mixtures[s] = (struct mixture){.packets = {{1, 0, 0, 0, theta[0], theta[1], theta[2]}}};
    }
    double left = dt;
    for (int taken = 0; left > 0; taken++) {
        double rate = cell_fastest_rate(cell), needed = ceil(rate * left / largest_share);
        if (taken == SUBSTEPS_MAX)
            return FAIL(
                error, STATUS_BREAKDOWN,
                "at t = %.6g, %s has a rate of %.3g beside far slower ones, which takes too "
                "many substeps; lower that frequency, or set run.dt_max below %.2g",
                cell->site.t, cell->site.plugin->plugin->name, rate, 1e4 / rate);
        double h = left / fmax(1, needed);
        memcpy(before, mixtures, count * sizeof *before);
        if (!runge_kutta(cell, mixtures, h, error))
            return false;
        left = needed > 1 && !is_at_rest(cell, before, mixtures) ? left - h : 0;
    }
    for (int s = 0; s < count; s++)
        finish(&mixtures[s], &cell->moments[s], &relaxations[s]);
    return true;
}

bool cell_relax(struct cell_collisions *cell, double dt, struct relaxation *relaxations,
                struct error *error)
{
    int count = cell->site.model->species_count, dimension = cell->site.model->velocity_dimension;
    bool moved = false;
    for (int s = 0; s < count; s++) {
        if (cell->terms[s].count > 1)
            return relax_in_substeps(cell, dt, relaxations, error);
        relax_frozen(cell, s, dt, &relaxations[s]);
        moved |= !relaxations[s].thermalising || dimension > 1;
    }
    if (!moved)
        return true;
    struct maxwellian after[FHME_MAX_SPECIES];
    struct terms later[FHME_MAX_SPECIES];
    for (int s = 0; s < count; s++)
        after[s] = (struct maxwellian){cell->moments[s].density, relaxations[s].after};
    if (!terms_ask(&cell->site, after, later, error))
        return false;
    for (int s = 0; s < count; s++)
        if (!same_terms(&cell->terms[s], &later[s], dimension))
            return relax_in_substeps(cell, dt, relaxations, error);
    return true;
}
