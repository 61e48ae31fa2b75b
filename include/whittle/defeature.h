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
  crack,   ///< A loop of border edges.
  fillet,  ///< A chain of rounded edges, convex or concave.
  chamfer  ///< A chain of bevelled edges.
};

/// How the surface was closed where a feature went.
enum class Healing {
  none,       ///< It stays, or left no opening.
  extension,  ///< The recognised surfaces around it were extended until they met.
  membrane    ///< A rim was spanned, since what lies around it is free-form or does not meet.
};

/// The enumerator's name.
const char* to_string(Healing healing);

/// The narrowest cylinder of a feature that goes at least halfway round.
struct Bore {
  double diameter = 0;
  /// On its axis, amid its faces.
  Position center{};
  Position axis{};
};

/// The enumerator's name.
const char* to_string(Feature_kind kind);

/// Lengths are in world units.
struct Feature {
  /// Counted from 1. The same input gives the same ids at any size, but for the last few, if they
  /// are holes without any rim or recognised wall.
  std::size_t id = 0;
  Feature_kind kind = Feature_kind::hole;
  Position center{};
  /// Of the widest rim, or of the feature itself where it is far wider than that. For a fillet it
  /// is the radius, and for a chamfer the width.
  double diameter = 0;
  /// Its depth or height.
  double depth = 0;
  bool removed = false;
  /// Why it stays; empty if it does not.
  std::string reason = {};
  Healing healing = Healing::none;
  std::optional<Bore> bore = std::nullopt;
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
  /// Fillets of a smaller radius and chamfers of a smaller width go. Unset, they are not listed
  /// either.
  std::optional<Length> blends = std::nullopt;
  /// Each takes the place of `size` for its kind.
  std::optional<Length> hole_size = std::nullopt;
  std::optional<Length> cavity_size = std::nullopt;
  std::optional<Length> bump_size = std::nullopt;
};

struct Defeature_report : Report {
  std::vector<Feature> features;
};

/// Removes holes, bumps, cavities and blends by size (after Ho 1999, chapter 5), and extends the
/// surfaces around them.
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
