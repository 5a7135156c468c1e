#include <fhme/plugin.h>

static void rebound(const void *self, int species, const fhme_wall *wall, fhme_return *out)
{
    (void)self, (void)species, (void)wall;
    (void)out; /* nothing comes back */
}

FHME_PLUGIN = {
    FHME_PLUGIN_HEADER,
    .kind = FHME_BOUNDARY,
    .description = "A wall that takes every particle that reaches it.",
    .rebound = rebound,
};
