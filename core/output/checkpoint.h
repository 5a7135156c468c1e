/* checkpoint.h5. docs/output.md describes the format. */
#pragma once
#include "output/history.h"
#include "output/store.h"

bool checkpoint_write(const struct folder *folder, struct simulation *simulation,
                      struct history *history, struct error *error);

/* One that is open for a restart. */
struct checkpoint {
    struct entries settings;
    double t;
    struct arena *arena; /* holds the file open */
    struct store *store;
};

/* Reads the stored settings, which a restart needs before anything else. */
struct checkpoint *checkpoint_open(const struct folder *folder, struct error *error);

/* Into a simulation that is allocated. A filter other than the stored one starts afresh. */
bool checkpoint_restore(struct checkpoint *checkpoint, struct simulation *simulation,
                        struct history *history, bool same_filter, struct error *error);
