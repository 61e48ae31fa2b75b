// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "geometry/transform.h"
#include "whittle/tileset.h"

namespace whittle::internal {

/// The coordinates of all tiles: metres with y up, from one point near the model. A vertex that two
/// tiles share has the same numbers in both, and a viewer gives both the same matrix. So they meet
/// exactly, also on the screen.
class Content_frame {
 public:
  /// `to_gltf` takes the model to metres with y up. The box and a short edge are in its own units.
  Content_frame(const Transform& to_gltf, const Box& box, double short_edge,
                Compression compression);

  const Transform& from_model() const { return from_model_; }
  /// Of the grid that compressed tiles have their positions on.
  std::optional<double> step() const { return step_; }
  /// A point as a tile holds it.
  Vec3 stored(const Vec3& p) const;
  /// Open edges that are this near to each other are the two sides of a crack.
  double crack_width() const { return crack_width_; }
  /// Whether floats are too coarse for its edges.
  bool loses_detail() const { return loses_detail_; }

  /// From the tileset's frame, which is this one with z up, to the model's own or to the globe's.
  Transform root_transform(const std::optional<Geographic_position>& origin,
                           std::vector<std::string>& warnings) const;

 private:
  Transform from_model_;
  Vec3 offset_{};
  std::optional<double> step_;
  double crack_width_ = 0;
  bool loses_detail_ = false;
};

/// From glTF's axes to those of 3D Tiles, as a viewer turns each tile.
Transform y_up_to_z_up();

}  // namespace whittle::internal
