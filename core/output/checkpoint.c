#include "output/checkpoint.h"

#include "base/text.h"
#include "comm/comm.h"
#include "settings/run_file.h"

#include <stdlib.h>
#include <string.h>

enum { FORMAT_VERSION = 2 };

struct walker {
    struct archive archive;
    struct arena *arena;
    struct store *store;
    const struct grid *grid;
    const char *group;
};

static const char *path_of(const struct walker *walker, const char *name)
{
    return text_format(walker->arena, "%s/%s", walker->group, name);
}

static void walk_array(const struct walker *walker, const char *name, struct shape shape,
                       double *values)
{
    if (walker->archive.restoring)
        store_read(walker->store, path_of(walker, name), shape, values);
    else
        store_write(walker->store, path_of(walker, name), shape, values);
}

static void walk_numbers(struct archive *archive, const char *name, double *values, size_t count)
{
    walk_array((struct walker *)archive, name, (struct shape){1, {count}}, values);
}

struct strided {
    double *first;
    size_t count, stride;
    bool restoring;
};

static void copy_cell(const void *source, size_t row, double *values)
{
    const struct strided *cells = source;
    double *cell = cells->first + row * cells->stride;
    memcpy(cells->restoring ? cell : values, cells->restoring ? values : cell,
           cells->count * sizeof *cell);
}

static void walk_cells(struct archive *archive, const char *name, double *first, size_t count,
                       size_t stride)
{
    const struct walker *walker = (struct walker *)archive;
    struct strided cells = {first, count, stride, archive->restoring};
    store_transfer_slabs(
        walker->store, path_of(walker, name),
        (struct slabs){walker->grid, {2, {walker->grid->total_cells, count}}, copy_cell, &cells});
}

static void walk_table(struct walker *walker, const char *name, struct table *table)
{
    if (walker->archive.restoring)
        for (size_t rows = store_rows(walker->store, path_of(walker, name)); table->rows < rows;)
            table_append(table);
    walk_array(walker, name, (struct shape){2, {table->rows, table->columns}}, table->values);
}

/* Format 1 sampled the main wave alone, and not the external field. */
static void migrate_series(struct walker *walker, struct simulation *simulation)
{
    enum { T, NORM, REAL, IMAGINARY, COLUMNS };
    struct table old = {.arena = walker->arena, .columns = COLUMNS};
    walk_table(walker, "series", &old);
    const double *k = simulation->plasma.profile->wavevector;
    bool reversed = (k[0] != 0 ? k[0] : k[1] != 0 ? k[1] : k[2]) < 0;
    for (size_t i = 0; i < old.rows; i++) {
        const double *given = table_row(&old, i);
        double *row = table_append(&simulation->series), *slot = row + SERIES_SLOTS;
        row[SERIES_T] = given[T];
        row[SERIES_NORM] = given[NORM];
        row[SERIES_DRIVE] = simulation->config->driven ? given[NORM] : 0;
        slot[SLOT_MODE] = simulation->tracker.fixed[0];
        slot[SLOT_REAL] = reversed ? -given[REAL] : given[REAL];
        slot[SLOT_IMAGINARY] = given[IMAGINARY];
    }
}

static void walk_plugin(struct walker *walker, const char *name, const struct instance *instance)
{
    double *values = NULL;
    size_t count =
        instance && instance->call->state ? instance->call->state(instance->self, &values) : 0;
    if (count)
        walk_numbers(&walker->archive, name, values, count);
}

/* One per line: the topic, a space, and the message. */
static void walk_warnings(struct walker *walker, struct warnings *warnings)
{
    if (walker->archive.restoring) {
        for (const char **line =
                 text_split(walker->arena, store_read_text(walker->store, "/warnings"), "\n");
             *line; line++) {
            char *message;
            uint32_t topic = (uint32_t)strtoul(*line, &message, 10);
            if (*message == ' ')
                warnings_add(warnings, topic, message + 1);
        }
        return;
    }
    const char *text = "";
    for (int i = 0; i < warnings->count; i++)
        text = text_format(walker->arena, "%s%u %s\n", text, warnings->items[i].topic,
                           warnings->items[i].message);
    store_write_text(walker->store, "/warnings", text);
}

