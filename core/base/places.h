/* OpenMP's places: the sets of processors to which OMP_PROC_BIND or OMP_PLACES binds threads. */
#pragma once
#include "base/arena.h"

#include <sched.h>

struct places {
    const char *list; /* as OMP_PLACES takes it; NULL if threads are not bound */
    cpu_set_t processors;
};

/* One of `shares` equal parts of this process's places. */
struct places places_share(struct arena *arena, int share, int shares);

/* Call before any use of OpenMP. */
void places_start(void);
