// SPDX-License-Identifier: GPL-3.0-or-later
#include <map>

#include "geometry/triangle.h"
#include "image/bitmap.h"
#include "io/3mf/3mf.h"
#include "io/3mf/lib3mf.h"
#include "io/formats.h"
#include "io/images.h"
#include "io/precision.h"
#include "io/writer_support.h"
#include "mesh/attribute_table.h"
#include "mesh/weld.h"

namespace whittle::internal {
namespace {

using namespace NMR;

/// lib3mf writes vertices with six decimals, and transforms with six digits.
constexpr double decimal_step = 1e-6;
constexpr double transform_rounding = 5e-6 + float_step;

bool is_posed(const Scene_data& scene) {
  return std::any_of(scene.parts.begin(), scene.parts.end(),
                     [](const Part& part) { return part.is_posed(); });
}

class Writer_of_3mf {
 public:
  explicit Writer_of_3mf(const Sink& sink) : sink_(sink), scene_(sink.scene) {}

  void write() {
    const auto* const unit =
        std::find(units_of_3mf.begin(), units_of_3mf.end(), scene_.meters_per_unit.value_or(0.001));
    if (unit == units_of_3mf.end()) throw Output_error("3MF has no such unit");
    model_.call(lib3mf_model_setunit, static_cast<DWORD>(unit - units_of_3mf.begin()));
    add_materials();
    if (is_posed(scene_)) {
      add_part(Flat_scene(scene_).part());
    } else {
      for (const Part& part : scene_.parts) add_part(part);
    }
    for (auto& entry : items_) add_item(entry.second);
    const Object writer = model_.object(lib3mf_model_querywriter, "3mf");
    std::string bytes(writer.value<ULONG64>(lib3mf_writer_getstreamsize), '\0');
    writer.call(lib3mf_writer_writetobuffer, reinterpret_cast<BYTE*>(bytes.data()), bytes.size());
    sink_.files.main().write(bytes);
  }

 private:
  using Object = Lib3mf_object<Output_error>;
  using Instance = std::pair<Object, MODELTRANSFORM>;

  static MODELMESHCOLOR_SRGB color_of(const double* c, std::size_t width) {
    const auto byte = [&](std::size_t j) {
      return static_cast<BYTE>(j < width ? quantize(c[j], 255) : 255);
    };
    return {byte(0), byte(1), byte(2), byte(3)};
  }

  void add_materials() {
    if (scene_.materials.empty()) return;
    const Object group = model_.object(lib3mf_model_addbasematerialgroup);
    material_group_ = group.value<DWORD>(lib3mf_resource_getresourceid);
    bool drops = false;
    for (const Material& material : scene_.materials) {
      const MODELMESHCOLOR_SRGB c = color_of(displayed(material.base_color).data(), 4);
      const auto index =
          group.value<DWORD>(lib3mf_basematerial_addmaterialutf8,
                             one_line(material.name.empty() ? "material" : material.name).c_str(),
                             c.m_Red, c.m_Green, c.m_Blue);
      group.call(lib3mf_basematerial_setdisplaycolorrgba, index, c.m_Red, c.m_Green, c.m_Blue,
                 c.m_Alpha);
      const Texture* texture = material.texture(Texture_role::base_color);
      textures_.push_back(texture != nullptr ? add_texture(*texture) : 0);
      drops = drops || !material.statements.empty() || material.gltf_index ||
              material.textures.size() > (textures_.back() != 0 ? 1U : 0U);
    }
    if (drops)
      sink_.drop("anything of a material but its base colour, or a base texture in PNG or JPEG");
  }

