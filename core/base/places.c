#include "base/places.h"

#include "base/text.h"

#include <omp.h>

#ifdef KMP_VERSION_MAJOR
/* Our runtime is libomp, but a library such as muparser may load GCC's as well. That one pins the
 * main thread as it loads, and libomp would then take that one core for the whole machine. */
static cpu_set_t inherited;

static void remember_processors(void)
{
    sched_getaffinity(0, sizeof inherited, &inherited);
}

/* What stands in this section runs before any library's constructor. */
__attribute__((used, section(".preinit_array"))) static void (*const earliest)(void) =
    remember_processors;

void places_start(void)
{
    if (CPU_COUNT(&inherited))
        sched_setaffinity(0, sizeof inherited, &inherited);
}
#else
void places_start(void) {}
#endif

struct places places_share(struct arena *arena, int share, int shares)
{
    struct places places = {0};
    int count = omp_get_proc_bind() == omp_proc_bind_false ? 0 : omp_get_num_places();
    if (!count)
        return places;
    int first = share * count / shares, end = (share + 1) * count / shares;
    places.list = "";
    for (int place = first; place == first || place < end; place++) {
        int size = omp_get_place_num_procs(place), *numbers = NEW(arena, int, size);
        omp_get_place_proc_ids(place, numbers);
        for (int i = 0; i < size; i++) {
            CPU_SET(numbers[i], &places.processors);
            places.list = text_format(arena, "%s%s%d%s", places.list,
                                      i               ? ","
                                      : place > first ? ",{"
                                                      : "{",
                                      numbers[i], i == size - 1 ? "}" : "");
        }
    }
    return places;
}
