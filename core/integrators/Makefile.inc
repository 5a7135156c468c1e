libcore_a_SOURCES += \
	%D%/euler.c %D%/integrator.h %D%/runge_kutta.c %D%/splitting.c %D%/system.c %D%/system.h
libcore_a_SOURCES += %D%/exchange.c %D%/exchange.h
