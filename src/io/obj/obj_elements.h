// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <vector>

#include "io/polygon_list.h"
#include "io/text_reader.h"
#include "whittle/internal/wedge_mesh.h"

namespace whittle::internal {

/// The vertices and faces of an OBJ file, or of a chunk of one.
struct Obj_elements {
  /// Something that faces refer to by number, possibly before it is given.
  struct List {
    const char* name;
    std::size_t count = 0;
    std::size_t needed = 0;
    std::size_t needed_at = 0;
    std::vector<double> values = {};
    /// For each polygon corner; shorter if the last ones have none.
    std::vector<Index> at_corner = {};

    Index of_corner(std::size_t corner) const {
      return corner < at_corner.size() ? at_corner[corner] : no_index;
    }
  };
  /// Whether a face has texture coordinates, and normals.
  using Face_form = std::array<bool, 2>;

  /// Reads the rest of a `v`, `vt` or `vn` statement. False for any other keyword.
  bool read_vertex_data(std::string_view keyword, Text_reader& text);
  Face_form read_face(Text_reader& text);
  /// The vertex of a line or a point.
  Index read_vertex_index(Text_reader& text);
  /// \pre `more` has no relative index.
  void append(const Obj_elements& more, std::size_t lines_before);
  /// Forgets all but the counts, for the next piece of the file.
  void clear();

  std::vector<Position> positions;
  /// -1 where a vertex has none.
  std::vector<double> colors;
  List vertices{"vertex"};
  List texcoords{"texture coordinate"};
  List normals{"normal"};
  Polygon_list polygons;
  bool has_relative_index = false;

 private:
  Index resolve(std::string_view word, List& list, const Text_reader& text);
};

}  // namespace whittle::internal
