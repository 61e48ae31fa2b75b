// SPDX-License-Identifier: GPL-3.0-or-later
#include <utility>

#include "geometry/triangle.h"
#include "io/color_spaces.h"
#include "io/credits.h"
#include "io/formats.h"
#include "io/images.h"
#include "io/input_file.h"
#include "io/missing_values.h"
#include "io/ply/ply_columns.h"
#include "io/ply/ply_values.h"
#include "io/polygon_list.h"
#include "io/spilled_rows.h"
#include "mesh/attribute_table.h"
#include "mesh/mesh_edits.h"
#include "mesh/validate.h"
#include "support/select.h"

namespace whittle::internal {
namespace {

enum class List_role { none, polygon, strip, texcoords };

List_role role_of(const Ply_element& element, const Ply_property& property) {
  if (!property.count_type) return List_role::none;
  if (element.name == "tristrips" && lists_vertices(property)) return List_role::strip;
  if (element.name != "face") return List_role::none;
  if (lists_vertices(property)) return List_role::polygon;
  return lower_case(property.name) == "texcoord" ? List_role::texcoords : List_role::none;
}

template <class Values>
class Ply_reader {
 public:
  Ply_reader(const Source& source, const Ply_header& header, Values values, Scene_data& scene)
      : source_(source),
        header_(header),
        values_(std::move(values)),
        scene_(scene),
        mesh_(scene.parts[0].mesh) {}

  void read() {
    const Ply_element& vertices = start();
    for (const Ply_element& element : header_.elements) {
      if (!element.properties.empty())
        read_element(element, &element == &vertices, 0, element.count);
    }
    if (values_.has_more()) warn("what follows the last element");
    validate_positions(mesh_.positions);
    finish_mesh();
  }

  void stream(const Piece_sink& sink) {
    const Ply_element& vertices = start();
    const auto is_read_apart = [&](const Ply_element& e) {
      return e.count > 0 && (e.name == "tristrips" || (e.name == "face" && &e < &vertices));
    };
    if (std::any_of(header_.elements.begin(), header_.elements.end(), is_read_apart)) return read();
    const std::vector<Attribute> headers = assign_columns(vertices, true).attributes;
    Spilled_rows positions(sink.scratch, 3);
    std::deque<Spilled_rows> attributes;
    for (const Attribute& header : headers) attributes.emplace_back(sink.scratch, header.width);
    const Scalar_type position_type = mesh_.position_type;
    for (const Ply_element& element : header_.elements) {
      for (std::size_t first = 0; first < element.count && !element.properties.empty();
           first += Piece_sink::faces) {
        read_element(element, &element == &vertices, first,
                     std::min(Piece_sink::faces, element.count - first));
        if (&element == &vertices) {
          note_vertices();
          positions.append(as_numbers(mesh_.positions));
          for (std::size_t i = 0; i < headers.size(); ++i)
            attributes[i].append(mesh_.attributes[i].values);
        } else if (polygons_.corners() > 0) {
          const std::vector<Index> rows = renumber_in_order(polygons_.vertices());
          mesh_.positions = as_positions(positions.gather(rows));
          mesh_.attributes = headers;
          for (std::size_t i = 0; i < headers.size(); ++i)
            mesh_.attributes[i].values = attributes[i].gather(rows);
          finish_mesh();
          sink.take(scene_, scene_.parts[0]);
        } else if (!mesh_.lines.empty()) {
          warn("the element 'edge'");
        }
        mesh_ = {};
        mesh_.position_type = position_type;
        polygons_.clear();
        corner_texcoords_.clear();
        source_.mapping->release();
      }
    }
    if (values_.has_more()) warn("what follows the last element");
  }

 private:
  using Kind = Ply_columns::Target::Kind;

  void warn(const std::string& what) {
    std::string sentence = fmt::format("{}: {} is left out", source_.path.string(), what);
    if (scene_.warnings.empty() || scene_.warnings.back() != sentence)
      scene_.warnings.push_back(std::move(sentence));
  }

