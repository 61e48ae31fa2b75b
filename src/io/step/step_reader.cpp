// SPDX-License-Identifier: GPL-3.0-or-later
#include <nlohmann/json.hpp>

#include <map>

#include "io/formats.h"
#include "io/input_file.h"
#include "mesh/attribute_table.h"
#include "scene/step_source.h"
#include "support/optional_formats.h"
#include "support/select.h"
#include "system/process.h"

namespace whittle::internal {
namespace {

constexpr const char* step_program = "whittle-step";

nlohmann::json request_for(const Read_options& options,
                           const std::vector<Exact_feature>& unwanted) {
  // The least of those in units, and of those that are shares; zero if there is none.
  Vec2 least{};
  std::vector<Length> limits = options.tessellation_limits;
  limits.push_back(options.tessellation);
  for (const Length& limit : limits) {
    double& own = least[limit.in_units(0) > 0 ? 0 : 1];
    own = own > 0 ? std::min(own, limit.in_units(1)) : limit.in_units(1);
  }
  nlohmann::json features = nlohmann::json::array();
  for (const Exact_feature& own : unwanted)
    features.push_back(
        {{"faces", own.faces}, {"size", own.size}, {"is_obstacle", own.is_obstacle}});
  return {{"length", least[0]},
          {"share", least[1]},
          {"fuse", options.fuse},
          {"share_walls", options.share_walls},
          {"remove", features}};
}

/// What the program prints. OpenCASCADE runs in a process of its own, so that no other run pays for
/// loading it, and a file that crashes it is only a bad file.
std::string tessellated(const std::filesystem::path& path, const nlohmann::json& request) {
  std::error_code ignored;
  const std::filesystem::path beside = own_file().replace_filename(step_program);
  std::vector<std::string> words{
      std::filesystem::exists(beside, ignored) ? beside.string() : step_program, path.string()};
  // The system limits the length of one argument.
  constexpr std::size_t longest_word = 65536;
  const std::string text = request.dump();
  for (std::size_t i = 0; i < text.size(); i += longest_word)
    words.push_back(text.substr(i, longest_word));
  if (std::optional<std::string> bytes = output_of(words)) return std::move(*bytes);
  throw Input_error(
      is_built_in(Optional_format::step)
          ? fmt::format("reading STEP needs the program {}, which cannot be started", step_program)
          : absence_of(Optional_format::step));
}

Transform transform_from(const std::array<Vec3, 4>& columns) {
  return {{columns[0], columns[1], columns[2]}, columns[3]};
}

/// Gives faces one group where they agree in their solid, their name and their colour.
class Part_reader {
 public:
  explicit Part_reader(Scene_data& scene) : scene_(scene) {}

  Part read(const nlohmann::json& own) {
    Part part{{}, {}, {}};
    part.name = own["name"];
    Indexed_mesh& mesh = part.mesh;
    Attribute labels = cad_face_header();
    std::map<std::tuple<std::string, std::string, std::optional<Index>>, Index> groups;
    for (const nlohmann::json& solid : own["solids"]) {
      const std::string object =
          own["solids"].size() > 1 && !solid["name"].get<std::string>().empty()
              ? solid["name"].get<std::string>()
              : part.name;
      std::vector<Index> group_of_face;
      for (const nlohmann::json& face : solid["faces"]) {
        const Face_group group{object, face["name"], material_for(face["color"])};
        group_of_face.push_back(groups
                                    .try_emplace({group.object, group.name, group.material},
                                                 static_cast<Index>(groups.size()))
                                    .first->second);
        if (groups.size() > part.groups.size()) part.groups.push_back(group);
      }
      const auto first = static_cast<Index>(mesh.positions.size());
      for (const Position p : solid["positions"]) mesh.positions.push_back(p);
      for (const Triangle t : solid["triangles"])
        mesh.triangles.push_back({first + t[0], first + t[1], first + t[2]});
      for (const std::size_t face : solid["face_of_triangle"]) {
        labels.values.push_back(solid["faces"][face]["id"]);
        mesh.face_groups.push_back(group_of_face.at(face));
      }
    }
    if (groups.size() == 1) mesh.face_groups = {};
    mesh.face_attributes.push_back(std::move(labels));
    return part;
  }

