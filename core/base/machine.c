#include "base/machine.h"

#include "base/text.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <time.h>
#include <unistd.h>

enum { LINE = 512 };

double machine_seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

/* The rest of the first line of `path` that starts with `label`, or "". */
static const char *text_after(const char *path, const char *label, char line[LINE])
{
    FILE *file = fopen(path, "r");
    if (!file)
        return "";
    bool found = false;
    while (!found && fgets(line, LINE, file))
        found = text_starts(line, label);
    fclose(file);
    return found ? text_trim(line + strlen(label)) : "";
}

static double number_after(const char *path, const char *label)
{
    char line[LINE];
    double value = strtod(text_after(path, label, line), NULL);
    return value > 0 ? value : INFINITY;
}

/* Containers and batch systems limit memory at any level above this process's group. */
static double control_group_limit(void)
{
    char line[LINE], group[LINE], path[2 * LINE];
    snprintf(group, sizeof group, "%s/", text_after("/proc/self/cgroup", "0::", line));
    double limit = number_after("/sys/fs/cgroup/memory/memory.limit_in_bytes", "");
    for (char *slash; (slash = strrchr(group, '/'));) {
        *slash = '\0';
        snprintf(path, sizeof path, "/sys/fs/cgroup%s/memory.max", group);
        limit = fmin(limit, number_after(path, ""));
    }
    return limit;
}

double machine_free_memory(void)
{
    double installed = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
    double available = 1024 * number_after("/proc/meminfo", "MemAvailable:");
    return fmin(fmin(installed, available), control_group_limit());
}

double machine_process_limit(void)
{
    struct rlimit limit;
    if (getrlimit(RLIMIT_AS, &limit) || limit.rlim_cur == RLIM_INFINITY)
        return INFINITY;
    return (double)limit.rlim_cur;
}

double machine_peak_memory(void)
{
    /* Unlike getrusage, this leaves out what the parent process held before exec. */
    return 1024 * number_after("/proc/self/status", "VmHWM:");
}
