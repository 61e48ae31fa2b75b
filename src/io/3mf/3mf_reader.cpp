// SPDX-License-Identifier: GPL-3.0-or-later
#include <set>
#include <utility>

#include "io/3mf/project.h"
#include "io/3mf/properties.h"
#include "io/3mf/slicer_settings.h"
#include "io/credits.h"
#include "io/formats.h"
#include "io/input_file.h"
#include "mesh/mesh_edits.h"
#include "mesh/validate.h"
#include "support/select.h"

namespace whittle::internal {
namespace {

/// Components that use each other twice double at each level.
constexpr std::size_t most_components = 2000000;

Transform transform_in(pugi::xml_node element) {
  const std::vector<std::string_view> words = words_of(element.attribute("transform").value());
  if (words.empty()) return {};
  if (words.size() != 12) throw Input_error("a transform of it does not have twelve numbers");
  Transform result;
  for (std::size_t i = 0; i < words.size(); ++i)
    (i < 9 ? result.axes[i / 3] : result.shift)[i % 3] = number_in(words[i], "a transform");
  return result;
}

/// The format forbids reading a model that requires an extension which is not understood.
void require_known_extensions(pugi::xml_node root) {
  for (const std::string_view prefix : words_of(root.attribute("requiredextensions").value())) {
    const std::string_view space = root.attribute(fmt::format("xmlns:{}", prefix).c_str()).value();
    const auto is_in = [&](const char* word) { return space.find(word) != std::string_view::npos; };
    if (!space.empty() && !is_in("/material/") && !is_in("/production/") && !is_in("/slice/") &&
        !is_in("/beamlattice/") && !is_in("/trianglesets/"))
      throw Input_error(fmt::format("it requires the extension {}, which is not read",
                                    in_quotes(space.substr(space.find('/', 8) + 1))));
  }
}

std::string text_of(pugi::xml_node element) {
  std::string text;
  for (const pugi::xml_node piece : element) text += piece.value();
  return text;
}

class Reader_of_3mf {
 public:
  explicit Reader_of_3mf(const Source& source)
      : source_(source),
        project_{Package::unzipped(source.bytes), {}},
        settings_(project_.package) {
    project_.root = project_.package.related("/", model_relationship).value_or("/3d/3dmodel.model");
  }

  Scene_data read() {
    const pugi::xml_node root = model(project_.root).document.document_element();
    read_header(root);
    put_off(children_named(child_named(root, "build"), "item"), {{}, {project_.root, 0}});
    while (!pending_.empty()) {
      const Use use = std::move(pending_.back());
      pending_.pop_back();
      place(use);
    }
    for (std::size_t i = 0; i < scene_.parts.size(); ++i)
      project_.volumes[i].placements = scene_.parts[i].placements;
    keep_the_rest();
    return std::move(scene_);
  }

 private:
  struct Model {
    pugi::xml_document document;
    std::map<Index, pugi::xml_node> objects;
    std::unique_ptr<Property_reader> properties;
  };

  /// A build item or a component, and what holds it.
  struct Use {
    pugi::xml_node element;
    Resource_id holder;
    std::optional<Index> parent = std::nullopt;
    Transform parent_world = {};
  };

  void warn(const std::string& what) {
    if (warned_.insert(what).second)
      scene_.warnings.push_back(fmt::format("{}: {}", source_.path.string(), what));
  }

  Model& model(const std::string& key) {
    const auto [entry, is_new] = models_.try_emplace(key);
    Model& own = entry->second;
    if (!is_new) return own;
    own.document = project_.package.parsed(key);
    const pugi::xml_node root = own.document.document_element();
    if (local_name(root.name()) != "model")
      throw Input_error(fmt::format("{} is no model", in_quotes(key)));
    require_known_extensions(root);
    const pugi::xml_node resources = child_named(root, "resources");
    for (const pugi::xml_node object : children_named(resources, "object")) {
      const Index id = index_in(object.attribute("id").value(), "the id of an object");
      if (!own.objects.emplace(id, object).second)
        throw Input_error(fmt::format("two objects have the id {}", id));
    }
    own.properties = std::make_unique<Property_reader>(
        project_.package, key, resources, scene_, [this](const std::string& what) { warn(what); });
    return own;
  }

