/* Numbers as text, for files of many. */
#pragma once
#include <stddef.h>

enum { DIGITS_ROOM = 25 };

/* Writes what printf's %.17g would, several times faster, and returns its length. `out` needs
 * DIGITS_ROOM bytes. */
size_t digits_write(double value, char *out);
