// SPDX-License-Identifier: GPL-3.0-or-later
#include <map>
#include <set>
#include <tuple>

#include "io/input_file.h"
#include "io/obj/mtl.h"
#include "io/polygon_list.h"
#include "io/text_reader.h"
#include "mesh/mesh_edits.h"
#include "mesh/validate.h"
#include "support/select.h"

namespace whittle::internal {
namespace {

class Obj_reader {
 public:
  explicit Obj_reader(const Source& source)
      : source_(source),
        text_(as_utf8(source.bytes, storage_), source.path.string(), scene_.warnings) {
    part().groups.clear();
  }

  Scene_data read() {
    while (text_.next_line()) read_statement(text_.word());
    for (const List* list : {&vertices_, &texcoords_, &normals_}) {
      if (list->needed > list->count)
        throw Input_error(fmt::format("line {}: {} index {} is out of range, with {} of them",
                                      list->needed_at, list->name, list->needed, list->count));
    }
    validate_positions(mesh().positions);
    finish_colors();
    finish_faces();
    finish_materials();
    return std::move(scene_);
  }

 private:
  /// Something that faces refer to by number, possibly before it is given.
  struct List {
    const char* name;
    std::size_t count = 0;
    std::size_t needed = 0;
    std::size_t needed_at = 0;
    std::vector<double> values = {};
    /// For each polygon corner; shorter if the last ones have none.
    std::vector<Index> at_corner = {};

    Index of_corner(std::size_t corner) const {
      return corner < at_corner.size() ? at_corner[corner] : no_index;
    }
  };

  /// Object, group, material, and whether there are texture coordinates and normals.
  using Group_key = std::tuple<std::string, std::string, std::optional<std::string>, bool, bool>;

  Part& part() { return scene_.parts[0]; }
  Indexed_mesh& mesh() { return part().mesh; }

  void read_statement(std::string_view keyword) {
    if (keyword == "v") {
      read_vertex();
    } else if (keyword == "f" || keyword == "fo") {
      read_face();
    } else if (keyword == "vt") {
      texcoords_.values.push_back(text_.number("a texture coordinate"));
      texcoords_.values.push_back(text_.has_word() ? text_.number("a texture coordinate") : 0);
      ++texcoords_.count;
    } else if (keyword == "vn") {
      for (int i = 0; i < 3; ++i) normals_.values.push_back(text_.number("a normal's coordinate"));
      ++normals_.count;
    } else if (keyword == "l" || keyword == "p") {
      read_line_or_points(keyword == "l");
    } else if (keyword == "o" || keyword == "g" || keyword == "usemtl") {
      const std::string name(text_.rest_of_line());
      if (keyword == "usemtl") std::get<2>(key_) = name;
      if (keyword == "o") std::get<0>(key_) = name;
      if (keyword == "g") std::get<1>(key_) = name;
      group_ = no_index;
    } else if (keyword == "mtllib") {
      read_libraries();
    } else if (keyword != "s" && unknown_.size() < 8 && unknown_.emplace(keyword).second) {
      text_.warn(fmt::format("{} statements are left out", in_quotes(keyword)));
    }
  }

  void read_vertex() {
    Position& p = mesh().positions.emplace_back();
    for (double& x : p) x = text_.number("a coordinate");
    ++vertices_.count;
    std::array<double, 4> extra{};
    std::size_t count = 0;
    while (count < 4 && text_.has_word()) extra[count++] = text_.number("a colour");
    // One more number is the weight of a rational curve, which says nothing about a mesh.
    if (count < 3) return;
    colors_.resize(3 * (vertices_.count - 1), -1);
    colors_.insert(colors_.end(), extra.begin(), extra.begin() + 3);
  }

  Index resolve(std::string_view word, List& list) {
    const std::int64_t number = text_.to_integer(word, "an index");
    const auto count = static_cast<std::int64_t>(list.count);
    if (number == 0 || number < -count || number >= no_index)
      text_.fail(fmt::format("{} index {} is out of range, with {} of them; the first is 1",
                             list.name, number, count));
    if (number < 0) return static_cast<Index>(count + number);
    if (static_cast<std::size_t>(number) > list.needed) {
      list.needed = static_cast<std::size_t>(number);
      list.needed_at = text_.line();
    }
    return static_cast<Index>(number - 1);
  }

  static std::string_view take_field(std::string_view& word) {
    const std::string_view field = word.substr(0, word.find('/'));
    word.remove_prefix(std::min(word.size(), field.size() + 1));
    return field;
  }

  void read_face() {
    std::array<bool, 2> has{};
    const std::size_t first = polygons_.corners();
    while (text_.has_word()) {
      std::string_view word = text_.word();
      const std::size_t corner = polygons_.corners();
      polygons_.add_corner(resolve(take_field(word), vertices_));
      for (std::size_t i = 0; i < 2 && !word.empty(); ++i) {
        List& list = i == 0 ? texcoords_ : normals_;
        const std::string_view field = take_field(word);
        if (field.empty() || field == "0") continue;
        list.at_corner.resize(corner, no_index);
        list.at_corner.push_back(resolve(field, list));
        has[i] = true;
      }
    }
    if (polygons_.corners() - first < 3)
      text_.fail(
          fmt::format("a face needs 3 corners, and this has {}", polygons_.corners() - first));
    polygons_.close();
    if (group_ == no_index || std::get<3>(key_) != has[0] || std::get<4>(key_) != has[1]) {
      std::get<3>(key_) = has[0];
      std::get<4>(key_) = has[1];
      group_ = groups_.try_emplace(key_, static_cast<Index>(groups_.size())).first->second;
    }
    polygon_groups_.push_back(group_);
  }

