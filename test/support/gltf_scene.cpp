// SPDX-License-Identifier: GPL-3.0-or-later
#include "support/gltf_scene.h"

#include <nlohmann/json.hpp>

namespace whittle::test {
namespace {

using Json = nlohmann::json;

constexpr double morph_weight = 0.75;

Transform bend() { return {{{{1, 0, 0.25}, {0, 1, 0}, {-0.25, 0, 1}}}, {0, 0, 0.125}}; }
double second_weight(const Vec3& p) { return std::round(128 + 100 * std::sin(p[0])) / 256; }
Vec3 displacement(const Vec3& p) { return rounded_to_float({0, 0, 0.25 * std::sin(2 * p[0])}); }

Json matrix_of(const Transform& t) {
  Json numbers;
  for (const Vec3& axis : t.axes)
    for (const double x : {axis[0], axis[1], axis[2], 0.0}) numbers.push_back(x);
  for (const double x : {t.shift[0], t.shift[1], t.shift[2], 1.0}) numbers.push_back(x);
  return numbers;
}

struct Document {
  Json json = Json::object();
  std::string bytes;

  template <class Number>
  std::size_t add(const std::vector<Number>& values, std::size_t width, int component_type) {
    const std::size_t size = values.size() * sizeof(Number);
    json["accessors"].push_back({{"bufferView", json["bufferViews"].size()},
                                 {"componentType", component_type},
                                 {"count", values.size() / width},
                                 {"type", width == 1 ? "SCALAR" : "VEC" + std::to_string(width)}});
    json["bufferViews"].push_back(
        {{"buffer", 0}, {"byteOffset", bytes.size()}, {"byteLength", size}});
    bytes.append(reinterpret_cast<const char*>(values.data()), size);
    return json["accessors"].size() - 1;
  }

  void add(const Gltf_scene::Mesh& mesh) {
    std::vector<float> positions;
    std::vector<float> displacements;
    std::vector<float> weights;
    std::vector<std::uint8_t> joints;
    for (const Vec3& exact : mesh.shape.positions) {
      const Vec3 p = rounded_to_float(exact);
      for (const double x : p) positions.push_back(static_cast<float>(x));
      for (const double x : displacement(p)) displacements.push_back(static_cast<float>(x));
      const auto second = static_cast<float>(second_weight(p));
      weights.insert(weights.end(), {1 - second, second, 0, 0});
      joints.insert(joints.end(), {0, 1, 0, 0});
    }
    std::vector<std::uint32_t> indices;
    for (const Triangle& t : mesh.shape.triangles)
      indices.insert(indices.end(), t.begin(), t.end());
    Json entry;
    Json& primitive = entry["primitives"][0];
    primitive["indices"] = add(indices, 1, 5125);
    primitive["attributes"]["POSITION"] = add(positions, 3, 5126);
    if (mesh.rig == Rig::skinned) {
      primitive["attributes"]["JOINTS_0"] = add(joints, 4, 5121);
      primitive["attributes"]["WEIGHTS_0"] = add(weights, 4, 5126);
    }
    if (mesh.rig == Rig::morphed) {
      primitive["targets"][0]["POSITION"] = add(displacements, 3, 5126);
      entry["weights"][0] = morph_weight;
    }
    if (mesh.blended) {
      primitive["material"] = json["materials"].size();
      json["materials"].push_back({{"alphaMode", "BLEND"}});
    }
    if (mesh.has_looks) entry["primitives"] = with_looks(primitive, mesh.shape, indices);
    json["meshes"].push_back(entry);
  }

  Json with_looks(Json primitive, const Indexed_mesh& shape,
                  const std::vector<std::uint32_t>& indices) {
    std::vector<Vec3> sums(shape.positions.size());
    for (const Triangle& t : shape.triangles) {
      for (const Index v : t) sums[v] += area_normal(corners_of(shape.positions, t));
    }
    std::vector<float> normals;
    for (const Vec3& sum : sums) {
      for (const double x : normalized(sum)) normals.push_back(static_cast<float>(x));
    }
    primitive["attributes"]["NORMAL"] = add(normals, 3, 5126);
    const auto middle = indices.begin() + static_cast<std::ptrdiff_t>(3 * (indices.size() / 6));
    Json primitives;
    for (const int chart : {0, 1}) {
      std::vector<float> texcoords;
      for (const Vec3& p : shape.positions)
        texcoords.insert(texcoords.end(), {static_cast<float>(p[0] + chart * chart_offset),
                                           static_cast<float>(p[1])});
      primitive["attributes"]["TEXCOORD_0"] = add(texcoords, 2, 5126);
      primitive["indices"] = add(
          std::vector(chart == 0 ? indices.begin() : middle, chart == 0 ? middle : indices.end()),
          1, 5125);
      primitive["material"] = json["materials"].size();
      json["materials"].push_back(
          {{"name", "material" + std::to_string(json["materials"].size())}});
      primitives.push_back(primitive);
    }
    return primitives;
  }

  std::size_t add_root(const Json& node) {
    json["scenes"][0]["nodes"].push_back(json["nodes"].size());
    json["nodes"].push_back(node);
    return json["nodes"].size() - 1;
  }
};

}  // namespace

std::filesystem::path Gltf_scene::write(const Scratch& folder, const std::string& name) const {
  Document document;
  Json& json = document.json;
  json["asset"]["version"] = "2.0";
  for (const Mesh& mesh : meshes) document.add(mesh);
  for (const Node& node : nodes) {
    Json entry{{"mesh", node.mesh}, {"matrix", matrix_of(node.placement)}};
    if (meshes[node.mesh].rig == Rig::skinned) {
      Json skin;
      for (const Transform& joint : {node.placement, node.placement.after(bend())})
        skin["joints"].push_back(document.add_root({{"matrix", matrix_of(joint)}}));
      entry = {{"mesh", node.mesh}, {"skin", json["skins"].size()}, {"scale", {0.01, 0.01, 0.01}}};
      json["skins"].push_back(skin);
    }
    document.add_root(entry);
  }
  json["buffers"][0] = {{"uri", name + ".bin"}, {"byteLength", document.bytes.size()}};
  folder.write(name + ".bin", document.bytes);
  return folder.write(name + ".gltf", json.dump());
}

Indexed_mesh Gltf_scene::drawn() const {
  Indexed_mesh all;
  for (const Node& node : nodes) {
    const Mesh& mesh = meshes[node.mesh];
    Indexed_mesh placed = moved(mesh.shape, [&](const Vec3& exact) {
      Vec3 p = rounded_to_float(exact);
      if (mesh.rig == Rig::skinned) p += second_weight(p) * (bend().point(p) - p);
      if (mesh.rig == Rig::morphed) p += morph_weight * displacement(p);
      return node.placement.point(p);
    });
    if (node.placement.determinant() < 0) {
      for (Triangle& t : placed.triangles) std::swap(t[1], t[2]);
    }
    all = together(all, placed);
  }
  return all;
}

}  // namespace whittle::test
