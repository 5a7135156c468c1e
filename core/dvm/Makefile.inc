libcore_a_SOURCES += \
	%D%/dvm.c %D%/dvm.h %D%/observe.c %D%/range.c %D%/relax.c %D%/shifter.c %D%/shifter.h \
	%D%/stream.c
