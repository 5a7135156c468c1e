libcore_a_SOURCES += \
	%D%/fields.c %D%/fields.h %D%/mixture.c %D%/mixture.h %D%/profile.c %D%/profile.h \
	%D%/project.c %D%/project.h %D%/quadrature.c %D%/quadrature.h %D%/shape.c %D%/shape.h \
	%D%/source.c %D%/source.h
