#include "run/restart.h"

#include "base/text.h"
#include "plugins/search.h"

static bool may_change(const char *key)
{
    static const char *const prefixes[] = {"run.",    "output.", "analysis.",
                                           "filter.", "dvm.dt",  NULL};
    if (text_equal(key, "run.solver") || text_equal(key, "output.modes"))
        return false;
    for (const char *const *prefix = prefixes; *prefix; prefix++)
        if (text_starts(key, *prefix))
            return true;
    return false;
}

/* A key that an older fhme did not store has changed only if the user set it. */
static bool has_changed(const struct config *config, const struct entry *now,
                        const struct entries *stored)
{
    const struct entry *before = entries_find(stored, now->key),
                       *given = entries_find(&config->entries, now->key);
    if (!before)
        return given && given->layer > LAYER_CHECKPOINT;
    if (text_ends(now->key, ".name")) /* a plugin may have moved */
        return !text_equal(plugin_stem(config->arena, before->value),
                           plugin_stem(config->arena, now->value));
    return !text_equal(before->value, now->value);
}

bool restart_check(const struct config *config, const struct entries *stored, struct error *error)
{
    struct entries resolved = config_resolved(config);
    for (const struct entry *now = resolved.items; now < resolved.items + resolved.count; now++) {
        if (may_change(now->key) || !has_changed(config, now, stored))
            continue;
        const struct entry *before = entries_find(stored, now->key);
        return REFUSE(
            error,
            "%s: a restart cannot change %s, from '%s' to '%s'. It may change the end "
            "time, the step, the output, the threads and the filter; start a new run for more",
            entries_origin(&config->entries, now->key), now->key, before ? before->value : "",
            now->value);
    }
    return true;
}

bool restart_keeps_filter(const struct config *config, const struct entries *stored)
{
    struct entries resolved = config_resolved(config);
    for (const struct entry *now = resolved.items; now < resolved.items + resolved.count; now++)
        if (text_starts(now->key, "filter.") && has_changed(config, now, stored))
            return false;
    return true;
}
