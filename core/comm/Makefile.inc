libcore_a_SOURCES += %D%/comm.h
if MPI
libcore_a_SOURCES += %D%/mpi.c
else
libcore_a_SOURCES += %D%/serial.c
endif
