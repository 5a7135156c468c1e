/* A plasma at rest that accepts any text, and any key of [notes.NAME]. */
#include <fhme/plugin.h>

struct notes {
    const char *text;
    const fhme_entry *notes;
};

static const fhme_parameter parameters[] = {
    {FHME_TEXT(struct notes, text), "", .help = "ignored"},
    {FHME_SECTIONS(struct notes, notes), .help = "ignored"},
    {0},
};

static int setup(void *self, const fhme_host *host, fhme_setup *setup)
{
    (void)self, (void)host;
    setup->dimension = 1;
    setup->length[0] = 2 * FHME_PI / 0.3;
    return 0;
}

static void maxwellian(const void *self, int species, int component, const double *x,
                       fhme_maxwellian *out)
{
    (void)self, (void)species, (void)component, (void)x, (void)out;
}

FHME_PLUGIN = {
    FHME_PLUGIN_HEADER,
    .kind = FHME_PROBLEM,
    .description = "A plasma at rest, with notes.",
    .parameters = parameters,
    .instance_size = sizeof(struct notes),
    .setup = setup,
    .maxwellian = maxwellian,
};
