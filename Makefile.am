# Rows of a parameter table leave their last members out.
COMMON_CFLAGS = -std=c11 -Wall -Wextra -Wno-missing-field-initializers -fno-math-errno
if !SIMD
COMMON_CFLAGS += -DFHME_NO_SIMD $(SCALAR_CFLAGS)
endif
AM_CFLAGS = $(COMMON_CFLAGS) -ffp-contract=off $(TUNING_CFLAGS) $(OPENMP_CFLAGS)
AM_CPPFLAGS = -D_GNU_SOURCE -I$(top_srcdir)/core -I$(top_srcdir)/core/include \
	-DFHME_BINDIR='"$(bindir)"' -DFHME_PLUGINDIR='"$(plugindir)"' \
	$(FFTW_CFLAGS) $(CERF_CFLAGS) $(MUPARSER_CFLAGS) $(INIPARSER_CFLAGS) $(HDF5_CFLAGS) \
	$(ZLIB_CFLAGS) $(MPI_CFLAGS) $(CUNIT_CFLAGS)
EXTRA_DIST = setup.sh build-aux/install-packages build-aux/check-layers build-aux/mkl/lapacke.h \
	build-aux/build-packages build-aux/fhme_backend.py
ARFLAGS = cr
CLEANFILES =

include core/Makefile.inc
include plugins/Makefile.inc
include python/Makefile.inc
include runs/Makefile.inc
include docs/Makefile.inc
include tests/Makefile.inc
