// SPDX-License-Identifier: GPL-3.0-or-later
#include <charconv>
#include <map>
#include <set>
#include <tuple>

#include "io/color_spaces.h"
#include "io/credits.h"
#include "io/input_file.h"
#include "io/obj/mtl.h"
#include "io/obj/obj_tables.h"
#include "io/polygon_list.h"
#include "io/text_chunks.h"
#include "io/text_reader.h"
#include "mesh/mesh_edits.h"
#include "mesh/validate.h"
#include "support/select.h"

namespace whittle::internal {
namespace {

constexpr std::string_view polypaint_mark = "#MRGB ";

/// Nothing but vertices, and faces of one form with absolute indices.
struct Plain_chunk {
  Obj_elements elements;
  Obj_elements::Face_form form{};
  std::size_t faces = 0;
};

std::optional<Plain_chunk> parse_plain_chunk(Text_reader& text) {
  Plain_chunk chunk;
  while (text.next_line()) {
    const std::string_view keyword = text.word();
    if (chunk.elements.read_vertex_data(keyword, text)) continue;
    if (keyword != "f") return std::nullopt;
    const Obj_elements::Face_form form = chunk.elements.read_face(text);
    if (chunk.elements.has_relative_index || (chunk.faces++ > 0 && form != chunk.form))
      return std::nullopt;
    chunk.form = form;
  }
  return chunk;
}

class Obj_reader {
 public:
  explicit Obj_reader(const Source& source)
      : source_(source),
        text_(as_utf8(source.bytes, storage_), source.path.string(), scene_.warnings) {
    part().groups.clear();
  }

  Scene_data read() {
    const std::string_view whole = text_.remaining();
    read_statements();
    check_indices();
    validate_positions(elements_.positions);
    if (elements_.colors.empty()) read_polypaint(whole);
    finish_mesh(false);
    return std::move(scene_);
  }

  /// The first pass over a streamed source. A face may come before its vertices.
  void fill(Obj_tables& tables) {
    for_each_slab([&](std::string_view /*slab*/) {
      read_statements();
      tables.append(elements_);
    });
    check_indices();
  }

  /// The second.
  Scene_data stream(Obj_tables& tables, const Piece_sink& sink) {
    std::set<std::string> lost;
    for_each_slab([&](std::string_view slab) {
      read_statements();
      if (slab.find(polypaint_mark) != std::string_view::npos) lost.insert("the #MRGB colours");
      if (!mesh().lines.empty() || !mesh().points.empty()) lost.insert("the lines and points");
      mesh() = {};
      if (polygon_groups_.empty()) return;
      tables.fill(elements_);
      finish_mesh(tables.has_byte_colors());
      sink.take(scene_, part());
    });
    for (const std::string& what : lost)
      scene_.warnings.push_back(fmt::format("{}: {} are left out of a file that is read in pieces",
                                            source_.path.string(), what));
    return std::move(scene_);
  }

  Outline outline() {
    Outline outline;
    std::map<std::string_view, std::uint64_t> counts;
    bool has_colors = false;
    for_each_slab([&](std::string_view /*slab*/) {
      while (text_.next_line()) {
        const std::string_view keyword = text_.word();
        if (keyword == "mtllib") read_libraries();
        const bool is_face = keyword == "f";
        if (!is_face && keyword != "v" && keyword != "vt" && keyword != "vn") continue;
        const bool is_first = counts[keyword]++ == 0;
        std::uint64_t words = 0;
        while ((is_face || is_first) && !text_.word().empty()) ++words;
        if (is_face && words > 2) outline.faces += words - 2;
        has_colors |= keyword == "v" && words >= 6;
      }
    });
    // Exporters may repeat an equal normal or coordinate for each corner.
    outline.vertices =
        std::clamp(std::max(counts["vt"], counts["vn"]), counts["v"], counts["v"] * 3 / 2);
    outline.values = (has_colors ? 3 : 0) + (counts["vt"] > 0 ? 2 : 0) + (counts["vn"] > 0 ? 3 : 0);
    udims_.add_all(scene_);
    outline.looks = std::move(scene_);
    return outline;
  }

 private:
  using List = Obj_elements::List;
  /// Object, group, material, whether there are texture coordinates and normals, and the smoothing
  /// group.
  using Group_key =
      std::tuple<std::string, std::string, std::optional<std::string>, bool, bool, std::uint32_t>;

