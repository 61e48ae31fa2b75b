// SPDX-License-Identifier: GPL-3.0-or-later
#include <map>
#include <set>

#include "geometry/triangle.h"
#include "io/3mf/3mf.h"
#include "io/3mf/new_project.h"
#include "io/3mf/properties.h"
#include "io/3mf/slicer_settings.h"
#include "io/formats.h"
#include "io/writer_support.h"
#include "mesh/attribute_table.h"
#include "mesh/weld.h"
#include "scene/precision.h"

namespace whittle::internal {
namespace {

/// The product of a tree's transforms differs from a placement by less than this share.
constexpr double tree_rounding = 1e-12;
constexpr const char* prusa_namespace = "http://schemas.slic3r.org/3mf/2017/06";

bool is_posed(const Scene_data& scene) {
  return std::any_of(scene.parts.begin(), scene.parts.end(),
                     [](const Part& part) { return part.is_posed(); });
}

/// Puts the scene's meshes into the empty ones of a project.
class Writer_of_3mf {
 public:
  Writer_of_3mf(const Sink& sink, const Project_3mf& project)
      : sink_(sink),
        scene_(sink.scene),
        project_(project),
        package_(project.package),
        settings_(package_) {}

  void write() {
    std::map<std::string, std::map<Index, std::vector<std::size_t>>> models{{project_.root, {}}};
    for (std::size_t i = 0; i < scene_.parts.size(); ++i) {
      const Resource_id& id = project_.volumes[i].object;
      if (!id.first.empty()) models[id.first][id.second].push_back(i);
    }
    for (const auto& [key, objects] : models) fill_model(key, objects);
    count_components();
    settings_.store(package_);
    package_.declare("rels", "application/vnd.openxmlformats-package.relationships+xml");
    package_.declare("model", "application/vnd.ms-package.3dmanufacturing-3dmodel+xml");
    warn();
    sink_.files.main().write(package_.zipped());
  }

 private:
  /// The mesh of one object, while it is written.
  struct Target {
    pugi::xml_node root;
    pugi::xml_node vertices;
    pugi::xml_node triangles;
    Property_writer& properties;
    std::size_t vertex_count = 0;
    /// The object's own property, which the format asks for as soon as any face has one.
    std::optional<Property_writer::Reference> usual = std::nullopt;
  };

  void fill_model(const std::string& key, const std::map<Index, std::vector<std::size_t>>& parts) {
    const pugi::xml_document document = package_.parsed(key);
    const pugi::xml_node root = document.document_element();
    set_attribute(root, "xmlns", core_namespace);
    Property_writer properties(sink_, package_, key, root);
    for (const pugi::xml_node object : children_named(child_named(root, "resources"), "object")) {
      const auto own = parts.find(index_of(object, "id").value_or(0));
      if (own == parts.end()) continue;
      pugi::xml_node mesh = child_named(object, "mesh");
      Target target{root, mesh.append_child("vertices"), mesh.append_child("triangles"),
                    properties};
      for (const std::size_t i : own->second) {
        const Property_writer::Sources sources(scene_.parts[i].mesh);
        for (Index f = 0; !target.usual && f < scene_.parts[i].mesh.triangles.size(); ++f)
          target.usual = properties.of_face(scene_.parts[i], sources, f);
      }
      if (target.usual) {
        set_attribute(object, "pid", target.usual->group);
        set_attribute(object, "pindex", target.usual->indices[0]);
      }
      std::vector<std::size_t> counts;
      for (const std::size_t i : own->second) {
        counts.push_back(add_part(scene_.parts[i], project_.volumes[i].partial_paint, target));
        counts_[{key, own->first}] += counts.back();
      }
      if (key == project_.root) settings_.set_ranges(own->first, counts);
    }
    package_.put(key, document);
    if (key != project_.root) return;
    for (const pugi::xml_node object : children_named(child_named(root, "resources"), "object")) {
      for (const pugi::xml_node use : child_named(object, "components"))
        components_[index_of(object, "id").value_or(0)].emplace_back(
            Package::key_of(attribute_named(use, "path").as_string(key.c_str()), key),
            index_of(use, "objectid").value_or(0));
    }
  }

