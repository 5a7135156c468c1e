libcore_a_SOURCES += \
	%D%/archive.h %D%/model.c %D%/model.h %D%/runge_kutta.h \
	%D%/scheme.h
