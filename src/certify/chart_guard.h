// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <memory>

#include "geometry/vec3.h"
#include "whittle/internal/wedge_mesh.h"

namespace whittle::internal {

/// A face in one set of texture coordinates.
struct Mapped_face {
  Triangle vertices;
  std::array<Vec2, 3> points;
  /// The face of the original that it descends from.
  Index source;
};

/// The faces at one or two vertices, and those that would take their place.
struct Chart_change {
  std::array<Index, 2> centers;
  std::vector<Mapped_face> old_faces;
  std::vector<Mapped_face> new_faces;
};

/// Keeps the charts of one set of texture coordinates from coming to overlap, each other or
/// themselves. While no texture triangle flips, that takes a border which enters a triangle, so
/// only the borders are held. Charts that overlap from the start count as one that may overlap
/// itself.
class Chart_guard {
 public:
  Chart_guard(const Wedge_mesh& original, const Attribute& texcoords);
  Chart_guard(const Chart_guard& other);
  Chart_guard& operator=(const Chart_guard& other);
  ~Chart_guard();

  /// The original's vertices whose changes must be asked about and committed, one at a time.
  std::vector<Index> border_vertices() const;
  bool allows(const Chart_change& change) const;
  void commit(const Chart_change& change);

  /// Whether borders of a result, which need not have been guarded, have come to cross.
  bool finds_overlap(const Reduced_mesh& result, const Attribute& texcoords) const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace whittle::internal
