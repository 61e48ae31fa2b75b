// SPDX-License-Identifier: GPL-3.0-or-later
#include <utility>

#include "io/images.h"
#include "io/ply/ply_columns.h"
#include "io/scalar_types.h"
#include "io/writer_support.h"
#include "mesh/attribute_table.h"

namespace whittle::internal {
namespace {

class Ply_writer {
 public:
  Ply_writer(const Sink& sink, const Part& part)
      : sink_(sink), part_(part), mesh_(part.mesh), file_(sink.files.main()) {}

  void write() {
    file_.print("ply\nformat {} 1.0\n", sink_.options.ascii ? "ascii" : "binary_little_endian");
    declare_textures();
    warn();
    const Scalar_type position_type =
        mesh_.position_type == Scalar_type::float32 ? Scalar_type::float32 : Scalar_type::float64;
    file_.print("element vertex {0}\nproperty {1} x\nproperty {1} y\nproperty {1} z\n",
                mesh_.positions.size(), ply_type_name(position_type));
    declare(mesh_.attributes);
    file_.print("element face {}\nproperty list uchar int vertex_indices\n",
                mesh_.triangles.size());
    declare(mesh_.face_attributes);
    if (numbered_textures_) file_.write("property int texnumber\n");
    if (!mesh_.lines.empty())
      file_.print("element edge {}\nproperty int vertex1\nproperty int vertex2\n",
                  mesh_.lines.size());
    file_.write("end_header\n");

    for (std::size_t v = 0; v < mesh_.positions.size(); ++v) {
      for (const double x : mesh_.positions[v]) put(x, position_type);
      put_row(mesh_.attributes, v);
      end_row();
    }
    for (std::size_t f = 0; f < mesh_.triangles.size(); ++f) {
      put(std::uint8_t{3});
      for (const Index v : mesh_.triangles[f]) put(v);
      put_row(mesh_.face_attributes, f);
      if (numbered_textures_) put(texture_of_group_[part_.group_index(f)]);
      end_row();
    }
    for (const auto& line : mesh_.lines) {
      for (const Index v : line) put(v);
      end_row();
    }
  }

 private:
  /// Base textures go in MeshLab's way: a comment for each, and a number on each face.
  void declare_textures() {
    Image_names names(sink_.scene, sink_.files);
    std::vector<Index> images;
    for (const Face_group& group : part_.groups) {
      const Texture* texture =
          group.material ? sink_.scene.materials[*group.material].texture(Texture_role::base_color)
                         : nullptr;
      if (texture == nullptr) {
        texture_of_group_.push_back(-1);
        continue;
      }
      const auto known = std::find(images.begin(), images.end(), texture->image);
      texture_of_group_.push_back(static_cast<std::int32_t>(known - images.begin()));
      if (known != images.end()) continue;
      images.push_back(texture->image);
      file_.print("comment TextureFile {}\n", names(texture->image));
    }
    numbered_textures_ =
        !images.empty() && std::any_of(texture_of_group_.begin(), texture_of_group_.end(),
                                       [](std::int32_t n) { return n != 0; });
  }

  void warn() const {
    Capacity capacity{{}, true, numbered_textures_, true, false};
    for (const auto* attributes : {&mesh_.attributes, &mesh_.face_attributes}) {
      for (const Attribute& attribute : *attributes) capacity.attributes.push_back(&attribute);
    }
    warn_of_losses(sink_, part_, capacity);
    const auto is_bare_texture = [](const Material& m) {
      return m.statements.empty() && m.textures.size() == 1 &&
             m.textures[0].role == Texture_role::base_color && m.textures[0].mapping.is_identity();
    };
    if (!std::all_of(sink_.scene.materials.begin(), sink_.scene.materials.end(), is_bare_texture))
      sink_.drop("anything of a material but its base texture");
  }

  void declare(const std::vector<Attribute>& attributes) {
    const auto names = property_names(attributes);
    for (std::size_t a = 0; a < attributes.size(); ++a) {
      for (const std::string& name : names[a])
        file_.print("property {} {}\n", ply_type_name(written_type(attributes[a])), name);
    }
  }

  /// Other formats store fractions in integers; PLY does so for colours only.
  static Scalar_type written_type(const Attribute& attribute) {
    const bool whole = attribute.kind == Attribute_kind::label ||
                       attribute.kind == Attribute_kind::joints ||
                       attribute.kind == Attribute_kind::color;
    return whole || !is_integer(attribute.type) ? attribute.type : Scalar_type::float32;
  }

  template <class T>
  void put(T value) {
    if (!sink_.options.ascii) {
      file_.put(value);
    } else {
      file_.print(FMT_COMPILE("{}{}"), std::exchange(row_started_, true) ? " " : "", +value);
    }
  }
  void put(double value, Scalar_type type) {
    store_scalar(value, type, [this](auto stored) { this->put(stored); });
  }
  void put_row(const std::vector<Attribute>& attributes, std::size_t row) {
    for (const Attribute& attribute : attributes) {
      const bool scaled = attribute.kind == Attribute_kind::color && is_integer(attribute.type);
      const double full = !scaled ? 1 : attribute.type == Scalar_type::uint16 ? 65535 : 255;
      for (std::size_t j = 0; j < attribute.width; ++j)
        put(full * row_of(attribute, row)[j], written_type(attribute));
    }
  }
  void end_row() {
    if (std::exchange(row_started_, false)) file_.write("\n");
  }

  const Sink& sink_;
  const Part& part_;
  const Indexed_mesh& mesh_;
  Output_file& file_;
  std::vector<std::int32_t> texture_of_group_;
  bool numbered_textures_ = false;
  bool row_started_ = false;
};

}  // namespace

void write_ply(const Sink& sink) {
  const Flat_scene flat(sink.scene);
  Ply_writer(sink, flat.part()).write();
}

}  // namespace whittle::internal
