libcore_a_SOURCES += \
	%D%/dispersion.c %D%/dispersion.h %D%/electromagnetic.c %D%/electromagnetic.h %D%/medium.h \
	%D%/susceptibility.c %D%/susceptibility.h
