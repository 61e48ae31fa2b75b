// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

namespace whittle::internal {

/// One visitor of a variant, from a lambda for each alternative.
template <class... Cases>
struct Overloaded : Cases... {
  using Cases::operator()...;
};
template <class... Cases>
Overloaded(Cases...) -> Overloaded<Cases...>;

}  // namespace whittle::internal
