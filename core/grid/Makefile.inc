libcore_a_SOURCES += \
	%D%/box_transform.c %D%/box_transform.h \
	%D%/fft.h %D%/grid.c %D%/grid.h %D%/halo.c %D%/halo.h %D%/line_transform.c \
	%D%/line_transform.h %D%/modes.c %D%/modes.h %D%/pencils.c %D%/pencils.h
