/* A problem that evaluates a formula on threads of its own, and checks every value. */
#include <fhme/plugin.h>
#include <math.h>
#include <pthread.h>

enum { MOST_THREADS = 100, CALLS = 2000 };

struct problem {
    int threads, openmp;
    const fhme_host *host;
    const fhme_formula *formula;
};

static const fhme_parameter parameters[] = {
    {FHME_INTEGER(struct problem, threads), "2", 1, MOST_THREADS, .help = "of its own"},
    {FHME_SWITCH(struct problem, openmp), "on", .help = "off uses pthreads"},
    {0},
};

struct task {
    const struct problem *problem;
    double start;
    int wrong;
};

static void *count_wrong_values(void *data)
{
    struct task *task = data;
    for (int i = 0; i < CALLS; i++) {
        double x[3] = {task->start + i};
        double value = task->problem->host->evaluate(task->problem->formula, x, NULL, 0);
        task->wrong += !(fabs(value - (x[0] + sin(x[0]) * cos(x[0]))) < 1e-9);
    }
    return NULL;
}

static int setup(void *self, const fhme_host *host, fhme_setup *setup)
{
    struct problem *problem = self;
    problem->host = host;
    problem->formula = host->compile(host, "(x>-1 && 0.5)*x+sin(x)*cos(x)", "test", 1, FHME_USES_X);
    setup->dimension = 1;
    setup->length[0] = 1;
    return !problem->formula;
}

/* The density is 1 plus the count of wrong values. */
static void maxwellian(const void *self, int species, int component, const double *x,
                       fhme_maxwellian *out)
{
    const struct problem *problem = self;
    struct task tasks[MOST_THREADS];
    pthread_t threads[MOST_THREADS];
    (void)species, (void)component;
    if (x[0] != 0.5)
        return;
    for (int i = 0; i < problem->threads; i++)
        tasks[i] = (struct task){problem, 0.37 * i, 0};
    if (problem->openmp) {
#pragma omp parallel for num_threads(problem->threads)
        for (int i = 0; i < problem->threads; i++) {
#pragma omp parallel num_threads(1)
            count_wrong_values(&tasks[i]);
        }
    } else {
        for (int i = 0; i < problem->threads; i++)
            pthread_create(&threads[i], NULL, count_wrong_values, &tasks[i]);
        for (int i = 0; i < problem->threads; i++)
            pthread_join(threads[i], NULL);
    }
    for (int i = 0; i < problem->threads; i++)
        out->density += tasks[i].wrong;
}

FHME_PLUGIN = {
    FHME_PLUGIN_HEADER,
    .kind = FHME_PROBLEM,
    .description = "Evaluates a formula on its own threads.",
    .parameters = parameters,
    .instance_size = sizeof(struct problem),
    .setup = setup,
    .maxwellian = maxwellian,
};
