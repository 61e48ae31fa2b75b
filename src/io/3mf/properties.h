// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <functional>
#include <map>

#include "image/bitmap.h"
#include "io/3mf/package.h"
#include "io/formats.h"

namespace whittle::internal {

/// Reads the base materials, colours and textures of one model.
class Property_reader {
 public:
  using Warn = std::function<void(const std::string&)>;

  /// `resources` is of the model with the key `model`.
  Property_reader(const Package& package, std::string model, pugi::xml_node resources,
                  Scene_data& scene, Warn warn);

  /// Gives the part the groups, colours and texture coordinates of its triangles.
  void apply(pugi::xml_node object, const std::vector<pugi::xml_node>& triangles, Part& part);

  /// Takes the properties out of the model, and their images out of `package`.
  void strip(Package& package);

 private:
  struct Look {
    std::optional<Index> material = std::nullopt;
    /// In sRGB.
    std::optional<Rgba> color = std::nullopt;
    std::optional<Vec2> texcoord = std::nullopt;
  };

  Look look(Index group, Index index, bool may_have_layers = true);
  Look look_from(pugi::xml_node group, pugi::xml_node entry);
  Look mixture(pugi::xml_node group, pugi::xml_node entry);
  Look layered(pugi::xml_node group, pugi::xml_node entry);
  Rgba linear_color(const Look& look) const;
  std::optional<Index> textured_material(Index id);

  const Package& package_;
  std::string model_;
  Scene_data& scene_;
  Warn warn_;
  std::map<Index, pugi::xml_node> groups_;
  std::map<Index, std::vector<Look>> looks_;
  std::map<Index, std::optional<Index>> textured_;
};

/// Adds to one model the properties that its triangles need.
class Property_writer {
 public:
  /// A group of properties, and one of them for each corner.
  struct Reference {
    Index group = 0;
    Triangle indices{};
  };

  /// The attributes of a part that become properties. Each may be null.
  struct Sources {
    explicit Sources(const Indexed_mesh& mesh);
    const Attribute* colors;
    const Attribute* face_colors;
    const Attribute* texcoords;
  };

  Property_writer(const Sink& sink, Package& package, std::string model, pugi::xml_node root);

  /// Nothing for a face that has neither a material nor a colour.
  std::optional<Reference> of_face(const Part& part, const Sources& sources, Index face);
  /// For such a face beside others that have one, since it would take on the object's.
  Reference plain();

  /// Whether 3MF has no place for some of the material.
  static bool loses_some(const Scene_data& scene, const Material& material);

 private:
  struct Group {
    Index id = 0;
    pugi::xml_node element;
    std::map<std::pair<std::string, std::string>, Index> entries = {};
  };

  Group add_resource(const char* name);
  Group& base_materials();
  Group& texture_group(Index material);
  void add_base(const std::string& name, const Rgba& color);

  const Sink& sink_;
  Package& package_;
  std::string model_;
  pugi::xml_node root_;
  /// Resources must come before their use, so the new ones go before this.
  pugi::xml_node first_resource_;
  Index last_id_ = 0;
  std::optional<Group> bases_;
  std::optional<Group> colors_;
  bool has_plain_ = false;
  std::map<Index, Group> textures_;
};

}  // namespace whittle::internal
