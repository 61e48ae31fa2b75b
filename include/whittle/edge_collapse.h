// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <CGAL/Surface_mesh_simplification/Edge_collapse_visitor_base.h>

#include <memory>

#include "whittle/attribute_maps.h"
#include "whittle/internal/collapse_session.h"
#include "whittle/internal/face_graph_exchange.h"
#include "whittle/progressive.h"

namespace whittle {
/// \addtogroup policies
/// @{

template <class Mesh>
class Quadric_policies;

namespace internal {
template <class Mesh>
Quadric_policies<Mesh> policies_of(std::shared_ptr<Collapse_session> session) {
  return Quadric_policies<Mesh>(std::move(session));
}
}  // namespace internal

/// What a cost class returns: Boost's optional before CGAL 6, and the standard one since.
template <class Number>
using Optional_cost = internal::Cgal_optional<Number>;

/// Whittle's rules as policies for `CGAL::Surface_mesh_simplification::edge_collapse`.
///
/// The four classes share one state, which the visitor keeps in step with the mesh: always pass
/// the visitor, or one derived from it that calls the members it hides. Without it, the others
/// throw `Option_error` after the first collapse. Any of the others may be wrapped or replaced. The
/// attribute maps are written when a run finishes. Between construction and the last run, nothing
/// else may change the mesh.
template <class Mesh>
class Quadric_policies {
  using Session = std::shared_ptr<internal::Collapse_session>;

  using Point = typename Mesh::Point;
  using Number = typename internal::Value_traits<Point>::Number;

 public:
  /// The error that a collapse to the given placement adds: area times squared distance, weighted
  /// attributes included.
  class Cost {
   public:
    template <class Profile, class Any_placement>
    internal::Cgal_optional<Number> operator()(const Profile& profile,
                                               const Any_placement& placement) const {
      session_->check_in_step(profile.surface_mesh().number_of_faces());
      const std::optional<double> cost =
          session_->cost(profile.v0(), profile.v1(), position_in(placement));
      if (!cost) return {};
      return static_cast<Number>(*cost);
    }

   private:
    friend Quadric_policies;
    explicit Cost(Session session) : session_(std::move(session)) {}

    /// Without a point, the cost is that of the best one.
    template <class Any_placement>
    static std::optional<Position> position_in([[maybe_unused]] const Any_placement& placement) {
      if constexpr (std::is_same_v<Any_placement, internal::Cgal_optional<Point>>) {
        if (placement) return internal::position_of(*placement);
      }
      return std::nullopt;
    }

    Session session_;
  };

  /// The position of least error; for the edge about to collapse, among those that flip no face.
  class Placement {
   public:
    template <class Profile>
    internal::Cgal_optional<Point> operator()(const Profile& profile) const {
      session_->check_in_step(profile.surface_mesh().number_of_faces());
      const std::optional<Position> position = session_->placement(profile.v0(), profile.v1());
      if (!position) return {};
      return internal::Value_traits<Point>::make(position->data());
    }

   private:
    friend Quadric_policies;
    explicit Placement(Session session) : session_(std::move(session)) {}

    Session session_;
  };

  /// Refuses a placement, whoever chose it, that moves a locked vertex, or that flips, folds or
  /// flattens a face or a texture triangle. With the options `error` and `intersection_free`, it
  /// also refuses one that breaks the bound or makes faces intersect.
  class Filter {
   public:
    template <class Profile>
    internal::Cgal_optional<Point> operator()(const Profile& profile,
                                              internal::Cgal_optional<Point> point) const {
      session_->check_in_step(profile.surface_mesh().number_of_faces());
      if (point && session_->allows(profile.v0(), profile.v1(), internal::position_of(*point)))
        return point;
      return {};
    }

   private:
    friend Quadric_policies;
    explicit Filter(Session session) : session_(std::move(session)) {}

    Session session_;
  };

  /// Merges the wedges, attributes and quadrics of each collapse.
  class Visitor : public CGAL::Surface_mesh_simplification::Edge_collapse_visitor_base<Mesh> {
   public:
    template <class Profile, class... Rest>
    void OnSelected(const Profile& profile, const Rest&... /*cost_and_counts*/) {
      session_->select(profile.v0(), profile.v1());
    }
    template <class Profile>
    void OnCollapsed(const Profile& profile, typename Mesh::Vertex_index kept) {
      session_->commit(profile.v0(), profile.v1(), kept,
                       internal::position_of(profile.surface_mesh().point(kept)));
    }
    void OnFinished(Mesh& /*mesh*/) {
      if (session_->on_finished) session_->on_finished();
    }

   private:
    friend Quadric_policies;
    explicit Visitor(Session session) : session_(std::move(session)) {}

    Session session_;
  };

  /// `mesh` must be triangulated, and outlive the policies. `options.locked_vertices` holds vertex
  /// indices.
  /// \throws Option_error if an option is out of range, or the method is not one of the quadrics.
  Quadric_policies(Mesh& mesh, const Collapse_options& options, const Attribute_maps<Mesh>& maps) {
    const internal::Face_graph_exchange<Mesh> exchange(mesh, maps);
    session_ = internal::open_session(exchange.read(mesh.points()), options);
    session_->on_finished = [session = session_.get(), exchange] {
      const internal::Reduced_mesh result = session->result();
      exchange.write_attributes(
          result.mesh, [&](Index v) { return exchange.numbering()[result.source_vertex[v]]; });
    };
  }
  explicit Quadric_policies(Mesh& mesh, const Collapse_options& options = {})
      : Quadric_policies(mesh, options, Attribute_maps<Mesh>::standard(mesh)) {}

  Cost get_cost() const { return Cost(session_); }
  Placement get_placement() const { return Placement(session_); }
  Filter get_filter() const { return Filter(session_); }
  Visitor get_visitor() const { return Visitor(session_); }

  /// A visitor that also records each collapse. Ask for it before the first run.
  Visitor get_recording_visitor() const {
    session_->record();
    return Visitor(session_);
  }
  /// The runs that such a visitor has seen, from their result back to the input.
  Progressive_mesh progressive_mesh() const {
    return internal::progressive_mesh_of(session_->recording());
  }

  /// With the option `error`: the Hausdorff distance that is proved for the mesh as it is now.
  std::optional<double> certified_error() const { return session_->certified_error(); }

 private:
  friend Quadric_policies internal::policies_of<Mesh>(Session session);
  explicit Quadric_policies(Session session) : session_(std::move(session)) {}

  Session session_;
};

/// @}
}  // namespace whittle
