// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "mesh/prepared_mesh.h"
#include "scene/must_keep.h"
#include "scene/scene_data.h"

namespace whittle::internal {

/// A part's new mesh, with the old face that each of its own descends from.
struct Restored_part {
  std::size_t part;
  Indexed_mesh mesh;
  std::vector<Index> source_face;
};

/// One part, or several that meet, as the one mesh that a method works on: posed, and in common
/// coordinates. It is also the way back to the parts.
class Working_frame {
 public:
  /// Vertices of different parts that are within `tolerance` become one. Unless `exact`, a part
  /// that is drawn out of proportion is worked on as it is drawn.
  Working_frame(const Scene_data& scene, const std::vector<std::size_t>& parts, double tolerance,
                bool exact);

  /// Unless `weld` is set, it follows the rounding of the stored coordinates. Call it once.
  Prepared_mesh prepare(const Scene_data& scene, std::optional<double> weld, const Must_keep& keep);

  std::size_t members() const { return members_.size(); }
  std::size_t part(std::size_t member) const { return members_[member].part; }
  /// The number that a member's first vertex has in the joined mesh.
  Index first_vertex(std::size_t member) const { return members_[member].first_vertex; }
  /// From these coordinates to the world's, for each time that the mesh is drawn.
  const std::vector<Transform>& placements() const { return placements_; }
  double scale() const { return scale_; }
  /// How far a vertex may move on its way here and back, in these units.
  double rounding() const { return rounding_; }
  /// How far its other poses draw a vertex from where the first does.
  double pose_spread() const { return pose_spread_; }

  /// Adds the parts' own meshes to `meshes`. Returns how far they draw any vertex from `result`'s.
  double split(Indexed_mesh result, std::vector<Index> source_face,
               std::vector<Restored_part>& meshes) const;

 private:
  struct Member {
    std::size_t part;
    /// It comes after the first pose.
    Transform into_frame;
    /// Distinct ones; null for none.
    std::vector<std::shared_ptr<const Pose>> poses;
    Index first_vertex = 0;
    Index first_face = 0;
    Index first_group = 0;
    bool has_groups = false;
    /// The part's mesh without any element.
    Indexed_mesh form = {};
    /// Each vertex here and as it is stored, in order, so that one which stays is not rounded anew.
    std::vector<std::array<Position, 2>> known = {};
  };

  void join(const Scene_data& scene, double tolerance);
  void snap_together(double tolerance);
  Indexed_mesh take_member(const Indexed_mesh& result, std::size_t member,
                           const std::vector<Index>& faces) const;
  static double unmap(const Member& member, Indexed_mesh& mesh);

  std::vector<Member> members_;
  std::vector<Transform> placements_;
  double scale_ = 1;
  double rounding_ = 0;
  double pose_spread_ = 0;
  /// Whether it is one part as it is stored, of which no copy is made.
  bool is_plain_ = false;
  bool in_world_ = false;
  std::optional<Part> joined_;
};

}  // namespace whittle::internal
