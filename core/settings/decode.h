#pragma once
#include "base/arena.h"
#include "base/error.h"

/* Reads a text file as editors save it. The result has no byte-order mark, "\n" for every line
 * end, and UTF-16 and UTF-32 turned into UTF-8. Bytes of other encodings pass unchanged. */
char *decode_file(struct arena *arena, const char *path, struct error *error);
