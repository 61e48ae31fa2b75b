// SPDX-License-Identifier: GPL-3.0-or-later
#include "mesh/attribute_table.h"
#include "progressive/split_sequence.h"
#include "support/select.h"
#include "whittle/progressive.h"

namespace whittle {
namespace {

using namespace internal;

std::size_t level_with(const Split_sequence& sequence, std::size_t faces) {
  return static_cast<std::size_t>(
             std::partition_point(
                 sequence.levels.begin() + 1, sequence.levels.end(),
                 [faces](const Split_sequence::Counts& level) { return level.faces <= faces; }) -
             sequence.levels.begin()) -
         1;
}

/// A morph target's name for an attribute; empty if it cannot morph.
std::string target_semantic(const Attribute& attribute) {
  return attribute.name == "normal"     ? "NORMAL"
         : attribute.name == "texcoord" ? "TEXCOORD_0"
         : attribute.name == "color"    ? "COLOR_0"
                                        : "";
}

}  // namespace

Progressive_mesh internal::progressive_mesh_of(std::shared_ptr<const Split_sequence> splits) {
  return Progressive_mesh(std::move(splits));
}

const std::shared_ptr<const Split_sequence>& internal::splits_of(const Progressive_mesh& mesh) {
  return mesh.splits_;
}

Progressive_mesh::Progressive_mesh(std::shared_ptr<const Split_sequence> splits)
    : splits_(std::move(splits)), faces_(splits_->faces) {}

std::size_t Progressive_mesh::base_faces() const { return splits_->levels[0].faces; }
std::size_t Progressive_mesh::full_faces() const { return splits_->faces.size(); }
std::size_t Progressive_mesh::faces() const { return splits_->levels[applied_].faces; }
const std::vector<std::string>& Progressive_mesh::warnings() const {
  return splits_->frame.warnings;
}

void Progressive_mesh::set_faces(std::size_t faces) {
  const std::size_t goal = level_with(*splits_, faces);
  while (applied_ < goal) splits_->apply(applied_++, faces_);
  while (applied_ > goal) splits_->undo(--applied_, faces_);
}

Scene Progressive_mesh::scene() const {
  return scene_of(splits_->scene(faces_, all_indices(faces())));
}

Scene Progressive_mesh::geomorph(std::size_t coarser_faces) const {
  if (coarser_faces > faces())
    throw Option_error("a geomorph leads to a coarser level, not a finer one");
  const Split_sequence& sequence = *splits_;
  std::vector<Index> coarse_node = all_indices(sequence.nodes.size());
  std::vector<Index> coarse_wedge = all_indices(sequence.node_of_wedge.size());
  for (std::size_t split = level_with(sequence, coarser_faces); split < applied_; ++split) {
    coarse_node[sequence.first_child(split)] = coarse_node[sequence.first_child(split) + 1] =
        coarse_node[sequence.parents[split]];
    for (Index i = sequence.levels[split].changes; i < sequence.levels[split + 1].changes; ++i)
      coarse_wedge[sequence.changes[i].fine] = coarse_wedge[sequence.changes[i].coarse];
  }
  std::vector<Index> wedges;
  Scene_data result = sequence.scene(faces_, all_indices(faces()), &wedges);
  Indexed_mesh& mesh = result.parts[0].mesh;
  std::string prefix = "target_0.";
  for (int n = 1; std::any_of(mesh.attributes.begin(), mesh.attributes.end(),
                              [&](const Attribute& a) { return a.name.rfind(prefix, 0) == 0; });
       ++n)
    prefix = "target_" + std::to_string(n) + ".";
  Attribute moves{prefix + "POSITION", Attribute_kind::displacement, 3, {}};
  for (const Index w : wedges) {
    for (const double x :
         sequence.nodes[coarse_node[sequence.node_of_wedge[w]]] - sequence.position(w))
      moves.values.push_back(x);
  }
  mesh.attributes.push_back(std::move(moves));
  for (const Attribute& attribute : sequence.attributes) {
    const auto has = [&](const Face_group& group) { return group.has(attribute); };
    if (target_semantic(attribute).empty() ||
        !std::all_of(result.parts[0].groups.begin(), result.parts[0].groups.end(), has))
      continue;
    Attribute& change = mesh.attributes.emplace_back(Attribute{
        prefix + target_semantic(attribute), Attribute_kind::displacement, attribute.width, {}});
    for (const Index w : wedges) {
      const double* to = row_of(attribute, coarse_wedge[w]);
      const bool facet =
          attribute.kind == Attribute_kind::normal && to[0] == 0 && to[1] == 0 && to[2] == 0;
      // A target's v points down the image, as in glTF.
      for (std::size_t j = 0; j < attribute.width; ++j)
        change.values.push_back(
            facet ? 0
                  : (attribute.kind == Attribute_kind::texcoord && j == 1 ? -1 : 1) *
                        (to[j] - row_of(attribute, w)[j]));
    }
  }
  return scene_of(std::move(result));
}

}  // namespace whittle
