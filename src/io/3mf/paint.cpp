// SPDX-License-Identifier: GPL-3.0-or-later
#include "io/3mf/paint.h"

#include <fmt/format.h>

#include <algorithm>

namespace whittle::internal {
namespace {

// A code is hexadecimal, and is read from its end. In a digit, the low two bits count the sides
// that are cut, and the pieces follow. With none cut, the high two bits are the paint; 3 there
// means that the next digits add to it, up to one that is not F. PrusaSlicer's TriangleSelector
// defines this, and Bambu Studio's adds the F.
constexpr unsigned extended_paint = 3;
constexpr unsigned continued_digit = 15;
/// No printer has as many filaments.
constexpr double most_paints = 255;

/// The paint that covers most of the triangle; 0 for a code that cannot be read.
unsigned main_paint(std::string_view code) {
  std::map<unsigned, double> shares;
  std::vector<double> pending{1};
  bool is_valid = true;
  const auto next = [&] {
    const std::size_t digit = code.empty() ? std::string_view::npos
                                           : std::string_view("0123456789ABCDEF").find(code.back());
    is_valid = is_valid && digit != std::string_view::npos;
    if (is_valid) code.remove_suffix(1);
    return is_valid ? static_cast<unsigned>(digit) : 0U;
  };
  while (is_valid && !pending.empty()) {
    const double share = pending.back();
    pending.pop_back();
    const unsigned digit = next();
    if (const unsigned cuts = digit & 3U; cuts > 0) {
      // Of three pieces, the one that comes first is a half.
      pending.insert(pending.end(), cuts, share / (cuts == 1 ? 2 : 4));
      pending.push_back(share / (cuts == 3 ? 4 : 2));
      continue;
    }
    unsigned paint = digit >> 2U;
    for (unsigned more = paint == extended_paint ? continued_digit : 0; more == continued_digit;) {
      more = next();
      paint += more;
    }
    shares[paint] += share;
  }
  if (!is_valid || !code.empty()) return 0;
  return std::max_element(shares.begin(), shares.end(),
                          [](const auto& a, const auto& b) { return a.second < b.second; })
      ->first;
}

bool is_paint_name(std::string_view name) {
  constexpr std::array<std::string_view, 8> names{"paint_color",
                                                  "paint_supports",
                                                  "paint_seam",
                                                  "paint_fuzzy_skin",
                                                  "slic3rpe:mmu_segmentation",
                                                  "slic3rpe:custom_supports",
                                                  "slic3rpe:custom_seam",
                                                  "slic3rpe:fuzzy_skin"};
  return std::find(names.begin(), names.end(), name) != names.end();
}

bool is_core_attribute(std::string_view name) {
  return name == "pid" || (name.size() == 2 && (name[0] == 'v' || name[0] == 'p') &&
                           name[1] >= '1' && name[1] <= '3');
}

}  // namespace

Partial_paint read_paint(const std::vector<pugi::xml_node>& triangles, Indexed_mesh& mesh) {
  Partial_paint partial;
  std::map<std::string_view, std::vector<double>> labels;
  for (std::size_t f = 0; f < triangles.size(); ++f) {
    for (const pugi::xml_attribute attribute : triangles[f].attributes()) {
      const std::string_view name = attribute.name();
      if (is_core_attribute(name) || *attribute.value() == 0) continue;
      if (is_paint_name(name)) {
        std::vector<double>& values = labels.try_emplace(name, triangles.size()).first->second;
        values[f] = main_paint(attribute.value());
        if (paint_code(values[f]) == attribute.value()) continue;
      }
      const Triangle& t = mesh.triangles[f];
      partial[{mesh.positions[t[0]], mesh.positions[t[1]], mesh.positions[t[2]]}].emplace(
          name, attribute.value());
    }
  }
  for (auto& [name, values] : labels)
    mesh.face_attributes.push_back({std::string(name), Attribute_kind::label, 1, std::move(values),
                                    std::nullopt, Scalar_type::int32});
  return partial;
}

bool is_paint(const Attribute& face_attribute) {
  return face_attribute.width == 1 && is_paint_name(face_attribute.name);
}

std::string paint_code(double label) {
  const auto paint = static_cast<unsigned>(std::clamp(label, 0.0, most_paints));
  if (paint < extended_paint) return fmt::format("{:X}", paint << 2U);
  const unsigned rest = paint - extended_paint;
  return fmt::format("{:X}{}C", rest % continued_digit, std::string(rest / continued_digit, 'F'));
}

}  // namespace whittle::internal
