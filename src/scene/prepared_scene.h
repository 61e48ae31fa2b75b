// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <deque>

#include "scene/position_grids.h"
#include "scene/reduction.h"
#include "scene/weld_scene.h"
#include "scene/working_frame.h"

namespace whittle::internal {

/// Any form of input, checked and made ready for a method, and the way back.
class Prepared_scene {
 public:
  /// The drawn parts of a scene.
  Prepared_scene(const Scene_data& scene, const std::optional<Length>& weld, const Must_keep& keep);
  /// A face graph's mesh, with one wedge a corner.
  Prepared_scene(Wedge_mesh connected, const std::optional<Length>& weld, const Must_keep& keep);
  Prepared_scene(const Prepared_scene&) = delete;
  Prepared_scene& operator=(const Prepared_scene&) = delete;
  ~Prepared_scene() = default;

  const Box& box() const { return box_; }
  const Repairs& repairs() const { return repairs_; }
  const std::vector<std::string>& warnings() const { return warnings_; }
  /// How far the way into the working frames may move a vertex, in world units. The way back is
  /// expected to move it no farther.
  double frame_rounding() const { return frame_rounding_; }
  std::vector<Reduction>& reductions() { return reductions_; }
  const std::vector<Reduction>& reductions() const { return reductions_; }

  /// For the i-th reduction: its first part, and its mesh.
  std::size_t part(std::size_t i) const { return items_[i].frame->part(0); }
  const Prepared_mesh& mesh(std::size_t i) const { return items_[i].prepared; }

  /// Adds the large planes to the meshes' constraints, but for those that would cost a run to this
  /// count or error dear.
  void keep_planes(std::optional<std::size_t> faces, std::optional<Length> error);

  /// Tells each mesh whether it is to be kept from intersecting itself. Returns how many pairs of
  /// faces pierce each other already.
  std::size_t find_intersections(Intersections wanted);
  /// Keeps the vertices of every mesh behind some planes, of which there are under 64.
  void confine(const std::vector<Kept_plane>& walls);

  /// The outputs in the form of the input.
  struct Restored {
    /// For a scene, by part.
    std::vector<Restored_part> meshes;
    /// For a face graph, unless that had no faces.
    std::optional<Reduced_mesh> connected;
    /// How far the way back has moved a vertex, in world units.
    double moved = 0;
    /// Whether a guarantee rests on its positions.
    bool is_exact = false;
    bool is_certified = false;
    /// By part, if the scene's output has grids.
    std::vector<Grid_need> needs = {};

    void put_into(Scene_data& scene) noexcept {
      for (Restored_part& own : meshes) {
        Part& part = scene.parts[own.part];
        part.mesh = std::move(own.mesh);
        part.is_reduced = true;
        part.is_exact = is_exact;
        part.is_certified = is_certified;
        part.grids.reset();
      }
      scene.step = nullptr;
      // One that was left as it is must not be rounded unseen either.
      for (Part& part : scene.parts) part.is_exact = part.is_exact || is_certified;
    }
    void put_into(std::optional<Reduced_mesh>& result) noexcept { result = std::move(connected); }
  };
  /// Throws `Option_error` if a name is that of no face or attribute.
  void ask_for_sizes(const Local_sizes& sizes);
  Restored restore();

 private:
  struct Item {
    /// Empty for a face graph.
    std::optional<Working_frame> frame;
    Prepared_mesh prepared;
    bool is_left = false;
  };

  void add_reduction(Item& item, double scale, std::vector<Transform> placements);

  Box box_;
  std::deque<Item> items_;
  std::vector<Reduction> reductions_;
  Repairs repairs_;
  std::vector<std::string> warnings_;
  double frame_rounding_ = 0;
  /// The scene's, if its output has grids.
  std::size_t parts_on_grids_ = 0;
};

}  // namespace whittle::internal
