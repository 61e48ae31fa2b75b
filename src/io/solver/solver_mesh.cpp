// SPDX-License-Identifier: GPL-3.0-or-later
#include "io/solver/solver_mesh.h"

#include <boost/locale/encoding_utf.hpp>

#include "image/bitmap.h"
#include "io/writer_support.h"
#include "mesh/attribute_table.h"
#include "mesh/solids.h"
#include "support/select.h"

namespace whittle::internal {
namespace {

class Name_giver {
 public:
  std::string distinct(const std::string& wanted) {
    // Gmsh reads no longer one, and has no escapes.
    constexpr std::size_t most_bytes = 120;
    std::string plain =
        boost::locale::conv::utf_to_utf<char>(one_line(wanted).substr(0, most_bytes));
    std::replace(plain.begin(), plain.end(), '"', '\'');
    std::replace(plain.begin(), plain.end(), '\\', '/');
    std::string name = plain;
    while (!taken_.insert(name).second) name = fmt::format("{}_{}", plain, ++repeats_[plain] + 1);
    return name;
  }

  /// Its place in `list`, where it is put the first time.
  Index number_of(const std::string& name, std::vector<std::string>& list) {
    const auto [entry, is_new] =
        numbers_.try_emplace({&list, name}, static_cast<Index>(list.size()));
    if (is_new) list.push_back(distinct(name));
    return entry->second;
  }

 private:
  std::set<std::string> taken_;
  std::map<std::string, std::size_t> repeats_;
  std::map<std::pair<const void*, std::string>, Index> numbers_;
};

/// The colours of STEP have no names of their own, and a user knows one by its look.
std::string color_name(const Scene_data& scene, const Material& material) {
  if (!scene.tessellation && !material.name.empty()) return material.name;
  const Rgba color = displayed(material.base_color);
  return fmt::format("color_{:02x}{:02x}{:02x}", to_byte(color[0]), to_byte(color[1]),
                     to_byte(color[2]));
}

/// In the order of their groups and labels, so that a solid has the same number in any mesh of it.
void renumber_solids(const Part& flat, Solids& solids) {
  const Attribute* labels = cad_faces_of(flat.mesh);
  std::vector<std::pair<Index, double>> firsts(solids.check.solids, {no_index, 0});
  for (std::size_t f = 0; f < solids.solids_at.size(); ++f) {
    if (const Index solid = solids.solids_at[f][0]; solid != no_index)
      firsts[solid] =
          std::min(firsts[solid], {flat.group_index(f), labels != nullptr ? labels->values[f] : 0});
  }
  std::vector<Index> order = all_indices(firsts.size());
  std::stable_sort(order.begin(), order.end(),
                   [&](Index a, Index b) { return firsts[a] < firsts[b]; });
  std::vector<Index> number(order.size());
  for (Index i = 0; i < order.size(); ++i) number[order[i]] = i;
  for (std::array<Index, 2>& sides : solids.solids_at) {
    for (Index& solid : sides) solid = solid == no_index ? solid : number[solid];
  }
}

}  // namespace

Solver_mesh::Solver_mesh(const Sink& sink, const Part& flat) {
  Solids solids(flat.mesh);
  if (!solids.check.is_ready())
    sink.warnings.push_back(sink.files.main().path().string() + ": it is " +
                            solids.check.in_words());
  if (!sink.scene.images.empty()) sink.drop("textures");
  renumber_solids(flat, solids);
  triangles = std::move(solids.triangles);
  vertices = renumber(triangles, flat.mesh.positions.size());

  Name_giver giver;
  std::vector<std::array<Index, 2>> of_group;
  for (const Face_group& group : flat.groups)
    of_group.push_back(
        {group.name.empty() ? no_index : giver.number_of(group.name, face_names),
         group.material
             ? giver.number_of(color_name(sink.scene, sink.scene.materials[*group.material]),
                               color_names)
             : no_index});
  solid_names.resize(solids.check.solids);
  const Attribute* labels = cad_faces_of(flat.mesh);
  std::map<std::tuple<double, std::array<Index, 2>, std::array<Index, 2>, std::array<Index, 2>>,
           Surface>
      found;
  for (Index f = 0; f < triangles.size(); ++f) {
    const std::array sides{f, solids.twin[f]};
    Surface own{labels != nullptr ? labels->values[f] : 0, solids.solids_at[f]};
    for (std::size_t k = 0; k < 2 && sides.at(k) != no_index; ++k) {
      own.names.at(k) = of_group[flat.group_index(sides.at(k))][0];
      own.colors.at(k) = of_group[flat.group_index(sides.at(k))][1];
    }
    if (const Index solid = own.solids[own.solids[0] != no_index ? 0 : 1];
        solid != no_index && solid_names[solid].empty()) {
      const std::string object = one_line(flat.group_of(f).object);
      solid_names[solid] = giver.distinct(object.empty() ? "solid" : object);
    }
    if (sides[1] == no_index || std::pair(own.solids[0], f) < std::pair(own.solids[1], sides[1]))
      found.try_emplace({own.id, own.solids, own.names, own.colors}, own)
          .first->second.faces.push_back(f);
  }
  for (std::string& name : solid_names) {
    if (name.empty()) name = giver.distinct("solid");
  }
  for (auto& entry : found) surfaces.push_back(std::move(entry.second));
}

}  // namespace whittle::internal
