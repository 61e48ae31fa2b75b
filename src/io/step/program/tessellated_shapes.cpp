// SPDX-License-Identifier: GPL-3.0-or-later
#include "io/step/program/tessellated_shapes.h"

#include <fmt/format.h>

#include <BRep_Tool.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>
#include <TopoDS_Vertex.hxx>
#include <algorithm>
#include <boost/algorithm/string/join.hpp>
#include <cctype>
#include <cstdlib>
#include <stdexcept>
#include <string_view>

namespace whittle::step {
namespace {

/// A parameter of an entity (ISO 10303-21): a word as it is spelled, or a list.
struct Parameter {
  std::string_view word;
  std::vector<Parameter> items = {};

  const Parameter& operator[](std::size_t i) const { return items.at(i); }
  /// The text goes on after the word, so it has an end.
  double number() const { return word.empty() ? 0 : std::strtod(word.data(), nullptr); }
  int reference() const {
    return word.size() > 1 && word[0] == '#'
               ? static_cast<int>(std::min(std::strtol(word.data() + 1, nullptr, 10), 1000000000L))
               : 0;
  }
};

class Words {
 public:
  explicit Words(std::string_view text) : text_(text) {}

  std::size_t place() const { return at_; }

  /// Empty at the end.
  std::string_view next() {
    while (at_ < text_.size() && (is_one_of(" \t\r\n") || text_.substr(at_, 2) == "/*"))
      at_ = text_[at_] == '/' ? after("*/") : at_ + 1;
    const std::size_t start = at_;
    while (at_ < text_.size() && !is_one_of(" \t\r\n(),;=/"))
      at_ = text_[at_] == '\'' ? after("'") : at_ + 1;
    if (at_ == start && at_ < text_.size()) ++at_;
    return text_.substr(start, at_ - start);
  }

  /// Reads up to the bracket that closes the one just read.
  Parameter list(int depth = 0) {
    if (depth > 8) throw std::out_of_range("lists are nested too deeply");
    Parameter all;
    for (std::string_view word = next(); word != ")" && !word.empty(); word = next()) {
      if (word != ",") all.items.push_back(word == "(" ? list(depth + 1) : Parameter{word});
    }
    return all;
  }

 private:
  bool is_one_of(std::string_view signs) const {
    return signs.find(text_[at_]) != std::string_view::npos;
  }
  std::size_t after(std::string_view end) const {
    return std::min(text_.find(end, at_ + end.size()), text_.size() - end.size()) + end.size();
  }

  std::string_view text_;
  std::size_t at_ = 0;
};

bool has(std::string_view text, std::string_view part) {
  return text.find(part) != std::string_view::npos;
}

class Replacer {
 public:
  explicit Replacer(const std::string& text) : text_(text) {
    Words words(text);
    for (std::string_view word = words.next(); !word.empty(); word = words.next()) {
      const int number = Parameter{word}.reference();
      if (number > 0 && words.next() == "=") {
        last_number_ = std::max(last_number_, number);
        const std::string_view type = words.next();
        const std::size_t start = words.place() - type.size();
        if ((has(type, "TESSELLATED_") || has(type, "TRIANGULATED_") ||
             type == "COORDINATES_LIST") &&
            words.next() == "(")
          entities_[number] = {type, start, words.list(), words.place()};
      }
      while (word != ";" && !word.empty()) word = words.next();
    }
  }

  std::string run() {
    for (const auto& [number, entity] : entities_) {
      try {
        if (entity.type.rfind("TESSELLATED_SHAPE_REPRESENTATION", 0) == 0) replace_shape(entity);
      } catch (const std::out_of_range&) {
        throw std::runtime_error(fmt::format(
            "entity #{}: a list in this tessellated shape is too short, or an index too high",
            number));
      }
    }
    std::string result;
    std::size_t done = 0;
    for (const auto& [start, replacement] : replacements_) {
      result.append(text_, done, start - done).append(replacement.first);
      done = replacement.second;
    }
    return result.append(text_, done);
  }

  std::map<int, Given_triangles> faces;

 private:
  struct Entity {
    std::string_view type;
    std::size_t start;
    Parameter parameters;
    std::size_t end;
  };

  const Entity* find(const Parameter& reference, std::string_view kind) const {
    const auto found = entities_.find(reference.reference());
    return found != entities_.end() && has(found->second.type, kind) ? &found->second : nullptr;
  }

  /// The new entities that it refers to follow it.
  void replace(const Entity& entity, const std::string& record, const std::string& added) {
    replacements_[entity.start] = {record + added, entity.end};
  }
  std::string add(const std::string& record, std::string& added) {
    added += fmt::format(";#{}={}", ++last_number_, record);
    return fmt::format("#{}", last_number_);
  }

