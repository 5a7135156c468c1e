libcore_a_SOURCES += \
	%D%/changes.c %D%/changes.h \
	%D%/defaults.c %D%/defaults.h %D%/drive.c %D%/drive.h %D%/legs.c %D%/legs.h %D%/precheck.c \
	%D%/precheck.h %D%/refine.c %D%/refine.h %D%/restart.c %D%/restart.h %D%/run.c %D%/run.h \
	%D%/sheaths.c %D%/sheaths.h %D%/tolerance.c %D%/tolerance.h %D%/verify.c %D%/verify.h
