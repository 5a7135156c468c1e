libcore_a_SOURCES += \
	%D%/config.c %D%/config.h %D%/field.c %D%/field.h %D%/setup.c %D%/setup.h %D%/unused.c \
	%D%/unused.h
libcore_a_SOURCES += %D%/boundary.c %D%/boundary.h