  /// Its resource, or zero if it cannot be held.
  DWORD add_texture(const Texture& texture) {
    const Image_file& image = scene_.images[texture.image];
    const std::string_view extension = image.bytes ? image_extension(*image.bytes) : "";
    if ((extension != ".png" && extension != ".jpg") || texture.set != 0 ||
        !texture.mapping.is_identity())
      return 0;
    std::string path = fmt::format("/3D/Textures/texture_{}{}", textures_.size(), extension);
    std::string relation = "http://schemas.microsoft.com/3dmanufacturing/2013/01/3dtexture";
    std::string bytes = *image.bytes;
    const Object file = model_.object(lib3mf_model_addattachmentutf8, path.data(), relation.data());
    file.call(lib3mf_attachment_readfrombuffer, reinterpret_cast<BYTE*>(bytes.data()),
              bytes.size());
    const Object resource = model_.object(lib3mf_model_addtexture2dfromattachment, file.get());
    resource.call(lib3mf_texture2d_setcontenttype,
                  extension == ".png" ? MODELTEXTURETYPE_PNG : MODELTEXTURETYPE_JPEG);
    const auto style = [](Wrap wrap) {
      return wrap == Wrap::repeat   ? MODELTEXTURETILESTYLE_WRAP
             : wrap == Wrap::mirror ? MODELTEXTURETILESTYLE_MIRROR
                                    : MODELTEXTURETILESTYLE_CLAMP;
    };
    resource.call(lib3mf_texture2d_settilestyleuv, style(texture.wrap[0]), style(texture.wrap[1]));
    return resource.value<DWORD>(lib3mf_resource_getresourceid);
  }

  void add_part(const Part& part) {
    const Indexed_mesh& mesh = part.mesh;
    if (part.placements.empty() || mesh.triangles.empty()) return;
    const Object object = model_.object(lib3mf_model_addmeshobject);
    const std::string& name = part.name.empty() ? part.groups[0].object : part.name;
    if (!name.empty()) object.call(lib3mf_object_setnameutf8, one_line(name).c_str());
    const Shared_vertices shared = share_vertices(mesh, {});
    for (const Index v : shared.written) {
      const Vec3& p = mesh.positions[v];
      MODELMESHVERTEX vertex{
          {static_cast<float>(p[0]), static_cast<float>(p[1]), static_cast<float>(p[2])}};
      object.value<DWORD>(lib3mf_meshobject_addvertex, &vertex);
    }
    const Object properties = object.object(lib3mf_meshobject_createpropertyhandler);
    const std::vector<const Attribute*> kept{
        find_attribute(mesh.attributes, Attribute_kind::color),
        find_attribute(mesh.face_attributes, Attribute_kind::color),
        find_texcoords(mesh.attributes, 0)};
    // The format asks for a default as soon as any face has a property.
    if (material_group_ != 0 || kept[0] != nullptr || kept[1] != nullptr) {
      const Object usual = object.object(lib3mf_object_createdefaultpropertyhandler);
      const std::optional<Index> material = part.groups[0].material;
      if (material)
        usual.call(lib3mf_defaultpropertyhandler_setbasematerial, material_group_, *material);
      if (!material) usual.call(lib3mf_defaultpropertyhandler_setcolorrgb, 255, 255, 255);
    }
    std::size_t flat = 0;
    for (Index f = 0; f < mesh.triangles.size(); ++f) {
      const Triangle& t = mesh.triangles[f];
      const Triangle own{shared.number[t[0]], shared.number[t[1]], shared.number[t[2]]};
      MODELMESHTRIANGLE triangle{{own[0], own[1], own[2]}};
      if (repeats_a_vertex(own)) {
        ++flat;
      } else {
        set_property(part, f, kept, properties,
                     object.value<DWORD>(lib3mf_meshobject_addtriangle, &triangle));
      }
    }
    if (flat > 0) sink_.drop(fmt::format("{} faces that use a vertex twice", flat));
    warn_of_losses(sink_, part, {kept, true, true});
    for (std::size_t i = 0; i < part.placements.size(); ++i) {
      MODELTRANSFORM matrix{};
      for (std::size_t row = 0; row < 3; ++row) {
        for (std::size_t column = 0; column < 3; ++column)
          matrix.m_fFields[row][column] = static_cast<float>(part.placements[i].axes[column][row]);
        matrix.m_fFields[row][3] = static_cast<float>(part.placements[i].shift[row]);
      }
      items_[i < part.build_items.size() ? part.build_items[i] : 0].emplace_back(object, matrix);
    }
  }

