// SPDX-License-Identifier: GPL-3.0-or-later
#include <numeric>

#include "io/gltf/gltf_document.h"
#include "io/scalar_types.h"
#include "mesh/attribute_table.h"
#include "support/checks.h"

namespace whittle::test {
namespace {

Json sphere_document(const Scratch& folder) {
  write_scene(Scene(sphere(16)), folder / "sphere.gltf");
  return Json::parse(contents(folder / "sphere.gltf"));
}

TEST(Gltf, extras_and_unknown_extensions_survive_with_what_they_point_at) {
  const Scratch folder;
  Json json = sphere_document(folder);
  folder.write("more.bin", "payload!");
  json["buffers"].push_back({{"uri", "more.bin"}, {"byteLength", 8}});
  json["bufferViews"].push_back({{"buffer", 1}, {"byteLength", 8}});
  json["extensionsUsed"] = {"ACME_thing"};
  json["extensions"]["ACME_thing"] = {
      {"view", 2}, {"none", nullptr}, {"empty", Json::array()}, {"big", 1ULL << 40U}};
  json["meshes"][0]["primitives"][0]["extras"] = "hello";
  json["cameras"] = {{{"type", "perspective"}, {"perspective", {{"yfov", 1}, {"znear", 0.1}}}}};
  const Scene scene = simplified(read_scene(folder.write("a.gltf", json.dump())), to_faces(100));
  write_scene(scene, folder / "b.gltf");
  const Json output = Json::parse(contents(folder / "b.gltf"));
  for (const char* key : {"extensions", "extensionsUsed", "cameras", "nodes", "scenes"})
    EXPECT_EQ(output[key], json[key]);
  EXPECT_EQ(output["meshes"][0]["primitives"][0]["extras"], "hello");
  EXPECT_EQ(contents(folder / "b.bin").substr(output["bufferViews"][2]["byteOffset"], 8),
            "payload!");
  EXPECT_THAT(write_scene(scene, folder / "b.obj"), Contains(HasSubstr("cameras, ACME_thing")));
}

TEST(Gltf, fields_as_exporters_write_them_are_read_and_a_wrong_type_is_named) {
  const Scratch folder;
  Json json = sphere_document(folder);
  json["nodes"][0].update({{"mesh", 0.0}, {"skin", -1}, {"name", nullptr}, {"children", nullptr}});
  json["accessors"][0]["count"] = json["accessors"][0]["count"].get<double>();
  EXPECT_EQ(read_scene(folder.write("a.gltf", json.dump())).faces(), sphere(16).triangles.size());
  const auto failure = [&](const char* pointer, const Json& value) {
    Json changed = json;
    changed[Json::json_pointer(pointer)] = value;
    return message_of<Input_error>([&] { read_scene(folder.write("b.gltf", changed.dump())); });
  };
  EXPECT_THAT(failure("/nodes/0/scale", {1, "2", 3}),
              HasSubstr("b.gltf: nodes[0].scale: expected an array of numbers"));
  EXPECT_THAT(failure("/nodes/0/mesh", 0.5), HasSubstr("nodes[0].mesh: expected a whole number"));
  EXPECT_THAT(failure("/accessors/1/count", nullptr),
              HasSubstr("accessors[1].count: expected a whole number"));
  EXPECT_THAT(failure("/accessors/0/sparse", {{"count", 1}}),
              HasSubstr("accessors[0].sparse.indices.componentType"));
}

TEST(Gltf, the_budget_goes_by_error_in_world_space_and_instances_stay) {
  const Scratch folder;
  Json json = sphere_document(folder);
  json["meshes"].push_back(json["meshes"][0]);
  json["nodes"] = {{{"mesh", 0}, {"scale", {10, 10, 10}}},
                   {{"mesh", 1}, {"translation", {20, 0, 0}}},
                   {{"mesh", 1}, {"translation", {30, 0, 0}}}};
  json["scenes"][0]["nodes"] = {0, 1, 2};
  write_scene(simplified(read_scene(folder.write("a.gltf", json.dump())), to_faces(1000)),
              folder / "b.glb");
  const Scene output = read_scene(folder / "b.glb");
  EXPECT_NEAR(output.faces(), 999, 1);
  EXPECT_EQ(data_of(output).parts[1].placements.size(), 2U);
  EXPECT_GT(data_of(output).parts[0].mesh.triangles.size(),
            10 * data_of(output).parts[1].mesh.triangles.size());
}

TEST(Gltf, reads_a_strip_of_interleaved_quantised_sparse_positions) {
  const Scratch folder;
  folder.write("a.bin",
               pack_rows({0, 0, 0, 255, 0, 0, 0, 255, 0, 9, 9, 9}, 3, Scalar_type::uint8, 8) +
                   pack_rows({3, 255, 255, 0}, 4, Scalar_type::uint8, 4));
  const Indexed_mesh mesh =
      read_scene(
          folder.write("a.gltf",
                       R"({"asset":{"version":"2.0"},"buffers":[{"uri":"a.bin","byteLength":36}],
    "bufferViews":[{"buffer":0,"byteLength":32,"byteStride":8},{"buffer":0,"byteOffset":32,"byteLength":4}],
    "accessors":[{"bufferView":0,"componentType":5121,"normalized":true,"type":"VEC3","count":4,
      "sparse":{"count":1,"indices":{"bufferView":1,"componentType":5121},"values":{"bufferView":1,"byteOffset":1}}}],
    "meshes":[{"primitives":[{"mode":5,"attributes":{"POSITION":0}}]}]})"))
          .mesh();
  EXPECT_EQ(mesh.positions, plane(1).positions);
  EXPECT_THAT(mesh.triangles, testing::ElementsAre(Triangle{0, 1, 2}, Triangle{2, 1, 3}));
}

TEST(Gltf, primitives_stay_joined) {
  Indexed_mesh input = sphere(16);
  for (std::size_t f = 0; f < input.triangles.size(); ++f)
    input.face_groups.push_back(static_cast<Index>(f / 512));
  const Scratch folder;
  write_scene(Scene(input), folder / "a.glb");
  write_scene(simplified(read_scene(folder / "a.glb"), to_faces(100)), folder / "b.glb");
  const Scene output = read_scene(folder / "b.glb");
  EXPECT_EQ(data_of(output).parts[0].groups.size(), 4U);
  EXPECT_TRUE(same_manifold(Scene(input), output));
}

TEST(Gltf, a_skinned_model_keeps_its_joints_weights_animation_and_image) {
  SKIP_WITHOUT_SHARED();
  const Scratch folder;
  const Scene input = read_scene(shared("models/textured/CesiumMan.glb"));
  write_scene(simplified(input, to_faces(1000)), folder / "a.glb");
  const Scene output = read_scene(folder / "a.glb");
  EXPECT_EQ(gltf_of(data_of(output)).json["animations"],
            gltf_of(data_of(input)).json["animations"]);
  for (const auto& [index, kept] : gltf_of(data_of(input)).accessors)
    EXPECT_EQ(gltf_of(data_of(output)).accessors.at(index).bytes, kept.bytes);
  EXPECT_TRUE(*data_of(output).images[0].bytes == *data_of(input).images[0].bytes);
  const Indexed_mesh mesh = output.mesh();
  const Attribute& weights = *find_attribute(mesh.attributes, Attribute_kind::joint_weights);
  for (std::size_t v = 0; v < mesh.positions.size(); ++v)
    EXPECT_NEAR(std::accumulate(row_of(weights, v), row_of(weights, v + 1), 0.0), 1, 1e-6);
}

TEST(Gltf, joint_indices_are_chosen_and_never_averaged) {
  Indexed_mesh input = terrain(30);
  add_attribute(input, "joints", Attribute_kind::joints, [](const Vec3& p) {
    return std::vector<double>{p[0] < 0.5 ? 0.0 : 10.0, 20, 0, 0};
  });
  add_attribute(input, "weights", Attribute_kind::joint_weights, [](const Vec3& p) {
    return std::vector<double>{1 - p[1], p[1], 0, 0};
  });
  EXPECT_THAT(simplified(input, to_faces(100)).attributes[0].values,
              testing::Each(testing::AnyOf(0, 10, 20)));
}

TEST(Gltf, draco_and_morph_targets_are_read) {
  SKIP_WITHOUT_SHARED();
  const Comparison c =
      errors(read_scene(shared("formats/glTF2/2CylinderEngine-glTF-Binary/2CylinderEngine.glb")),
             read_scene(shared("formats/glTF2/draco/2CylinderEngine.gltf")));
  EXPECT_LT(c.rms / c.diagonal, 2e-4);
  const Scratch folder;
  const Scene morphing =
      read_scene(shared("formats/glTF2/AnimatedMorphSphere/glTF/AnimatedMorphSphere.gltf"));
  write_scene(simplified(morphing, to_faces(300)), folder / "a.glb");
  EXPECT_EQ(describe(read_scene(folder / "a.glb")).attributes, describe(morphing).attributes);
}

}  // namespace
}  // namespace whittle::test
