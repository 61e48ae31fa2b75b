// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "whittle/error.h"
#include "whittle/options.h"
#include "whittle/report.h"

namespace whittle {
/// \addtogroup features
/// @{

class Scene;

enum class Feature_kind {
  hole,    ///< It leads through the part, to one opening or several.
  cavity,  ///< A blind hole, a pocket, an engraving or an enclosed void.
  bump,    ///< A boss, a pin or an embossing.
  strut,   ///< It holds two places together, and always stays.
  crack    ///< A loop of border edges.
};

/// The enumerator's name.
const char* to_string(Feature_kind kind);

/// Lengths are in world units.
struct Feature {
  /// Counted from 1. The same input and options give the same ids.
  std::size_t id = 0;
  Feature_kind kind = Feature_kind::hole;
  Position center{};
  /// Of the widest rim, or of the feature itself where it is far wider than that.
  double diameter = 0;
  /// Its depth or height.
  double depth = 0;
  bool removed = false;
  /// Why it stays; empty if it does not.
  std::string reason = {};
};

struct Defeature_options {
  /// Features of a smaller diameter go.
  Length size = Length::units(0);
  /// Deeper holes and cavities stay, and so do higher bumps.
  std::optional<Length> max_depth;
  std::optional<Length> max_height;
  /// The kinds that go. Cracks count as holes.
  bool holes = true;
  bool bumps = true;
  bool cavities = true;
  /// The ids of features that stay, or go, whatever their size and kind.
  std::vector<std::size_t> keep;
  std::vector<std::size_t> remove;
  /// How far from a plane or a line a vertex may be and still lie on it. Unset, the file's
  /// rounding.
  std::optional<Length> planar_tolerance;
  /// Triangulate the planar faces anew, with as few faces as their outlines allow.
  bool retriangulate = true;
  /// As in `Simplify_options`.
  std::optional<Length> weld;
  std::optional<unsigned> threads;
  Progress_callback progress = {};
};

struct Defeature_report : Report {
  std::vector<Feature> features;
};

/// Removes holes, bumps and cavities by size (after Ho 1999, chapter 5).
///
/// A closed, oriented manifold stays one, and gains no self-intersection. Outside the features, the
/// surface stays where it is, within `planar_tolerance`.
///
/// \throws Input_error if the mesh is not valid.
/// \throws Option_error if a length is out of range, or an id names no feature.
Defeature_report defeature(Scene& scene, const Defeature_options& options);
Defeature_report defeature(Indexed_mesh& mesh, const Defeature_options& options);

/// The scene's mesh with face colours: red where `defeature` would remove a feature, and blue where
/// it would leave one.
Indexed_mesh colored_by_feature(const Scene& scene, const Defeature_options& options);

/// @}
}  // namespace whittle
