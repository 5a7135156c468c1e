#include "base/team.h"

#include <math.h>
#include <omp.h>
#include <stdlib.h>
#include <unistd.h>
#ifdef __SSE2__
#include <xmmintrin.h>
#endif

/* High moments decay into the subnormal range, where arithmetic is many times slower. */
static void run_flushed(team_work *work, void *job, struct share share)
{
#ifdef __SSE2__
    enum { FLUSH_RESULTS = 0x8000, FLUSH_OPERANDS = 0x40 };
    unsigned before = _mm_getcsr();
    _mm_setcsr(before | FLUSH_RESULTS | FLUSH_OPERANDS);
    work(job, share);
    _mm_setcsr(before);
#else
    work(job, share);
#endif
}

void team_run(int threads, size_t count, team_work *work, void *job)
{
    if (threads == 1 || count <= 1) {
        run_flushed(work, job, (struct share){0, count, 0});
        return;
    }
#pragma omp parallel num_threads(threads)
    {
        size_t thread = omp_get_thread_num(), size = omp_get_num_threads();
        run_flushed(
            work, job,
            (struct share){count * thread / size, count * (thread + 1) / size, (int)thread});
    }
}

int team_size(int allowed, double unknowns, bool transposes)
{
    /* Measured on two cores that share no cache, where a transpose costs as much as a stage. */
    double unknowns_per_thread = transposes ? 60000 : 10000;
    return (int)fmax(1, fmin(allowed, unknowns / unknowns_per_thread));
}

int team_default(int ranks_on_node)
{
    int threads = omp_get_max_threads();
    if (ranks_on_node == 1 || getenv("OMP_NUM_THREADS"))
        return threads;
    return (int)fmax(1, fmin(threads, (double)sysconf(_SC_NPROCESSORS_ONLN) / ranks_on_node));
}
