// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstdio>
#include <cstdlib>
#define tune(name, fallback)                                                \
  ([] {                                                                     \
    static const double v = getenv(name) ? atof(getenv(name)) : (fallback); \
    return v;                                                               \
  }())