  void read_header(pugi::xml_node root) {
    const std::string_view name = root.attribute("unit").as_string("millimeter");
    const auto* const unit = std::find_if(units_of_3mf.begin(), units_of_3mf.end(),
                                          [&](const auto& own) { return own.first == name; });
    if (unit == units_of_3mf.end())
      throw Input_error(fmt::format("{} is no unit of 3MF", in_quotes(name)));
    scene_.meters_per_unit = project_.meters_per_unit = unit->second;
    for (const pugi::xml_node metadata : children_named(root, "metadata")) {
      std::string key = metadata.attribute("name").value();
      // Bambu Studio has a name of its own for it.
      if (key == "License") key = "LicenseTerms";
      for (const Credit_names& names : credit_names) {
        if (key == names.in_3mf && !text_of(metadata).empty())
          scene_.credits[names.credit] = text_of(metadata);
      }
    }
  }

  /// They are placed depth first, which is how users count the vertices of a scene.
  void put_off(const std::vector<pugi::xml_node>& elements, const Use& common) {
    for (auto element = elements.rbegin(); element != elements.rend(); ++element)
      pending_.emplace_back(common).element = *element;
  }

  void place(const Use& use) {
    const pugi::xml_attribute path = attribute_named(use.element, "path");
    const Resource_id id{
        path.empty() ? use.holder.first : Package::key_of(path.value(), use.holder.first),
        index_in(use.element.attribute("objectid").value(), "an objectid")};
    const Model& own = model(id.first);
    try {
      const auto found = own.objects.find(id.second);
      if (found == own.objects.end()) throw Input_error("it is used, but missing");
      place_object(use, id, found->second);
    } catch (const Input_error& error) {
      throw Input_error(fmt::format("{}object {}: {}",
                                    id.first == project_.root ? "" : in_quotes(id.first) + ", ",
                                    id.second, error.what()));
    }
  }

  void place_object(const Use& use, const Resource_id& id, pugi::xml_node object) {
    const Transform local = transform_in(use.element);
    const Transform world = use.parent_world.after(local);
    if (!(world.stretch() + length(world.shift) <= max_magnitude))
      throw Input_error("its transform is not within 1e30");
    const std::optional<Slicer_settings::Volume> as_component =
        use.holder.first == project_.root ? settings_.component_of(use.holder.second, id.second)
                                          : std::nullopt;
    std::string name = as_component ? as_component->name : "";
    if (name.empty()) name = object.attribute("name").value();
    if (name.empty() && id.first == project_.root) name = settings_.name_of(id.second);
    const auto node = static_cast<Index>(scene_.nodes.size());
    scene_.nodes.push_back({name, use.parent, local});

    const auto [entry, is_new] = parts_.try_emplace(id);
    if (is_new && !child_named(object, "mesh").empty()) entry->second = read_mesh(id, object, name);
    for (const std::size_t index : entry->second) {
      Part& part = scene_.parts[index];
      part.placements.push_back(world);
      part.nodes.push_back(node);
      if (entry->second.size() > 1) {
        part.nodes.back() = static_cast<Index>(scene_.nodes.size());
        scene_.nodes.push_back({part.name, node});
      }
      // A mesh that is printed anywhere stays.
      if (as_component && (is_new || as_component->role.empty()) && entry->second.size() == 1)
        part.slicer_role = as_component->role;
    }
    put_off(children_named(child_named(object, "components"), "component"), {{}, id, node, world});
    if (scene_.nodes.size() + pending_.size() > most_components)
      throw Input_error("its components contain themselves, or are too many");
  }

  /// The ranges of triangles that a slicer keeps apart, or else one of all.
  std::vector<Slicer_settings::Volume> volumes_of(const Resource_id& id, std::size_t triangles) {
    std::vector<Slicer_settings::Volume> volumes;
    if (id.first == project_.root) volumes = settings_.ranges_of(id.second);
    std::size_t end = 0;
    bool follow = true;
    for (const Slicer_settings::Volume& volume : volumes)
      follow &= std::exchange(end, volume.end) == volume.begin && volume.begin < volume.end;
    if (!volumes.empty() && follow && end == triangles) return volumes;
    if (!volumes.empty())
      warn(
          fmt::format("the slicer's volumes do not cover the triangles of object {}, which are "
                      "taken as one",
                      id.second));
    return {{"", "", 0, triangles}};
  }

