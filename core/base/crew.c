#include "base/crew.h"

#include "base/machine.h"

#include <malloc.h>
#include <math.h>
#include <omp.h>
#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>
#include <stdbool.h>

enum { MOST_THREADS = 1024, HOST_STACK = 1 << 20 };
enum state { IDLE, OFFERED, TAKEN, DISMISSED };

/* In seconds: how long an idle thread keeps its core, and how long any thread stays awake. */
static const double spin_time = 5e-6, waking_time = 5e-3;

static struct seat {
    _Alignas(64) atomic_int state;
} seats[MOST_THREADS];

static struct {
    _Alignas(64) void (*task)(void *data, int part);
    void *data;
} current;

static struct bell {
    _Alignas(64) atomic_int sleepers;
    pthread_mutex_t lock;
    pthread_cond_t rung;
} offers = {0, PTHREAD_MUTEX_INITIALIZER, PTHREAD_COND_INITIALIZER},
  results = {0, PTHREAD_MUTEX_INITIALIZER, PTHREAD_COND_INITIALIZER},
  closing = {0, PTHREAD_MUTEX_INITIALIZER, PTHREAD_COND_INITIALIZER};

static pthread_t host;
static int asked = 1, granted = 1;

static void ring(struct bell *bell)
{
    if (!bell->sleepers)
        return;
    pthread_mutex_lock(&bell->lock);
    pthread_cond_broadcast(&bell->rung);
    pthread_mutex_unlock(&bell->lock);
}

static bool is_busy(const struct seat *seat)
{
    return seat->state == TAKEN;
}

static bool is_quiet(const struct seat *seat)
{
    int state = seat->state;
    return state == IDLE || state == TAKEN;
}

/* Keeps the core for `spin` seconds, offers it to others until `awake`, and then sleeps. */
static void wait_while(bool (*holds)(const struct seat *), const struct seat *seat,
                       struct bell *bell, double spin, double awake)
{
    double start = machine_seconds(), waited = 0;
    while (waited < awake) {
        if (!holds(seat))
            return;
        if (waited > spin)
            sched_yield();
#ifdef __SSE2__
        __builtin_ia32_pause();
#endif
        waited = machine_seconds() - start;
    }
    pthread_mutex_lock(&bell->lock);
    bell->sleepers++;
    while (holds(seat))
        pthread_cond_wait(&bell->rung, &bell->lock);
    bell->sleepers--;
    pthread_mutex_unlock(&bell->lock);
}

static void take_if_offered(int part)
{
    int expected = OFFERED;
    if (seats[part].state != OFFERED ||
        !atomic_compare_exchange_strong(&seats[part].state, &expected, TAKEN))
        return;
    current.task(current.data, part);
    seats[part].state = IDLE;
    ring(&results);
}

/* Thread 0 only sleeps: the main thread works under its number and on its core. */
static void *hold_region(void *unused)
{
#pragma omp parallel num_threads(asked)
    {
        int thread = omp_get_thread_num();
        if (thread == 0) {
            granted = omp_get_num_threads();
            seats[0].state = IDLE;
            ring(&results);
            wait_while(is_quiet, seats, &closing, 0, 0);
        }
        while (seats[thread].state != DISMISSED) {
            wait_while(is_quiet, &seats[thread], &offers, spin_time, waking_time);
            take_if_offered(thread);
        }
    }
    return unused;
}

/* libomp binds a thread only once it opens a region, which the main thread does not. */
static void take_hosts_place(void)
{
    cpu_set_t place;
    if (omp_get_proc_bind() != omp_proc_bind_false &&
        !pthread_getaffinity_np(host, sizeof place, &place))
        sched_setaffinity(0, sizeof place, &place);
}

int crew_hire(int threads)
{
    threads = threads < MOST_THREADS ? threads : MOST_THREADS;
    if (threads <= asked)
        return granted;
    crew_dismiss();
#ifdef M_ARENA_MAX
    /* glibc would reserve 64 MB of addresses for the host's few allocations. */
    if (isfinite(machine_process_limit()))
        mallopt(M_ARENA_MAX, 1);
#endif
    for (int thread = 0; thread < threads; thread++)
        seats[thread].state = thread ? IDLE : TAKEN;
    asked = threads;
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, HOST_STACK);
    if (pthread_create(&host, &attributes, hold_region, NULL)) {
        asked = 1;
    } else {
        wait_while(is_busy, seats, &results, 0, 0);
        take_hosts_place();
    }
    pthread_attr_destroy(&attributes);
    return granted;
}

int crew_size(void)
{
    return granted;
}

void crew_run(int parts, void (*task)(void *data, int part), void *data)
{
    current.task = task;
    current.data = data;
    for (int part = 1; part < parts; part++)
        atomic_store_explicit(&seats[part].state, OFFERED, memory_order_release);
    atomic_thread_fence(memory_order_seq_cst);
    ring(&offers);
    double start = machine_seconds();
    task(data, 0);
    /* A part that takes twice as long as this one has probably lost its core. */
    double patience = fmin(machine_seconds() - start + 4 * spin_time, waking_time);
    for (int part = 1; part < parts; part++)
        take_if_offered(part);
    for (int part = 1; part < parts; part++)
        if (is_busy(&seats[part]))
            wait_while(is_busy, &seats[part], &results, patience, patience);
}

void crew_dismiss(void)
{
    if (asked == 1)
        return;
    for (int thread = 0; thread < granted; thread++)
        seats[thread].state = DISMISSED;
    ring(&offers);
    ring(&closing);
    pthread_join(host, NULL);
    asked = granted = 1;
}
