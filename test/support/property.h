// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gtest/gtest.h>

#include <functional>

namespace whittle::test {

/// Has RapidCheck try `holds` on `count` seeds, the same on every run without --gtest_shuffle. It
/// fails by GoogleTest's assertions.
void for_all_seeds(int count, const std::function<void(unsigned)>& holds);

}  // namespace whittle::test
