/* Facts for a program that starts fhme, which should not have to read them off the screen. */
#pragma once

/* If FHME_REPORT is set, writes "NAME=VALUE" between two zero bytes to the standard output. That
 * passes any launcher, and any path stays as it is. */
void report_fact(const char *name, const char *value);
