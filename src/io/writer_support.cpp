// SPDX-License-Identifier: GPL-3.0-or-later
#include "io/writer_support.h"

#include <boost/algorithm/string/join.hpp>

#include "io/input_file.h"
#include "mesh/attribute_table.h"
#include "mesh/weld.h"

namespace whittle::internal {

void warn_of_losses(const Sink& sink, const Part& part, const Capacity& capacity) {
  std::string lost;
  std::size_t count = 0;
  for (const auto* attributes : {&part.mesh.attributes, &part.mesh.face_attributes}) {
    for (const Attribute& attribute : *attributes) {
      if (is_cad_face(attribute) ||
          std::find(capacity.attributes.begin(), capacity.attributes.end(), &attribute) !=
              capacity.attributes.end())
        continue;
      lost += (count++ == 0 ? "" : ", ") + in_quotes(attribute.name);
    }
  }
  if (count > 0) sink.drop((count == 1 ? "the attribute " : "the attributes ") + lost);
  if (!sink.scene.gltf_only.empty()) sink.drop(boost::join(sink.scene.gltf_only, ", "));
  if (!capacity.tree && sink.scene.nodes.size() > 1) sink.drop("the node tree");
  if (!capacity.materials && !sink.scene.materials.empty())
    sink.drop(sink.scene.images.empty() ? "materials" : "materials and textures");
  if (!capacity.groups && part.groups.size() > 1) sink.drop("groups of faces");
  if (!capacity.lines && !part.mesh.lines.empty()) sink.drop("lines");
  if (!capacity.points && !part.mesh.points.empty()) sink.drop("single points");
}

Shared_vertices share_vertices(const Indexed_mesh& mesh,
                               const std::vector<const Attribute*>& kept) {
  const bool all_kept =
      std::all_of(mesh.attributes.begin(), mesh.attributes.end(),
                  [&](const Attribute& a) { return std::count(kept.begin(), kept.end(), &a) > 0; });
  const Welding welding =
      all_kept && mesh.face_groups.empty() ? Welding{} : weld_vertices(mesh, 0.0);
  Shared_vertices shared;
  for (Index v = 0; v < mesh.positions.size(); ++v) {
    const Index leader = welding(v);
    const bool same =
        leader != v && std::all_of(kept.begin(), kept.end(), [&](const Attribute* a) {
          return a == nullptr || std::equal(row_of(*a, v), row_of(*a, v + 1), row_of(*a, leader));
        });
    shared.number.push_back(same ? shared.number[leader]
                                 : static_cast<Index>(shared.written.size()));
    if (!same) shared.written.push_back(v);
  }
  return shared;
}

void print_value(Output_file& file, double value, Scalar_type type) {
  if (type == Scalar_type::float64 || !(std::abs(value) < 1e38)) {
    file.print(FMT_COMPILE(" {}"), value);
  } else {
    file.print(FMT_COMPILE(" {}"), static_cast<float>(value));
  }
}

void print_row(Output_file& file, const Attribute& attribute, std::size_t row,
               std::size_t columns) {
  for (std::size_t j = 0; j < columns; ++j)
    print_value(file, row_of(attribute, row)[j], attribute.type);
}

std::string one_line(std::string_view name) {
  std::string line(name);
  for (char& c : line) c = static_cast<unsigned char>(c) < ' ' ? ' ' : c;
  // A backslash at the end would join the next line to this one.
  while (!line.empty() && (line.back() == '\\' || line.back() == ' ')) line.pop_back();
  return line;
}

}  // namespace whittle::internal
