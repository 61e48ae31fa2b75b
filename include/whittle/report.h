// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "whittle/maps.h"

namespace whittle {
/// \addtogroup simplify
/// @{

enum class Stop_reason {
  target_reached,     ///< The mesh has no more faces than were asked for.
  no_valid_collapse,  ///< Any further step would change the topology, flip a face or break a lock.
  cancelled,          ///< The progress callback returned false. The mesh is unchanged.
  error_reached       ///< No further valid step is known to stay within the error.
};

/// The enumerator's name.
const char* to_string(Stop_reason reason);

/// One stage of a run, such as "repair", "collapse" or "fit".
struct Stage_report {
  std::string name;
  /// Those that it left.
  std::size_t faces = 0;
  double seconds = 0;
};

/// How far an attribute has changed, in its own units. For texture coordinates, it is how far the
/// texture has slid, in model units.
struct Attribute_error {
  std::string name;
  /// It is measured, at every vertex of the input and wherever the result's edges cut its faces.
  double error = 0;
  /// What the attribute's weight makes of the tolerance.
  double allowed = 0;
};

/// What `Report::certified_error` rests on, and what it covers.
struct Certificate {
  /// First one of "input", "exact_part" (of a STEP file), "tessellation" (its triangles) and
  /// "defeatured_part". Then "parts_not_dropped" and "parts_not_hidden", if the bound is only for
  /// those.
  std::vector<std::string> measured_from;
  /// The two shares of the error. The measured one lies between an exact part and its triangles.
  double proved = 0;
  double measured = 0;
  /// If not, it only bounds how far the result lies from the input.
  bool is_two_sided = true;
  /// Whether each material, label and chart is within the error of its own faces.
  bool holds_outlines = false;
  /// Those in which it holds, besides the default one.
  std::vector<std::string> poses = {};
  std::vector<Attribute_error> attribute_errors = {};
};

/// Why a mesh does not bound solids.
struct Solid_fault {
  enum class Kind {
    open,          ///< A face has the same space on both of its sides.
    non_manifold,  ///< A solid meets itself at an edge or a vertex.
    zero_area,     ///< The corners of a face lie on one line.
    intersection   ///< Two faces touch, cross, or meet at under 0.1 degrees.
  };

  Kind kind = Kind::open;
  /// One of the places that have it, in world space.
  Position place{};
};

/// The enumerator's name.
const char* to_string(Solid_fault::Kind kind);

/// Whether a volume mesher can fill a mesh: each solid is closed and a manifold, and no faces
/// intersect. Solids may have vertices, edges and faces in common.
struct Solid_check {
  std::size_t solids = 0;
  /// At most one of each kind.
  std::vector<Solid_fault> faults = {};

  bool is_ready() const { return faults.empty(); }
  /// A sentence for the user.
  std::string in_words() const;
};

/// A narrow face of a CAD part that has become a part of its neighbour, by their labels `cad_face`.
struct Merged_face {
  std::size_t id = 0;
  std::size_t into = 0;
};

/// What a call did.
struct Report {
  std::size_t faces_in = 0;
  std::size_t faces_out = 0;
  Stop_reason stop_reason = Stop_reason::target_reached;
  /// The rms error of the costliest single collapse over its own neighbourhood, in model units,
  /// weighted attributes included. An estimate, not a bound: `compare` measures the distance.
  double estimated_error = 0;
  /// No point of the result is farther from the input, nor of the input from the result, in model
  /// units. It is set if an error was asked for, and by `Method::greedy_cuts`. With
  /// `Topology::free`, only the first half holds.
  std::optional<double> certified_error;
  double seconds = 0;
  /// Sentences for the user: what was repaired or dropped, and why a target was missed.
  std::vector<std::string> warnings;
  /// Set if `Simplify_options::maps` asked for them.
  std::optional<Surface_maps> maps = std::nullopt;
  /// Whether the input has the large, exact planes of a CAD part, though `Simplify_options::cad`
  /// was not set.
  bool looks_like_cad = false;
  /// With `Simplify_options::min_angle`: the faces that still have a smaller angle.
  std::optional<std::size_t> faces_under_min_angle = std::nullopt;
  /// The stages in the order in which they ran. One that was tried again is listed again.
  std::vector<Stage_report> stages = {};
  /// The plan of the run in sentences, and then what was found in the input that steered it.
  std::vector<std::string> plan = {};
  /// Set whenever `certified_error` is.
  std::optional<Certificate> certificate = std::nullopt;
  /// Set by remeshing.
  std::optional<Solid_check> solid_check = std::nullopt;
  /// By remeshing with `Simplify_options::cad`.
  std::vector<Merged_face> merged_faces = {};
};

/// @}
}  // namespace whittle
