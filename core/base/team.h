/* Loops over OpenMP threads. Results must not depend on how a loop is cut into shares. */
#pragma once
#include <stdbool.h>
#include <stddef.h>

struct share {
    size_t begin, end;
    int thread;
};

typedef void team_work(void *job, struct share share);

/* Gives each thread one contiguous share of [0, count), with subnormals flushed to zero. */
void team_run(int threads, size_t count, team_work *work, void *job);

/* Starts as many of `allowed` threads as pay for their synchronisation, for this many unknowns, and
 * returns how many OpenMP granted. A scheme `transposes` if threads share its state out by cell in
 * one pass, and by velocity in the next. */
int team_size(int allowed, double unknowns, bool transposes);

/* OpenMP's default, less what other MPI ranks on this machine need. */
int team_default(int ranks_on_node);
