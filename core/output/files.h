/* Files that are either whole or absent: written aside, synced, and renamed. */
#pragma once
#include "base/error.h"

#include <stddef.h>

#define ASIDE_SUFFIX ".partial"

/* Always false. `cause` is text such as strerror's. */
bool file_failed(const char *path, const char *cause, struct error *error);

bool file_write_all(int descriptor, const char *bytes, size_t size);

/* Moves `path` + ASIDE_SUFFIX into place; or, if it is not `complete`, removes it. */
bool file_commit(const char *path, bool complete, struct error *error);

bool file_replace(const char *path, const char *text, struct error *error);