  /// `kept` has the colours of the vertices and of the faces, and the texture coordinates.
  void set_property(const Part& part, Index f, const std::vector<const Attribute*>& kept,
                    const Object& properties, DWORD number) const {
    const Triangle& t = part.mesh.triangles[f];
    const Face_group& group = part.group_of(f);
    const auto has = [&](const Attribute* attribute) {
      return attribute != nullptr && group.has(*attribute);
    };
    if (group.material && textures_[*group.material] != 0 && has(kept[2])) {
      MODELMESHTEXTURE2D texture{textures_[*group.material], {}, {}};
      for (std::size_t k = 0; k < 3; ++k) {
        texture.m_fU[k] = static_cast<float>(row_of(*kept[2], t[k])[0]);
        texture.m_fV[k] = static_cast<float>(row_of(*kept[2], t[k])[1]);
      }
      properties.call(lib3mf_propertyhandler_settexture, number, &texture);
    } else if (has(kept[0]) || kept[1] != nullptr) {
      const Attribute& colors = has(kept[0]) ? *kept[0] : *kept[1];
      MODELMESH_TRIANGLECOLOR_SRGB corners{};
      for (std::size_t k = 0; k < 3; ++k)
        corners.m_Colors[k] = color_of(row_of(colors, has(kept[0]) ? t[k] : f), colors.width);
      properties.call(lib3mf_propertyhandler_setgradientcolor, number, &corners);
    } else if (group.material) {
      properties.call(lib3mf_propertyhandler_setbasematerial, number, material_group_,
                      *group.material);
    }
  }

  /// Several instances are the components of one object, which a slicer keeps together.
  void add_item(std::vector<Instance>& instances) {
    if (instances.size() == 1) {
      model_.object(lib3mf_model_addbuilditem, instances[0].first.get(), &instances[0].second);
      return;
    }
    const Object assembly = model_.object(lib3mf_model_addcomponentsobject);
    for (auto& [object, matrix] : instances)
      assembly.object(lib3mf_componentsobject_addcomponent, object.get(), &matrix);
    model_.object(lib3mf_model_addbuilditem, assembly.get(), nullptr);
  }

  const Sink& sink_;
  const Scene_data& scene_;
  Object model_ = Object::new_model();
  DWORD material_group_ = 0;
  /// For each material.
  std::vector<DWORD> textures_;
  std::map<Index, std::vector<Instance>> items_;
};

}  // namespace

void round_for_3mf(Scene_data& scene, const Transform& converting) {
  if (is_posed(scene)) flatten(scene);
  double moved = 0;
  for (Part& part : scene.parts) {
    const double loss = round_to_float(part) + std::sqrt(3.0) * decimal_step;
    const Box box = bounding_box(part.mesh.positions, part.mesh.triangles);
    const double reach = length(box.center()) + box.diagonal();
    for (const Transform& placement : part.placements) {
      const double of_matrix = placement.axes == Transform{}.axes && converting.stretch() == 1
                                   ? 0
                                   : 2 * transform_rounding * placement.stretch() * reach;
      const double of_shift = transform_rounding * length(placement.shift);
      moved =
          std::max(moved, placement.stretch() * (loss + float_step * reach) + of_matrix + of_shift);
    }
  }
  scene.rounding += moved;
}

void write_3mf(const Sink& sink) {
  const std::string path = sink.files.main().path().string();
  try {
    Writer_of_3mf(sink).write();
  } catch (const Output_error& error) {
    if (std::string_view(error.what()).substr(0, path.size()) == path) throw;
    throw Output_error(fmt::format("{}: cannot be written: {}", path, error.what()));
  }
}

}  // namespace whittle::internal
