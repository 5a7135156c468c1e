/* checkpoint.h5. docs/output.md describes the format. */
#pragma once
#include "output/history.h"
#include "output/store.h"

bool checkpoint_write(const struct folder *folder, struct simulation *simulation,
                      struct history *history, struct error *error);

/* Reads the stored settings, which a restart needs before anything else. */
struct store *checkpoint_open(const struct folder *folder, struct entries *settings,
                              struct error *error);

/* Into a simulation that is allocated. A filter other than the stored one starts afresh. */
bool checkpoint_restore(struct store *store, struct simulation *simulation, struct history *history,
                        bool same_filter, struct error *error);