  void read_line_or_points(bool line) {
    for (Index last = no_index; text_.has_word();) {
      std::string_view word = text_.word();
      const Index v = resolve(take_field(word), vertices_);
      if (!line) mesh().points.push_back(v);
      if (line && last != no_index) mesh().lines.push_back({last, v});
      last = v;
    }
  }

  bool read_library(std::string_view reference) {
    const auto path = find_referenced_file(source_.path.parent_path(), reference);
    if (path && libraries_.insert(*path).second) read_mtl({*path, read_file(*path)}, scene_);
    return path.has_value();
  }

  /// The line names one file with spaces in its name, or several files.
  void read_libraries() {
    Text_reader words = text_;
    std::string_view whole = text_.rest_of_line();
    if (whole.size() > 1 && whole.front() == '"' && whole.back() == '"')
      whole = whole.substr(1, whole.size() - 2);
    if (read_library(whole)) return;
    bool all_found = words.has_word();
    while (words.has_word()) all_found &= read_library(words.word());
    if (!all_found && libraries_.emplace(whole).second)
      text_.warn(fmt::format("the material file {} was not found", in_quotes(whole)));
  }

  void finish_colors() {
    if (colors_.empty()) return;
    colors_.resize(3 * vertices_.count, -1);
    const bool bytes = *std::max_element(colors_.begin(), colors_.end()) > 1.5;
    for (double& x : colors_) x = x == -1 ? 1 : std::clamp(bytes ? x / 255 : x, 0.0, 1.0);
    mesh().attributes.push_back(
        {"color", Attribute_kind::color, 3, std::move(colors_), std::nullopt, Scalar_type::uint8});
  }

  void finish_faces() {
    Polygon_list::Origins origins;
    const bool indexed = !texcoords_.at_corner.empty() || !normals_.at_corner.empty();
    polygons_.triangulate(mesh(), indexed || groups_.size() > 1 ? &origins : nullptr,
                          source_.path.string(), scene_.warnings);
    if (groups_.size() > 1) mesh().face_groups = select(polygon_groups_, origins.polygon);
    if (!indexed) return;
    std::vector<std::uint64_t> keys;
    for (const Index corner : origins.corner)
      keys.push_back(std::uint64_t{texcoords_.of_corner(corner)} << 32U |
                     normals_.of_corner(corner));
    const std::vector<Index> corner_of = split_vertices(mesh(), keys);
    const auto add = [&](const List& list, Attribute attribute) {
      if (list.at_corner.empty()) return;
      attribute.values.resize(corner_of.size() * attribute.width);
      for (std::size_t v = 0; v < corner_of.size(); ++v) {
        const Index row =
            corner_of[v] == no_index ? no_index : list.of_corner(origins.corner[corner_of[v]]);
        if (row != no_index)
          std::copy_n(&list.values[row * attribute.width], attribute.width,
                      &attribute.values[v * attribute.width]);
      }
      mesh().attributes.push_back(std::move(attribute));
    };
    add(normals_, {"normal", Attribute_kind::normal, 3, {}});
    add(texcoords_, {"texcoord", Attribute_kind::texcoord, 2, {}});
  }

  void finish_materials() {
    std::map<std::string, Index> material_named;
    for (Index i = 0; i < scene_.materials.size(); ++i)
      material_named.emplace(scene_.materials[i].name, i);
    part().groups.resize(std::max<std::size_t>(groups_.size(), 1));
    for (const auto& [key, index] : groups_) {
      const auto& [object, name, material, has_texcoords, has_normals] = key;
      Face_group& group = part().groups[index] = {object, name};
      if (!has_texcoords) group.absent.emplace_back("texcoord");
      if (!has_normals) group.absent.emplace_back("normal");
      if (!material || (*material == "(null)" && material_named.count(*material) == 0)) continue;
      const auto [entry, is_new] =
          material_named.try_emplace(*material, static_cast<Index>(scene_.materials.size()));
      if (is_new) scene_.materials.push_back({*material});
      group.material = entry->second;
    }
  }

  const Source& source_;
  Scene_data scene_{{Part{}}};
  std::string storage_;
  Text_reader text_;
  List vertices_{"vertex"};
  List texcoords_{"texture coordinate"};
  List normals_{"normal"};
  /// -1 where a vertex has none.
  std::vector<double> colors_;
  Polygon_list polygons_;
  std::vector<Index> polygon_groups_;
  std::map<Group_key, Index> groups_;
  Group_key key_;
  Index group_ = no_index;
  std::set<std::filesystem::path> libraries_;
  std::set<std::string, std::less<>> unknown_;
};

}  // namespace

Scene_data read_obj(const Source& source) { return Obj_reader(source).read(); }

}  // namespace whittle::internal