static void walk(struct store *store, struct arena *arena, bool restoring,
                 struct simulation *simulation, struct history *history, bool with_filter)
{
    struct plasma *plasma = &simulation->plasma;
    struct walker walker = {{restoring, walk_numbers, walk_cells}, arena, store, plasma->grid, ""};
    struct archive *archive = &walker.archive;
    double steps = (double)simulation->steps;
    walk_numbers(archive, "t", &simulation->t, 1);
    walk_numbers(archive, "dt", &simulation->dt, 1);
    walk_numbers(archive, "steps", &steps, 1);
    simulation->steps = (long)steps;
    walk_numbers(archive, "work", &plasma->work, 1);
    walk_numbers(archive, "impulse", plasma->impulse, 3);
    walk_numbers(archive, "initial_invariants", simulation->ledger.start, 5);
    walk_numbers(archive, "invariant_drift", simulation->ledger.drift, INVARIANTS);
    if (restoring && store_rows(store, "/series"))
        migrate_series(&walker, simulation);
    else
        walk_table(&walker, "samples", &simulation->series);
    if (!restoring || store_rows(store, "/unverified_from"))
        walk_numbers(archive, "unverified_from", &simulation->unverified_from, 1);
    walk_table(&walker, "history", &history->table);
    walk_plugin(&walker, "problem_state", simulation->config->problem);
    walk_plugin(&walker, "flux_state", plasma->flux);
    for (int s = 0; s < plasma->species_count; s++) {
        walker.group = text_format(arena, "/species/%s", plasma->species[s].is->name);
        simulation->methods->archive(simulation->solver, s, archive);
        walk_plugin(&walker, "filter_state", with_filter ? plasma->species[s].filter : NULL);
    }
    walk_warnings(&walker, simulation->config->warnings);
}

bool checkpoint_write(const struct folder *folder, struct simulation *simulation,
                      struct history *history, struct error *error)
{
    struct arena *arena = arena_new();
    struct store *store = store_create(arena, folder_file(folder, CHECKPOINT_FILE), true);
    store_set_unsigned(store, "/", "format_version", FORMAT_VERSION);
    store_set_text(store, "/", "software_version", PACKAGE_VERSION);
    store_write_text(store, "/run_ini", folder->settings);
    walk(store, arena, false, simulation, history, true);
    store_set_text(store, "/history", "columns", history->header);
    bool ok = store_commit(store, error);
    arena_release(arena);
    return ok;
}

struct checkpoint *checkpoint_open(const struct folder *folder, struct error *error)
{
    const char *path = folder_file(folder, CHECKPOINT_FILE);
    struct checkpoint *checkpoint = NEW(folder->arena, struct checkpoint, 1);
    checkpoint->settings.arena = folder->arena;
    checkpoint->arena = arena_child(folder->arena);
    struct store *store = checkpoint->store = store_open(checkpoint->arena, path);
    unsigned version = store_get_unsigned(store, "/", "format_version");
    if (!store_check(store, error) ||
        !comm_agree(
            comm_rank() || (version >= 1 && version <= FORMAT_VERSION) ||
                REFUSE(error,
                       "'%s' has format %u, and this fhme reads up to format %d; use a newer fhme",
                       path, version, FORMAT_VERSION),
            error))
        return NULL;
    const char *text = store_read_text(store, "/run_ini");
    store_read(store, "/t", (struct shape){1, {1}}, &checkpoint->t);
    bool ok = store_check(store, error) &&
              run_file_parse(&checkpoint->settings, text, path, LAYER_CHECKPOINT, error);
    return comm_agree(ok, error) ? checkpoint : NULL;
}

bool checkpoint_restore(struct checkpoint *checkpoint, struct simulation *simulation,
                        struct history *history, bool same_filter, struct error *error)
{
    walk(checkpoint->store, checkpoint->arena, true, simulation, history, same_filter);
    return store_check(checkpoint->store, error);
}