 private:
  std::optional<Index> material_for(const nlohmann::json& color) {
    if (color.is_null()) return std::nullopt;
    const auto [entry, is_new] =
        materials_.try_emplace(color, static_cast<Index>(materials_.size()));
    if (is_new) scene_.materials.push_back({fmt::format("color_{}", entry->second), color});
    return entry->second;
  }

  Scene_data& scene_;
  std::map<std::array<double, 4>, Index> materials_;
};

nlohmann::json answer_to(const std::filesystem::path& path, const nlohmann::json& request) {
  nlohmann::json file = nlohmann::json::from_cbor(tessellated(path, request), true, false);
  if (!file.is_object()) throw Input_error("OpenCASCADE failed on it, so it is likely damaged");
  if (file.contains("error")) throw Input_error(file["error"].get<std::string>());
  return file;
}

Scene_data scene_from(const nlohmann::json& file, const std::filesystem::path& path) {
  Scene_data scene{{}};
  scene.meters_per_unit = 0.001;
  double& tessellation = scene.tessellation.emplace();
  for (const nlohmann::json& own : file["parts"])
    tessellation = std::max(tessellation, own["error"].get<double>());
  if (tessellation > file["tessellation"].get<double>())
    scene.warnings.push_back(fmt::format(
        "{}: its triangles lie up to {:.3g} from its faces, since those do not meet more closely",
        path.string(), tessellation));
  for (const std::string warning : file["warnings"])
    scene.warnings.push_back(fmt::format("{}: {}", path.string(), warning));
  std::vector<Transform> worlds;
  for (const nlohmann::json& own : file["nodes"]) {
    Scene_node node{own["name"], std::nullopt, transform_from(own["local"])};
    if (!own["parent"].is_null()) node.parent = own["parent"].get<Index>();
    worlds.push_back(node.parent ? worlds.at(*node.parent).after(node.local) : node.local);
    scene.nodes.push_back(std::move(node));
  }
  Part_reader reader(scene);
  for (const nlohmann::json& own : file["parts"]) {
    Part part = reader.read(own);
    part.nodes = own["nodes"].get<std::vector<Index>>();
    part.placements = select(worlds, part.nodes);
    if (!part.mesh.triangles.empty()) scene.parts.push_back(std::move(part));
  }
  return scene;
}

std::optional<Scene_data> read_step_without(const Scene_data& scene,
                                            const std::vector<Exact_feature>& features,
                                            std::vector<std::string>& warnings) try {
  if (!scene.step || scene.step->faces != scene.faces()) return std::nullopt;
  const Step_source& source = *scene.step;
  if (std::hash<std::string_view>()(read_file(source.path)) != source.hash)
    throw Input_error("the file has changed since it was read");
  const nlohmann::json file = answer_to(source.path, request_for(source.options, features));
  if (file["is_out_of_time"] == true)
    warnings.emplace_back("the time for removing features from the exact solid ran out");
  Scene_data fresh = scene_from(file, source.path);
  Scene again = scene_of(scene);
  Scene_data& data = data_of(again);
  std::tie(data.parts, data.materials, data.nodes, data.tessellation) =
      std::tie(fresh.parts, fresh.materials, fresh.nodes, fresh.tessellation);
  data.step = nullptr;
  data.rounding = 0;
  for (const auto& preparation : source.preparations) preparation(again);
  data.warnings = scene.warnings;
  return std::move(data);
} catch (const Input_error& error) {
  warnings.push_back(fmt::format("its exact faces could not be used: {}", error.what()));
  return std::nullopt;
}

}  // namespace

Scene_data read_step(const Source& source) {
  Scene_data scene =
      scene_from(answer_to(source.path, request_for(source.options, {})), source.path);
  scene.step = std::make_shared<const Step_source>(Step_source{
      std::filesystem::absolute(source.path), std::hash<std::string_view>()(source.bytes),
      source.options, scene.faces(), read_step_without});
  return scene;
}

}  // namespace whittle::internal
