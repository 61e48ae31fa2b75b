// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "whittle/report.h"
#include "whittle/scene.h"

namespace whittle {
/// \addtogroup measures
/// @{

/// Counts and sizes of all that a scene draws. Copies of a vertex along a seam count as one.
struct Description {
  std::size_t vertices = 0;
  std::size_t faces = 0;
  std::size_t lines = 0;
  std::size_t points = 0;
  std::size_t components = 0;
  std::size_t border_edges = 0;
  std::size_t border_loops = 0;
  std::size_t non_manifold_edges = 0;
  std::size_t non_manifold_vertices = 0;
  std::size_t zero_area_faces = 0;
  long long euler_characteristic = 0;
  /// Manifold, with every two neighbours wound the same way.
  bool oriented_manifold = false;
  /// Summed over the components; set for an oriented manifold.
  std::optional<std::size_t> genus;
  Position low{};
  Position high{};
  double diagonal = 0;
  double area = 0;
  /// Signed; it means little unless the mesh is closed.
  double volume = 0;
  std::vector<std::string> attributes;
  std::vector<std::string> materials;
  std::vector<std::string> images;
  /// The least and the largest angle of any face, in degrees, and the faces that have one under 20.
  double min_angle = 0;
  double max_angle = 0;
  std::size_t faces_under_20_degrees = 0;
  double longest_edge = 0;
  /// Set if the file names its unit.
  std::optional<double> meters_per_unit = std::nullopt;
};

Description describe(const Scene& scene);

/// Checks all that the scene draws, with equal positions as one vertex. Nothing if instances add
/// over two million faces.
std::optional<Solid_check> check_solids(const Scene& scene);

struct Compare_options {
  /// Points on each of the two surfaces, spread evenly by area.
  std::size_t samples = 200000;
  std::optional<unsigned> threads;
  /// Also render both scenes from 24 sides, and compare the images.
  bool images = false;
  Progress_callback progress = {};
};

/// Errors between closest points, sampled on both surfaces. Distances are in model units.
struct Comparison {
  /// Of the first scene's bounding box.
  double diagonal = 0;
  double rms = 0;
  /// The largest distance that was found, at the samples, at the vertices, or during the proof.
  double max = 0;
  /// The Hausdorff distance is proved to lie between `max` and this.
  double certified_max = 0;
  /// The rms RGB distance, with channels in [0, 1], of the product of the material's colour, its
  /// base texture, and the vertex or face colour. Set if either scene has one.
  std::optional<double> color_rms;
  /// The rms distance between unit normals: those of the vertices, or else of the faces.
  double normal_rms = 0;
  std::array<double, 2> volumes{};
  /// The rms difference in luminance, in [0, 1], over all pixels of all views. Set with `images`.
  std::optional<double> luminance_rms;
  /// The 95% confidence intervals of those figures that are set.
  std::array<double, 2> rms_interval{};
  std::array<double, 2> color_interval{};
  std::array<double, 2> normal_interval{};
  std::array<double, 2> luminance_interval{};
  /// The progress callback returned false, and no figure is set.
  bool cancelled = false;
};

/// If both name their units, `b` is measured in that of `a`.
/// \throws Input_error if either scene has no area.
Comparison compare(const Scene& a, const Scene& b, const Compare_options& options = {});

/// A few thousand points of a scene, which tell later how far its surface has moved. That is far
/// quicker than `compare`, and needs no copy of the scene, but looks one way and proves nothing.
class Surface_probe {
 public:
  explicit Surface_probe(const Scene& scene, std::optional<unsigned> threads = std::nullopt);

  /// In model units: the rms over the area, and the largest, for which some vertices count too.
  struct Distances {
    double rms = 0;
    double max = 0;
  };
  /// From the points to `changed`. Nothing, if either has no area.
  std::optional<Distances> distances_to(const Scene& changed) const;

 private:
  struct Point {
    Position position;
    /// The area that it stands for.
    double area;
  };
  void spread_points(const Scene& scene);

  std::vector<Point> points_;
  std::optional<unsigned> threads_;
};

/// Writes a PNG that shows the scenes side by side in the view that suits the first, all but the
/// first with their edges.
/// \throws Output_error if the file cannot be written.
void write_picture(const std::vector<const Scene*>& scenes, const std::filesystem::path& path);

/// Writes a PNG of three panels: `a`, `b` with its edges, and `b` coloured by its distance from
/// `a`.
///
/// \throws Output_error if the file cannot be written.
void write_comparison_picture(const Scene& a, const Scene& b, const std::filesystem::path& path);

/// @}
}  // namespace whittle
