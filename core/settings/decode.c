#include "settings/decode.h"

#include "base/text.h"
#include "settings/entries.h"

#include <errno.h>
#include <iconv.h>
#include <stdio.h>
#include <string.h>

/* Escapes can double a value, and the keys need room too. */
enum { FILE_LIMIT = 4 * LONG_VALUES_LIMIT };

/* Run files begin with ASCII, so without a mark the zero bytes tell the encoding. */
static const char *wide_encoding(const unsigned char *byte, size_t size)
{
    if (size < 4)
        return NULL;
    if (!byte[0] && !byte[1])
        return "UTF-32BE";
    if (!byte[2] && !byte[3])
        return "UTF-32LE";
    if ((byte[0] == 0xFF && byte[1] == 0xFE) || !byte[1])
        return "UTF-16LE";
    if ((byte[0] == 0xFE && byte[1] == 0xFF) || !byte[0])
        return "UTF-16BE";
    return NULL;
}

static char *to_utf8(struct arena *arena, const char *encoding, char *bytes, size_t *size)
{
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((long)converter == -1)
        return NULL;
    size_t room = 2 * *size;
    char *text = NEW(arena, char, room + 1), *end = text;
    bool whole = iconv(converter, &bytes, size, &end, &room) != (size_t)-1;
    iconv_close(converter);
    *size = (size_t)(end - text);
    return whole ? text : NULL;
}

/* DOS ends a file with Ctrl-Z. Before a closing quote, it is part of a value. */
static void cut_at_end_mark(char *text)
{
    for (char *mark = text; (mark = strchr(mark, '\x1A'));) {
        char *next = mark + strcspn(mark, "\"\r\n");
        if (*next != '"') {
            *mark = '\0';
            return;
        }
        mark = next;
    }
}

static void unify_line_ends(char *text)
{
    char *out = text;
    for (const char *in = text; *in; in++) {
        if (in[0] == '\r' && (in[1] == '\n' || (in[1] == '\r' && in[2] == '\n')))
            continue;
        *out++ = (char)(*in == '\r' ? '\n' : *in);
    }
    *out = '\0';
}

/* Stops just past the limit, since the file may be a pipe that never ends. */
static char *read_bytes(struct arena *arena, FILE *file, size_t *size)
{
    char *bytes = "";
    *size = 0;
    for (size_t room = FILE_LIMIT >> 9;; room *= 8) {
        bytes = memcpy(NEW(arena, char, room + 2), bytes, *size);
        *size += fread(bytes + *size, 1, room + 1 - *size, file);
        if (*size <= room || room >= FILE_LIMIT)
            return bytes;
    }
}

static bool decode(struct arena *arena, const char *path, char **text, struct error *error)
{
    FILE *file = fopen(path, "rb");
    if (!file)
        return REFUSE(error, "cannot open the run file '%s': %s", path, strerror(errno));
    size_t size;
    char *bytes = read_bytes(arena, file, &size);
    int cause = ferror(file) ? errno : 0;
    fclose(file);
    if (cause)
        return REFUSE(error, "cannot read the run file '%s': %s%s", path, strerror(cause),
                      cause == EISDIR ? ". To continue a run, use --restart=DIR" : "");
    if (size > FILE_LIMIT)
        return REFUSE(error, "%s is over the limit of %d MiB; is it a run file?", path,
                      FILE_LIMIT >> 20);
    const char *encoding = wide_encoding((unsigned char *)bytes, size);
    if (encoding)
        bytes = to_utf8(arena, encoding, bytes, &size);
    if (!bytes || strlen(bytes) != size)
        return REFUSE(error, "%s is not a text file; save it as UTF-8", path);
    while (text_starts(bytes, "\xEF\xBB\xBF"))
        bytes += 3;
    cut_at_end_mark(bytes);
    unify_line_ends(bytes);
    *text = bytes;
    return true;
}

char *decode_file(struct arena *arena, const char *path, struct error *error)
{
    char *text = NULL;
    return decode(arena, path, &text, error) ? text : NULL;
}
