#include "settings/entries.h"

#include "base/text.h"

#include <string.h>

struct entry *entries_find(const struct entries *entries, const char *key)
{
    for (size_t i = 0; i < entries->count; i++)
        if (text_equal(entries->items[i].key, key))
            return &entries->items[i];
    return NULL;
}

void entries_set(struct entries *entries, const char *key, const char *value, const char *origin,
                 enum layer layer)
{
    struct entry *entry = entries_find(entries, key);
    if (entry && entry->layer > layer)
        return;
    if (!entry) {
        entries->items = arena_grow(entries->arena, entries->items, entries->count, sizeof *entry);
        entry = &entries->items[entries->count++];
    }
    *entry = (struct entry){.key = text_copy(entries->arena, key),
                            .value = text_copy(entries->arena, value),
                            .origin = origin,
                            .layer = layer};
}

bool entries_assign(struct entries *entries, const char *assignment, const char *origin,
                    enum layer layer, struct error *error)
{
    char *value = text_copy(entries->arena, assignment);
    const char *key = text_trim(strsep(&value, "="));
    if (!value || !strchr(key, '.'))
        return REFUSE(error, "%s: '%s' is not of the form section.key=value, such as problem.k=0.5",
                      origin, assignment);
    entries_set(entries, text_lower(entries->arena, key), text_trim(value), origin, layer);
    return true;
}

void entries_remove(struct entries *entries, struct entry *entry)
{
    entries->count--;
    memmove(entry, entry + 1, (size_t)(entries->items + entries->count - entry) * sizeof *entry);
}

const char *entries_origin(const struct entries *entries, const char *key)
{
    const struct entry *entry = entries_find(entries, key);
    return entry ? entry->origin : "the defaults";
}
