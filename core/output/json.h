/* The pieces of a summary.json. */
#pragma once
#include "base/text.h"
#include "base/warnings.h"

#include <stdio.h>

void json_write_string(FILE *stream, const char *text);

/* A member on a line of its own, with its comma. `text` may be NULL. */
void json_write_text(FILE *stream, const char *name, const char *text);

/* null unless it is finite. */
struct short_text json_number(double value);

/* The last member, and the end of the object. */
void json_close_with_warnings(FILE *stream, const struct warnings *warnings);
