// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <array>
#include <cstddef>
#include <functional>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "whittle/indexed_mesh.h"

namespace whittle {
/// \addtogroup simplify
/// @{

enum class Method {
  quadric,  ///< Hoppe 1999: the sparse quadric over position and attributes.
  gh97,     ///< Garland and Heckbert 1997: geometry only; attributes are interpolated.
  gh98,     ///< Garland and Heckbert 1998: the dense quadric over position and attributes.
  spbm,     ///< Ho 1999: patches whose outlines are simplified and filled. Keeps input vertices.
  face_clustering,  ///< Garland, Willmott and Heckbert 2001: a cut of the hierarchy, meshed like
                    ///< `spbm`.
  greedy_cuts,      ///< Ho 1999: fronts that advance within a certified tolerance. Keeps input
                    ///< vertices.
  energy,           ///< Hoppe 1996: collapses ordered by their distance from points of the input.
  decimate,         ///< Schroeder, Zarge and Lorensen 1992: removes vertices. Keeps input vertices.
  vertex_clustering  ///< Rossignac and Borrel 1993: one vertex for each cell of a grid. Changes
                     ///< topology.
};

inline constexpr std::array<Method, 9> all_methods{
    Method::quadric,          Method::gh97,        Method::gh98,   Method::spbm,
    Method::face_clustering,  Method::greedy_cuts, Method::energy, Method::decimate,
    Method::vertex_clustering};

/// The method's name on the command line.
const char* to_string(Method method);

enum class Effort {
  fast,      ///< Coarse batches of collapses.
  balanced,  ///< Fine batches near the target, then a fit to the original surface.
  best       ///< The same, then flips edges and moves faces to where they help most.
};

enum class Engine {
  parallel,  ///< Whittle's scheduler.
  cgal       ///< CGAL's serial `edge_collapse`, with the same rules.
};

/// The vertex that stands for a cell in vertex clustering.
enum class Representative {
  quadric,  ///< The point nearest to the planes of the cell's faces (Lindstrom 2000).
  weighted  ///< The cell's vertex that most likely lies on a silhouette or a large face.
};

/// What may happen to creases, texture seams and borders between groups.
enum class Seams {
  automatic,  ///< They hold while that is cheap, and give way where the target demands it.
  keep,       ///< They only shorten along their length, even if the target is then missed.
  ignore      ///< Nothing holds them to their course. They still never open into cracks.
};

/// Whether parts, tunnels and gaps stay.
enum class Topology {
  keep,
  free  ///< Small parts may go, and gaps and tunnels close, as far as the face count needs.
};

/// A length in model units, or as a share of the bounding box's diagonal.
class Length {
 public:
  static Length units(double value) { return {value, false}; }
  static Length percent(double value) { return {value / 100, true}; }

  double in_units(double diagonal) const { return relative_ ? value_ * diagonal : value_; }

 private:
  Length(double value, bool relative) : value_(value), relative_(relative) {}