  /// Returns how many triangles it wrote.
  std::size_t add_part(const Part& part, const Partial_paint& partial, Target& target) {
    const Indexed_mesh& mesh = part.mesh;
    const Shared_vertices shared = share_vertices(mesh, {});
    for (const Index v : shared.written) {
      const pugi::xml_node vertex = target.vertices.append_child("vertex");
      for (std::size_t k = 0; k < 3; ++k)
        set_attribute(vertex, std::array{"x", "y", "z"}[k],
                      fmt::format("{}", static_cast<float>(mesh.positions[v][k])));
    }
    const Property_writer::Sources sources(mesh);
    std::vector<const Attribute*> paints;
    for (const Attribute& attribute : mesh.face_attributes) {
      if (!is_paint(attribute)) continue;
      paints.push_back(&attribute);
      if (local_name(attribute.name.c_str()) != attribute.name)
        set_attribute(target.root, "xmlns:slic3rpe", prusa_namespace);
    }
    std::size_t written = 0;
    std::set<const void*> kept_paint;
    for (Index f = 0; f < mesh.triangles.size(); ++f) {
      const Triangle& t = mesh.triangles[f];
      if (repeats_a_vertex({shared.number[t[0]], shared.number[t[1]], shared.number[t[2]]}))
        continue;
      ++written;
      // The code of partial paint counts from the corner that came first.
      auto paint = partial.end();
      std::size_t first = 0;
      for (std::size_t k = 0; k < 3 && paint == partial.end(); ++k) {
        paint = partial.find(
            {mesh.positions[t[k]], mesh.positions[t[(k + 1) % 3]], mesh.positions[t[(k + 2) % 3]]});
        if (paint != partial.end()) first = k;
      }
      const pugi::xml_node triangle = target.triangles.append_child("triangle");
      for (std::size_t k = 0; k < 3; ++k)
        set_attribute(triangle, std::array{"v1", "v2", "v3"}[k],
                      target.vertex_count + shared.number[t[(first + k) % 3]]);
      if (target.usual) {
        const auto own = target.properties.of_face(part, sources, f);
        refer(triangle, own ? *own : target.properties.plain(), *target.usual, first);
      }
      for (const Attribute* labels : paints) {
        if (labels->values[f] > 0)
          set_attribute(triangle, labels->name.c_str(), paint_code(labels->values[f]));
      }
      if (paint == partial.end()) continue;
      kept_paint.insert(&*paint);
      for (const auto& [name, code] : paint->second) set_attribute(triangle, name.c_str(), code);
    }
    target.vertex_count += shared.written.size();
    flat_faces_ += mesh.triangles.size() - written;
    repainted_faces_ += partial.size() - kept_paint.size();
    paints.insert(paints.end(), {sources.colors, sources.face_colors, sources.texcoords});
    warn_of_losses(sink_, part, {paints, true, true, false, false, true});
    return written;
  }

  static void refer(pugi::xml_node triangle, const Property_writer::Reference& own,
                    const Property_writer::Reference& usual, std::size_t first) {
    const bool is_even = own.indices[0] == own.indices[1] && own.indices[0] == own.indices[2];
    if (is_even && own.group == usual.group && own.indices[0] == usual.indices[0]) return;
    set_attribute(triangle, "pid", own.group);
    for (std::size_t k = 0; k < (is_even ? 1U : 3U); ++k)
      set_attribute(triangle, std::array{"p1", "p2", "p3"}[k], own.indices[(first + k) % 3]);
  }

  void count_components() {
    for (const auto& [object, components] : components_) {
      std::map<Index, std::size_t> counts;
      for (const Resource_id& id : components) counts[id.second] = counts_[id];
      settings_.set_counts(object, counts);
    }
  }

  void warn() const {
    if (flat_faces_ > 0) sink_.drop(fmt::format("{} faces that use a vertex twice", flat_faces_));
    if (std::any_of(scene_.materials.begin(), scene_.materials.end(),
                    [&](const Material& own) { return Property_writer::loses_some(scene_, own); }))
      sink_.drop("anything of a material but its base colour, or a base texture in PNG or JPEG");
    if (repainted_faces_ > 0)
      sink_.warnings.push_back(fmt::format(
          "{}: {} faces that were painted in part have changed, so only their main paint is kept",
          sink_.files.main().path().string(), repainted_faces_));
  }

  const Sink& sink_;
  const Scene_data& scene_;
  const Project_3mf& project_;
  Package package_;
  Slicer_settings settings_;
  /// The triangles of each object, and the components of each in the root model.
  std::map<Resource_id, std::size_t> counts_;
  std::map<Index, std::vector<Resource_id>> components_;
  std::size_t flat_faces_ = 0;
  std::size_t repainted_faces_ = 0;
};

}  // namespace

void round_for_3mf(Scene_data& scene) {
  if (is_posed(scene)) flatten(scene);
  double moved = 0;
  for (Part& part : scene.parts) {
    const double loss = round_to_float(part);
    const Box box = bounding_box(part.mesh.positions, part.mesh.triangles);
    // The digits of a vertex are the fewest that give its float, and not the float itself.
    const double of_digits = float_step * (length(box.center()) + box.diagonal());
    for (const Transform& placement : part.placements)
      moved = std::max(moved, placement.stretch() * (loss + of_digits) +
                                  tree_rounding * length(placement.shift));
  }
  scene.rounding += moved;
}

bool fits_its_project(const Scene_data& scene) {
  const auto fits = [](const Part& part, const Project_3mf::Volume& volume) {
    return !part.mesh.triangles.empty() && part.placements == volume.placements;
  };
  return scene.project && scene.meters_per_unit == scene.project->meters_per_unit &&
         std::equal(scene.parts.begin(), scene.parts.end(), scene.project->volumes.begin(),
                    scene.project->volumes.end(), fits);
}

bool has_slicer_settings(const Scene_data& scene) {
  return scene.project && Slicer_settings::are_in(scene.project->package);
}

void write_3mf(const Sink& sink) {
  if (is_posed(sink.scene)) {
    Scene_data flat = sink.scene;
    flatten(flat);
    return write_3mf({flat, sink.options, sink.files, sink.warnings});
  }
  const std::string path = sink.files.main().path().string();
  try {
    if (fits_its_project(sink.scene)) return Writer_of_3mf(sink, *sink.scene.project).write();
    if (sink.scene.project)
      sink.warnings.push_back(fmt::format(
          "{}: its objects or its unit have changed, so of the package's settings and metadata "
          "only the credits and the thumbnail are kept",
          path));
    Writer_of_3mf(sink, new_project(sink.scene)).write();
  } catch (const Output_error& error) {
    if (std::string_view(error.what()).substr(0, path.size()) == path) throw;
    throw Output_error(fmt::format("{}: cannot be written: {}", path, error.what()));
  }
}

}  // namespace whittle::internal
