"""How the tests start MPI ranks. FHME_SERIAL may name an fhme without MPI to compare with."""

import os

from harness import FHME

os.environ.update(OMPI_ALLOW_RUN_AS_ROOT="1", OMPI_ALLOW_RUN_AS_ROOT_CONFIRM="1")
SERIAL = [os.environ.get("FHME_SERIAL", FHME)]
SHARED_MEMORY = "--mca pml ob1 --mca btl self,vader --mca mpi_yield_when_idle 1"


def ranks(count, program=(FHME,)):
    return ["mpirun", "--oversubscribe", *SHARED_MEMORY.split(), "-n", count, *program]
