/* Reads back what output/summary_json.c wrote: one member on a line, and no quote within a string.
 */
#include "scan/scan.h"

#include <string.h>

char *scan_read_text(struct arena *arena, FILE *file)
{
    long size = file && !fseek(file, 0, SEEK_END) ? ftell(file) : -1;
    char *text = size < 0 ? NULL : NEW(arena, char, (size_t)size + 1);
    if (text && (fseek(file, 0, SEEK_SET) || fread(text, 1, size, file) != (size_t)size))
        text = NULL;
    if (file)
        fclose(file);
    return text;
}

static int count_warnings(const char *text)
{
    const char *list = strstr(text, "\n  \"warnings\": [");
    int quotes = 0;
    for (const char *c = list ? strchr(list, '[') : ""; *c && (*c != ']' || quotes % 2); c++)
        quotes += *c == '"';
    return quotes / 2;
}

bool scan_read_outcome(struct scan *scan, int run)
{
    struct folder folder = scan_run_folder(scan, run);
    struct outcome *outcome = &scan->outcomes[run];
    const char *text = scan_read_text(scan->arena, fopen(folder_file(&folder, SUMMARY_FILE), "r"));
    const char **lines = text_split(scan->arena, text ? text : "", "\n"), *status = NULL;
    size_t count = 0;
    bool among_numbers = false;
    for (const char **line = lines; *line; line++) {
        const char **words = text_split(scan->arena, *line, "\":, ");
        if (!words[0] || !words[1])
            continue;
        status = !status && text_equal(words[0], "status") ? words[1] : status;
        if (text_equal(words[0], "waves"))
            break;
        among_numbers |= text_equal(words[0], "t");
        if (!among_numbers)
            continue;
        outcome->numbers = count ? outcome->numbers : NEW(scan->arena, const char *, 256);
        if (count < 254) {
            outcome->numbers[count++] = words[0];
            outcome->numbers[count++] = text_equal(words[1], "null") ? "" : words[1];
        }
    }
    if (status) {
        outcome->status = status;
        outcome->warnings = count_warnings(text);
    }
    return status != NULL;
}

const char *outcome_number(const struct outcome *outcome, const char *name)
{
    for (const char **pair = outcome->numbers; pair && *pair; pair += 2)
        if (text_equal(pair[0], name))
            return pair[1];
    return "";
}
