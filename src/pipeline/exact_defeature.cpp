// SPDX-License-Identifier: GPL-3.0-or-later
#include "pipeline/exact_defeature.h"

#include <set>

#include "defeature/removal.h"
#include "mesh/attribute_table.h"
#include "scene/step_source.h"
#include "support/progress.h"

namespace whittle::internal {
namespace {

std::set<double> labels_in(const Scene_data& scene) {
  std::set<double> labels;
  for (const Part& part : scene.parts) {
    if (const Attribute* own = cad_faces_of(part.mesh))
      labels.insert(own->values.begin(), own->values.end());
  }
  return labels;
}

/// The ids that features of `before` have in `after`.
std::vector<std::size_t> renumbered(const std::vector<std::size_t>& ids, const Defeatured& before,
                                    const Defeatured& after) {
  std::set<Index> faces;
  for (const std::size_t id : ids)
    faces.insert(before.faces[id - 1].begin(), before.faces[id - 1].end());
  std::vector<std::size_t> found;
  for (std::size_t i = 0; i < after.faces.size(); ++i) {
    if (std::any_of(after.faces[i].begin(), after.faces[i].end(),
                    [&](Index f) { return faces.count(f) > 0; }))
      found.push_back(i + 1);
  }
  return found;
}

std::ptrdiff_t count_removed(const std::vector<Feature>& features) {
  return std::count_if(features.begin(), features.end(),
                       [](const Feature& f) { return f.removed; });
}

}  // namespace

bool has_resisted(const Feature& feature) {
  return feature.reason == unsafe_reason || feature.reason == blend_reason;
}

void retry_on_exact_solids(const Scene_data& input, const Defeature_options& options,
                           const Mesh_defeaturing& defeature, Defeatured& first) {
  std::vector<Feature> features = first.report.features;
  std::vector<Exact_feature> wanted;
  for (std::size_t i = 0; i < features.size(); ++i) {
    const Feature& own = features[i];
    if (!first.faces[i].empty() && (own.removed || has_resisted(own)))
      wanted.push_back({first.faces[i], std::max(own.diameter, own.depth), own.removed});
  }
  // A feature can only be told again by its faces.
  const auto is_faceless = [&](std::size_t id) { return first.faces[id - 1].empty(); };
  if (std::all_of(wanted.begin(), wanted.end(), [](const auto& own) { return own.is_obstacle; }) ||
      std::any_of(options.keep.begin(), options.keep.end(), is_faceless) ||
      std::any_of(options.remove.begin(), options.remove.end(), is_faceless))
    return;
  const std::optional<Scene_data> plainer =
      input.step->read_without(input, wanted, first.report.warnings);
  if (!plainer) return;

  Defeature_options again = options;
  again.keep = again.remove = {};
  Defeatured second;
  as_step(0.5, [&] { second = defeature(*plainer, again); });
  if (!options.keep.empty() || !options.remove.empty()) {
    again.keep = renumbered(options.keep, first, second);
    again.remove = renumbered(options.remove, first, second);
    second = defeature(*plainer, again);
  }
  const std::array left{labels_in(first.scene), labels_in(second.scene)};
  for (std::size_t i = 0; i < features.size(); ++i) {
    const auto lacks_it = [&](const std::set<double>& labels) {
      return std::none_of(first.faces[i].begin(), first.faces[i].end(),
                          [&](Index f) { return labels.count(f) > 0; });
    };
    const bool is_gone = lacks_it(left[1]);
    if (is_gone == lacks_it(left[0])) continue;
    Feature& own = features[i];
    own.removed = is_gone;
    own.reason = is_gone ? "" : blend_reason;
    own.healing = is_gone ? Healing::extension : Healing::none;
  }
  if (count_removed(features) <= count_removed(first.report.features)) return;
  first.scene = std::move(second.scene);
  first.report.faces_out = second.report.faces_out;
  first.report.features = std::move(features);
}

}  // namespace whittle::internal
