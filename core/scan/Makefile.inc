libcore_a_SOURCES += \
	%D%/grid.c %D%/grid.h %D%/keys.c %D%/outcome.c %D%/scan.h %D%/shared.c \
	%D%/table.c %D%/workers.c
