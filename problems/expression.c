/* A problem written in the run file. docs/problems.md lists its keys. */
#include <fhme/plugin.h>
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>

enum { MAX_COMPONENTS = 8, WHERE_LENGTH = 320 };

/* The keys up to TEMPERATURE belong to a component, and take its number as a suffix: density_2. */
enum key { DENSITY, DRIFT_X, DRIFT_Y, DRIFT_Z, TEMPERATURE, F, CHARGE, MASS, ORDER, V_MAX, KEYS };
static const char *const key_names[] = {"density",     "drift_x", "drift_y", "drift_z",
                                        "temperature", "f",       "charge",  "mass",
                                        "order",       "v_max",   NULL};

struct term {
    const fhme_formula *formula;
    const char *origin;
};

struct population {
    const char *name, *origin;
    double mass;
    int components;
    struct term terms[MAX_COMPONENTS][KEYS];
};

struct expression {
    int dimension;
    double length_x, length_y, length_z, background;
    const fhme_entry *species;
    const fhme_host *host;
    int count;
    struct population populations[FHME_MAX_SPECIES];
};

static const fhme_parameter parameters[] = {
    {FHME_INTEGER(struct expression, dimension), "1", 1, 3, .help = "of x and of v"},
    {FHME_REAL(struct expression, length_x), "auto", 1e-9, 1e9, .help = "of the box; required"},
    {FHME_REAL(struct expression, length_y), "auto", 1e-9, 1e9, .help = "auto is length_x"},
    {FHME_REAL(struct expression, length_z), "auto", 1e-9, 1e9, .help = "auto is length_x"},
    {FHME_REAL(struct expression, background), "auto",
     .help = "the fixed charge density; auto neutralises species of one sign, and is otherwise 0"},
    {FHME_SECTIONS(struct expression, species),
     .help = "charge, mass, order; then density, drift_x, drift_y, drift_z and temperature as\n"
             "      formulas in x, y, z (density_2 and so on add Maxwellians), or f and v_max"},
    {0},
};

static struct population *population_of(struct expression *problem, const fhme_entry *entry)
{
    for (int s = 0; s < problem->count; s++)
        if (!strcmp(problem->populations[s].name, entry->section))
            return &problem->populations[s];
    if (problem->count == FHME_MAX_SPECIES)
        return NULL;
    struct population *added = &problem->populations[problem->count++];
    added->name = entry->section;
    added->origin = entry->origin;
    return added;
}

/* Returns KEYS for an unknown key. */
static enum key parse_key(const char *text, int *component)
{
    for (int key = 0; key < KEYS; key++) {
        size_t length = strlen(key_names[key]);
        if (strncmp(text, key_names[key], length) != 0)
            continue;
        const char *suffix = text + length;
        bool numbered = key <= TEMPERATURE && suffix[0] == '_' && suffix[1] >= '1' &&
                        suffix[1] < '1' + MAX_COMPONENTS && !suffix[2];
        *component = numbered ? suffix[1] - '1' : 0;
        if (numbered || !*suffix)
            return key;
    }
    return KEYS;
}

static int read_entry(struct expression *problem, const fhme_entry *entry)
{
    const fhme_host *host = problem->host;
    char where[WHERE_LENGTH];
    snprintf(where, sizeof where, "%s: species.%s.%s", entry->origin, entry->section, entry->key);
    struct population *population = population_of(problem, entry);
    if (!population)
        return host->fail(host, "%s: there can be at most %d species", where, FHME_MAX_SPECIES);
    int component = 0;
    enum key key = parse_key(entry->key, &component);
    if (key == KEYS)
        return host->fail(host,
                          "%s: unknown key; the nearest is '%s'. A suffix from _1 to _%d picks "
                          "a Maxwellian",
                          where, host->nearest(entry->key, key_names), MAX_COMPONENTS);
    if (key >= DRIFT_X && key <= DRIFT_Z && (int)(key - DRIFT_X) >= problem->dimension)
        return host->fail(host, "%s: the problem is %dD; remove the key", where,
                          problem->dimension);
    struct term *term = &population->terms[component][key];
    if (term->formula)
        return host->fail(host, "%s: duplicate of the key at %s; remove one", where, term->origin);
    if (key <= TEMPERATURE && component >= population->components)
        population->components = component + 1;
    term->origin = entry->origin;
    term->formula = host->compile(host, entry->value, where, problem->dimension,
                                  key <= TEMPERATURE ? FHME_USES_X
                                  : key == F         ? FHME_USES_X | FHME_USES_V
                                                     : 0);
    return !term->formula;
}

static double value_of(const struct expression *problem, const struct term *term, const double *x,
                       double absent)
{
    return term->formula ? problem->host->evaluate(term->formula, x, NULL, 0) : absent;
}

