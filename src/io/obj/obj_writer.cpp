// SPDX-License-Identifier: GPL-3.0-or-later
#include <set>
#include <utility>

#include "io/credits.h"
#include "io/obj/mtl.h"
#include "io/writer_support.h"
#include "mesh/attribute_table.h"
#include "support/select.h"

namespace whittle::internal {
namespace {

/// Other formats let materials share a name, or have none.
std::vector<std::string> distinct_names(const std::vector<Material>& materials) {
  std::vector<std::string> names;
  std::set<std::string> taken;
  for (const Material& material : materials) {
    std::string name = one_line(material.name);
    if (name.empty()) name = "material";
    while (!taken.insert(name).second) name += fmt::format("_{}", names.size());
    names.push_back(name);
  }
  return names;
}

void write_rows(Output_file& file, std::string_view keyword, const Attribute* attribute) {
  for (std::size_t row = 0; attribute != nullptr && row < row_count(*attribute); ++row) {
    file.write(keyword);
    print_row(file, *attribute, row, attribute->width);
    file.write("\n");
  }
}

void start_group(Output_file& file, const Face_group& last, const Face_group& group,
                 const std::vector<std::string>& material_names) {
  if (group.object != last.object) file.print("o {}\n", one_line(group.object));
  if (group.name != last.name) file.print("g {}\n", one_line(group.name));
  if (group.smoothing != last.smoothing) file.print("s {}\n", group.smoothing);
  if (group.material != last.material)
    file.print("usemtl {}\n", group.material ? material_names[*group.material] : "(null)");
}

bool has_transparency(const Attribute& colors) {
  for (std::size_t row = 0; colors.width == 4 && row < row_count(colors); ++row) {
    if (row_of(colors, row)[3] < 1) return true;
  }
  return false;
}

}  // namespace

void write_obj(const Sink& sink) {
  const Flat_scene flat(sink.scene);
  const Part& part = flat.part();
  const Indexed_mesh& mesh = part.mesh;
  const Attribute* colors = find_attribute(mesh.attributes, Attribute_kind::color);
  const Attribute* normals = find_attribute(mesh.attributes, Attribute_kind::normal);
  const Attribute* texcoords = find_attribute(mesh.attributes, Attribute_kind::texcoord);
  warn_of_losses(sink, part, {{colors, normals, texcoords}, true, true, true, true});
  if (colors != nullptr && has_transparency(*colors)) sink.drop("the alpha of vertex colours");

  Output_file& file = sink.files.main();
  for (const auto& comments : {credit_comments(sink.scene), comments_worth_keeping(sink.scene)}) {
    for (const std::string& comment : comments) file.print("# {}\n", comment);
  }
  const std::vector<std::string> material_names = distinct_names(sink.scene.materials);
  if (!material_names.empty()) file.print("mtllib {}\n", write_mtl(sink, material_names));
  const Shared_vertices shared = share_vertices(mesh, {colors});
  for (const Index v : shared.written) {
    file.print(FMT_COMPILE("v {} {} {}"), mesh.positions[v][0], mesh.positions[v][1],
               mesh.positions[v][2]);
    if (colors != nullptr) print_row(file, *colors, v, 3);
    file.write("\n");
  }
  write_rows(file, "vt", texcoords);
  write_rows(file, "vn", normals);

  std::vector<Index> order = all_indices(mesh.triangles.size());
  std::stable_sort(order.begin(), order.end(),
                   [&](Index a, Index b) { return part.group_index(a) < part.group_index(b); });
  const Face_group none;
  const Face_group* group = &none;
  for (const Index f : order) {
    if (group != &part.group_of(f))
      start_group(file, *std::exchange(group, &part.group_of(f)), part.group_of(f), material_names);
    const bool textured = texcoords != nullptr && group->has(*texcoords);
    const bool shaded = normals != nullptr && group->has(*normals);
    file.write("f");
    for (const Index v : mesh.triangles[f]) {
      file.print(FMT_COMPILE(" {}"), shared.number[v] + 1);
      if (textured) file.print(FMT_COMPILE("/{}"), v + 1);
      if (shaded) file.print(FMT_COMPILE("{}{}"), textured ? "/" : "//", v + 1);
    }
    file.write("\n");
  }
  for (const auto& line : mesh.lines)
    file.print("l {} {}\n", shared.number[line[0]] + 1, shared.number[line[1]] + 1);
  for (const Index v : mesh.points) file.print("p {}\n", shared.number[v] + 1);
}

}  // namespace whittle::internal
