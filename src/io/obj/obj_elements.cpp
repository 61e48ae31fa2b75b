// SPDX-License-Identifier: GPL-3.0-or-later
#include "io/obj/obj_elements.h"

#include <fmt/format.h>

#include <cmath>

namespace whittle::internal {
namespace {

std::string_view take_field(std::string_view& word) {
  std::size_t size = 0;
  while (size < word.size() && word[size] != '/') ++size;
  const std::string_view field = word.substr(0, size);
  word.remove_prefix(std::min(word.size(), size + 1));
  return field;
}

}  // namespace

bool Obj_elements::read_vertex_data(std::string_view keyword, Text_reader& text) {
  if (keyword == "v") {
    for (double& x : positions.emplace_back()) x = text.number("a coordinate");
    ++vertices.count;
    std::array<double, 4> extra{};
    std::size_t count = 0;
    while (count < 4 && text.has_word()) extra[count++] = text.number("a colour");
    // One more number is the weight of a rational curve, which says nothing about a mesh.
    if (count < 3) return true;
    colors.resize(3 * (positions.size() - 1), -1);
    colors.insert(colors.end(), extra.begin(), extra.begin() + 3);
  } else if (keyword == "vt") {
    texcoords.values.push_back(text.number("a texture coordinate"));
    texcoords.values.push_back(text.has_word() ? text.number("a texture coordinate") : 0);
    ++texcoords.count;
  } else if (keyword == "vn") {
    // Exporters write NaN for the normal of a face without area, and zero stands for none.
    for (int i = 0; i < 3; ++i) {
      const double x = text.number_or_nan("a normal's coordinate");
      normals.values.push_back(std::isnan(x) ? 0 : x);
    }
    ++normals.count;
  } else {
    return false;
  }
  return true;
}

Index Obj_elements::resolve(std::string_view word, List& list, const Text_reader& text) {
  const std::int64_t number = text.to_integer(word, "an index");
  const auto count = static_cast<std::int64_t>(list.count);
  if (number == 0 || number < -count || number >= no_index)
    text.fail(fmt::format("{} index {} is out of range, with {} of them; the first is 1", list.name,
                          number, count));
  if (number < 0) {
    has_relative_index = true;
    return static_cast<Index>(count + number);
  }
  if (static_cast<std::size_t>(number) > list.needed) {
    list.needed = static_cast<std::size_t>(number);
    list.needed_at = text.line();
  }
  return static_cast<Index>(number - 1);
}

Index Obj_elements::read_vertex_index(Text_reader& text) {
  std::string_view word = text.word();
  return resolve(take_field(word), vertices, text);
}

Obj_elements::Face_form Obj_elements::read_face(Text_reader& text) {
  Face_form has{};
  const std::size_t first = polygons.corners();
  while (text.has_word()) {
    std::string_view word = text.word();
    const std::size_t corner = polygons.corners();
    polygons.add_corner(resolve(take_field(word), vertices, text));
    for (std::size_t i = 0; i < 2 && !word.empty(); ++i) {
      List& list = i == 0 ? texcoords : normals;
      const std::string_view field = take_field(word);
      if (field.empty() || field == "0") continue;
      list.at_corner.resize(corner, no_index);
      list.at_corner.push_back(resolve(field, list, text));
      has[i] = true;
    }
  }
  if (polygons.corners() - first < 3)
    text.fail(fmt::format("a face needs 3 corners, and this has {}", polygons.corners() - first));
  polygons.close();
  return has;
}

void Obj_elements::clear() {
  positions.clear();
  colors.clear();
  for (List* list : {&texcoords, &normals}) {
    list->values.clear();
    list->at_corner.clear();
  }
  polygons.clear();
}

void Obj_elements::append(const Obj_elements& more, std::size_t lines_before) {
  assert(!more.has_relative_index);
  const auto extend = [](auto& items, const auto& others) {
    items.insert(items.end(), others.begin(), others.end());
  };
  if (!more.colors.empty()) colors.resize(3 * positions.size(), -1);
  extend(colors, more.colors);
  extend(positions, more.positions);
  for (const auto list :
       {&Obj_elements::vertices, &Obj_elements::texcoords, &Obj_elements::normals}) {
    List& own = this->*list;
    const List& other = more.*list;
    own.count += other.count;
    extend(own.values, other.values);
    if (!other.at_corner.empty()) own.at_corner.resize(polygons.corners(), no_index);
    extend(own.at_corner, other.at_corner);
    if (other.needed <= own.needed) continue;
    own.needed = other.needed;
    own.needed_at = lines_before + other.needed_at;
  }
  polygons.append(more.polygons);
}

}  // namespace whittle::internal
