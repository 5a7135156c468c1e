/* The field on this rank's cells, and the interface of the models that supply it. */
#pragma once
#include "field/poisson.h"
#include "model/model.h"
#include "moments/fluid.h"

struct field {
    const struct model *model;
    const struct field_methods *methods;
    int threads;
    const struct box_transform *box;
    const struct poisson *poisson; /* every model obeys Gauss's law */
    double complex *source;        /* of the longitudinal field; see poisson.h */

    double *charge;      /* to fill before each update */
    double *background;  /* if it varies; the update adds it */
    double *electric[3]; /* self-consistent */
    double *external[3]; /* if driven */
    double *total[3];    /* what accelerates the particles */

    struct maxwell *maxwell; /* NULL for an electrostatic model, and so are the arrays below */
    double *magnetic[3];     /* without the fixed B; NULL along an axis that can have none */
    double *current[3];      /* to fill before each stage */
};

struct field_methods {
    void (*allocate)(struct field *field, struct arena *arena);
    /* Sets `electric` from `source`, and from whatever state the model keeps. */
    void (*solve)(struct field *field);

    /* The rest are for a model that has a state. */
    bool (*initialise)(struct field *field, struct error *error);
    /* Stage 0 to 3 of the classical method, with the `current` at that stage's input. */
    void (*runge_kutta_stage)(struct field *field, int stage, double dt);
    /* Between steps: the cells' values of the transverse E_x to E_z, then B_x to B_z; or NULL. */
    double *(*state)(const struct field *field, int index);
};

extern const struct field_methods electrostatic_methods;

/* `stencil` is one of FHME_POISSON_. */
struct field *field_new(struct arena *arena, const struct model *model, int stencil,
                        double screening, int threads);

/* Adds particles of this `charge` to the charge density; the `first` ones replace it. */
void field_deposit(struct field *field, const struct fluid *cells, double charge, bool first);

bool field_update(struct field *field, double t, struct error *error);

/* The largest magnitudes of the total E and the total B, on any rank. */
double field_largest(const struct field *field);
double field_largest_magnetic(const struct field *field);
