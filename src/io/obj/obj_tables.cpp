// SPDX-License-Identifier: GPL-3.0-or-later
#include "io/obj/obj_tables.h"

#include "io/color_spaces.h"
#include "mesh/validate.h"
#include "support/select.h"

namespace whittle::internal {

void Obj_tables::append(Obj_elements& piece) {
  validate_positions(piece.positions);
  has_colors_ |= !piece.colors.empty();
  has_byte_colors_ |= std::any_of(piece.colors.begin(), piece.colors.end(), is_on_byte_scale);
  piece.colors.resize(3 * piece.positions.size(), -1);
  positions_.append(as_numbers(piece.positions));
  colors_.append(piece.colors);
  texcoords_.append(piece.texcoords.values);
  normals_.append(piece.normals.values);
}

void Obj_tables::fill(Obj_elements& piece) {
  const std::vector<Index> vertices = renumber_in_order(piece.polygons.vertices());
  piece.positions = as_positions(positions_.gather(vertices));
  if (has_colors_) piece.colors = colors_.gather(vertices);
  piece.texcoords.values = texcoords_.gather(renumber_in_order(piece.texcoords.at_corner));
  piece.normals.values = normals_.gather(renumber_in_order(piece.normals.at_corner));
}

}  // namespace whittle::internal