  void replace_shape(const Entity& shape) {
    const std::vector<Parameter>& items = shape.parameters[1].items;
    const auto list_of = [&](const Parameter& item) {
      return find(item, "_SOLID") != nullptr ? find(item, "_SOLID") : find(item, "_SHELL");
    };
    if (std::any_of(items.begin(), items.end(), [&](const Parameter& item) {
          return list_of(item) != nullptr && list_of(item)->parameters[2].reference() > 0;
        }))
      return;
    std::vector<std::string> kept;
    std::string added;
    for (const Parameter& item : items) {
      if (const Entity* list = list_of(item)) {
        std::string own;
        const std::string model = surface_model(*list, list->parameters[1].items, own);
        replace(*list, model, own);
        kept.emplace_back(item.word);
      } else if (const Entity* face = find(item, "TRIANGULATED_")) {
        kept.push_back(add(surface_model(*face, {{item.word}}, added), added));
      } else if (find(item, "") == nullptr) {
        kept.emplace_back(item.word);
      }
    }
    replace(shape,
            fmt::format("MANIFOLD_SURFACE_SHAPE_REPRESENTATION({},({}),{})",
                        shape.parameters[0].word, boost::join(kept, ","), shape.parameters[2].word),
            added);
  }

  /// Each face has a shell to itself, so that no repair joins the stand-ins.
  std::string surface_model(const Entity& owner, const std::vector<Parameter>& items,
                            std::string& added) {
    std::vector<std::string> shells;
    ++owners_;
    for (const Parameter& item : items) {
      const Entity* face = find(item, "TRIANGULATED_");
      if (face == nullptr) continue;
      faces[item.reference()] = {triangles_of(*face), owners_, has(owner.type, "_SOLID")};
      replace_face(*face);
      shells.push_back(add(fmt::format("OPEN_SHELL('',({}))", item.word), added));
    }
    return fmt::format("SHELL_BASED_SURFACE_MODEL({},({}))", owner.parameters[0].word,
                       boost::join(shells, ","));
  }

  void replace_face(const Entity& face) {
    std::string added;
    std::vector<std::string> points;
    for (const char* xy : {"0.,0.", "1.,0.", "0.,1."})
      points.push_back(add(fmt::format("CARTESIAN_POINT('',({},0.))", xy), added));
    const std::string loop = add("POLY_LOOP('',(" + boost::join(points, ",") + "))", added);
    const std::string bound = add("FACE_OUTER_BOUND(''," + loop + ",.T.)", added);
    const std::string axes = add("AXIS2_PLACEMENT_3D(''," + points[0] + ",$,$)", added);
    const std::string plane = add("PLANE(''," + axes + ")", added);
    replace(face,
            fmt::format("FACE_SURFACE({},({}),{},.T.)", face.parameters[0].word, bound, plane),
            added);
  }

  std::vector<std::array<gp_Pnt, 3>> triangles_of(const Entity& face) const {
    const Parameter& points = entities_.at(face.parameters[1].reference()).parameters[2];
    // A face has a link to its exact twin before this, and a set of surfaces has none.
    const std::size_t first = has(face.type, "_SET") ? 4 : 5;
    const Parameter& numbers = face.parameters[first];
    const auto item = [](const Parameter& list, const Parameter& index) -> const Parameter& {
      return list[index.number() >= 1 && index.number() < 1e15
                      ? static_cast<std::size_t>(index.number()) - 1
                      : list.items.size()];
    };
    const auto point = [&](const Parameter& index) {
      const Parameter& p = item(points, numbers.items.empty() ? index : item(numbers, index));
      return gp_Pnt(p[0].number(), p[1].number(), p[2].number());
    };
    std::vector<std::array<gp_Pnt, 3>> triangles;
    // A single triangle is a short strip.
    for (const Parameter& strip : face.parameters[first + 1].items) {
      for (std::size_t i = 2; i < strip.items.size(); ++i)
        triangles.push_back(
            {point(strip[i - 2 + i % 2]), point(strip[i - 1 - i % 2]), point(strip[i])});
    }
    if (!has(face.type, "COMPLEX_")) return triangles;
    for (const Parameter& fan : face.parameters[first + 2].items) {
      for (std::size_t i = 2; i < fan.items.size(); ++i)
        triangles.push_back({point(fan[0]), point(fan[i - 1]), point(fan[i])});
    }
    return triangles;
  }

  const std::string& text_;
  std::map<int, Entity> entities_;
  /// By where they start, each with the end of what it replaces.
  std::map<std::size_t, std::pair<std::string, std::size_t>> replacements_;
  int last_number_ = 0;
  int owners_ = 0;
};

}  // namespace

std::map<int, Given_triangles> replace_tessellated_shapes(std::string& text) {
  if (!has(text, "TESSELLATED_SHAPE_REPRESENTATION")) return {};
  Replacer replacer(text);
  text = replacer.run();
  return std::move(replacer.faces);
}

Given_triangles placed_like(Given_triangles triangles, const TopoDS_Face& stand_in) {
  double unit = 0;
  for (TopExp_Explorer vertex(stand_in.Located({}), TopAbs_VERTEX); vertex.More(); vertex.Next())
    unit = std::max(unit, BRep_Tool::Pnt(TopoDS::Vertex(vertex.Current())).X());
  for (auto& corners : triangles.corners) {
    for (gp_Pnt& p : corners) p = gp_Pnt(unit * p.XYZ()).Transformed(stand_in.Location());
  }
  return triangles;
}

}  // namespace whittle::step
