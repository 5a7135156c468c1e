/* What a run will cost, from its first step. */
#pragma once
#include "output/folder.h"
#include "simulation/simulation.h"

struct estimate {
    double steps, unknowns, snapshots;
    double history_bytes, snapshot_bytes, checkpoint_bytes, output_bytes;
};

/* From the simulation's present time to its end. */
struct estimate estimate_of(const struct simulation *simulation);

/* Warns if the output will not fit the folder's disk, or the steps could never all be taken. */
void estimate_check(const struct simulation *simulation, const struct folder *folder);
