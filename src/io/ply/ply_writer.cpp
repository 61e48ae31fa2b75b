// SPDX-License-Identifier: GPL-3.0-or-later
#include <utility>

#include "io/color_spaces.h"
#include "io/credits.h"
#include "io/images.h"
#include "io/missing_values.h"
#include "io/ply/ply_columns.h"
#include "io/scalar_types.h"
#include "io/writer_support.h"
#include "mesh/attribute_table.h"

namespace whittle::internal {
namespace {

const Texture* base_texture(const Face_group& group, const Scene_data& scene) {
  return group.material ? scene.materials[*group.material].texture(Texture_role::base_color)
                        : nullptr;
}

class Ply_writer {
 public:
  Ply_writer(const Sink& sink, const Part& part)
      : sink_(sink), part_(part), mesh_(part.mesh), file_(sink.files.main()) {}

  void write() {
    file_.print("ply\nformat {} 1.0\n", sink_.options.ascii ? "ascii" : "binary_little_endian");
    for (const std::string& comment : sink_.scene.comments) file_.print("{}\n", one_line(comment));
    for (const std::string& credit : credit_comments(sink_.scene))
      file_.print("comment {}\n", credit);
    declare_textures();
    choose_vertex_attributes();
    const std::vector<const Attribute*> face_attributes = pointers_to(mesh_.face_attributes);
    warn();
    const Scalar_type position_type =
        mesh_.position_type == Scalar_type::float32 ? Scalar_type::float32 : Scalar_type::float64;
    file_.print("element vertex {0}\nproperty {1} x\nproperty {1} y\nproperty {1} z\n",
                mesh_.positions.size(), ply_type_name(position_type));
    declare(vertex_attributes_);
    file_.print("element face {}\nproperty list uchar int vertex_indices\n",
                mesh_.triangles.size());
    if (numbered_textures_) file_.write("property list uchar float texcoord\n");
    declare(face_attributes);
    if (numbered_textures_) file_.write("property int texnumber\n");
    if (!mesh_.lines.empty())
      file_.print("element edge {}\nproperty int vertex1\nproperty int vertex2\n",
                  mesh_.lines.size());
    file_.write("end_header\n");

    for (std::size_t v = 0; v < mesh_.positions.size(); ++v) {
      for (const double x : mesh_.positions[v]) put(x, position_type);
      put_row(vertex_attributes_, v);
      end_row();
    }
    for (std::size_t f = 0; f < mesh_.triangles.size(); ++f) {
      put(std::uint8_t{3});
      for (const Index v : mesh_.triangles[f]) put(v);
      if (numbered_textures_) put_texcoords(f);
      put_row(face_attributes, f);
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
      const Texture* texture = base_texture(group, sink_.scene);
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

  static std::vector<const Attribute*> pointers_to(const std::vector<Attribute>& attributes) {
    std::vector<const Attribute*> pointers(attributes.size());
    std::transform(attributes.begin(), attributes.end(), pointers.begin(),
                   [](const Attribute& a) { return &a; });
    return pointers;
  }

  const Attribute* texcoords_of(const Face_group& group) const {
    const Texture* texture = base_texture(group, sink_.scene);
    return find_texcoords(mesh_.attributes, texture != nullptr ? texture->set : 0);
  }

  /// The coordinates that the textures use come before any others, or with several textures go to
  /// the faces.
  void choose_vertex_attributes() {
    std::vector<const Attribute*>& list = vertex_attributes_ = pointers_to(mesh_.attributes);
    const auto first = std::find(list.begin(), list.end(),
                                 find_attribute(mesh_.attributes, Attribute_kind::texcoord));
    const auto others = std::stable_partition(first, list.end(), [&](const Attribute* attribute) {
      return std::any_of(part_.groups.begin(), part_.groups.end(),
                         [&](const Face_group& group) { return texcoords_of(group) == attribute; });
    });
    if (numbered_textures_) list.erase(first, others);
  }

  void put_texcoords(std::size_t face) {
    const Attribute* texcoords = texcoords_of(part_.group_of(face));
    put(std::uint8_t{6});
    for (std::size_t i = 0; i < 6; ++i)
      put(texcoords != nullptr ? row_of(*texcoords, mesh_.triangles[face][i / 2])[i % 2] : 0,
          Scalar_type::float32);
  }

  void warn() const {
    Capacity capacity{{}, true, numbered_textures_, true, false};
    for (const auto* attributes : {&mesh_.attributes, &mesh_.face_attributes}) {
      for (const Attribute& attribute : *attributes) capacity.attributes.push_back(&attribute);
    }
    warn_of_losses(sink_, part_, capacity);
    const auto is_bare_texture = [](const Material& m) {
      const auto is_base = [](const Texture& t) {
        return t.role == Texture_role::base_color && t.mapping.is_identity();
      };
      return std::all_of(m.statements.begin(), m.statements.end(),
                         [](const std::string& s) { return s.rfind("Kd ", 0) == 0; }) &&
             std::all_of(m.textures.begin(), m.textures.end(), is_base) && m.traits.empty() &&
             !m.is_blended() && m.metallic == 0 && m.roughness == 1 && m.emissive == Vec3{};
    };
    if (!std::all_of(sink_.scene.materials.begin(), sink_.scene.materials.end(), is_bare_texture))
      sink_.drop("anything of a material but its base colour and texture");
  }

  void declare(const std::vector<const Attribute*>& chosen) {
    std::vector<Attribute> attributes(chosen.size());
    std::transform(chosen.begin(), chosen.end(), attributes.begin(),
                   [](const Attribute* a) { return header_of(*a); });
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
  void put_row(const std::vector<const Attribute*>& attributes, std::size_t row) {
    for (const Attribute* const own : attributes) {
      const Attribute& attribute = *own;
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
  std::vector<const Attribute*> vertex_attributes_;
  std::vector<std::int32_t> texture_of_group_;
  bool numbered_textures_ = false;
  bool row_started_ = false;
};

}  // namespace

void write_ply(const Sink& sink) {
  const Flat_scene flat(sink.scene);
  const bool tinted = has_color_factors(flat.part(), sink.scene.materials);
  if (!tinted && !has_missing_values(flat.mesh())) return Ply_writer(sink, flat.part()).write();
  Part part = flat.part();
  if (tinted) paint_color_factors(part, sink.scene.materials);
  restore_missing_values(part.mesh);
  Ply_writer(sink, part).write();
}

}  // namespace whittle::internal
