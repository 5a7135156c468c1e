/* All that our LAPACK routines ask of Fortran's runtime. The runtime itself is slow to load, and
 * installs hooks that slow every printf. */
#include <stddef.h>
#include <string.h>

/* LAPACK's own handler for a bad argument ends the process. With this one the routine fails. */
void xerbla_(const char *routine, const int *argument, size_t length)
{
    (void)routine, (void)argument, (void)length;
}

/* Fortran's text is padded with blanks. NOLINTNEXTLINE(bugprone-reserved-identifier) */
void _gfortran_concat_string(size_t room, char *out, size_t first_length, const char *first,
                             size_t second_length, const char *second)
{
    size_t head = first_length < room ? first_length : room;
    memset(out, ' ', room);
    memcpy(out, first, head);
    memcpy(out + head, second, second_length < room - head ? second_length : room - head);
}
