// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <deque>

#include "measure/surface.h"
#include "scene/drawn_scene.h"

namespace whittle::internal {

/// A point of a scene.
struct Scene_point {
  Index instance = 0;
  Index face = no_index;
  Vec3 barycentric{};
};

/// All that a scene draws, as it looks in world space.
class Scene_surface {
 public:
  /// One time that a surface is drawn.
  struct Instance {
    const Surface* surface;
    Transform placement;
    Transform inverse;
    double area;
  };

  /// `scene` must outlive this.
  explicit Scene_surface(const Scene_data& scene);

  const Drawn_scene& drawn() const { return drawn_; }
  const std::vector<Instance>& instances() const { return instances_; }
  const Box& box() const { return box_; }
  bool has_color() const;

  Corners corners(Index instance, Index face) const {
    return instances_[instance].placement.corners(
        instances_[instance].surface->tree().corners(face));
  }
  Vec3 point(const Scene_point& at) const {
    return point_at(corners(at.instance, at.face), at.barycentric);
  }
  Vec3 color(const Scene_point& at) const {
    return instances_[at.instance].surface->color(at.face, at.barycentric);
  }
  Vec3 normal(const Scene_point& at) const {
    return instances_[at.instance].placement.normal(
        instances_[at.instance].surface->normal(at.face, at.barycentric));
  }
  Vec3 shading_normal(const Scene_point& at) const {
    return instances_[at.instance].placement.normal(
        instances_[at.instance].surface->shading_normal(at.face, at.barycentric));
  }

  /// About `count` points, spread evenly by area.
  std::vector<Scene_point> sample(std::size_t count) const;
  /// Moves `near`, which may be unset or a point nearby, to the closest point. Returns the squared
  /// distance.
  /// \pre There is a face.
  double move_to_closest(const Vec3& p, Scene_point& near) const;

 private:
  void improve(const Vec3& p, Index instance, Index hint, Scene_point& near, double& least) const;

  Drawn_scene drawn_;
  std::deque<Surface> surfaces_;
  std::vector<Instance> instances_;
  Box box_;
  /// The instances' boxes, each as a flat triangle along its diagonal.
  std::vector<Vec3> box_corners_;
  std::vector<Triangle> box_diagonals_;
  std::optional<Triangle_tree> boxes_;
};

}  // namespace whittle::internal