  const Ply_element& start() {
    const auto is_vertex = [](const Ply_element& e) { return e.name == "vertex"; };
    const auto vertices = std::find_if(header_.elements.begin(), header_.elements.end(), is_vertex);
    if (vertices == header_.elements.end()) throw Input_error("the header has no 'vertex' element");
    vertex_count_ = assign_vertex_columns(*vertices);
    return *vertices;
  }

  /// Keeps what every piece must know of all vertices.
  void note_vertices() {
    validate_positions(mesh_.positions);
    box_.add(bounding_box(mesh_.positions));
    for (const Attribute& attribute : mesh_.attributes)
      has_byte_colors_ |= has_byte_scale(attribute);
  }

  static bool has_byte_scale(const Attribute& attribute) {
    return attribute.kind == Attribute_kind::color &&
           std::any_of(attribute.values.begin(), attribute.values.end(), is_on_byte_scale);
  }

  void finish_mesh() {
    finish_faces();
    mark_missing_values(mesh_);
    finish_colors();
    settle_position_type();
  }

  std::size_t assign_vertex_columns(const Ply_element& vertices) {
    const Ply_columns columns = assign_columns(vertices, true);
    std::size_t floats = 0;
    std::size_t coordinates = 0;
    for (std::size_t i = 0; i < columns.targets.size(); ++i) {
      if (columns.targets[i].kind != Kind::position) continue;
      ++coordinates;
      floats += vertices.properties[i].type == Scalar_type::float32 ? 1 : 0;
    }
    if (coordinates != 3) throw Input_error("the header's 'vertex' element lacks x, y or z");
    if (floats == 3) mesh_.position_type = Scalar_type::float32;
    return vertices.count;
  }

  void read_element(const Ply_element& element, bool is_vertex, std::size_t first,
                    std::size_t count) {
    Ply_columns columns = assign_columns(element, is_vertex);
    if (is_vertex) mesh_.positions.resize(count);
    for (Attribute& attribute : columns.attributes)
      attribute.values.resize(count * attribute.width);
    std::vector<List_role> roles;
    for (const Ply_property& property : element.properties)
      roles.push_back(role_of(element, property));
    const bool is_face = std::count(roles.begin(), roles.end(), List_role::polygon) > 0;
    if (std::count(roles.begin(), roles.end(), List_role::polygon) > 1 ||
        (is_face && first == 0 && std::exchange(has_faces_, true)))
      throw Input_error("the header has two lists of faces");
    if (is_face) polygons_.reserve(count);
    for (std::size_t row = 0; row < count; ++row) {
      values_.start_row(element, first + row);
      const std::size_t first_corner = polygons_.corners();
      for (std::size_t i = 0; i < roles.size(); ++i) {
        const Ply_property& property = element.properties[i];
        if (property.count_type) {
          read_list(property, roles[i], first_corner);
          continue;
        }
        const double value = values_.next(property.type);
        const Ply_columns::Target& target = columns.targets[i];
        if (!std::isfinite(value) && (std::isinf(value) || target.kind == Kind::position))
          values_.fail(fmt::format("{} is not a finite number", in_quotes(property.name)));
        if (target.kind == Kind::position) {
          mesh_.positions[row][target.column] = value;
        } else {
          Attribute& attribute = columns.attributes[target.attribute];
          attribute.values[row * attribute.width + target.column] = value / target.full_scale;
        }
      }
      values_.end_row();
    }
    keep_element(element, is_vertex, is_face, roles, std::move(columns.attributes));
  }

  void keep_element(const Ply_element& element, bool is_vertex, bool is_face,
                    const std::vector<List_role>& roles, std::vector<Attribute> attributes) {
    if (element.count == 0) return;
    if (is_vertex || is_face) {
      (is_vertex ? mesh_.attributes : polygon_attributes_) = std::move(attributes);
      for (std::size_t i = 0; i < roles.size(); ++i) {
        if (element.properties[i].count_type && roles[i] == List_role::none)
          warn("the list " + in_quotes(element.properties[i].name));
      }
    } else if (element.name == "edge" && attributes.size() >= 2 &&
               attributes[0].name == "vertex1" && attributes[1].name == "vertex2") {
      for (std::size_t i = 0; i < attributes[0].values.size(); ++i)
        mesh_.lines.push_back({checked(attributes[0].values[i]), checked(attributes[1].values[i])});
      if (attributes.size() > 2) warn("all but the ends of each edge");
    } else if (element.name != "tristrips") {
      warn("the element " + in_quotes(element.name));
    }
  }

