libcore_a_SOURCES += \
	%D%/instance.c %D%/instance.h %D%/load.c %D%/load.h %D%/search.c %D%/search.h
