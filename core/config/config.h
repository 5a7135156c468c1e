/* A run as the user described it: every layer of settings merged, validated and bound. */
#pragma once
#include "grid/grid.h"
#include "plugins/instance.h"
#include "settings/settings.h"

enum { MODES_MAX = 32 };

struct config {
    struct arena *arena;
    struct warnings *warnings;
    struct entries entries;
    struct scope scope;
    struct settings settings;
    int threads;
    double cfl, snapshot_every; /* the settings keep an "auto", so that it can be resolved anew */

    struct instance *problem;       /* started */
    struct instance *filter, *flux; /* not started: a simulation starts copies */
    struct entries plugin_keys;     /* their parameters, as they were before they started */

    fhme_setup setup;
    fhme_species species[FHME_MAX_SPECIES];
    int own_orders; /* how many species the problem gives an order */
    struct grid grid;

    const fhme_formula *external[3];
    bool driven;
    int mode_count, modes[MODES_MAX][3];
};

/* Lays `newer` over `entries`. A plugin that is replaced takes its parameters with it. */
void config_overlay(struct entries *entries, const struct entries *newer,
                    struct warnings *warnings);

struct config *config_new(const struct entries *entries, struct warnings *warnings,
                          struct error *error);

/* Every key, as text that repeats the run. */
struct entries config_resolved(const struct config *config);
