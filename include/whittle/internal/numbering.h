// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <type_traits>
#include <unordered_map>
#include <vector>

#include "whittle/indexed_mesh.h"

namespace whittle::internal {

template <class Element, class = void>
struct Has_own_index : std::false_type {};
template <class Element>
struct Has_own_index<Element, std::void_t<decltype(std::declval<Element>().idx())>>
    : std::true_type {};

/// Numbers for a face graph's elements of one kind: their own indices if they have any, and else
/// their order.
template <class Element>
class Numbering {
 public:
  /// `size` counts garbage too.
  template <class Range>
  Numbering(const Range& range, std::size_t size) : elements_(size) {
    for (const Element element : range) {
      if constexpr (!Has_own_index<Element>::value)
        numbers_.emplace(element, static_cast<Index>(numbers_.size()));
      elements_[number_of(element)] = element;
    }
  }

  std::size_t size() const { return elements_.size(); }
  Element operator[](std::size_t number) const { return elements_[number]; }
  Index number_of(Element element) const {
    if constexpr (Has_own_index<Element>::value) {
      return static_cast<Index>(element.idx());
    } else {
      return numbers_.at(element);
    }
  }

 private:
  std::vector<Element> elements_;
  std::unordered_map<Element, Index> numbers_;
};

}  // namespace whittle::internal