  Part& part() { return scene_.parts[0]; }
  Indexed_mesh& mesh() { return part().mesh; }

  /// Calls `visit(slab)` with the text set to each piece of the file in turn.
  template <class Visit>
  void for_each_slab(const Visit& visit) {
    constexpr std::size_t bytes_a_face = 64;
    std::size_t lines_before = 0;
    for (std::string_view rest = text_.remaining(); !rest.empty(); lines_before = text_.line()) {
      const std::string_view slab = take_chunk(rest, bytes_a_face * Piece_sink::faces, "");
      text_.skip_to(slab, lines_before);
      visit(slab);
      elements_.clear();
      polygon_groups_.clear();
      mesh() = {};
      source_.mapping->release();
    }
  }

  void read_statements() {
    read_in_chunks(
        text_, "", parse_plain_chunk,
        [&](const Plain_chunk& chunk, std::size_t lines_before) {
          elements_.append(chunk.elements, lines_before);
          if (chunk.faces > 0) add_faces(chunk.form, chunk.faces);
        },
        [&] {
          while (text_.next_line()) read_statement(text_.word());
        });
  }

  void check_indices() const {
    for (const List* list : {&elements_.vertices, &elements_.texcoords, &elements_.normals}) {
      if (list->needed > list->count)
        throw Input_error(fmt::format("line {}: {} index {} is out of range, with {} of them",
                                      list->needed_at, list->name, list->needed, list->count));
    }
  }

  void finish_mesh(bool has_byte_colors) {
    mesh().positions = std::move(elements_.positions);
    finish_colors(has_byte_colors);
    finish_faces();
    finish_materials();
    udims_.split(part(), scene_);
  }

  void read_statement(std::string_view keyword) {
    if (elements_.read_vertex_data(keyword, text_)) return;
    if (keyword == "f" || keyword == "fo") {
      add_faces(elements_.read_face(text_), 1);
    } else if (keyword == "l" || keyword == "p") {
      read_line_or_points(keyword == "l");
    } else if (keyword == "o" || keyword == "g" || keyword == "usemtl") {
      const std::string name = continued_line();
      if (keyword == "usemtl") std::get<2>(key_) = name;
      if (keyword == "o") std::get<0>(key_) = name;
      if (keyword == "g") std::get<1>(key_) = name;
      group_ = no_index;
    } else if (keyword == "s") {
      const std::string_view word = text_.word();
      const double number = parse_number(word).value_or(word == "on" ? 1 : 0);
      smoothing_ = number > 0 && number < 4e9 ? static_cast<std::uint32_t>(number) : 0;
    } else if (keyword == "mtllib") {
      read_libraries();
    } else if (unknown_.size() < 8 && unknown_.emplace(keyword).second) {
      text_.warn(fmt::format("{} statements are left out", in_quotes(keyword)));
    }
  }

  std::string continued_line() {
    std::string line(text_.rest_of_line());
    while (!line.empty() && line.back() == '\\' && text_.next_line()) {
      line.erase(line.find_last_not_of("\\ \t") + 1);
      line.append(line.empty() ? "" : " ").append(text_.rest_of_line());
    }
    return line;
  }

  /// ZBrush writes a mask and a colour for each vertex, as eight hexadecimal digits in comments.
  void read_polypaint(std::string_view text) {
    std::vector<double> colors;
    for (std::size_t at = text.find('#'); at != std::string_view::npos;
         at = text.find('#', at + 1)) {
      if (text.substr(at, polypaint_mark.size()) != polypaint_mark) continue;
      for (std::size_t i = at + polypaint_mark.size(); i + 8 <= text.size(); i += 8) {
        std::uint32_t mrgb = 0;
        if (std::from_chars(&text[i], &text[i] + 8, mrgb, 16).ptr != &text[i] + 8) break;
        for (const unsigned shift : {16U, 8U, 0U}) colors.push_back((mrgb >> shift & 255U) / 255.0);
      }
    }
    if (colors.size() == 3 * elements_.vertices.count) {
      elements_.colors = std::move(colors);
    } else if (!colors.empty()) {
      scene_.warnings.push_back(
          fmt::format("{}: the #MRGB colours are left out: there are {} for {} vertices",
                      source_.path.string(), colors.size() / 3, elements_.vertices.count));
    }
  }

