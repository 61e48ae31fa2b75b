// SPDX-License-Identifier: GPL-3.0-or-later
#include "io/3mf/slicer_settings.h"

#include <algorithm>
#include <array>

#include "whittle/error.h"

namespace whittle::internal {
namespace {

constexpr std::array settings_paths{"/Metadata/model_settings.config",
                                    "/Metadata/Slic3r_PE_model.config"};

std::string settings_path_in(const Package& package) {
  const auto* const found = std::find_if(settings_paths.begin(), settings_paths.end(),
                                         [&](const char* path) { return package.find(path); });
  return found == settings_paths.end() ? "" : *found;
}

std::string setting(pugi::xml_node owner, const char* key) {
  return owner.find_child_by_attribute("metadata", "key", key).attribute("value").value();
}

Slicer_settings::Volume volume_from(pugi::xml_node element) {
  // The words of PrusaSlicer, and those of Bambu Studio.
  const std::map<std::string, std::string> roles{{"", ""},
                                                 {"ModelPart", ""},
                                                 {"normal_part", ""},
                                                 {"NegativeVolume", "negative parts"},
                                                 {"negative_part", "negative parts"},
                                                 {"SupportBlocker", "support blockers"},
                                                 {"support_blocker", "support blockers"},
                                                 {"SupportEnforcer", "support enforcers"},
                                                 {"support_enforcer", "support enforcers"}};
  std::string type = element.attribute("subtype").value();
  if (type.empty()) type = setting(element, "volume_type");
  const auto role = roles.find(type);
  const bool modifies =
      role == roles.end() || (type.empty() && setting(element, "modifier") == "1");
  return {setting(element, "name"), modifies ? "modifiers" : role->second};
}

std::vector<pugi::xml_node> range_elements(pugi::xml_node object) {
  std::vector<pugi::xml_node> found;
  for (const pugi::xml_node child : object) {
    if (!child.attribute("firstid").empty()) found.push_back(child);
  }
  return found;
}

}  // namespace

bool Slicer_settings::are_in(const Package& package) { return !settings_path_in(package).empty(); }

Slicer_settings::Slicer_settings(const Package& package) : path_(settings_path_in(package)) {
  if (path_.empty()) return;
  document_ = package.parsed(path_);
  try {
    for (const pugi::xml_node object : document_.document_element().children("object")) {
      const Index id = index_in(object.attribute("id").value(), "the id of an object");
      objects_[id] = object;
      for (const pugi::xml_node part : object.children("part"))
        components_[{id, index_in(part.attribute("id").value(), "the id of a part")}] = part;
    }
  } catch (const Input_error& error) {
    throw Input_error(path_ + ": " + error.what());
  }
}

pugi::xml_node Slicer_settings::settings_of(Index object) const {
  const auto found = objects_.find(object);
  return found == objects_.end() ? pugi::xml_node() : found->second;
}

std::string Slicer_settings::name_of(Index object) const {
  return setting(settings_of(object), "name");
}

std::vector<Slicer_settings::Volume> Slicer_settings::ranges_of(Index object) const {
  std::vector<Volume> volumes;
  for (const pugi::xml_node element : range_elements(settings_of(object))) {
    Volume& volume = volumes.emplace_back(volume_from(element));
    volume.begin = index_in(element.attribute("firstid").value(), "the firstid of a volume");
    volume.end = index_in(element.attribute("lastid").value(), "the lastid of a volume") + 1;
  }
  return volumes;
}

std::optional<Slicer_settings::Volume> Slicer_settings::component_of(Index object,
                                                                     Index component) const {
  const auto found = components_.find({object, component});
  if (found == components_.end()) return std::nullopt;
  return volume_from(found->second);
}

void Slicer_settings::set_ranges(Index object, const std::vector<std::size_t>& counts) {
  const std::vector<pugi::xml_node> elements = range_elements(settings_of(object));
  std::size_t first = 0;
  for (std::size_t i = 0; i < elements.size(); ++i) {
    if (elements.size() != counts.size()) {
      settings_of(object).remove_child(elements[i]);
      continue;
    }
    set_attribute(elements[i], "firstid", first);
    first += counts[i];
    set_attribute(elements[i], "lastid", first - 1);
  }
}

void Slicer_settings::set_counts(Index object, const std::map<Index, std::size_t>& counts) {
  const auto update = [](pugi::xml_node owner, std::size_t count) {
    for (const pugi::xml_node child : owner) {
      if (!child.attribute("face_count").empty()) set_attribute(child, "face_count", count);
    }
  };
  std::size_t sum = 0;
  for (const auto& [component, count] : counts) {
    if (const auto found = components_.find({object, component}); found != components_.end())
      update(found->second, count);
    sum += count;
  }
  update(settings_of(object), sum);
}

void Slicer_settings::store(Package& package) const {
  if (!path_.empty()) package.put(path_, document_);
}

}  // namespace whittle::internal
