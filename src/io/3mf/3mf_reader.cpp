// SPDX-License-Identifier: GPL-3.0-or-later
#include <Common/NMR_ErrorConst.h>

#include <map>
#include <utility>

#include "image/bitmap.h"
#include "io/3mf/lib3mf.h"
#include "io/formats.h"
#include "io/images.h"
#include "io/input_file.h"
#include "mesh/mesh_edits.h"
#include "mesh/validate.h"

namespace whittle::internal {
namespace {

using namespace NMR;

class Reader_of_3mf {
 public:
  explicit Reader_of_3mf(const Source& source) : source_(source) {}

  Scene_data read() {
    const Object reader = model_.object(lib3mf_model_queryreader, "3mf");
    std::string bytes(source_.bytes);
    try {
      reader.call(lib3mf_reader_readfrombuffer, reinterpret_cast<BYTE*>(bytes.data()),
                  bytes.size());
    } catch (const Input_error& error) {
      throw Input_error(fmt::format("the package cannot be read: {}", error.what()));
    }
    for (DWORD i = 0, code = 0; i < reader.value<DWORD>(lib3mf_reader_getwarningcount); ++i) {
      // Nothing is lost where an object has no default property, and the format's own samples have
      // none.
      const std::string warning = reader.text(lib3mf_reader_getwarningutf8, i, &code);
      if (code != NMR_ERROR_MISSINGDEFAULTPID) warn(warning);
    }
    scene_.meters_per_unit = units_of_3mf.at(model_.value<DWORD>(lib3mf_model_getunit));
    const Object items = model_.object(lib3mf_model_getbuilditems);
    for (; items.value<BOOL>(lib3mf_builditemiterator_movenext) != 0; ++item_) {
      const Object item = items.object(lib3mf_builditemiterator_getcurrent);
      place(item.object(lib3mf_builditem_getobjectresource),
            transform_of(item.value<MODELTRANSFORM>(lib3mf_builditem_getobjecttransform)), 0);
    }
    return std::move(scene_);
  }

 private:
  using Object = Lib3mf_object<Input_error>;
  static constexpr int deepest_component = 100;
  static constexpr std::size_t most_components = 2000000;

  void warn(const std::string& what) {
    const std::string warning = fmt::format("{}: {}", source_.path.string(), what);
    if (std::count(scene_.warnings.begin(), scene_.warnings.end(), warning) == 0)
      scene_.warnings.push_back(warning);
  }

  static Transform transform_of(const MODELTRANSFORM& m) {
    Transform result;
    for (std::size_t row = 0; row < 3; ++row) {
      for (std::size_t column = 0; column < 3; ++column)
        result.axes[column][row] = m.m_fFields[row][column];
      result.shift[row] = m.m_fFields[row][3];
    }
    return result;
  }

  void place(const Object& object, const Transform& placement, int depth) {
    const auto id = object.value<DWORD>(lib3mf_resource_getresourceid);
    if (depth > deepest_component || ++components_ > most_components)
      throw Input_error(
          fmt::format("object {}: its components contain themselves, or are too many", id));
    if (!(placement.stretch() + length(placement.shift) <= max_magnitude))
      throw Input_error(fmt::format("object {}: its transform is not within 1e30", id));
    if (object.value<BOOL>(lib3mf_object_iscomponentsobject) != 0) {
      for (DWORD i = 0; i < object.value<DWORD>(lib3mf_componentsobject_getcomponentcount); ++i) {
        const Object component = object.object(lib3mf_componentsobject_getcomponent, i);
        place(component.object(lib3mf_component_getobjectresource),
              placement.after(
                  transform_of(component.value<MODELTRANSFORM>(lib3mf_component_gettransform))),
              depth + 1);
      }
      return;
    }
    const auto [entry, is_new] = parts_.try_emplace(id, scene_.parts.size());
    if (is_new) scene_.parts.push_back(part_of(object));
    scene_.parts[entry->second].placements.push_back(placement);
    scene_.parts[entry->second].build_items.push_back(item_);
  }

  Part part_of(const Object& object) {
    Part part{{}, {}, {}};
    part.name = object.text(lib3mf_object_getnameutf8);
    Indexed_mesh& mesh = part.mesh;
    mesh.position_type = Scalar_type::float32;
    for (DWORD v = 0, count = object.value<DWORD>(lib3mf_meshobject_getvertexcount); v < count;
         ++v) {
      const auto p = object.value<MODELMESHVERTEX>(lib3mf_meshobject_getvertex, v);
      mesh.positions.push_back({p.m_fPosition[0], p.m_fPosition[1], p.m_fPosition[2]});
    }
    for (DWORD f = 0, count = object.value<DWORD>(lib3mf_meshobject_gettrianglecount); f < count;
         ++f) {
      const auto t = object.value<MODELMESHTRIANGLE>(lib3mf_meshobject_gettriangle, f);
      mesh.triangles.push_back({t.m_nIndices[0], t.m_nIndices[1], t.m_nIndices[2]});
    }
    validate(mesh);
    if (object.value<DWORD>(lib3mf_meshobject_getbeamcount) > 0)
      warn("a lattice of beams is left out");
    read_properties(object.object(lib3mf_meshobject_createpropertyhandler), part);
    return part;
  }

