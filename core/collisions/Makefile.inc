libcore_a_SOURCES += \
	%D%/cell.c %D%/cell.h %D%/terms.c %D%/terms.h
