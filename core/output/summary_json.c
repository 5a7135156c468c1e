#include "base/text.h"
#include "comm/comm.h"
#include "kernels/kernels.h"
#include "output/summary.h"

#include <stdlib.h>

static void write_string(FILE *stream, const char *text)
{
    fputc('"', stream);
    for (int length; *text; text += length ? length : 1) {
        length = text_character_length(text);
        if (!length)
            fputs("\\ufffd", stream); /* JSON cannot hold a byte that is not UTF-8 */
        else if ((unsigned char)*text < ' ' || *text == '"' || *text == '\\')
            fprintf(stream, "\\u%04x", *text);
        else
            fwrite(text, 1, length, stream);
    }
    fputc('"', stream);
}

static void text_member(FILE *stream, const char *name, const char *text)
{
    fprintf(stream, "  \"%s\": ", name);
    if (text)
        write_string(stream, text);
    fputs(text ? ",\n" : "null,\n", stream);
}

static struct short_text json_number(double value)
{
    return isfinite(value) ? text_number(value) : (struct short_text){"null"};
}

static void write_numbers(FILE *stream, const struct summary *summary)
{
    const struct simulation *simulation = summary->simulation;
    const struct {
        const char *name;
        double value;
    } members[] = {
        {"t", simulation->t},
        {"steps", (double)simulation->steps},
        {"wall_seconds", summary->wall_seconds},
        {"gamma", summary->fit.gamma},
        {"omega", summary->fit.omega},
        {"gamma_theory", summary->theory.gamma},
        {"omega_theory", summary->theory.omega},
        {"fit_from", summary->fit.from},
        {"fit_to", summary->fit.to},
        {"fit_residual", summary->fit.residual},
        {"wavenumber", simulation->plasma.profile->wavenumber},
        {"frame_switch_time", simulation_switch_time(simulation)},
        {"mass_drift", simulation->ledger.drift[INVARIANT_MASS]},
        {"momentum_drift", simulation->ledger.drift[INVARIANT_MOMENTUM]},
        {"energy_drift", simulation->ledger.drift[INVARIANT_ENERGY]},
        {"unknowns", simulation->cost.unknowns * (double)simulation->config->grid.total_cells},
        {"steps_taken", (double)summary->steps_taken},
        {"stepping_seconds", summary->stepping_seconds},
        {"peak_memory_bytes", summary->peak_memory},
        {"bytes_sent", summary->bytes_sent},
        {"threads", simulation->plasma.threads},
        {"ranks", comm_size()},
    };
    for (size_t i = 0; i < sizeof members / sizeof *members; i++)
        fprintf(stream, "  \"%s\": %s,\n", members[i].name, json_number(members[i].value).text);
}

const char *summary_json(const struct summary *summary)
{
    const struct config *config = summary->simulation->config;
    const struct plasma *plasma = &summary->simulation->plasma;
    bool moments = config->settings.solver == SOLVER_HME;
    char *text = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&text, &size);
    fputs("{\n", stream);
    text_member(stream, "status", summary->status);
    text_member(stream, "message", summary->message);
    text_member(stream, "version", PACKAGE_VERSION);
    text_member(stream, "problem", config->settings.problem);
    text_member(stream, "solver", moments ? "hme" : "dvm");
    text_member(stream, "filter", moments ? config->settings.filter : NULL);
    text_member(stream, "flux", moments ? config->settings.flux : NULL);
    text_member(stream, "simd", moments ? kernels_select(config->settings.simd)->name : NULL);
    text_member(stream, "fit_method", summary->fit.method);
    write_numbers(stream, summary);
    fputs("  \"species\": [", stream);
    for (int s = 0; s < plasma->species_count; s++)
        fprintf(stream, "%s{\"name\": \"%s\", \"order\": %s, \"frame_switch_time\": %s}",
                s ? ", " : "", config->species[s].name,
                json_number(moments ? (double)config->species[s].order : NAN).text,
                json_number(plasma->species[s].switch_time).text);
    fputs("],\n  \"warnings\": [", stream);
    for (int i = 0; i < config->warnings->count; i++) {
        fputs(i ? ",\n    " : "\n    ", stream);
        write_string(stream, config->warnings->items[i].message);
    }
    fputs("]\n}\n", stream);
    fclose(stream);
    arena_defer(config->arena, free, text);
    return text;
}
