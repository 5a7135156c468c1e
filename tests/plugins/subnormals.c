/* A program, linked with core/base: exits 0 if a team's loop, and only that, flushes subnormals. */
#include "base/team.h"

#include <float.h>

static volatile double least_normal = DBL_MIN, subnormal = DBL_MIN / 4;

static bool flushes(void)
{
    volatile double result = least_normal / 2, from_operand = subnormal * 8;
    return result == 0 && from_operand == 0;
}

static void look(void *job, struct share share)
{
    for (size_t i = share.begin; i < share.end; i++)
        ((bool *)job)[i] = flushes();
}

int main(void)
{
    bool flushed[2] = {false, false};
    team_run(2, 2, look, flushed);
    return !(flushed[0] && flushed[1]) || flushes();
}
