#include "output/history.h"

#include "base/machine.h"
#include "base/text.h"
#include "comm/comm.h"
#include "output/files.h"

#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* One walk over the columns serves both the header and the rows, so that they cannot disagree. */
struct columns {
    struct history *naming;
    double *next;
};

PRINTF_LIKE(3) static void column(struct columns *columns, double value, const char *format, ...)
{
    struct history *history = columns->naming;
    if (!history) {
        *columns->next++ = value;
        return;
    }
    char name[128];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(name, sizeof name, format, arguments);
    va_end(arguments);
    history->header = text_format(history->table.arena, "%s%s%s", history->header,
                                  history->table.columns++ ? "," : "", name);
}

static void mode_columns(struct columns *columns, const struct plasma *plasma, const int mode[3])
{
    double k[3] = {0};
    double complex wave[3] = {0};
    char label[48] = "";
    for (int d = 0, used = 0; d < plasma->grid->dimension; d++) {
        k[d] = 2 * FHME_PI * mode[d] / plasma->grid->length[d];
        used += snprintf(label + used, sizeof label - used, "_%s%d", mode[d] < 0 ? "m" : "",
                         abs(mode[d]));
    }
    if (!columns->naming)
        diagnostics_wave(plasma, k, wave);
    for (int d = 0; d < plasma->grid->dimension; d++) {
        column(columns, creal(wave[d]), "e%c%s_re", "xyz"[d], label);
        column(columns, cimag(wave[d]), "e%c%s_im", "xyz"[d], label);
    }
}

static void walk_columns(struct columns *columns, const struct simulation *simulation)
{
    const struct plasma *plasma = &simulation->plasma;
    const struct config *config = simulation->config;
    struct totals totals = columns->naming ? (struct totals){0} : diagnostics_totals(plasma);
    double tails[FHME_MAX_SPECIES] = {0}, tail = 0;
    for (int s = 0, top; s < plasma->species_count && !columns->naming; s++) {
        const double *spectrum = simulation->methods->spectrum(simulation->solver, s, &top);
        tails[s] = spectrum_share_above(spectrum, top, 2.0 / 3);
        tail = fmax(tail, tails[s]);
    }
    column(columns, simulation->t, "t");
    column(columns, simulation->dt, "dt");
    column(columns, totals.e_norm, "e_norm");
    column(columns, totals.mass, "mass");
    for (int d = 0; d < plasma->grid->dimension; d++)
        column(columns, totals.momentum[d], "momentum_%c", "xyz"[d]);
    column(columns, totals.energy, "energy");
    column(columns, tail, "tail");
    if (config->driven)
        column(columns, plasma->work, "work");
    for (int d = 0; config->driven && d < plasma->grid->dimension; d++)
        column(columns, plasma->impulse[d], "impulse_%c", "xyz"[d]);
    for (int s = 0; plasma->species_count > 1 && s < plasma->species_count; s++) {
        column(columns, totals.species[s].mass, "mass_%s", config->species[s].name);
        column(columns, totals.species[s].energy, "kinetic_%s", config->species[s].name);
        column(columns, tails[s], "tail_%s", config->species[s].name);
    }
    for (int i = 0; i < config->mode_count; i++)
        mode_columns(columns, plasma, config->modes[i]);
}

void history_new(struct history *history, const struct simulation *simulation)
{
    *history = (struct history){.simulation = simulation,
                                .header = "",
                                .descriptor = -1,
                                .table.arena = simulation->config->arena};
    walk_columns(&(struct columns){.naming = history}, simulation);
}

enum { NUMBER_LENGTH = 26 };

static size_t format_row(const struct table *table, size_t row, char *text)
{
    size_t used = 0;
    for (size_t i = 0; i < table->columns; i++)
        used += snprintf(text + used, NUMBER_LENGTH + 1, "%.17g%c", table_row(table, row)[i],
                         i + 1 < table->columns ? ',' : '\n');
    return used;
}

static bool append_rows(struct history *history, struct error *error)
{
    char text[1 << 16];
    const struct table *table = &history->table;
    while (history->written_rows < table->rows) {
        size_t used = 0, row = history->written_rows;
        while (row < table->rows && used + table->columns * NUMBER_LENGTH < sizeof text)
            used += format_row(table, row++, text + used);
        off_t whole = lseek(history->descriptor, 0, SEEK_END);
        if (!file_write_all(history->descriptor, text, used)) {
            int cause = errno;
            /* Half a row would read as a wrong number. */
            return file_failed(history->path,
                               strerror(ftruncate(history->descriptor, whole) ? errno : cause),
                               error);
        }
        history->written_rows = row;
    }
    history->written_at = machine_seconds();
    return true;
}

static void close_file(void *history)
{
    close(((struct history *)history)->descriptor);
}

static bool rewrite(struct history *history, struct error *error)
{
    struct arena *arena = history->table.arena;
    history->descriptor = open(text_format(arena, "%s" ASIDE_SUFFIX, history->path),
                               O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
    if (history->descriptor < 0)
        return file_failed(history->path, strerror(errno), error);
    arena_defer(arena, close_file, history);
    const char *header = text_format(arena, "%s\n", history->header);
    bool ok = file_write_all(history->descriptor, header, strlen(header)) ||
              file_failed(history->path, strerror(errno), error);
    return file_commit(history->path, ok && append_rows(history, error), error);
}

bool history_open(struct history *history, const struct folder *folder, struct error *error)
{
    history->path = folder_file(folder, HISTORY_FILE);
    return comm_agree(comm_rank() || rewrite(history, error), error);
}

bool history_flush(struct history *history, struct error *error)
{
    return comm_agree(history->descriptor < 0 || append_rows(history, error), error);
}

bool history_record(struct history *history, struct error *error)
{
    const double patience = 0.1;
    struct table *table = &history->table;
    if (!table->rows || table_row(table, table->rows - 1)[0] != history->simulation->t)
        walk_columns(&(struct columns){.next = table_append(table)}, history->simulation);
    bool due = history->descriptor >= 0 && machine_seconds() - history->written_at > patience;
    return comm_agree(!due || append_rows(history, error), error);
}
