#include "output/progress.h"

#include "base/machine.h"
#include "base/text.h"

#include <math.h>
#include <stdio.h>
#include <unistd.h>

static bool line_is_open;

struct progress progress_new(bool silent, double t, double t_end)
{
    double now = machine_seconds();
    return (struct progress){silent, t, t_end, now, now + (isatty(STDERR_FILENO) ? 0.2 : 5)};
}

void progress_update(struct progress *progress, double t)
{
    double now = machine_seconds(), elapsed = now - progress->started;
    if (progress->silent || now < progress->due)
        return;
    double left = elapsed * (progress->t_end - t) / (t - progress->t_start);
    line_is_open = isatty(STDERR_FILENO);
    fprintf(stderr, "%st = %.4g of %g (%.0f%%), about %s left%s", line_is_open ? "\r" : "", t,
            progress->t_end, 100 * t / progress->t_end, text_duration(ceil(left)).text,
            line_is_open ? "\033[K" : "\n");
    progress->due = now + (line_is_open ? 0.2 : fmin(fmax(10, elapsed / 2), 900));
}

void progress_clear(void)
{
    if (line_is_open)
        fputs("\r\033[K", stderr);
    line_is_open = false;
}

void progress_show_warning(const char *message)
{
    progress_clear();
    fprintf(stderr, "fhme: warning: %s\n", message);
}