static int declare(struct expression *problem, struct population *population, fhme_species *species)
{
    const fhme_host *host = problem->host;
    const struct term *terms = population->terms[0];
    if (terms[F].formula && population->components)
        return host->fail(host, "%s: '%s' has both f and Maxwellians; give one of them",
                          terms[F].origin, population->name);
    for (int component = 0; population->components > 1 && component < population->components;
         component++)
        if (!population->terms[component][DENSITY].formula)
            return host->fail(host, "%s: Maxwellian %d of '%s' has no density; set density_%d",
                              population->origin, component + 1, population->name, component + 1);
    double order = value_of(problem, &terms[ORDER], NULL, 0);
    species->name = population->name;
    species->charge = value_of(problem, &terms[CHARGE], NULL, 1);
    species->mass = population->mass = value_of(problem, &terms[MASS], NULL, 1);
    species->v_max = value_of(problem, &terms[V_MAX], NULL, 0);
    species->maxwellians = terms[F].formula ? 0 : population->components + !population->components;
    if (!isfinite(species->charge))
        return host->fail(host, "%s: the charge must be finite", terms[CHARGE].origin);
    if (!(species->mass > 0 && isfinite(species->mass)))
        return host->fail(host, "%s: the mass is %g, and must be positive", terms[MASS].origin,
                          species->mass);
    if (terms[V_MAX].formula &&
        !(species->v_max > 0 && isfinite(species->v_max) && terms[F].formula))
        return host->fail(host, "%s: v_max must be positive, and goes with f", terms[V_MAX].origin);
    if (terms[ORDER].formula && !(order >= 3 && order <= 2048 && order == floor(order)))
        return host->fail(host, "%s: the order must be a whole number from 3 to 2048",
                          terms[ORDER].origin);
    species->order = (int)order;
    return 0;
}

static int setup(void *self, const fhme_host *host, fhme_setup *setup)
{
    static const char *const defaults[] = {"grid.cells=64 moments.order=128",
                                           "grid.cells=16 moments.order=64",
                                           "grid.cells=8 moments.order=24 filter.name=hyper.so"};
    struct expression *problem = self;
    problem->host = host;
    for (const fhme_entry *entry = problem->species; entry; entry = entry->next)
        if (read_entry(problem, entry))
            return 1;
    if (isnan(problem->length_x) || !problem->count)
        return host->fail(host,
                          "the run file needs length_x under [problem], and a section such as "
                          "[species.electrons] with a density; runs/expression.ini is an example");
    const double lengths[] = {problem->length_x, problem->length_y, problem->length_z};
    for (int d = 0; d < 3; d++) {
        if (d >= problem->dimension && !isnan(lengths[d]))
            return host->fail(host,
                              "length_%c is set, but the problem is %dD; set problem.dimension",
                              "xyz"[d], problem -> dimension);
        setup->length[d] = isnan(lengths[d]) ? lengths[0] : lengths[d];
    }
    setup->dimension = problem->dimension;
    setup->defaults = defaults[problem->dimension - 1];
    setup->species_count = problem->count;
    bool positive = false, negative = false;
    for (int s = 0; s < problem->count; s++) {
        if (declare(problem, &problem->populations[s], setup->species[s]))
            return 1;
        positive |= setup->species[s]->charge > 0;
        negative |= setup->species[s]->charge < 0;
    }
    setup->background =
        isnan(problem->background) && positive && negative ? 0 : problem->background;
    return 0;
}

static void maxwellian(const void *self, int species, int component, const double *x,
                       fhme_maxwellian *out)
{
    const struct expression *problem = self;
    const struct term *terms = problem->populations[species].terms[component];
    out->density = value_of(problem, &terms[DENSITY], x, 1);
    for (int d = 0; d < 3; d++)
        out->drift[d] = value_of(problem, &terms[DRIFT_X + d], x, 0);
    out->theta = value_of(problem, &terms[TEMPERATURE], x, 1) / problem->populations[species].mass;
}

static double distribution(const void *self, int species, const double *x, const double *v)
{
    const struct expression *problem = self;
    return problem->host->evaluate(problem->populations[species].terms[0][F].formula, x, v, 0);
}

static const char *origin(const void *self, int species, int component, const char *quantity)
{
    const struct population *population = &((const struct expression *)self)->populations[species];
    for (int key = 0; key <= F; key++)
        if (!strncmp(key_names[key], quantity, strlen(quantity)) &&
            population->terms[component][key].origin)
            return population->terms[component][key].origin;
    return population->origin;
}

FHME_PLUGIN = {
    FHME_PLUGIN_HEADER,
    .kind = FHME_PROBLEM,
    .description = "Any box and any species, from formulas in the run file.",
    .parameters = parameters,
    .instance_size = sizeof(struct expression),
    .setup = setup,
    .maxwellian = maxwellian,
    .distribution = distribution,
    .origin = origin,
};
