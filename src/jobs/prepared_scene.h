// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <deque>

#include "jobs/reduction.h"
#include "jobs/weld_scene.h"

namespace whittle::internal {

/// The drawn parts of a scene, made ready for a method, and the way back into the scene.
class Prepared_scene {
 public:
  /// `scene` must outlive this. Unless `exact`, a part that is drawn out of proportion is worked on
  /// as it is drawn, which rounds its result.
  Prepared_scene(const Scene_data& scene, const std::optional<Length>& weld, bool exact);

  /// Applies the locks of `options`, whose vertices are those of the scene's joined mesh.
  void lock(const Scene_data& scene, const Collapse_options& options);

  const Box& box() const { return box_; }
  const Repairs& repairs() const { return repairs_; }
  std::vector<Reduction>& reductions() { return reductions_; }

  /// For the i-th reduction: its part, the part's face that one of its own was, and where its first
  /// placement draws one of its points, if this is `exact`.
  std::size_t part(std::size_t i) const { return items_[i].part; }
  Index input_face(std::size_t i, Index face) const { return items_[i].prepared.input_face(face); }
  Vec3 in_world(const Scene_data& scene, std::size_t i, const Vec3& p) const {
    return scene.parts[part(i)].placements[0].point(p);
  }

  /// Replaces the meshes of `scene`, which may be a copy of the prepared one, by the outputs.
  void restore(Scene_data& scene);

 private:
  struct Item {
    std::size_t part;
    Prepared_mesh prepared;
    /// For a part that is drawn out of proportion: the map that was applied, and the positions
    /// before.
    std::optional<Transform> stretch = std::nullopt;
    std::vector<Position> unstretched = {};
  };

  static void stretch(Item& item, const Part& part);
  static void unstretch(const Item& item, Scalar_type type, Reduced_mesh& output);

  Box box_;
  std::deque<Item> items_;
  std::vector<Reduction> reductions_;
  Repairs repairs_;
};

}  // namespace whittle::internal
