#include "run/defaults.h"

#include "base/machine.h"
#include "base/text.h"
#include "comm/comm.h"

#include <math.h>

/* A better default may take this many updates of a coefficient, which is a few minutes on a laptop,
 * or this many times the work of the default. */
static const double sensible_updates = 1e10, sensible_ratio = 8;

bool defaults_are_overridden(const struct config *config, const char *start)
{
    for (const struct entry *e = config->entries.items;
         e < config->entries.items + config->entries.count; e++)
        if (e->layer > LAYER_PROBLEM && text_starts(e->key, start))
            return true;
    return false;
}

bool defaults_can_afford(double updates, double ratio, double bytes)
{
    struct error ignored = {0};
    double available = fmin(machine_free_memory() / comm_ranks_on_node(), machine_process_limit());
    return comm_agree(
        (updates < sensible_updates || ratio < sensible_ratio) && bytes < available / 2, &ignored);
}

const struct config *defaults_replace(const struct config *config, struct entries *changes,
                                      struct error *error)
{
    for (const struct entry *e = config->entries.items;
         e < config->entries.items + config->entries.count; e++)
        if (e->layer > LAYER_PROBLEM)
            entries_set(changes, e->key, e->value, e->origin, e->layer);
    const struct config *better = config_new(changes, config->warnings, error);
    return comm_agree(better != NULL, error) ? better : NULL;
}
