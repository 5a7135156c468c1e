#include <fhme/plugin.h>

static void rebound(const void *self, int species, const fhme_wall *wall, fhme_return *out)
{
    (void)self, (void)species, (void)wall;
    out->continued = 1;
}

FHME_PLUGIN = {
    FHME_PLUGIN_HEADER,
    .kind = FHME_BOUNDARY,
    .description = "An open end, past which the plasma goes on without a gradient.",
    .rebound = rebound,
    .potential = "none",
};
