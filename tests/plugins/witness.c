/* A filter that damps nothing, and records what it is shown. It is for one thread only. */
#include <fhme/plugin.h>
#include <string.h>

#ifndef FIRST
#define FIRST "name_length"
#endif

static const char *const columns[] = {FIRST, "box_field", "x", "field", "row_t", NULL};
static double seen[4];

static double sigma(const void *self, int degree, int order, double dt)
{
    (void)self, (void)degree, (void)order, (void)dt;
    return 1;
}

static void observe(void *self, const fhme_view *box)
{
    (void)self;
    seen[0] = (double)strlen(box->species);
    seen[1] = box->field[0];
}

/* The last cell's values stay. */
static void adjust(const void *self, const fhme_view *cell, double *factors)
{
    (void)self;
    factors[0] = 1;
    seen[2] = cell->x[0];
    seen[3] = cell->field[0];
}

static void record(void *self, const fhme_row *row, double *values)
{
    (void)self;
    memcpy(values, seen, sizeof seen);
    values[4] = row->t;
}

FHME_PLUGIN = {
    FHME_PLUGIN_HEADER, .kind = FHME_FILTER, .description = "A witness.", .sigma = sigma,
    .observe = observe, .adjust = adjust,    .columns = columns,          .record = record,
};
