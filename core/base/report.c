#include "base/report.h"

#include <stdio.h>
#include <stdlib.h>

void report_fact(const char *name, const char *value)
{
    if (!getenv("FHME_REPORT"))
        return;
    printf("%c%s=%s%c", 0, name, value, 0);
    fflush(stdout);
}
