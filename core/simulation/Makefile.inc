libcore_a_SOURCES += \
	%D%/equilibrium.c %D%/equilibrium.h \
	%D%/probe.c %D%/probe.h %D%/simulation.c %D%/simulation.h %D%/theory.c %D%/theory.h
