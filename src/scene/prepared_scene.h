// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <deque>

#include "scene/reduction.h"
#include "scene/weld_scene.h"

namespace whittle::internal {

/// How a job wants its input.
struct Preparation {
  std::optional<Length> weld = std::nullopt;
  /// The vertices are those of the scene's joined mesh.
  Constraints constraints = {};
  /// Whether each part stays in its own coordinates. Otherwise one that is drawn out of proportion
  /// is worked on as it is drawn, which rounds its result.
  bool exact = true;
};

/// Any form of input, checked and made ready for a method, and the way back.
class Prepared_scene {
 public:
  /// The drawn parts of a scene.
  Prepared_scene(const Scene_data& scene, const Preparation& preparation);
  /// A face graph's mesh, with one wedge a corner.
  Prepared_scene(Wedge_mesh connected, const Preparation& preparation);
  Prepared_scene(const Prepared_scene&) = delete;
  Prepared_scene& operator=(const Prepared_scene&) = delete;
  ~Prepared_scene() = default;

  const Box& box() const { return box_; }
  const Repairs& repairs() const { return repairs_; }
  std::vector<Reduction>& reductions() { return reductions_; }
  const std::vector<Reduction>& reductions() const { return reductions_; }

  /// For the i-th reduction: its part, its mesh, and where it is first drawn.
  std::size_t part(std::size_t i) const { return items_[i].part; }
  const Prepared_mesh& mesh(std::size_t i) const { return items_[i].prepared; }
  const Transform& placement(std::size_t i) const { return items_[i].placement; }

  /// Replaces the meshes of `scene`, which may be a copy of the prepared one, by the outputs.
  void restore(Scene_data& scene);
  /// The output for a face graph, unless that had no faces.
  void restore(std::optional<Reduced_mesh>& connected);

 private:
  struct Item {
    std::size_t part;
    Prepared_mesh prepared;
    Transform placement = {};
    /// For a part that is drawn out of proportion: the map that was applied, and what it replaced.
    std::optional<Transform> stretch = std::nullopt;
    std::vector<Position> unstretched = {};
    Scalar_type position_type = Scalar_type::float64;
  };

  void add_reduction(Item& item, double scale, std::size_t copies);
  static void stretch(Item& item, const Part& part);
  static void unstretch(const Item& item, Reduced_mesh& output);

  Box box_;
  std::deque<Item> items_;
  std::vector<Reduction> reductions_;
  Repairs repairs_;
};

}  // namespace whittle::internal