  Index checked(double index) const {
    if (!(index >= 0 && index < static_cast<double>(vertex_count_)) ||
        index != static_cast<Index>(index)) {
      values_.fail(
          fmt::format("vertex index {} is out of range, with {} vertices", index, vertex_count_));
    }
    return static_cast<Index>(index);
  }

  void read_list(const Ply_property& list, List_role role, std::size_t first_corner) {
    if (Triangle t{}; role == List_role::polygon && values_.next_triangle(list, t)) {
      checked(std::max({t[0], t[1], t[2]}));
      polygons_.add(t);
      return;
    }
    const double count = values_.next(*list.count_type);
    if (!(count >= 0 && count <= static_cast<double>(source_.bytes.size())))
      values_.fail(fmt::format("a list cannot have {} entries", count));
    list_.clear();
    for (auto i = static_cast<std::size_t>(count); i > 0; --i)
      list_.push_back(values_.next(list.type));
    if (role == List_role::polygon) {
      for (const double index : list_) polygons_.add_corner(checked(index));
      polygons_.close();
    } else if (role == List_role::texcoords && !list_.empty()) {
      corner_texcoords_.resize(2 * first_corner);
      corner_texcoords_.insert(corner_texcoords_.end(), list_.begin(), list_.end());
    } else if (role == List_role::strip) {
      add_strips();
    }
  }

  void add_strips() {
    for (std::size_t i = 0, run = 0; i < list_.size(); ++i) {
      run = list_[i] == -1 ? 0 : run + 1;
      if (run < 3) continue;
      const Triangle t{checked(list_[i - 2 + (run + 1) % 2]), checked(list_[i - 1 - (run + 1) % 2]),
                       checked(list_[i])};
      if (!repeats_a_vertex(t)) strips_.push_back(t);
    }
  }

  void finish_faces() {
    if (!strips_.empty() && has_faces_ && polygons_.corners() > 0)
      throw Input_error("it has both faces and strips, which is not supported");
    for (const Triangle& t : strips_) polygons_.add(t);
    if (!strips_.empty()) polygon_attributes_.clear();
    Polygon_list::Origins origins;
    const bool traced = !polygon_attributes_.empty() || !corner_texcoords_.empty();
    polygons_.triangulate(mesh_, traced ? &origins : nullptr, source_.path.string(),
                          scene_.warnings);
    mesh_.face_attributes = select_rows(polygon_attributes_, origins.polygon);
    if (!corner_texcoords_.empty()) {
      corner_texcoords_.resize(2 * polygons_.corners());
      Attribute texcoords{"texcoord", Attribute_kind::texcoord, 2, std::move(corner_texcoords_)};
      // The faces' own coordinates are the ones that viewers use.
      for (Attribute& attribute : mesh_.attributes) {
        if (attribute.kind == Attribute_kind::texcoord)
          attribute = {"vertex_texcoord", Attribute_kind::scalar, 2, std::move(attribute.values),
                       0.0};
      }
      add_corner_attribute(mesh_, header_of(texcoords),
                           select_rows({texcoords}, origins.corner)[0].values);
    }
    finish_textures();
  }

  void finish_textures() {
    if (header_.textures.empty()) return;
    Part& part = scene_.parts[0];
    part.groups.clear();
    for (Index m = 0; m < scene_.materials.size(); ++m) part.groups.push_back({"", "", m});
    auto& attributes = mesh_.face_attributes;
    const auto numbers = std::find_if(attributes.begin(), attributes.end(),
                                      [](const Attribute& a) { return a.name == "texnumber"; });
    if (numbers == attributes.end()) return;
    const auto untextured = static_cast<double>(part.groups.size());
    for (const double number : numbers->values)
      mesh_.face_groups.push_back(
          static_cast<Index>(number >= 0 && number < untextured ? number : untextured));
    part.groups.emplace_back();
    attributes.erase(numbers);
  }

