// SPDX-License-Identifier: GPL-3.0-or-later
#include <tuple>

#include "io/3mf/properties.h"
#include "io/input_file.h"
#include "mesh/mesh_edits.h"

namespace whittle::internal {
namespace {

bool is_property_resource(std::string_view name) {
  return name == "basematerials" || name == "colorgroup" || name == "texture2d" ||
         name == "texture2dgroup" || name == "compositematerials" || name == "multiproperties";
}

Rgba color_from(std::string_view text) {
  if ((text.size() != 7 && text.size() != 9) || text[0] != '#' ||
      text.find_first_not_of("0123456789abcdefABCDEF", 1) != std::string_view::npos)
    throw Input_error(fmt::format("{} is no colour", in_quotes(text)));
  Rgba color{1, 1, 1, 1};
  for (std::size_t k = 0; 2 * k + 1 < text.size(); ++k)
    color[k] = std::stoi(std::string(text.substr(2 * k + 1, 2)), nullptr, 16) / 255.0;
  return color;
}

Wrap wrap_from(std::string_view style) {
  if (style == "mirror") return Wrap::mirror;
  return style == "clamp" || style == "none" ? Wrap::clamp : Wrap::repeat;
}

}  // namespace

Property_reader::Property_reader(const Package& package, std::string model,
                                 pugi::xml_node resources, Scene_data& scene, Warn warn)
    : package_(package), model_(std::move(model)), scene_(scene), warn_(std::move(warn)) {
  for (const pugi::xml_node resource : resources) {
    if (is_property_resource(local_name(resource.name())))
      groups_[index_in(resource.attribute("id").value(), "the id of a resource")] = resource;
  }
}

Property_reader::Look Property_reader::look(Index group, Index index, bool may_have_layers) {
  const auto element = groups_.find(group);
  if (element == groups_.end()) {
    warn_(fmt::format("the properties {} are missing, and are left out", group));
    return {};
  }
  if (!may_have_layers && local_name(element->second.name()) == "multiproperties")
    throw Input_error(fmt::format("the properties {} have layers, and are one themselves", group));
  // A group that refers to itself finds no entries.
  const auto [known, is_new] = looks_.try_emplace(group);
  if (is_new) {
    std::vector<Look> looks;
    for (const pugi::xml_node entry : element->second) {
      if (entry.type() == pugi::node_element) looks.push_back(look_from(element->second, entry));
    }
    known->second = std::move(looks);
  }
  if (index < known->second.size()) return known->second[index];
  warn_(fmt::format("the properties {} lack entries that faces use, which are left plain", group));
  return {};
}

Property_reader::Look Property_reader::look_from(pugi::xml_node group, pugi::xml_node entry) {
  const std::string_view kind = local_name(group.name());
  if (kind == "colorgroup") return {std::nullopt, color_from(entry.attribute("color").value())};
  if (kind == "compositematerials") return mixture(group, entry);
  if (kind == "multiproperties") return layered(group, entry);
  if (kind == "texture2dgroup")
    return {textured_material(index_in(group.attribute("texid").value(), "texid")), std::nullopt,
            Vec2{number_in(entry.attribute("u").value(), "u"),
                 number_in(entry.attribute("v").value(), "v")}};
  scene_.materials.push_back(
      {entry.attribute("name").value(),
       linearised(color_from(entry.attribute("displaycolor").as_string("#FFFFFF")))});
  return {static_cast<Index>(scene_.materials.size() - 1)};
}

Rgba Property_reader::linear_color(const Look& look) const {
  if (look.color) return linearised(*look.color);
  return look.material ? scene_.materials[*look.material].base_color : Rgba{1, 1, 1, 1};
}

Property_reader::Look Property_reader::mixture(pugi::xml_node group, pugi::xml_node entry) {
  warn_("of a mix of materials, only the colour is kept");
  const Index bases = index_in(group.attribute("matid").value(), "matid");
  if (const auto found = groups_.find(bases);
      found == groups_.end() || local_name(found->second.name()) != "basematerials")
    throw Input_error(fmt::format("the resource {} is mixed, and has no base materials", bases));
  const std::vector<std::string_view> indices = words_of(group.attribute("matindices").value());
  const std::vector<std::string_view> shares = words_of(entry.attribute("values").value());
  Rgba sum{};
  double total = 0;
  for (std::size_t i = 0; i < std::min(indices.size(), shares.size()); ++i) {
    const Rgba color = linear_color(look(bases, index_in(indices[i], "matindices")));
    const double share = std::clamp(number_in(shares[i], "a share of a mix"), 0.0, 1.0);
    for (std::size_t k = 0; k < 4; ++k) sum[k] += share * color[k];
    total += share;
  }
  for (double& channel : sum) channel = total > 0 ? channel / total : 1;
  return {std::nullopt, displayed(sum)};
}

Property_reader::Look Property_reader::layered(pugi::xml_node group, pugi::xml_node entry) {
  const std::vector<std::string_view> layers = words_of(group.attribute("pids").value());
  const std::vector<std::string_view> methods = words_of(group.attribute("blendmethods").value());
  const std::vector<std::string_view> indices = words_of(entry.attribute("pindices").value());
  Look result;
  for (std::size_t i = 0; i < layers.size(); ++i) {
    const Look layer = look(index_in(layers[i], "pids"),
                            i < indices.size() ? index_in(indices[i], "pindices") : 0, false);
    const bool multiplies = i > 0 && i <= methods.size() && methods[i - 1] == "multiply";
    const Rgba below = linear_color(result);
    const Rgba above = linear_color(layer);
    if (i == 0) {
      result = layer;
    } else if (layer.texcoord) {
      if (!multiplies || result.texcoord) warn_("what shows through a texture is left out");
      result = {layer.material, multiplies ? std::optional(displayed(below)) : std::nullopt,
                layer.texcoord};
    } else {
      Rgba blend{0, 0, 0, multiplies ? above[3] * below[3] : above[3] + (1 - above[3]) * below[3]};
      for (std::size_t k = 0; k < 3; ++k)
        blend[k] =
            multiplies ? above[k] * below[k] : above[3] * above[k] + (1 - above[3]) * below[k];
      if (result.texcoord && !multiplies) warn_("a colour over a texture tints it instead");
      // A base material is in the blend already.
      result = {result.texcoord ? result.material : std::nullopt, displayed(blend),
                result.texcoord};
    }
  }
  return result;
}

std::optional<Index> Property_reader::textured_material(Index id) {
  const auto [entry, is_new] = textured_.try_emplace(id);
  if (!is_new) return entry->second;
  const auto found = groups_.find(id);
  const pugi::xml_node texture = found == groups_.end() ? pugi::xml_node() : found->second;
  const std::string path = texture.attribute("path").value();
  const Package::Bytes bytes = package_.find(Package::key_of(path, model_));
  if (!bytes) {
    warn_(fmt::format("the image {} of texture {} is missing", in_quotes(path), id));
    return std::nullopt;
  }
  entry->second = static_cast<Index>(scene_.materials.size());
  scene_.materials.push_back({fmt::format("texture_{}", id),
                              {1, 1, 1, 1},
                              {{Texture_role::base_color,
                                static_cast<Index>(scene_.images.size()),
                                0,
                                {wrap_from(texture.attribute("tilestyleu").value()),
                                 wrap_from(texture.attribute("tilestylev").value())}}}});
  scene_.images.push_back({file_name_of(path), bytes});
  return entry->second;
}

void Property_reader::apply(pugi::xml_node object, const std::vector<pugi::xml_node>& triangles,
                            Part& part) {
  Indexed_mesh& mesh = part.mesh;
  const std::optional<Index> usual_group = index_of(object, "pid");
  const Index usual_index = index_of(object, "pindex").value_or(0);
  std::vector<double> colors;
  std::vector<double> texcoords;
  // A material, and whether the faces have colours and texture coordinates.
  std::map<std::tuple<std::optional<Index>, bool, bool>, Index> groups;
  for (std::size_t f = 0; f < triangles.size(); ++f) {
    const std::optional<Index> first = index_of(triangles[f], "p1");
    const std::optional<Index> own_group = index_of(triangles[f], "pid");
    const std::optional<Index> group = first && own_group ? own_group : usual_group;
    std::array<Look, 3> corners;
    for (std::size_t k = 0; group && k < 3; ++k) {
      const char* name = std::array{"p1", "p2", "p3"}[k];
      corners[k] =
          look(*group, first ? index_of(triangles[f], name).value_or(*first) : usual_index);
    }
    if (corners[0].color) colors.resize(12 * f, 1);
    if (corners[0].texcoord) texcoords.resize(6 * f);
    for (const Look& corner : corners) {
      const Rgba color = corner.color.value_or(Rgba{1, 1, 1, 1});
      const Vec2 texcoord = corner.texcoord.value_or(Vec2{});
      if (corners[0].color) colors.insert(colors.end(), color.begin(), color.end());
      if (corners[0].texcoord) texcoords.insert(texcoords.end(), texcoord.begin(), texcoord.end());
    }
    const std::tuple key{corners[0].material, corners[0].color.has_value(),
                         corners[0].texcoord.has_value()};
    mesh.face_groups.push_back(
        groups.try_emplace(key, static_cast<Index>(groups.size())).first->second);
  }
  part.groups.resize(std::max<std::size_t>(1, groups.size()), {part.name});
  if (groups.size() == 1) mesh.face_groups = {};
  for (const auto& [key, number] : groups) {
    Face_group& group = part.groups[number];
    group.material = std::get<0>(key);
    if (!colors.empty() && !std::get<1>(key)) group.absent.emplace_back("color");
    if (!texcoords.empty() && !std::get<2>(key)) group.absent.emplace_back("texcoord");
  }
  const auto add = [&](Attribute header, std::vector<double>& values, double filler) {
    if (values.empty()) return;
    values.resize(3 * header.width * mesh.triangles.size(), filler);
    add_corner_attribute(mesh, std::move(header), values);
  };
  add({"color", Attribute_kind::color, 4, {}, std::nullopt, Scalar_type::uint8}, colors, 1);
  add({"texcoord", Attribute_kind::texcoord, 2, {}}, texcoords, 0);
}

void Property_reader::strip(Package& package) {
  for (const auto& [id, element] : groups_) {
    if (local_name(element.name()) == "texture2d")
      package.erase(Package::key_of(element.attribute("path").value(), model_));
    element.parent().remove_child(element);
  }
  groups_.clear();
}

}  // namespace whittle::internal
