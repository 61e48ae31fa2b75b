// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "io/formats.h"

namespace whittle::internal {

/// What a format that has one mesh and no scene can hold.
struct Capacity {
  /// The attributes and face attributes that are written.
  std::vector<const Attribute*> attributes;
  bool materials = false;
  bool groups = false;
  bool lines = false;
  bool points = false;
  bool tree = false;
};

/// Warns of all else that the scene has.
void warn_of_losses(const Sink& sink, const Part& part, const Capacity& capacity);

/// The vertices to write where a format holds only some attributes at its vertices: copies that
/// differ only in the others are one again, so that no seam becomes a crack.
struct Shared_vertices {
  std::vector<Index> written;
  /// For each of the mesh's vertices, its place in `written`.
  std::vector<Index> number;
};
Shared_vertices share_vertices(const Indexed_mesh& mesh, const std::vector<const Attribute*>& kept);

/// Prints a space and the shortest text that reads back as `value` in its type.
void print_value(Output_file& file, double value, Scalar_type type);
void print_row(Output_file& file, const Attribute& attribute, std::size_t row, std::size_t columns);

/// A name from a file, as one line of text.
std::string one_line(std::string_view name);

/// A colour channel as an integer from 0 to `full`.
inline long quantize(double channel, double full) {
  return std::lround(full * std::clamp(channel, 0.0, 1.0));
}

}  // namespace whittle::internal
