libcore_a_SOURCES += \
	%D%/exact.c %D%/exact.h %D%/ladder.c %D%/ladder.h %D%/mismatch.c %D%/mismatch.h \
	%D%/mode_expansion.c %D%/mode_expansion.h %D%/truncated.c %D%/truncated.h
