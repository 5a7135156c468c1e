#include <fhme/plugin.h>

static void rebound(const void *self, int species, const fhme_wall *wall, fhme_return *out)
{
    (void)self, (void)species, (void)wall;
    out->initial = 1;
}

FHME_PLUGIN = {
    FHME_PLUGIN_HEADER,
    .kind = FHME_BOUNDARY,
    .description = "A reservoir of the initial state at that end. It takes all that arrives.",
    .rebound = rebound,
};