  void add_faces(const Obj_elements::Face_form& has, std::size_t count) {
    // Normals say all that a smoothing group would.
    const std::uint32_t smoothing = has[1] ? 0 : smoothing_;
    if (group_ == no_index || std::get<3>(key_) != has[0] || std::get<4>(key_) != has[1] ||
        std::get<5>(key_) != smoothing) {
      std::get<5>(key_) = smoothing;
      std::get<3>(key_) = has[0];
      std::get<4>(key_) = has[1];
      group_ = groups_.try_emplace(key_, static_cast<Index>(groups_.size())).first->second;
    }
    polygon_groups_.insert(polygon_groups_.end(), count, group_);
  }

  void read_line_or_points(bool line) {
    for (Index last = no_index; text_.has_word();) {
      const Index v = elements_.read_vertex_index(text_);
      if (!line) mesh().points.push_back(v);
      if (line && last != no_index) mesh().lines.push_back({last, v});
      last = v;
    }
  }

  bool read_library(std::string_view reference) {
    const auto path = find_referenced_file(source_.path.parent_path(), reference);
    if (path && libraries_.insert(*path).second)
      read_mtl({*path, read_file(*path), {}, source_.mapping}, scene_, udims_);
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

  void finish_colors(bool has_byte_colors) {
    if (elements_.colors.empty()) return;
    elements_.colors.resize(3 * mesh().positions.size(), -1);
    const bool bytes = has_byte_colors || std::any_of(elements_.colors.begin(),
                                                      elements_.colors.end(), is_on_byte_scale);
    for (double& x : elements_.colors) x = x == -1 ? 1 : std::clamp(bytes ? x / 255 : x, 0.0, 1.0);
    mesh().attributes.push_back({"color", Attribute_kind::color, 3, std::move(elements_.colors),
                                 std::nullopt, Scalar_type::uint8});
  }

  void finish_faces() {
    Polygon_list::Origins origins;
    const bool indexed =
        !elements_.texcoords.at_corner.empty() || !elements_.normals.at_corner.empty();
    elements_.polygons.triangulate(mesh(), indexed || groups_.size() > 1 ? &origins : nullptr,
                                   source_.path.string(), scene_.warnings);
    if (groups_.size() > 1) mesh().face_groups = select(polygon_groups_, origins.polygon);
    if (!indexed) return;
    std::vector<std::uint64_t> keys;
    for (const Index corner : origins.corner)
      keys.push_back(std::uint64_t{elements_.texcoords.of_corner(corner)} << 32U |
                     elements_.normals.of_corner(corner));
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
    add(elements_.normals, {"normal", Attribute_kind::normal, 3, {}});
    add(elements_.texcoords, {"texcoord", Attribute_kind::texcoord, 2, {}});
  }

  void finish_materials() {
    std::map<std::string, Index> material_named;
    for (Index i = 0; i < scene_.materials.size(); ++i)
      material_named.emplace(scene_.materials[i].name, i);
    part().groups.resize(std::max<std::size_t>(groups_.size(), 1));
    for (const auto& [key, index] : groups_) {
      const auto& [object, name, material, has_texcoords, has_normals, smoothing] = key;
      Face_group& group = part().groups[index] = {object, name, std::nullopt, {}, smoothing};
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
  Obj_elements elements_;
  std::vector<Index> polygon_groups_;
  std::map<Group_key, Index> groups_;
  Group_key key_;
  Index group_ = no_index;
  std::uint32_t smoothing_ = 0;
  std::set<std::filesystem::path> libraries_;
  Udim_sets udims_;
  std::set<std::string, std::less<>> unknown_;
};

Scene_data with_credits(const Source& source, Scene_data scene) {
  for (std::string_view rest = source.bytes; rest.substr(0, 2) == "# ";) {
    const std::size_t end = std::min(rest.find_first_of("\r\n"), rest.size());
    take_credit(rest.substr(2, end - 2), scene);
    rest.remove_prefix(std::min(rest.find_first_not_of("\r\n", end), rest.size()));
  }
  return scene;
}

}  // namespace

Scene_data read_obj(const Source& source) {
  return with_credits(source, Obj_reader(source).read());
}

Scene_data stream_obj(const Source& source, const Piece_sink& sink) {
  Obj_tables tables(sink.scratch);
  Obj_reader(source).fill(tables);
  return with_credits(source, Obj_reader(source).stream(tables, sink));
}

Outline outline_obj(const Source& source) { return Obj_reader(source).outline(); }

}  // namespace whittle::internal
