// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <CGAL/Surface_mesh.h>
#include <CGAL/version.h>

#include <boost/optional.hpp>
#include <optional>
#include <string>

// All that differs between CGAL 5.5 and 6.
namespace whittle::internal {

#if CGAL_VERSION_NR >= 1060000000
template <class T>
using Cgal_optional = std::optional<T>;
#else
template <class T>
using Cgal_optional = boost::optional<T>;
#endif

template <class Key, class Value, class Mesh>
std::optional<typename Mesh::template Property_map<Key, Value>> find_property_map(
    const Mesh& mesh, const std::string& name) {
#if CGAL_VERSION_NR >= 1060000000
  return mesh.template property_map<Key, Value>(name);
#else
  const auto [map, found] = mesh.template property_map<Key, Value>(name);
  return found ? std::optional(map) : std::nullopt;
#endif
}

}  // namespace whittle::internal
