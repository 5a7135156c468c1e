libcore_a_SOURCES += \
	%D%/amplitudes.c %D%/amplitudes.h %D%/boltzmann.c \
	%D%/electrostatic.c %D%/field.c %D%/field.h \
	%D%/maxwell.c %D%/poisson.c %D%/poisson.h \
	%D%/vectors.c %D%/vectors.h %D%/hybrid.c %D%/ohm.c %D%/ohm.h \
	%D%/whistlers.c %D%/whistlers.h
