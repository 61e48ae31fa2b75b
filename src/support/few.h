// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <boost/container/small_vector.hpp>

namespace whittle::internal {

/// A list that is as long as a vertex's valence, and so usually needs no allocation.
template <class T>
using Few = boost::container::small_vector<T, 12>;

}  // namespace whittle::internal
