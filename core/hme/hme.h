/* The moment solver's state, shared by the files of this folder. */
#pragma once
#include "kernels/multiplier.h"
#include "plasma/solver.h"

/* One species. */
struct moments {
    struct species *species;
    struct record record;
    double largest_zero;
    double *state, *spare[3];
    struct halo *halo; /* unless the flux is spectral */

    double *sigma_by_degree, *sigma; /* the latter per entry of a record */
    double sigma_step;               /* the dt that they are for */
};

/* The operators of a spectral flux, and room for derivatives along y and z. */
struct spectral {
    struct multiplier *derivative[3], *damping[3];
    struct pencils *pencils;
    size_t pencil_columns;
    size_t window_lines; /* lines along the last axis that a thread differentiates at once */
    int batch_planes;    /* in 3D, planes differentiated along y at once */
    double *batch;
};

struct hme {
    struct plasma *plasma;
    const struct kernels *kernels;
    const fhme_plugin *flux;
    struct moments moments[FHME_MAX_SPECIES];
    struct spectral spectral;

    /* Per thread. */
    double *scratch, *slopes;
    size_t scratch_size, slopes_size;
    struct survey *surveys;

    double *spectrum, *partial_spectra, *coefficients;
};

enum { SPECTRUM_PARTS = 64 };

static inline double *hme_scratch(const struct hme *hme, int thread)
{
    return hme->scratch + thread * hme->scratch_size;
}

static inline double *hme_slopes(const struct hme *hme, int thread)
{
    return hme->slopes + thread * hme->slopes_size;
}

static inline size_t tiles_in(size_t cells, int lanes)
{
    return (cells + lanes - 1) / lanes;
}

/* spectral.c. The plan sets the sizes alone, and returns the doubles needed beside `slopes`. */
double spectral_plan(struct spectral *spectral, const struct grid *grid, size_t width, int lanes,
                     size_t *slopes_size);
void spectral_allocate(struct hme *hme, size_t width);
void spectral_stage(struct hme *hme, const struct stage *stage, struct moments *closed);
void spectral_damp(struct hme *hme, struct moments *moments, double dt);

/* stencil.c */
void stencil_stage(struct hme *hme, const struct stage *stage, struct moments *moments, bool close);

/* step.c */
double hme_stable_step(void *solver);
bool hme_advance(void *solver, double t, double dt, struct error *error);
double hme_step_rate(const fhme_plugin *flux, const struct grid *grid, double cfl,
                     const double speed[3], double thermal);

/* settle.c */
void settle_tile(struct moments *moments, double *state, const struct tile *tile);
/* Accelerates for `kick`, closes every record, and renews the species' fluid and survey. */
void settle(struct hme *hme, struct moments *moments, double kick);
bool settle_check(const struct hme *hme, const struct moments *moments, double t,
                  struct error *error);

/* frame.c */
void frame_choose_first(struct hme *hme, struct moments *moments);
void frame_review(struct hme *hme, struct moments *moments, double t, double dt);

/* filter.c */
bool filter_prepare(struct hme *hme, struct moments *moments, double t, double dt,
                    struct error *error);
void filter_adjust(struct hme *hme, struct moments *moments, double t, double dt);

/* observe.c */
const double *hme_spectrum(void *solver, int species, int *top);
void hme_heat_flux(void *solver, int species, size_t cell, double flux[3]);
struct velocity_axis hme_velocity_axis(void *solver, int species);
void hme_marginal(void *solver, int species, int plane, struct velocity_axis axis, double *f);
void hme_coefficients(void *solver, int species, size_t cell, double *values, struct fluid *frame);

/* audit.c */
bool hme_audit(void *solver, int species, double t, double field);
