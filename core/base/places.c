#include "base/places.h"

#include "base/text.h"

#include <omp.h>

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
