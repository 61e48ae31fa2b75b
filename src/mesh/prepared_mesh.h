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
  /// The vertex that one of the input's became.
  Index vertex_of(Index input_vertex) const {
    return vertex_of_.empty() ? input_vertex : vertex_of_[input_vertex];
  }
  /// The input's face that one of the mesh's was.
  Index input_face(Index face) const {
    return stitched_ ? stitched_->source_face[stitched_face(face)] : stitched_face(face);
  }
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
  Group_traits traits_of(Index face) const {
    return options_.groups.empty()
               ? Group_traits{}
               : options_
                     .groups[kept_.face_groups.empty() ? 0
                                                       : kept_.face_groups[stitched_face(face)]];
  }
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
