// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <functional>
#include <memory>

#include "whittle/report.h"
#include "whittle/scene.h"

namespace whittle {
/// \addtogroup levels
/// @{

class Progressive_mesh;

namespace internal {
struct Split_sequence;
class Split_graph;
Progressive_mesh progressive_mesh_of(std::shared_ptr<const Split_sequence> splits);
const std::shared_ptr<const Split_sequence>& splits_of(const Progressive_mesh& mesh);
}  // namespace internal

/// A base mesh and the vertex splits that lead back to the input (Hoppe 1996), with a current level
/// between them, which is at first the base. Copies share the splits, and each has its own level.
class Progressive_mesh {
 public:
  std::size_t base_faces() const;
  std::size_t full_faces() const;
  std::size_t faces() const;

  /// Moves to the finest level with at most `faces`, or to the base. The time is proportional to
  /// the change.
  void set_faces(std::size_t faces);

  /// The current level. The last is the input: its positions, attributes and faces, in its order.
  Scene scene() const;
  /// The current level, with a morph target that takes it to the shape of the level with at most
  /// `coarser_faces`. Written as glTF, the target's weight runs the geomorph.
  Scene geomorph(std::size_t coarser_faces) const;

  /// What was odd about the file that it came from, such as being cut short.
  const std::vector<std::string>& warnings() const;

 private:
  friend Progressive_mesh internal::progressive_mesh_of(
      std::shared_ptr<const internal::Split_sequence> splits);
  friend const std::shared_ptr<const internal::Split_sequence>& internal::splits_of(
      const Progressive_mesh& mesh);
  explicit Progressive_mesh(std::shared_ptr<const internal::Split_sequence> splits);

  std::shared_ptr<const internal::Split_sequence> splits_;
  std::vector<Triangle> faces_;
  std::size_t applied_ = 0;
};

/// Records a run of edge collapse on all that the scene draws, joined into one mesh. Without a
/// target it goes as far as it can. It gives nothing if it is cancelled.
/// \throws Option_error as `simplify` does, and for an option that changes the mesh other than by
/// collapses.
std::optional<Progressive_mesh> make_progressive(const Scene& scene,
                                                 const Simplify_options& options = {},
                                                 Report* report = nullptr);

struct Progressive_file_options {
  /// Round positions to this many bits along the longest side, and attributes to match. Unset,
  /// nothing is lost.
  std::optional<std::size_t> position_bits;
};

/// Makes room for that rounding in what `make_progressive` promises with `options`: a certified
/// error then includes it.
/// \throws Option_error if they ask for freedom from intersections, which rounding afterwards could
/// break.
void allow_for_rounding(Scene& scene, const Simplify_options& options,
                        const Progressive_file_options& file);

/// \throws Output_error if the file cannot be written.
void write_progressive(const Progressive_mesh& mesh, const std::filesystem::path& path,
                       const Progressive_file_options& options = {});

/// A file that ends anywhere after its base mesh opens with fewer levels, and a warning.
/// \throws Input_error if it ends sooner, or is damaged.
Progressive_mesh read_progressive(const std::filesystem::path& path);

/// What a split would change, together with all that descend from it.
struct Split_info {
  /// A ball around the faces.
  Position center;
  double radius;
  /// A cone around their normals, and half its opening, in radians.
  Position normal;
  double normal_spread;
  /// About how far the surface would move.
  double error;
};

using Refinement_predicate = std::function<bool(const Split_info&)>;

/// Refines all that reaches into a ball.
Refinement_predicate refine_region(const Position& center, double radius);

struct View {
  Position eye{};
  Position direction{0, 0, -1};
  Position up{0, 1, 0};
  double field_of_view_degrees = 60;
  std::size_t width = 1920;
  std::size_t height = 1080;
  double pixel_error = 1;
  bool refine_back_faces = false;
};

/// Refines what is in the frustum, faces the eye, and is off by more than the pixel error.
Refinement_predicate refine_view(const View& view);

/// A mesh that is fine in some places and coarse in others. Every one of its triangles occurred in
/// the recorded run, so it is valid after every step.
class Selective_refinement {
 public:
  /// Starts at the base mesh.
  explicit Selective_refinement(const Progressive_mesh& mesh);

  /// Splits where `wanted` says so, and wherever that needs it, and undoes all other splits. Takes
  /// at most `most_steps`, and returns how many it took.
  std::size_t adapt(const Refinement_predicate& wanted,
                    std::optional<std::size_t> most_steps = std::nullopt);
  Scene scene() const;

 private:
  std::shared_ptr<const internal::Split_sequence> splits_;
  std::shared_ptr<const internal::Split_graph> graph_;
  std::vector<Triangle> faces_;
  std::vector<bool> applied_;
};

/// @}
}  // namespace whittle
