libcore_a_SOURCES += \
	%D%/collisions.c %D%/collisions.h %D%/extrema.c %D%/extrema.h %D%/plasma.c %D%/plasma.h \
	%D%/solver.h %D%/splitting.c %D%/splitting.h %D%/step_limits.c %D%/step_limits.h
libcore_a_SOURCES += %D%/exchange_step.c %D%/exchange_step.h