  /// Returns the parts that it made.
  std::vector<std::size_t> read_mesh(const Resource_id& id, pugi::xml_node object,
                                     const std::string& name) {
    const pugi::xml_node element = child_named(object, "mesh");
    Indexed_mesh whole;
    for (const pugi::xml_node vertex : children_named(child_named(element, "vertices"), "vertex")) {
      const auto coordinate = [&](const char* axis) {
        return number_in(vertex.attribute(axis).value(), "a coordinate of a vertex");
      };
      whole.positions.push_back({coordinate("x"), coordinate("y"), coordinate("z")});
    }
    const std::vector<pugi::xml_node> triangles =
        children_named(child_named(element, "triangles"), "triangle");
    for (const pugi::xml_node triangle : triangles) {
      const auto corner = [&](const char* key) {
        return index_in(triangle.attribute(key).value(), "a corner of a triangle");
      };
      whole.triangles.push_back({corner("v1"), corner("v2"), corner("v3")});
    }
    validate(whole);
    for (Vec3& p : whole.positions) p = rounded_to_float(p);
    for (const pugi::xml_node child : element) {
      const std::string_view kind = local_name(child.name());
      if (child.type() == pugi::node_element && kind != "vertices" && kind != "triangles")
        warn(fmt::format("the {} of a mesh is left out", in_quotes(kind)));
    }

    std::vector<std::size_t> made;
    const std::vector<Slicer_settings::Volume> volumes = volumes_of(id, triangles.size());
    for (const Slicer_settings::Volume& volume : volumes) {
      const auto range = [&](const auto& all) {
        return std::decay_t<decltype(all)>(all.begin() + static_cast<std::ptrdiff_t>(volume.begin),
                                           all.begin() + static_cast<std::ptrdiff_t>(volume.end));
      };
      Part part{{{}, range(whole.triangles)}, {}, {}};
      part.mesh.positions =
          volumes.size() == 1
              ? whole.positions
              : select(whole.positions, renumber(part.mesh.triangles, whole.positions.size()));
      part.mesh.position_type = Scalar_type::float32;
      part.name =
          volume.name.empty() || (volumes.size() == 1 && !name.empty()) ? name : volume.name;
      part.slicer_role = volume.role;
      part.stays_apart = Slicer_settings::are_in(project_.package);
      const std::vector<pugi::xml_node> own = range(triangles);
      project_.volumes.push_back({id, {}, read_paint(own, part.mesh)});
      models_.at(id.first).properties->apply(object, own, part);
      made.push_back(scene_.parts.size());
      scene_.parts.push_back(std::move(part));
    }
    return made;
  }

  /// Takes out of the package what the scene now holds.
  void keep_the_rest() {
    std::size_t unused = 0;
    for (auto& [key, own] : models_) {
      for (auto& [id, object] : own.objects) {
        object.remove_attribute("pid");
        object.remove_attribute("pindex");
        child_named(object, "mesh").remove_children();
        if (parts_.count({key, id}) == 0) unused += object.parent().remove_child(object) ? 1 : 0;
      }
      own.properties->strip(project_.package);
      project_.package.put(key, own.document);
    }
    if (unused > 0)
      warn(fmt::format("{} objects that the build does not use are left out", unused));
    project_.package.drop_dangling_relationships();
    scene_.project = std::make_shared<const Project_3mf>(std::move(project_));
  }

  const Source& source_;
  Scene_data scene_{{}};
  Project_3mf project_;
  Slicer_settings settings_;
  std::map<std::string, Model> models_;
  /// For each object that is used.
  std::map<Resource_id, std::vector<std::size_t>> parts_;
  std::vector<Use> pending_;
  std::set<std::string> warned_;
};

}  // namespace

Scene_data read_3mf(const Source& source) { return Reader_of_3mf(source).read(); }

}  // namespace whittle::internal
