libcore_a_SOURCES += \
	%D%/archive.h %D%/model.c %D%/model.h %D%/scheme.h
