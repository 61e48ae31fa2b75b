// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "scene/scene_data.h"

namespace whittle::internal {

/// All that a scene draws, in memory that follows what it stores: one mesh in world space, and
/// those that are drawn too often to be copied into it.
class Drawn_scene {
 public:
  /// `scene` must outlive this.
  explicit Drawn_scene(const Scene_data& scene);
  Drawn_scene(const Drawn_scene&) = delete;
  Drawn_scene& operator=(const Drawn_scene&) = delete;
  ~Drawn_scene() = default;

  /// Each with its placements, which can be undone, and without poses. The one in world space, if
  /// there is one, comes first.
  const std::vector<const Part*>& layers() const { return layers_; }

  double area() const;
  /// The signed volume of the cones from `origin` to the faces.
  double volume(const Vec3& origin) const;

 private:
  Part joined_{{}, {}};
  std::vector<const Part*> layers_;
};

/// The part's area in each of its placements.
std::vector<double> drawn_areas(const Part& part);

}  // namespace whittle::internal
