// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "scene/scene_data.h"
#include "support/hash.h"
#include "tiles/soup.h"

namespace whittle::internal {

/// A model on disk, any range of whose faces can be read by itself, from any thread.
class Face_source {
 public:
  Face_source() = default;
  Face_source(const Face_source&) = delete;
  Face_source& operator=(const Face_source&) = delete;
  virtual ~Face_source() = default;

  virtual std::uint64_t faces() const = 0;
  /// A half for a closed surface, and up to three for loose triangles.
  virtual double vertices_a_face() const = 0;
  virtual const Soup_layout& layout() const = 0;
  /// All but the faces: one part with the groups and the attributes, the materials, and the images,
  /// which may be left on disk.
  virtual const Scene_data& model() const = 0;
  /// As `add_texture_areas` sums them.
  virtual std::vector<double> texture_areas() const { return {}; }
  virtual Soup read(std::uint64_t first, std::size_t count) const = 0;
};

/// The i-th of some faces that are spread evenly through all.
inline std::uint64_t sampled_face(std::size_t i, std::size_t samples, std::uint64_t faces) {
  const double place = (static_cast<double>(i) + unit_random(i)) / static_cast<double>(samples);
  return std::min(faces - 1, static_cast<std::uint64_t>(place * static_cast<double>(faces)));
}

}  // namespace whittle::internal
