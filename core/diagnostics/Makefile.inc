libcore_a_SOURCES += \
	%D%/cells.c %D%/cells.h %D%/conditions.c %D%/conditions.h %D%/diagnostics.c %D%/diagnostics.h \
	%D%/diffusion.c %D%/diffusion.h %D%/interpolant.c %D%/interpolant.h %D%/wall_means.c \
	%D%/wall_means.h
