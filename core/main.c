#include "base/crew.h"
#include "base/text.h"
#include "comm/comm.h"
#include "commands/commands.h"
#include "output/progress.h"

#include <stdlib.h>

static void out_of_memory(size_t bytes)
{
    fprintf(stderr, "fhme: out of memory, asking for %s more; lower --cells or --order\n",
            text_bytes((double)bytes).text);
    comm_abandon(STATUS_BAD_INPUT);
    exit(STATUS_BAD_INPUT);
}

/* Without MPI, each process of a launch would do the whole run in a folder of its own. */
static bool check_launch(struct error *error)
{
    static const char *const sizes[] = {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE"};
    for (int i = 0; i < 2 && !comm_available(); i++)
        if (getenv(sizes[i]) && !text_equal(getenv(sizes[i]), "1"))
            return REFUSE(error, "this fhme was built without MPI; run it without mpirun, or "
                                 "configure it --with-mpi");
    return true;
}

static bool dispatch(const struct command *command, struct error *error)
{
    struct arena *arena = command->entries.arena;
    struct warnings *warnings = NEW(arena, struct warnings, 1);
    bool speaks = !comm_rank();
    warnings->show = speaks ? progress_show_warning : NULL;
    switch (command->action) {
    case ACTION_HELP:
        if (speaks)
            command_line_help(stdout);
        return true;
    case ACTION_VERSION:
        if (speaks)
            printf("fhme %s (plugin ABI %d%s)\n", PACKAGE_VERSION, FHME_ABI_VERSION,
                   comm_available() ? ", MPI" : "");
        return true;
    case ACTION_LIST: return !speaks || command_list(arena);
    case ACTION_DESCRIBE: return !speaks || command_describe(arena, command->plugin, error);
    case ACTION_CHECK_FILTER: return command_check_filter(command, error);
    default: return check_launch(error) && command_run(command, warnings, error);
    }
}

int main(int argc, char **argv)
{
    comm_start();
    arena_on_exhaustion(out_of_memory);
    struct arena *arena = arena_new();
    struct command command;
    struct error error = {0};
    bool ok = command_line_parse(&command, arena, argc, argv, &error) && dispatch(&command, &error);
    /* A run's results are in its folder; for the other actions, the screen is the result. */
    if (fflush(stdout) && ok && command.action != ACTION_RUN)
        ok = FAIL(&error, STATUS_IO, "cannot write to the standard output");
    if (!ok && !comm_rank())
        fprintf(stderr, "fhme: %s\n", error.message);
    crew_dismiss();
    arena_release(arena);
    comm_finish();
    return ok ? STATUS_DONE : error.status;
}
