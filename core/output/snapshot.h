/* snapshots/fhme_STEP.h5, in openPMD 1.1. docs/formats.md lists the records. */
#pragma once
#include "output/folder.h"
#include "simulation/simulation.h"

bool snapshot_write(const struct folder *folder, const struct simulation *simulation,
                    struct error *error);

/* Roughly, for planning. */
double snapshot_bytes(const struct simulation *simulation);
