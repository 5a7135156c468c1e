#include "output/json.h"

#include <math.h>

void json_write_string(FILE *stream, const char *text)
{
    fputc('"', stream);
    for (int length; *text; text += length ? length : 1) {
        length = text_character_length(text);
        if (!length)
            fputs("\\ufffd", stream); /* JSON cannot hold a byte that is not UTF-8 */
        else if ((unsigned char)*text < ' ' || *text == '"' || *text == '\\')
            fprintf(stream, "\\u%04x", *text);
        else
            fwrite(text, 1, length, stream);
    }
    fputc('"', stream);
}

void json_write_text(FILE *stream, const char *name, const char *text)
{
    fprintf(stream, "  \"%s\": ", name);
    if (text)
        json_write_string(stream, text);
    fputs(text ? ",\n" : "null,\n", stream);
}

struct short_text json_number(double value)
{
    return isfinite(value) ? text_number(value) : (struct short_text){"null"};
}

void json_close_with_warnings(FILE *stream, const struct warnings *warnings)
{
    fputs("  \"warnings\": [", stream);
    for (int i = 0; i < warnings->count; i++) {
        fputs(i ? ",\n    " : "\n    ", stream);
        json_write_string(stream, warnings->items[i].message);
    }
    fputs("]\n}\n", stream);
}
