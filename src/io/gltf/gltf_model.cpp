// SPDX-License-Identifier: GPL-3.0-or-later
#include "io/gltf/gltf_model.h"

#include <fmt/format.h>

#include "whittle/error.h"

namespace whittle::internal {
namespace {

Gltf_model::Place place_of(const Gltf_fields& fields) {
  return {fields.required_whole("bufferView"), fields.whole("byteOffset").value_or(0)};
}

Gltf_model::Accessor read_accessor(const Gltf_fields& fields, const Json& json) {
  Gltf_model::Accessor accessor{std::nullopt,
                                fields.required_whole("count"),
                                fields.required_whole("componentType"),
                                fields.text("type"),
                                member(json, "normalized") == true,
                                std::nullopt};
  if (fields.whole("bufferView")) accessor.place = place_of(fields);
  if (fields.has("sparse")) {
    const Gltf_fields sparse = fields.inner("sparse");
    accessor.sparse = {sparse.required_whole("count"),
                       sparse.inner("indices").required_whole("componentType"),
                       place_of(sparse.inner("indices")), place_of(sparse.inner("values"))};
  }
  return accessor;
}

}  // namespace

Gltf_model::Gltf_model(const Json& json) {
  const auto for_each = [&](const char* list, const auto& read) {
    for (std::size_t i = 0; i < member(json, list).size(); ++i) read(Gltf_fields(json, list, i));
  };
  for_each("bufferViews", [&](const Gltf_fields& own) {
    views.push_back({own.required_whole("buffer"), own.whole("byteOffset").value_or(0),
                     own.required_whole("byteLength"), own.whole("byteStride").value_or(0)});
  });
  for_each("accessors", [&](const Gltf_fields& own) {
    accessors.push_back(read_accessor(own, json["accessors"][accessors.size()]));
  });
  for_each("nodes", [&](const Gltf_fields& own) {
    nodes.push_back(
        {own.text("name"), own.wholes("children"), own.whole("mesh"), own.whole("skin")});
  });
  for_each("scenes", [&](const Gltf_fields& own) { scenes.push_back(own.wholes("nodes")); });
}

Gltf_fields::Gltf_fields(const Json& document, const char* list, std::size_t index)
    : Gltf_fields(member(document, list).at(index), fmt::format("{}[{}]", list, index)) {}

const Json* Gltf_fields::find(const char* key) const {
  const auto found = object_.find(key);
  return found == object_.end() || found->is_null() ? nullptr : &*found;
}

void Gltf_fields::fail(const char* key, const char* expected) const {
  throw Input_error(fmt::format("{}.{}: expected {}", place_, key, expected));
}

std::size_t Gltf_fields::as_whole(const char* key, double value) const {
  if (!(value >= 0 && value < 0x1p53 && value == std::floor(value))) fail(key, "a whole number");
  return static_cast<std::size_t>(value);
}

std::optional<std::size_t> Gltf_fields::whole(const char* key) const {
  const double value = number(key, -1);
  return value < 0 ? std::nullopt : std::optional(as_whole(key, value));
}

std::size_t Gltf_fields::required_whole(const char* key) const {
  return as_whole(key, number(key, -1));
}

std::vector<std::size_t> Gltf_fields::wholes(const char* key) const {
  std::vector<std::size_t> values;
  for (const double value : numbers(key)) values.push_back(as_whole(key, value));
  return values;
}

double Gltf_fields::number(const char* key, double usual) const {
  const Json* value = find(key);
  if (value == nullptr) return usual;
  if (!value->is_number()) fail(key, "a number");
  return *value;
}

std::vector<double> Gltf_fields::numbers(const char* key) const {
  const Json* list = find(key);
  if (list == nullptr) return {};
  if (!list->is_array() || !std::all_of(list->begin(), list->end(), std::mem_fn(&Json::is_number)))
    fail(key, "an array of numbers");
  return *list;
}

std::string Gltf_fields::text(const char* key) const {
  const Json* value = find(key);
  return value != nullptr && value->is_string() ? value->get<std::string>() : "";
}

}  // namespace whittle::internal
