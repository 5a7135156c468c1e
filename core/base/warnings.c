#include "base/warnings.h"

#include "base/text.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <zlib.h>

uint32_t warnings_topic(const char *text)
{
    return (uint32_t)crc32_z(0, (const unsigned char *)text, strlen(text));
}

void warnings_add(struct warnings *warnings, uint32_t topic, const char *message)
{
    for (int i = 0; i < warnings->count; i++)
        if (warnings->items[i].topic == topic || text_equal(warnings->items[i].message, message))
            return;
    if (warnings->count == WARNINGS_MAX)
        return;
    warnings->items[warnings->count].topic = topic;
    snprintf(warnings->items[warnings->count++].message, WARNING_LENGTH, "%s", message);
    if (warnings->show)
        warnings->show(message);
}

void warnings_add_passing(struct warnings *warnings, const char *message)
{
    int index = warnings->count;
    warnings_add(warnings, warnings_topic(message), message);
    if (index < warnings->count)
        warnings->items[index].passing = true;
}

void warn(struct warnings *warnings, const char *format, ...)
{
    char message[WARNING_LENGTH];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    warnings_add(warnings, warnings_topic(format), message);
}
