// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <optional>
#include <vector>

#include "mesh/constraints.h"
#include "mesh/skin_motions.h"
#include "mesh/t_junctions.h"
#include "mesh/weld.h"
#include "whittle/internal/wedge_mesh.h"

namespace whittle::internal {

/// Counts of what had to change before a method could start.
struct Repairs {
  std::size_t welded_vertices = 0;
  double farthest_weld = 0;
  std::size_t collapsed_faces = 0;
  std::size_t doubled_faces = 0;
  std::size_t turned_faces = 0;
  std::size_t loose_vertices = 0;
  std::size_t t_junctions = 0;

  void add(const Repairs& other);
  /// One sentence for each kind that occurred.
  std::vector<std::string> describe() const;
};

/// What preparing must know of a group of faces.
struct Group_traits {
  /// Which of several meshes that were joined it comes from.
  Index member = 0;
  /// Its faces keep their order, their winding and their copies.
  bool blended = false;
  std::string name = {};
};

struct Repair_options {
  /// Unset, it follows the rounding of the coordinates. T-junctions are stitched unless it is zero.
  std::optional<double> weld = std::nullopt;
  bool stitches = true;
  /// Whether solids that share a wall go on sharing it.
  bool glues = false;
  /// Whether the vertices that members share may not move.
  bool anchors = false;
  /// One for each group, or empty.
  std::vector<Group_traits> groups = {};
  Skin_motions motions = {};
  /// Whether vertices at equal positions become one, and whether faces may be turned over.
  bool joins = true;
  bool turns_faces = true;
  /// With `glues`: whether the mesh has only one side of each wall.
  bool single_walls = false;
};

/// A user's mesh as every method takes it, welded into vertices and wedges, and the way back.
class Prepared_mesh {
 public:
  /// \pre `input` is valid.
  Prepared_mesh(const Indexed_mesh& input, Repair_options options);
  /// A face graph's mesh, with one wedge a corner. Its connectivity is taken as it is.
  explicit Prepared_mesh(Wedge_mesh connected);

  Wedge_mesh& mesh() { return mesh_; }
  const Wedge_mesh& mesh() const { return mesh_; }
  const Repairs& repairs() const { return repairs_; }
  bool has_glued_solids() const { return !solids_.empty(); }
  /// The vertex that one of the input's became.
  Index vertex_of(Index input_vertex) const {
    return vertex_of_.empty() ? input_vertex : vertex_of_[input_vertex];
  }
  /// The input's face that one of the mesh's was.
  Index input_face(Index face) const {
    return stitched_ ? stitched_->source_face[stitched_face(face)] : stitched_face(face);
  }
  /// Whether the input's groups give a face that name, on either side if it is a wall.
  bool has_name(Index face, const std::string& name) const;
  bool is_named(Index face) const;
  /// Its label `cad_face`, if the input has those.
  std::optional<double> label_of(Index face) const;
  /// The constraints are by the numbers of the input.
  void constrain(Constraints constraints);

  /// `input` with the mesh's faces and positions, but its own vertices and attributes. Stitching
  /// may add to those.
  Indexed_mesh repaired(Indexed_mesh input) const;
  /// A method's result in the input's form, with its face data, lines and points.
  /// `source_face` gets the input's face that each descends from.
  Indexed_mesh restore(Reduced_mesh reduced, std::vector<Index>* source_face = nullptr) const;

 private:
  Index stitched_face(Index face) const { return input_face_.empty() ? face : input_face_[face]; }
  const Group_traits& traits_of_stitched(Index face) const {
    static const Group_traits none;
    return options_.groups.empty()
               ? none
               : options_.groups[kept_.face_groups.empty() ? 0 : kept_.face_groups[face]];
  }
  const Group_traits& traits_of(Index face) const {
    return traits_of_stitched(stitched_face(face));
  }
  /// The stitched face on the other side of a wall, or the face's own.
  Index far_side(Index face) const {
    const Index own = stitched_face(face);
    return twins_.empty() || twins_[own] == no_index ? own : twins_[own];
  }
  void drop_far_sides();
  void add_far_sides(Wedge_mesh& mesh, std::vector<Index>& faces) const;
  void group_by_pieces();
  void number_cad_faces();
  void anchor_shared_vertices();
  void number_vertices(const Indexed_mesh& input, const Welding& welding);
  void remember(const Indexed_mesh& input);
  void drop_faces(std::vector<Index> faces);
  void repair_faces(bool is_oriented);
  void mend_sheets();
  void turn_over(Index face);
  void group_by_face_attributes();
  void restore_lines_and_points(const std::vector<Index>& source_vertex,
                                Indexed_mesh& result) const;

  /// What methods do not carry along: the input's face data, and its lines and points with the
  /// vertices that they use. `line_vertices_` has the input's numbers of those.
  Indexed_mesh kept_;
  std::vector<Index> line_vertices_;
  Repair_options options_;
  /// It takes the input's place, if there is one.
  std::optional<Stitched_mesh> stitched_;
  /// As `glue_shared_walls` returns them.
  std::vector<Index> solids_;
  /// For each stitched face, the other side of its wall, if that was dropped. Empty if none was.
  std::vector<Index> twins_;
  Wedge_mesh mesh_;
  /// Each is empty where it would map every element to itself.
  std::vector<Index> vertex_of_;
  std::vector<Index> input_face_;
  /// For each of the input's vertices; empty where all are in use.
  std::vector<bool> in_use_;
  Repairs repairs_;
  /// Empty until a face is turned over.
  std::vector<bool> is_turned_;
};

}  // namespace whittle::internal
