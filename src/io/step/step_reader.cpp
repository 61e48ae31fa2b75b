// SPDX-License-Identifier: GPL-3.0-or-later
#include <dlfcn.h>
#include <fcntl.h>
#include <link.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>
#include <nlohmann/json.hpp>

#include <map>

#include "io/formats.h"
#include "support/select.h"

namespace whittle::internal {
namespace {

constexpr const char* step_program = "whittle-step";

/// The program or shared library, such as a Python module, that holds this code.
std::filesystem::path own_file() {
  Dl_info info{};
  void* module = nullptr;
  if (dladdr1(step_program, &info, &module, RTLD_DL_LINKMAP) != 0 &&
      *static_cast<link_map*>(module)->l_name != 0)
    return static_cast<link_map*>(module)->l_name;
  std::error_code ignored;
  return std::filesystem::read_symlink("/proc/self/exe", ignored);
}

/// What the program prints. OpenCASCADE runs in a process of its own, so that no other run pays for
/// loading it, and a file that crashes it is only a bad file.
std::string tessellated(const Source& source) {
  std::error_code ignored;
  const std::filesystem::path beside = own_file().replace_filename(step_program);
  // The least of those in units, and of those that are shares; zero if there is none.
  Vec2 least{};
  std::vector<Length> limits = source.options.tessellation_limits;
  limits.push_back(source.options.tessellation);
  for (const Length& limit : limits) {
    double& own = least[limit.in_units(0) > 0 ? 0 : 1];
    own = own > 0 ? std::min(own, limit.in_units(1)) : limit.in_units(1);
  }
  std::array<std::string, 5> words{
      std::filesystem::exists(beside, ignored) ? beside.string() : step_program,
      source.path.string(), fmt::format("{}", least[0]), fmt::format("{}", least[1]),
      source.options.fuse ? "fuse" : "keep"};
  const std::array<char*, 6> arguments{words[0].data(), words[1].data(), words[2].data(),
                                       words[3].data(), words[4].data(), nullptr};
  std::array<int, 2> ends{};
  if (pipe2(ends.data(), O_CLOEXEC) != 0) throw Input_error("no pipe can be opened to read it");
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_adddup2(&actions, ends[1], STDOUT_FILENO);
  pid_t child = 0;
  const bool started =
      posix_spawnp(&child, arguments[0], &actions, nullptr, arguments.data(), environ) == 0;
  posix_spawn_file_actions_destroy(&actions);
  close(ends[1]);
  std::string bytes;
  std::array<char, 65536> block{};
  for (ssize_t size = 0;
       (size = TEMP_FAILURE_RETRY(read(ends[0], block.data(), block.size()))) > 0;)
    bytes.append(block.data(), static_cast<std::size_t>(size));
  close(ends[0]);
  if (!started)
    throw Input_error(fmt::format(
        "reading STEP needs the program {}, which is built where OpenCASCADE is installed",
        step_program));
  TEMP_FAILURE_RETRY(waitpid(child, nullptr, 0));
  return bytes;
}

Transform transform_from(const std::array<Vec3, 4>& columns) {
  return {{columns[0], columns[1], columns[2]}, columns[3]};
}

}  // namespace

Scene_data read_step(const Source& source) {
  const nlohmann::json file = nlohmann::json::from_cbor(tessellated(source), true, false);
  if (!file.is_object()) throw Input_error("OpenCASCADE failed on it, so it is likely damaged");
  if (file.contains("error")) throw Input_error(file["error"].get<std::string>());
  Scene_data scene{{}};
  scene.meters_per_unit = 0.001;
  double& tessellation = scene.tessellation.emplace();
  for (const nlohmann::json& own : file["parts"])
    tessellation = std::max(tessellation, own["error"].get<double>());
  if (tessellation > file["tessellation"].get<double>())
    scene.warnings.push_back(fmt::format(
        "{}: its triangles lie up to {:.3g} from its faces, since those do not meet more closely",
        source.path.string(), tessellation));
  for (const std::string warning : file["warnings"])
    scene.warnings.push_back(fmt::format("{}: {}", source.path.string(), warning));
  std::vector<Transform> worlds;
  for (const nlohmann::json& own : file["nodes"]) {
    Scene_node node{own["name"], std::nullopt, transform_from(own["local"])};
    if (!own["parent"].is_null()) node.parent = own["parent"].get<Index>();
    worlds.push_back(node.parent ? worlds.at(*node.parent).after(node.local) : node.local);
    scene.nodes.push_back(std::move(node));
  }
  std::map<std::array<double, 4>, Index> materials;
  for (const nlohmann::json& own : file["parts"]) {
    Part& part = scene.parts.emplace_back(Part{{own["positions"], own["triangles"]}, {}, {}});
    part.name = own["name"];
    part.nodes = own["nodes"].get<std::vector<Index>>();
    part.placements = select(worlds, part.nodes);
    const Attribute& labels = part.mesh.face_attributes.emplace_back(Attribute{
        "cad_face", Attribute_kind::label, 1, own["faces"], std::nullopt, Scalar_type::int32});
    std::map<std::optional<Index>, Index> groups;
    std::vector<Index> group_of_label;
    for (const nlohmann::json& color : own["colors"]) {
      std::optional<Index> material;
      if (!color.is_null())
        material = materials.try_emplace(color, static_cast<Index>(materials.size())).first->second;
      if (material == scene.materials.size())
        scene.materials.push_back({fmt::format("color_{}", scene.materials.size()), color});
      group_of_label.push_back(
          groups.try_emplace(material, static_cast<Index>(groups.size())).first->second);
      if (groups.size() > part.groups.size()) part.groups.push_back({part.name, {}, material});
    }
    for (const double label : labels.values) {
      if (groups.size() > 1)
        part.mesh.face_groups.push_back(group_of_label.at(static_cast<std::size_t>(label)));
    }
  }
  return scene;
}

}  // namespace whittle::internal
