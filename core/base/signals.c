#include "base/signals.h"

#include <signal.h>
#include <stddef.h>

void signals_on_stop(void (*handler)(int))
{
    static const int stopping[] = {SIGINT, SIGTERM, SIGUSR1, SIGUSR2, SIGXCPU};
    struct sigaction action = {.sa_handler = handler, .sa_flags = SA_RESTART}, inherited;
    for (size_t i = 0; i < sizeof stopping / sizeof *stopping; i++)
        sigaction(stopping[i], &action, NULL);
    /* Under nohup a closed terminal is no reason to stop. */
    if (!sigaction(SIGHUP, NULL, &inherited) && inherited.sa_handler != SIG_IGN)
        sigaction(SIGHUP, &action, NULL);
}
