// SPDX-License-Identifier: GPL-3.0-or-later
#include "whittle/scene.h"

#include <fmt/format.h>

#include "mesh/components.h"
#include "mesh/normals.h"
#include "mesh/validate.h"
#include "options/check.h"
#include "scene/scene_data.h"
#include "scene/step_source.h"
#include "scene/weld_scene.h"

namespace whittle {

Scene internal::scene_of(Scene_data data) { return Scene(std::move(data)); }
internal::Scene_data& internal::data_of(Scene& scene) { return *scene.data_; }
const internal::Scene_data& internal::data_of(const Scene& scene) { return *scene.data_; }

Scene::Scene(Indexed_mesh mesh) : Scene(internal::Scene_data{{internal::Part{}}}) {
  internal::validate(mesh);
  data_->is_from_arrays = true;
  internal::Part& part = data_->parts[0];
  part.mesh = std::move(mesh);
  part.name_groups();
}

Scene::Scene(internal::Scene_data data)
    : data_(std::make_unique<internal::Scene_data>(std::move(data))) {}
Scene::Scene(const Scene& other) : Scene(*other.data_) {}
Scene::Scene(Scene&& other) noexcept = default;
Scene::~Scene() = default;

Scene& Scene::operator=(Scene other) noexcept {
  data_.swap(other.data_);
  return *this;
}

Indexed_mesh Scene::mesh() const { return internal::Flat_scene(*data_).mesh(); }
std::size_t Scene::faces() const { return data_->faces(); }
const std::vector<std::string>& Scene::warnings() const { return data_->warnings; }

void Scene::set_attribute_weight(const std::string& name, double weight) {
  bool found = false;
  for (internal::Part& part : data_->parts) {
    for (Attribute& attribute : part.mesh.attributes) {
      if (attribute.name != name) continue;
      attribute.weight = weight;
      found = true;
    }
  }
  if (!found) throw Option_error(fmt::format("no vertex attribute is named '{}'", name));
}

std::vector<std::string> weld(Scene& scene, std::optional<Length> tolerance) {
  internal::Request request;
  request.simplify.weld = tolerance;
  internal::check_ranges(request);
  return internal::weld_scene(internal::data_of(scene), tolerance).describe();
}

std::size_t drop_small_parts(Scene& scene, Length size) {
  const double limit = size.in_units(internal::data_of(scene).bounding_box().diagonal());
  std::vector<internal::Part>& parts = internal::data_of(scene).parts;
  const auto largest_piece = [](const internal::Part& part) {
    return part.placements.empty() ? 0
                                   : internal::largest_component(part.mesh) * part.largest_scale();
  };
  double largest = 0;
  for (const internal::Part& part : parts) largest = std::max(largest, largest_piece(part));
  std::size_t dropped = 0;
  for (internal::Part& part : parts) {
    if (!part.placements.empty())
      dropped += internal::drop_small_components(
          part.mesh, std::min(limit, (1 - 1e-12) * largest) / part.largest_scale());
  }
  internal::data_of(scene).has_dropped_parts |= dropped > 0;
  return dropped;
}

void compute_normals(Scene& scene, double crease_degrees) {
  internal::Request request;
  request.crease_angle = crease_degrees;
  internal::check_ranges(request);
  internal::repeat_on_reading_again(internal::data_of(scene),
                                    [=](Scene& again) { compute_normals(again, crease_degrees); });
  for (internal::Part& part : internal::data_of(scene).parts) {
    internal::compute_normals(part.mesh, internal::radians(crease_degrees));
    for (internal::Face_group& group : part.groups) group.mark_present("normal");
  }
}

}  // namespace whittle
