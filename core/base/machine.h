#pragma once
#include <stdbool.h>

/* Seconds on a clock that never jumps. */
double machine_seconds(void);

/* Bytes free on this machine, within any control group's limit. */
double machine_free_memory(void);

/* How many processors' time the control groups allow; infinite without a quota. */
double machine_processor_quota(void);

/* Bytes that resource limits allow this process. */
double machine_process_limit(void);

double machine_peak_memory(void);

/* Whether the parent process began with this variable in its environment. */
bool machine_parent_has(const char *variable);

/* A path that starts this program again, or NULL. */
const char *machine_executable(void);
