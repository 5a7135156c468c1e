#pragma once

/* Sets the handler of every signal that asks fhme to write a checkpoint and stop. */
void signals_on_stop(void (*handler)(int));
