/* The field on this rank's cells, and the interface of the models that supply it. */
#pragma once
#include "field/poisson.h"
#include "model/model.h"

struct field {
    const struct model *model;
    const struct field_methods *methods;
    int threads;
    double screening;        /* see poisson.h */
    struct poisson *poisson; /* every model obeys Gauss's law */

    double *charge;      /* to fill before each update */
    double *background;  /* if it varies; the update adds it */
    double *electric[3]; /* self-consistent */
    double *external[3]; /* if driven */
    double *total[3];    /* what accelerates the particles */
};

struct field_methods {
    void (*allocate)(struct field *field, struct arena *arena, int stencil);
    /* Sets `electric` from `charge`, and from whatever state the model keeps. */
    void (*solve)(struct field *field);
};

extern const struct field_methods electrostatic_methods;

/* `stencil` is one of FHME_POISSON_. */
struct field *field_new(struct arena *arena, const struct model *model, int stencil,
                        double screening, int threads);

bool field_update(struct field *field, double t, struct error *error);

/* The largest magnitude of the total field, on any rank. */
double field_largest(const struct field *field);
