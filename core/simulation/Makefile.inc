libcore_a_SOURCES += \
	%D%/probe.c %D%/probe.h %D%/simulation.c %D%/simulation.h %D%/theory.c %D%/theory.h
