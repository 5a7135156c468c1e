/* No plugin: preloaded, it makes close or fsync fail on history.csv, as a full quota does on NFS.
 */
#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/syscall.h>

#ifndef FUNCTION
#define FUNCTION close
#endif
#define JOIN(a, b) a##b
#define NUMBER_OF(function) JOIN(SYS_, function)

/* <unistd.h> would declare FUNCTION with another parameter name. */
long syscall(long number, ...);

int FUNCTION(int descriptor)
{
    char link[64], path[4096] = "";
    snprintf(link, sizeof link, "/proc/self/fd/%d", descriptor);
    syscall(SYS_readlinkat, 0, link, path, sizeof path - 1);
    int result = (int)syscall(NUMBER_OF(FUNCTION), descriptor);
    if (!strstr(path, "history.csv"))
        return result;
    errno = EDQUOT;
    return -1;
}