  void finish_colors() {
    for (auto* attributes : {&mesh_.attributes, &mesh_.face_attributes}) {
      for (Attribute& attribute : *attributes) {
        if (attribute.kind != Attribute_kind::color) continue;
        const bool bytes =
            !is_integer(attribute.type) &&
            (has_byte_scale(attribute) || (has_byte_colors_ && attributes == &mesh_.attributes));
        for (double& x : attribute.values) x = std::clamp(bytes ? x / 255 : x, 0.0, 1.0);
      }
    }
  }

  /// Text may hold more digits than its header's "float" does. Far from the origin, they matter.
  void settle_position_type() {
    if (header_.encoding != Ply_encoding::text || mesh_.position_type != Scalar_type::float32)
      return;
    const Box box = box_.empty() ? bounding_box(mesh_.positions, mesh_.triangles) : box_;
    if (length(box.center()) > 16 * box.diagonal()) {
      mesh_.position_type = Scalar_type::float64;
      return;
    }
    for (Position& p : mesh_.positions) p = rounded_to_float(p);
  }

  const Source& source_;
  const Ply_header& header_;
  Values values_;
  Scene_data& scene_;
  Indexed_mesh& mesh_;
  std::size_t vertex_count_ = 0;
  /// Both are only for a streamed source.
  Box box_;
  bool has_byte_colors_ = false;
  Polygon_list polygons_;
  bool has_faces_ = false;
  std::vector<Triangle> strips_;
  std::vector<Attribute> polygon_attributes_;
  std::vector<double> corner_texcoords_;
  std::vector<double> list_;
};

Scene_data scene_of_header(const Source& source, const Ply_header& header) {
  Scene_data scene{{Part{}}};
  for (const std::string& comment : header.comments) {
    if (!take_credit(comment.substr(comment.find(' ') + 1), scene))
      scene.comments.push_back(comment);
  }
  for (const std::string& reference : header.textures)
    scene.materials.push_back({fmt::format("material_{}", scene.materials.size()),
                               {1, 1, 1, 1},
                               {{Texture_role::base_color, load_image(source, reference, scene)}}});
  return scene;
}

template <class Read>
Scene_data with_ply_reader(const Source& source, const Read& read) {
  std::string storage;
  const std::string_view bytes = as_utf8(source.bytes, storage);
  const Ply_header header = read_ply_header(bytes, bytes.size(), source.path.string());
  const std::string_view body = bytes.substr(header.bytes);
  Scene_data scene = scene_of_header(source, header);
  if (header.encoding == Ply_encoding::text) {
    read(Ply_reader(
        source, header,
        Text_ply_values(Text_reader(body, source.path.string(), scene.warnings, header.lines)),
        scene));
  } else {
    read(Ply_reader(source, header, Binary_ply_values(body, header.bytes, header.encoding), scene));
  }
  return scene;
}

}  // namespace

Scene_data read_ply(const Source& source) {
  return with_ply_reader(source, [](auto&& reader) { reader.read(); });
}

Scene_data stream_ply(const Source& source, const Piece_sink& sink) {
  return with_ply_reader(source, [&](auto&& reader) { reader.stream(sink); });
}

Outline outline_ply(const Source& source) {
  std::string storage;
  const std::string_view bytes = as_utf8(source.bytes, storage);
  const Ply_header header = read_ply_header(bytes, bytes.size(), source.path.string());
  Outline outline;
  outline.looks = scene_of_header(source, header);
  for (const Ply_element& element : header.elements) {
    if (element.name == "face") outline.faces += element.count;
    if (element.name == "vertex") outline.vertices += element.count;
    for (const Ply_property& property : element.properties)
      outline.values += role_of(element, property) == List_role::texcoords ? 2
                        : element.name == "vertex"                         ? 1
                                                                           : 0;
  }
  outline.values -= std::min<std::uint64_t>(outline.values, 3);
  // Strips do not say how many faces they have.
  if (outline.faces < outline.vertices / 3) outline.faces = 2 * outline.vertices;
  return outline;
}

}  // namespace whittle::internal
