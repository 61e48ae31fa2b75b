// SPDX-License-Identifier: GPL-3.0-or-later
#include "whittle/clustering.h"

#include "clustering/patch_levels.h"
#include "mesh/mesh_edits.h"
#include "mesh/prepared_mesh.h"
#include "mesh/validate.h"
#include "methods/face_clustering/face_hierarchy.h"
#include "options/check.h"

namespace whittle {
namespace {

using namespace internal;

void check_settings(const Patch_options& patches, const Cluster_weights& weights = {}) {
  Request request;
  request.simplify.patches = patches;
  request.simplify.cluster_weights = weights;
  check_ranges(request);
}

const Indexed_mesh& validated(const Indexed_mesh& mesh) {
  validate(mesh);
  return mesh;
}

}  // namespace

struct Patches::State {
  std::size_t input_faces;
  Patch_options options;
  double diagonal;
  Prepared_mesh prepared;
  Patch_surface surface;
  Patch_layout layout;

  State(Indexed_mesh mesh, const Patch_options& settings)
      : input_faces(validated(mesh).triangles.size()),
        options(settings),
        diagonal(bounding_box(mesh.positions, mesh.triangles).diagonal()),
        prepared(prepare(std::move(mesh))),
        surface(prepared.mesh()),
        layout(surface, patches_for(surface, options, diagonal), halving_for(options)) {}

  /// Frees the input before the patches take their own memory.
  static Prepared_mesh prepare(Indexed_mesh&& mesh) { return {Indexed_mesh(std::move(mesh)), {}}; }
};

Patches::Patches(Indexed_mesh mesh, const Patch_options& options) {
  check_settings(options);
  if (options.clusters) throw Option_error("patches cannot honour a number of clusters");
  state_ = std::make_shared<const State>(std::move(mesh), options);
}

std::size_t Patches::size() const { return state_->layout.size(); }

std::vector<Index> Patches::labels() const {
  // A face that preparing removed, having no area or repeating another, counts to the first patch.
  std::vector<Index> labels(state_->input_faces);
  for (Index f = 0; f < state_->surface.faces(); ++f)
    labels[state_->prepared.input_face(f)] = state_->layout.patch_of(f);
  return labels;
}

Indexed_mesh Patches::level(Length tolerance) const {
  check_settings({{}, {}, {}, tolerance, false, false, {}});
  return state_->prepared.restore(
      mesh_level(state_->layout, state_->options, tolerance.in_units(state_->diagonal)));
}

Face_hierarchy::Face_hierarchy(const Indexed_mesh& mesh, const Cluster_weights& weights)
    : faces_(mesh.triangles.size()) {
  check_settings({}, weights);
  const Prepared_mesh prepared(validated(mesh), {std::nullopt, false});
  std::vector<bool> present(faces_);
  for (Index f = 0; f < prepared.mesh().triangles.size(); ++f)
    present[prepared.input_face(f)] = true;
  for (Index f = 1; f < faces_; ++f) {
    if (!present[f]) merges_.push_back({0, f});
  }
  for (const Cluster_merge& merge : merge_face_clusters(Patch_surface(prepared.mesh()), weights))
    merges_.push_back({prepared.input_face(merge[0]), prepared.input_face(merge[1])});
}

std::vector<Index> Face_hierarchy::cut(std::size_t clusters) const {
  return cut_hierarchy(merges_, faces_, clusters);
}

Indexed_mesh colored_by_label(const Indexed_mesh& mesh, const std::vector<Index>& labels) {
  if (labels.size() != validated(mesh).triangles.size())
    throw Input_error("there must be one label a face");
  Indexed_mesh result{mesh.positions, mesh.triangles};
  result.position_type = mesh.position_type;
  apply_welding(result, weld_vertices(result, 0.0));
  Attribute colors{"color", Attribute_kind::color, 3, {}, std::nullopt, Scalar_type::uint8};
  for (const Index label : labels) {
    // Steps by irrational shares of a turn keep successive colours far apart.
    for (const double phase : {0.0, 2.1, 4.2})
      colors.values.push_back(0.62 + 0.1 * std::sin(1.7 * label) +
                              0.27 * std::sin(2.39996 * label + phase));
  }
  result.face_attributes = {colors,
                            {"cluster",
                             Attribute_kind::label,
                             1,
                             {labels.begin(), labels.end()},
                             std::nullopt,
                             Scalar_type::int32}};
  return result;
}

}  // namespace whittle
