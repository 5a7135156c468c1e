/* One species' initial state, as its problem plugin gives it. */
#pragma once
#include "model/model.h"
#include "moments/fluid.h"

struct source {
    const struct instance *problem;
    const fhme_species *species;
    int index;
    int space_dimension, dimension; /* the second is that of velocity */
    int first, end;                 /* of the species' Maxwellians, those that it holds */
    int points; /* per axis, for the quadrature of a function f: see quadrature_choose */
};

struct maxwellian source_maxwellian(const struct source *source, int component, const double x[3]);
double source_value(const struct source *source, const double x[3], const double v[3]);

/* The moments at x. Refuses values that are no distribution, naming their place. */
bool source_fluid(const struct source *source, const double x[3], struct fluid *fluid,
                  struct error *error);

/* The variance along each axis at x, where source_fluid has succeeded. */
void source_variances(const struct source *source, const double x[3], const struct fluid *fluid,
                      double theta[3]);

/* Where the user wrote a quantity, or else the plugin's name. */
const char *source_origin(const struct source *source, int component, const char *quantity);
