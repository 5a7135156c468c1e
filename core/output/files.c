#include "output/files.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

bool file_failed(const char *path, const char *cause, struct error *error)
{
    return FAIL(error, STATUS_IO,
                "cannot write '%s': %s. Earlier files are whole; free some space or "
                "check the folder's permissions, or move the folder, and then restart",
                path, cause);
}

bool file_write_all(int descriptor, const char *bytes, size_t size)
{
    while (size) {
        ssize_t written = write(descriptor, bytes, size);
        if (written < 0 && errno != EINTR)
            return false;
        bytes += written > 0 ? written : 0;
        size -= written > 0 ? written : 0;
    }
    return true;
}

static bool sync_path(const char *path)
{
    int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0)
        return false;
    bool synced = !fsync(descriptor) || errno == EINVAL;
    return !close(descriptor) && synced;
}

bool file_commit(const char *path, bool complete, struct error *error)
{
    char aside[PATH_MAX];
    snprintf(aside, sizeof aside, "%s" ASIDE_SUFFIX, path);
    if (complete && sync_path(aside) && !rename(aside, path)) {
        sync_path(dirname(aside)); /* so that the rename outlives a power cut, where it can */
        return true;
    }
    if (complete)
        file_failed(path, strerror(errno), error);
    unlink(aside);
    return false;
}

bool file_replace(const char *path, const char *text, struct error *error)
{
    char aside[PATH_MAX];
    snprintf(aside, sizeof aside, "%s" ASIDE_SUFFIX, path);
    int descriptor = open(aside, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
    if (descriptor < 0)
        return file_failed(path, strerror(errno), error);
    bool written =
        file_write_all(descriptor, text, strlen(text)) || file_failed(path, strerror(errno), error);
    bool closed = !close(descriptor) || file_failed(path, strerror(errno), error);
    return file_commit(path, written && closed, error);
}