  Index base_material(DWORD group, DWORD index) {
    const auto [entry, is_new] =
        materials_.try_emplace({group, index}, static_cast<Index>(scene_.materials.size()));
    if (!is_new) return entry->second;
    const Object materials = model_.object(lib3mf_model_getbasematerialbyid, group);
    std::array<BYTE, 4> c{};
    materials.call(lib3mf_basematerial_getdisplaycolor, index, c.data(), &c[1], &c[2], &c[3]);
    scene_.materials.push_back(
        {materials.text(lib3mf_basematerial_getnameutf8, index),
         linearised({c[0] / 255.0, c[1] / 255.0, c[2] / 255.0, c[3] / 255.0})});
    return entry->second;
  }

  Index textured_material(DWORD id) {
    const auto [entry, is_new] =
        materials_.try_emplace({id, 0}, static_cast<Index>(scene_.materials.size()));
    if (!is_new) return entry->second;
    const Object texture = model_.object(lib3mf_model_gettexture2dbyid, id);
    const Object file = texture.object(lib3mf_texture2d_getattachment);
    std::string bytes(file.value<ULONG64>(lib3mf_attachment_getstreamsize), '\0');
    file.call(lib3mf_attachment_writetobuffer, reinterpret_cast<BYTE*>(bytes.data()), bytes.size());
    std::array<eModelTextureTileStyle, 2> tiling{};
    texture.call(lib3mf_texture2d_gettilestyleuv, tiling.data(), &tiling[1]);
    const auto wrap = [](eModelTextureTileStyle style) {
      return style == MODELTEXTURETILESTYLE_WRAP     ? Wrap::repeat
             : style == MODELTEXTURETILESTYLE_MIRROR ? Wrap::mirror
                                                     : Wrap::clamp;
    };
    scene_.materials.push_back({fmt::format("texture_{}", id),
                                {1, 1, 1, 1},
                                {{Texture_role::base_color,
                                  static_cast<Index>(scene_.images.size()),
                                  0,
                                  {wrap(tiling[0]), wrap(tiling[1])}}}});
    scene_.images.push_back({file_name_of(file.text(lib3mf_attachment_getpathutf8)),
                             std::make_shared<const std::string>(std::move(bytes))});
    return entry->second;
  }

  /// A face has a base material, colours at its corners, or a texture. Each kind makes groups of
  /// its own.
  void read_properties(const Object& own, Part& part) {
    Indexed_mesh& mesh = part.mesh;
    std::vector<double> colors;
    std::vector<double> texcoords;
    std::map<std::pair<eModelPropertyType, std::optional<Index>>, Index> groups;
    for (DWORD f = 0; f < mesh.triangles.size(); ++f) {
      auto type = own.value<eModelPropertyType>(lib3mf_propertyhandler_getpropertytype, f);
      std::optional<Index> material;
      if (DWORD group = 0; type == MODELPROPERTYTYPE_BASEMATERIALS) {
        const auto index = own.value<DWORD>(lib3mf_propertyhandler_getbasematerial, f, &group);
        material = base_material(group, index);
      } else if (type == MODELPROPERTYTYPE_COLOR) {
        const auto corners =
            own.value<MODELMESH_TRIANGLECOLOR_SRGB>(lib3mf_propertyhandler_getcolor, f);
        colors.resize(12 * std::size_t{f}, 1);
        for (const MODELMESHCOLOR_SRGB& c : corners.m_Colors)
          colors.insert(colors.end(),
                        {c.m_Red / 255.0, c.m_Green / 255.0, c.m_Blue / 255.0, c.m_Alpha / 255.0});
      } else if (type == MODELPROPERTYTYPE_TEXCOORD2D) {
        const auto texture = own.value<MODELMESHTEXTURE2D>(lib3mf_propertyhandler_gettexture, f);
        material = textured_material(texture.m_nTextureID);
        texcoords.resize(6 * std::size_t{f});
        for (std::size_t k = 0; k < 3; ++k)
          texcoords.insert(texcoords.end(), {texture.m_fU[k], texture.m_fV[k]});
      } else if (std::exchange(type, MODELPROPERTYTYPE_NONE) != MODELPROPERTYTYPE_NONE) {
        warn("a mix of materials is left out");
      }
      mesh.face_groups.push_back(
          groups.try_emplace({type, material}, static_cast<Index>(groups.size())).first->second);
    }
    part.groups.resize(std::max<std::size_t>(1, groups.size()), {part.name});
    if (groups.size() == 1) mesh.face_groups = {};
    for (const auto& [key, number] : groups) {
      Face_group& group = part.groups[number];
      group.material = key.second;
      if (!colors.empty() && key.first != MODELPROPERTYTYPE_COLOR)
        group.absent.emplace_back("color");
      if (!texcoords.empty() && key.first != MODELPROPERTYTYPE_TEXCOORD2D)
        group.absent.emplace_back("texcoord");
    }
    const auto add = [&](Attribute header, std::vector<double>& values, double filler) {
      if (values.empty()) return;
      values.resize(3 * header.width * mesh.triangles.size(), filler);
      add_corner_attribute(mesh, std::move(header), values);
    };
    add({"color", Attribute_kind::color, 4, {}, std::nullopt, Scalar_type::uint8}, colors, 1);
    add({"texcoord", Attribute_kind::texcoord, 2, {}}, texcoords, 0);
  }

  const Source& source_;
  Object model_ = Object::new_model();
  Scene_data scene_{{}};
  std::map<DWORD, std::size_t> parts_;
  std::map<std::pair<DWORD, DWORD>, Index> materials_;
  Index item_ = 0;
  std::size_t components_ = 0;
};

}  // namespace

Scene_data read_3mf(const Source& source) { return Reader_of_3mf(source).read(); }

}  // namespace whittle::internal
