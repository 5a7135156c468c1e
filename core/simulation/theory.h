/* A run as the analysis of its waves sees it. */
#pragma once
#include "config/config.h"
#include "initial/profile.h"
#include "waves/waves.h"

struct wave_setting theory_setting(const struct config *config, const struct profile *profile);