  double value_;
  bool relative_;
};

/// How much each kind of error counts beside distance from the surface.
struct Weights {
  /// A colour difference of 1 counts as this share of the mesh's longest side.
  double color = 0.1;
  /// The same for a difference of 1 between unit normals.
  double normal = 0.005;
  /// The same for a difference that spans the scalar's whole range.
  double scalar = 0.03;
  /// A texture that slides by some length along the surface counts as this share of that length.
  double texcoord = 1.0;
  /// How firmly open borders hold their course.
  double border = 1.0;
  /// How firmly creases, texture seams and borders between groups hold theirs.
  double seam = 1.0;
};

/// The rules of edge collapse, which both schedulers follow.
struct Collapse_options {
  Method method = Method::quadric;
  Weights weights;
  /// Judge each collapse against the current mesh, rather than by quadrics summed from the input.
  bool memoryless = true;
  /// Place each new vertex so that the enclosed volume stays the same.
  bool preserve_volume = true;
  Seams seams = Seams::automatic;
  /// Keep every vertex and edge of the open borders exactly.
  bool lock_border = false;
  /// Vertices that keep their exact position and attributes.
  std::vector<Index> locked_vertices;
  /// A limit on the two-sided Hausdorff distance from the input, which holds at every point.
  std::optional<Length> error;
  /// The name of a vertex attribute that lowers `error` where it is less, in model units.
  std::string error_attribute;
  /// Where a mesh does not intersect itself, its result does not either. Unset, it is on for
  /// `Effort::best`, and with `error` for a mesh that does not.
  std::optional<bool> intersection_free;
};

/// How patches grow and are meshed. What is unset is searched for if there is a face count, and
/// is otherwise the paper's default. Angles are in degrees.
struct Patch_options {
  /// The most that a new face's normal may differ from its patch's (25) and its neighbour's (20).
  std::optional<double> patch_angle;
  std::optional<double> neighbour_angle;
  /// The same for a face that shares two edges with the patch (90).
  std::optional<double> notch_angle;
  /// How far a simplified chain may lie from the input's (0.5%; with `planar`, the file's
  /// rounding).
  std::optional<Length> chain_tolerance;
  /// Make only patches that are flat within `chain_tolerance`, which keeps the solid as it is.
  bool planar = false;
  /// As `Simplify_options::plain`: no edge flips, no vertices inside patches, and chains halved at
  /// their middle.
  bool plain = false;
  /// For `face_clustering`: the number of clusters.
  std::optional<std::size_t> clusters;
};

/// What counts in face clustering beside the mean squared distance from a cluster's plane. Each
/// term is multiplied by the cluster's area, so that the weights have no unit.
struct Cluster_weights {
  double orientation = 0.02;
  double compactness = 1e-5;
};

class Collapse_policy;

/// Receives the share of the work that is done, on the calling thread. Returns false to cancel.
using Progress_callback = std::function<bool(double)>;

/// Options of `simplify`. Set `faces`, `ratio` or `error`. With `faces` and `ratio` the lower count
/// holds, and with `error` too, the run stops at whichever comes first. Some methods can run on
/// parameters of their own instead.
struct Simplify_options : Collapse_options {
  /// An upper limit on the faces of the result.
  std::optional<std::size_t> faces;
  /// The same, as a share of the input's faces, in (0, 1].
  std::optional<double> ratio;
  Effort effort = Effort::balanced;
  Engine engine = Engine::parallel;
  /// Fit the result to the original surface. Unset, every effort but `fast` does.
  std::optional<bool> fit;
  /// Open edges whose vertices are this close are joined first. Unset, it follows the rounding of
  /// the coordinates; zero joins only equal positions. A `Surface_mesh` is never welded.
  std::optional<Length> weld;
  Patch_options patches;
  Cluster_weights cluster_weights;
  /// For edge collapse: vertices this close may merge though they share no edge, so that small
  /// parts fuse (Garland and Heckbert 1997). The topology may then change.
  std::optional<Length> pair_distance;
  /// Faces that meet at more than this many degrees make a feature edge: for `decimate` (45), and
  /// for edge collapse, which adds those to `feature_edges`.
  std::optional<double> feature_angle;
  /// For `vertex_clustering`: the side of a cell, in place of a face count.
  std::optional<Length> cell_size;
  Representative representative = Representative::quadric;
  /// Unset, every core is used. The result is the same for any number.
  std::optional<unsigned> threads;
  Progress_callback progress;
  /// For edge collapse: edges, by their ends, that stay exactly. Their ends are locked.
  std::vector<std::array<Index, 2>> constrained_edges = {};
  /// For edge collapse: the faces that may change. All others stay exactly, and count toward the
  /// target.
  std::optional<std::vector<Index>> region = std::nullopt;
  /// The name of a vertex attribute of one number. Errors near a vertex count that many times.
  std::string importance = {};
  /// One's own cost and placement, for a face graph. It must outlive the call. There is then no fit
  /// unless `fit` asks for one.
  Collapse_policy* policy = nullptr;
  /// For edge collapse: edges, by their ends, that form curves. A curve keeps its ends and
  /// junctions, and only shortens along its own course, to edges between its own vertices.
  std::vector<std::array<Index, 2>> feature_edges = {};
  /// The method as its paper has it, without Whittle's additions. That overrides `memoryless` and
  /// `preserve_volume` where the paper has neither.
  bool plain = false;
  /// Whether to fill in `Report::maps`.
  bool maps = false;
  /// For the quadrics: keep what `recognise_surfaces` finds. Planes stay exact, sharp edges and
  /// corners stay, a bore or a shaft stays an even prism of its mean diameter, and no faces come to
  /// intersect. Any normals become those of the surfaces.
  bool cad = false;
  /// The result contains the input, which must be a closed solid.
  bool enclose = false;
  /// Remesh toward no angle under this many degrees, at most 35, and with no edge longer than this.
  /// It stays within `error`, and `min_angle` also within a count. Without either, the error is
  /// 0.1%, and the result may have more faces than the input.
  std::optional<double> min_angle = std::nullopt;
  std::optional<Length> max_edge = std::nullopt;

  /// For the quadrics. With `Topology::free`, a scene's meshes may be fused into new ones, and
  /// `error` only bounds how far the result lies from the input.
  Topology topology = Topology::keep;
  /// First remove the parts that cannot be seen from outside, and with `Topology::free` such faces
  /// too. What shows through an opening wider than 1% of the diagonal stays. It needs no other
  /// target.
  bool drop_hidden = false;

  /// For remeshing: the longest edge on the faces of a name, which a STEP file or an OBJ's groups
  /// give them.
  std::vector<std::pair<std::string, Length>> face_sizes = {};
  /// For remeshing: a vertex attribute of one number, which is the longest edge there if it is
  /// above zero.
  std::string size_attribute = {};
};

/// @}
}  // namespace whittle
