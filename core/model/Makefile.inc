libcore_a_SOURCES += \
	%D%/model.c %D%/model.h %D%/scheme.h
