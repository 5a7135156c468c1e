#include <fhme/plugin.h>

static void rebound(const void *self, int species, const fhme_wall *wall, fhme_return *out)
{
    (void)self, (void)species, (void)wall;
    out->reflected = 1;
}

FHME_PLUGIN = {
    FHME_PLUGIN_HEADER, .kind = FHME_BOUNDARY, .description = "A mirror, or a plane of symmetry.",
    .rebound = rebound, .reflects = 1,         .potential = "none",
};
