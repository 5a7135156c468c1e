libcore_a_SOURCES += \
	%D%/check_filter.c %D%/commands.h %D%/describe.c %D%/plan.c %D%/request.c %D%/request.h \
	%D%/run.c %D%/scan.c \
	%D%/theory.c
