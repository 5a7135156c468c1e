# The matrices are tiny, so the reference LAPACK is fast enough. Linked statically it loads no
# Fortran runtime, and cannot turn into an OpenBLAS that starts threads and maps 128 MB for each.
AC_DEFUN([FHME_LAPACK], [
  PKG_CHECK_MODULES([LAPACKE], [lapacke], [], [
    AC_CHECK_LIB([lapacke], [LAPACKE_zgesvd_work], [LAPACKE_LIBS=-llapacke],
      [FHME_MISSING([LAPACKE], [liblapacke-dev])])])
  AC_MSG_CHECKING([whether the reference LAPACK links statically])
  fhme_libs=$LIBS
  fhme_found=no
  AS_IF([fhme_folder=$($PKG_CONFIG --variable=libdir lapack-netlib 2>/dev/null)], [
    fhme_static="-L$fhme_folder/lapack -L$fhme_folder/blas -Wl,-u,xerbla_"
    fhme_static="$fhme_static -Wl,-Bstatic -llapacke -llapack -lblas -Wl,-Bdynamic"
    LIBS="$fhme_static $LIBS"
    AC_LINK_IFELSE([AC_LANG_PROGRAM([
#include "$srcdir/core/waves/lapack_runtime.c"
char LAPACKE_zgesvd_work(void), LAPACKE_zgeev_work(void), LAPACKE_zgels_work(void);],
      [LAPACKE_zgesvd_work(); LAPACKE_zgeev_work(); LAPACKE_zgels_work();])],
      [fhme_found=yes; LAPACKE_LIBS=$fhme_static])])
  AC_MSG_RESULT([$fhme_found])
  LIBS=$fhme_libs
  AC_SUBST([LAPACKE_LIBS])
])
