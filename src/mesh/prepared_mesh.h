// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <optional>
#include <vector>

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

  void add(const Repairs& other);
  /// One sentence for each kind that occurred.
  std::vector<std::string> describe() const;
};

/// A user's mesh as every method takes it, welded into vertices and wedges, and the way back.
class Prepared_mesh {
 public:
  /// `input` must outlive this.
  Prepared_mesh(const Indexed_mesh& input, std::optional<double> weld_tolerance);

  Wedge_mesh& mesh() { return mesh_; }
  const Wedge_mesh& mesh() const { return mesh_; }
  const Repairs& repairs() const { return repairs_; }
  /// The vertex that one of the input's became.
  Index vertex_of(Index input_vertex) const {
    return vertex_of_.empty() ? input_vertex : vertex_of_[input_vertex];
  }
  /// The input's face that one of the mesh's was.
  Index input_face(Index face) const { return input_face_.empty() ? face : input_face_[face]; }
  void lock(Index input_vertex);

  /// The input with the mesh's faces and positions, but its own vertices and attributes.
  Indexed_mesh repaired_input() const;
  /// A method's result in the input's form, with its face data, lines and points.
  Indexed_mesh restore(Reduced_mesh reduced) const;

 private:
  void number_vertices(const Welding& welding);
  void drop_faces(std::vector<Index> faces);
  void repair_faces();
  void group_by_face_attributes();
  void restore_lines_and_points(const std::vector<Index>& source_vertex,
                                Indexed_mesh& result) const;

  const Indexed_mesh& input_;
  Wedge_mesh mesh_;
  /// Each is empty where it would map every element to itself.
  std::vector<Index> vertex_of_;
  std::vector<Index> input_face_;
  Repairs repairs_;
};

/// One vertex for each wedge.
Indexed_mesh split_at_seams(Wedge_mesh mesh);

/// The result of a method that changes nothing.
Reduced_mesh unreduced(const Wedge_mesh& mesh);

/// The given faces of a result, without the vertices and wedges that they do not use.
Reduced_mesh with_faces(const Reduced_mesh& whole, const std::vector<Index>& faces);

/// The longest side of the mesh's bounding box, or 1 if it has none.
double model_size_of(const Wedge_mesh& mesh);

}  // namespace whittle::internal
