#include "comm/comm.h"

#include <limits.h>
#include <mpi.h>
#include <sched.h>

struct mailbox {
    int pending;
    MPI_Request *requests;
};

static int my_rank, rank_count = 1, node_rank_count = 1, sharing_rank_count = 1;
static double bytes_sent;

static int most_ranks_on_own_processors(MPI_Comm node)
{
    cpu_set_t own;
    bool known = !sched_getaffinity(0, sizeof own, &own);
    int ranks[CPU_SETSIZE], most = 1;
    for (int processor = 0; processor < CPU_SETSIZE; processor++)
        ranks[processor] = !known || CPU_ISSET(processor, &own);
    MPI_Allreduce(MPI_IN_PLACE, ranks, CPU_SETSIZE, MPI_INT, MPI_SUM, node);
    for (int processor = 0; processor < CPU_SETSIZE; processor++)
        if ((!known || CPU_ISSET(processor, &own)) && ranks[processor] > most)
            most = ranks[processor];
    return most;
}

void comm_start(void)
{
    int provided;
    MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &provided);
    MPI_Comm_rank(MPI_COMM_WORLD, &my_rank);
    MPI_Comm_size(MPI_COMM_WORLD, &rank_count);
    MPI_Comm node;
    MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node);
    MPI_Comm_size(node, &node_rank_count);
    sharing_rank_count = most_ranks_on_own_processors(node);
    MPI_Comm_free(&node);
}

void comm_finish(void)
{
    /* mpirun kills the others once one rank fails, so rank 0 must have printed by then. */
    MPI_Barrier(MPI_COMM_WORLD);
    MPI_Finalize();
}

void comm_abandon(int status)
{
    MPI_Abort(MPI_COMM_WORLD, status);
}

bool comm_available(void)
{
    return true;
}
const char *comm_library(void)
{
#if defined(OPEN_MPI)
    return "Open MPI";
#elif defined(MPICH)
    return "MPICH";
#else
    return "its MPI library";
#endif
}
int comm_rank(void)
{
    return my_rank;
}
int comm_size(void)
{
    return rank_count;
}
int comm_ranks_on_node(void)
{
    return node_rank_count;
}
int comm_ranks_on_processor(void)
{
    return sharing_rank_count;
}
double comm_bytes_sent(void)
{
    return bytes_sent;
}

void comm_sum(double *values, size_t count)
{
    /* Allreduce may round differently on each rank, and ranks must take the same decisions. */
    MPI_Reduce(my_rank ? values : MPI_IN_PLACE, values, (int)count, MPI_DOUBLE, MPI_SUM, 0,
               MPI_COMM_WORLD);
    comm_broadcast(values, count * sizeof *values);
}

void comm_max(double *values, size_t count)
{
    MPI_Allreduce(MPI_IN_PLACE, values, (int)count, MPI_DOUBLE, MPI_MAX, MPI_COMM_WORLD);
}

void comm_broadcast(void *data, size_t bytes)
{
    MPI_Bcast(data, (int)bytes, MPI_BYTE, 0, MPI_COMM_WORLD);
}

bool comm_agree(bool ok, struct error *error)
{
    int first_failure = ok ? INT_MAX : my_rank;
    MPI_Allreduce(MPI_IN_PLACE, &first_failure, 1, MPI_INT, MPI_MIN, MPI_COMM_WORLD);
    if (first_failure == INT_MAX)
        return true;
    MPI_Bcast(error, sizeof *error, MPI_BYTE, first_failure, MPI_COMM_WORLD);
    return false;
}

struct mailbox *comm_mailbox(struct arena *arena, size_t capacity)
{
    struct mailbox *mailbox = NEW(arena, struct mailbox, 1);
    mailbox->requests = NEW(arena, MPI_Request, capacity);
    return mailbox;
}

void comm_send(struct mailbox *mailbox, int rank, const double *values, size_t count)
{
    bytes_sent += (double)(count * sizeof *values);
    MPI_Isend(values, (int)count, MPI_DOUBLE, rank, 0, MPI_COMM_WORLD,
              &mailbox->requests[mailbox->pending++]);
}

void comm_receive(struct mailbox *mailbox, int rank, double *values, size_t count)
{
    MPI_Irecv(values, (int)count, MPI_DOUBLE, rank, 0, MPI_COMM_WORLD,
              &mailbox->requests[mailbox->pending++]);
}

void comm_progress(struct mailbox *mailbox)
{
    int finished;
    MPI_Testall(mailbox->pending, mailbox->requests, &finished, MPI_STATUSES_IGNORE);
}

void comm_wait(struct mailbox *mailbox)
{
    MPI_Waitall(mailbox->pending, mailbox->requests, MPI_STATUSES_IGNORE);
    mailbox->pending = 0;
}
