// SPDX-License-Identifier: GPL-3.0-or-later
#include "io/3mf/new_project.h"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>

#include "io/credits.h"
#include "io/images.h"
#include "scene/scene_tree.h"
#include "whittle/error.h"

namespace whittle::internal {
namespace {

constexpr const char* new_model_path = "/3D/3dmodel.model";
constexpr const char* thumbnail_relationship =
    "http://schemas.openxmlformats.org/package/2006/relationships/metadata/thumbnail";

const std::string& object_name(const Part& part) {
  return part.name.empty() ? part.groups[0].object : part.name;
}

void add_use(pugi::xml_node list, const char* name, Index object, const Transform& local) {
  const pugi::xml_node use = list.append_child(name);
  set_attribute(use, "objectid", object);
  if (local.is_identity()) return;
  std::string text;
  for (const Vec3& row : {local.axes[0], local.axes[1], local.axes[2], local.shift})
    text += fmt::format(" {} {} {}", row[0] + 0.0, row[1] + 0.0, row[2] + 0.0);
  set_attribute(use, "transform", text.substr(1));
}

void add_objects(const Scene_data& scene, pugi::xml_node root, Project_3mf& project) {
  pugi::xml_node resources = root.append_child("resources");
  Index last_id = 0;
  const auto add_object = [&](const std::string& name, const char* content) {
    pugi::xml_node object = resources.append_child("object");
    set_attribute(object, "id", ++last_id);
    if (!name.empty()) set_attribute(object, "name", as_xml_text(name));
    set_attribute(object, "type", "model");
    return object.append_child(content);
  };
  for (const Part& part : scene.parts) {
    Project_3mf::Volume& volume = project.volumes.emplace_back();
    if (part.placements.empty() || part.mesh.triangles.empty()) continue;
    add_object(object_name(part), "mesh");
    volume.object = {project.root, last_id};
  }
  const std::vector<Branch> tree = tree_of(scene);
  // Zero for a branch without faces.
  std::vector<Index> objects(tree.size());
  const auto add_children = [&](const Branch& branch, pugi::xml_node list, const char* name) {
    for (const Index child : branch.children) {
      if (objects[child] != 0) add_use(list, name, objects[child], tree[child].local);
    }
  };
  const auto drawn_children = [&](const Branch& branch) {
    return std::count_if(branch.children.begin(), branch.children.end(),
                         [&](Index child) { return objects[child] != 0; });
  };
  // An object must come before those that use it.
  for (std::size_t b = tree.size() - 1; b > 0; --b) {
    const Branch& branch = tree[b];
    if (branch.part) {
      objects[b] = project.volumes[*branch.part].object.second;
      if (objects[b] == 0 || branch.name.empty() ||
          branch.name == object_name(scene.parts[*branch.part]))
        continue;
      // Only an object can bear the name of an instance.
      add_use(add_object(branch.name, "components"), "component", objects[b], {});
    } else if (drawn_children(branch) > 0) {
      add_children(branch, add_object(branch.name, "components"), "component");
    } else {
      continue;
    }
    objects[b] = last_id;
  }
  // A slicer moves each item by itself, so the roots of another format are put into one.
  if (!scene.project && drawn_children(tree[0]) > 1) {
    add_children(tree[0], add_object("", "components"), "component");
    add_use(root.append_child("build"), "item", last_id, {});
  } else {
    add_children(tree[0], root.append_child("build"), "item");
  }
}

void carry_thumbnail(const Package& from, Package& to) {
  const Package::Bytes bytes = from.find(from.related("/", thumbnail_relationship).value_or(""));
  const std::string extension(bytes ? image_extension(*bytes) : "");
  if (extension != ".png" && extension != ".jpg") return;
  to.put("/Metadata/thumbnail" + extension, bytes);
  to.declare(extension.substr(1), extension == ".png" ? "image/png" : "image/jpeg");
  to.relate("/", "/Metadata/thumbnail" + extension, thumbnail_relationship);
}

}  // namespace

Project_3mf new_project(const Scene_data& scene) {
  Project_3mf project{{}, Package::key_of(new_model_path), scene.meters_per_unit.value_or(0.001)};
  const auto* const unit =
      std::find_if(units_of_3mf.begin(), units_of_3mf.end(),
                   [&](const auto& own) { return own.second == project.meters_per_unit; });
  if (unit == units_of_3mf.end()) throw Output_error("3MF has no such unit");
  pugi::xml_document document;
  pugi::xml_node root = document.append_child("model");
  set_attribute(root, "unit", unit->first);
  set_attribute(root, "xmlns", core_namespace);
  for (const Credit_names& names : credit_names) {
    const auto found = scene.credits.find(names.credit);
    if (found == scene.credits.end()) continue;
    const pugi::xml_node metadata = root.append_child("metadata");
    set_attribute(metadata, "name", names.in_3mf);
    metadata.text().set(as_xml_text(found->second).c_str());
  }
  add_objects(scene, root, project);
  project.package.put(new_model_path, document);
  project.package.relate("/", new_model_path, model_relationship);
  if (scene.project) carry_thumbnail(scene.project->package, project.package);
  return project;
}

}  // namespace whittle::internal
