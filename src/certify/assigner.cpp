// SPDX-License-Identifier: GPL-3.0-or-later
#include "certify/assigner.h"

namespace whittle::internal {
namespace {

/// A fragment that needs more cuts lies along the very limit, and counts as too far. In a whole
/// mesh, a long one may also cross very many faces.
constexpr int deepest_cut = 14;
constexpr int deepest_cut_in_a_mesh = 48;
/// A cut must take off more than this share of the tolerance.
constexpr double grazing = 0.005;

}  // namespace

bool Homes::is_any_near(const Vec3& p, double reach, std::size_t likely) const {
  assert(tree == nullptr);
  const double limit = square(reach);
  const auto is_near = [&](const Face& face) {
    const Vec3 local = face.frame(p);
    const double beside = face.frame.beside(local);
    return square(beside) + square(local[2]) <= limit &&
           ((beside == 0 && face.frame.is_sound()) ||
            project(p, face.corners).squared_distance <= limit);
  };
  return (likely < faces.size() && is_near(faces[likely])) ||
         std::any_of(faces.begin(), faces.end(), is_near);
}

inline bool Assigner::admits(std::size_t face) const {
  return homes_.faces[face].region == region_ || !reference_.keeps_regions() ||
         tolerances_ == nullptr;
}

inline Assigner::Gap Assigner::gap_to(std::size_t face, const Point& point,
                                      const Vec3& local) const {
  const Homes::Face& home = homes_.faces[face];
  const double beside = home.frame.beside(local);
  Projection foot{Face_frame::barycentric(local), square(beside) + square(local[2])};
  if (foot.squared_distance <= square(tolerance_) && (beside > 0 || !home.frame.is_sound()))
    foot = project(point.position, home.corners);
  const Lift& lift = reference_.lift;
  if (lift.empty() || !(foot.squared_distance <= square(tolerance_)))
    return {foot.squared_distance, foot.squared_distance};
  const double* lifted = &homes_.lifted[face * lift.face_size()];
  const Vec3 at = Fragment::barycentric(point.at);
  const double distance = std::max(
      foot.squared_distance, lift.gap_in_poses(fragment_.original, at, lifted, foot.barycentric));
  const double largest = std::max(
      distance,
      lift.gap_in_values(fragment_.original, at, lifted, foot.barycentric, home.region == region_));
  const bool is_misplaced = lift.has_values() && tolerances_ != nullptr &&
                            largest <= square(tolerance_) && beside > 2 * grazing * tolerance_ &&
                            has_nearer_face(face, point.position, foot.squared_distance);
  return {distance, is_misplaced ? square(tolerance_) + beside * beside : largest};
}

/// Attributes are compared where a user would: at the closest point. Only a face beyond a seam does
/// not count, or no seam could move at all.
bool Assigner::has_nearer_face(std::size_t face, const Vec3& p, double squared_distance) const {
  const Lift& lift = reference_.lift;
  const Triangle& own = homes_.faces[face].vertices;
  const double limit = squared_distance - square(2 * grazing * tolerance_);
  for (std::size_t i = 0; i < homes_.faces.size(); ++i) {
    const Homes::Face& other = homes_.faces[i];
    const Vec3 local = other.frame(p);
    if (square(other.frame.beside(local)) + square(local[2]) >= limit || !admits(i)) continue;
    const auto* const shared =
        std::find_first_of(own.begin(), own.end(), other.vertices.begin(), other.vertices.end());
    if (shared != own.end() &&
        lift.have_same_values(&homes_.lifted[face * lift.face_size()],
                              static_cast<std::size_t>(shared - own.begin()),
                              &homes_.lifted[i * lift.face_size()],
                              static_cast<std::size_t>(
                                  std::find(other.vertices.begin(), other.vertices.end(), *shared) -
                                  other.vertices.begin())) &&
        project(p, other.corners).squared_distance < limit)
      return true;
  }
  return false;
}

const Assigner::Point* Assigner::offer(const Point* corners, std::size_t count, bool is_cut) {
  const Face_frame& frame = homes_.faces[last_].frame;
  std::array<double, 2 * most_corners> heights;
  Fragments::Record<const Point*> worst;
  double distance = 0;
  Vec3 sum{};
  for (std::size_t i = 0; i < count; ++i) {
    const Vec3 local = frame(corners[i].position);
    const Gap gap = gap_to(last_, corners[i], local);
    if (!(gap.largest <= worst.value)) worst = {gap.largest, &corners[i]};
    distance = std::max(distance, gap.distance);
    heights[i] = local[2];
    sum += local;
  }
  if (!(worst.value <= square(tolerance_))) return worst.holder;

  Fragments& own = fragments_of_last();
  own.squared_distance = std::max(own.squared_distance, distance);
  for (std::size_t i = 0; i < count; ++i) own.note_height(heights[i], corners[i].position);
  const auto size = static_cast<double>(count);
  own.central.challenge(std::min({sum[0], sum[1], size - sum[0] - sum[1]}) / size,
                        fragment_.original);
  if (!is_cut) return own.add(fragment_), nullptr;
  std::array<Vec2, 2 * most_corners> at;
  for (std::size_t i = 0; i < count; ++i) at[i] = corners[i].at;
  own.add({fragment_.original, at.data(), count});
  return nullptr;
}

std::optional<std::size_t> Assigner::home_of(const Point& point, bool any) const {
  if (homes_.tree != nullptr) {
    assert(reference_.lift.empty() && !reference_.keeps_regions());
    const Closest_point near = homes_.tree->closest(point.position, static_cast<Index>(last_),
                                                    any ? square(tolerance_) : 0);
    if (!(near.squared_distance <= square(tolerance_))) return std::nullopt;
    return near.face;
  }
  std::optional<std::size_t> best;
  double least = square(tolerance_);
  for (std::size_t face = 0; face < homes_.faces.size() && !(any && best); ++face) {
    const Face_frame& frame = homes_.faces[face].frame;
    const Vec3 local = frame(point.position);
    if (square(frame.beside(local)) + square(local[2]) > least || !admits(face)) continue;
    const double gap = gap_to(face, point, local).largest;
    if (!(gap < least || (!best && gap == least))) continue;
    best = face;
    least = gap;
  }
  return best;
}

/// The face beyond the side that faces a corner.
std::optional<std::size_t> Assigner::across(std::size_t face, std::size_t corner) const {
  if (homes_.adjacency != nullptr) {
    const Halfedge other =
        homes_.adjacency->opposite(static_cast<Halfedge>(3 * face + next_corner(corner)));
    return other == no_index ? std::nullopt : std::optional<std::size_t>(Adjacency::face(other));
  }
  const Index from = homes_.faces[face].vertices[next_corner(corner)];
  const Index to = homes_.faces[face].vertices[previous_corner(corner)];
  for (std::size_t other = 0; other < homes_.faces.size(); ++other) {
    const Triangle& t = homes_.faces[other].vertices;
    if ((t[0] == to && t[1] == from) || (t[1] == to && t[2] == from) ||
        (t[2] == to && t[0] == from))
      return other;
  }
  return std::nullopt;
}

/// Returns false if the plane misses the fragment, or only grazes it.
bool Assigner::cut(const Point* corners, std::size_t count, const Vec3& origin, const Vec3& normal,
                   double margin, std::array<Polygon, 2>& halves) {
  std::array<double, most_corners> heights{};
  for (std::size_t i = 0; i < count; ++i) heights[i] = dot(corners[i].position - origin, normal);
  const auto [low, high] = std::minmax_element(heights.begin(), heights.begin() + count);
  if (!(std::min(-*low, *high) > margin)) return false;
  for (std::size_t i = 0; i < count; ++i) {
    const std::size_t j = i + 1 == count ? 0 : i + 1;
    Polygon& own = halves[heights[i] > 0 ? 1 : 0];
    const Point& a = own.corners[own.count++] = corners[i];
    if ((heights[i] > 0) == (heights[j] > 0)) continue;
    const Point& b = corners[j];
    const double t = heights[i] / (heights[i] - heights[j]);
    const Point between{{a.at[0] + t * (b.at[0] - a.at[0]), a.at[1] + t * (b.at[1] - a.at[1])},
                        a.position + t * (b.position - a.position)};
    for (Polygon& half : halves) half.corners[half.count++] = between;
  }
  return true;
}

/// The same as `offer`, for what is by far the most common on a fine original: a whole face that
/// lies straight over the face `last_`.
bool Assigner::takes_at_once(const Corners& original) {
  const Face_frame& frame = homes_.faces[last_].frame;
  const Corners local{frame(original[0]), frame(original[1]), frame(original[2])};
  Vec3 least = Face_frame::barycentric(local[0]);
  Vec2 heights{local[0][2], -local[0][2]};
  for (std::size_t k = 1; k < 3; ++k) {
    const Vec3 weights = Face_frame::barycentric(local[k]);
    for (std::size_t j = 0; j < 3; ++j) least[j] = std::min(least[j], weights[j]);
    heights = {std::max(heights[0], local[k][2]), std::max(heights[1], -local[k][2])};
  }
  const double centrality = std::min(std::min(least[0], least[1]), least[2]);
  const double distance = std::max(heights[0], heights[1]);
  if (!(centrality > 0 && distance <= tolerance_) || !reference_.lift.empty() || !admits(last_) ||
      tolerances_ == nullptr)
    return false;
  Fragments& own = fragments_of_last();
  own.squared_distance = std::max(own.squared_distance, square(distance));
  if (heights[0] > own.extremes[0].value || heights[1] > own.extremes[1].value) {
    for (std::size_t k = 0; k < 3; ++k) own.note_height(local[k][2], original[k]);
  }
  own.central.challenge(centrality, fragment_.original);
  own.add(fragment_);
  return true;
}

bool Assigner::assign(const Fragment& fragment) {
  if (homes_.faces.empty()) return false;
  fragment_ = fragment;
  region_ = reference_.region(fragment.original);
  tolerance_ = tolerances_ != nullptr ? (*tolerances_)(fragment.original) : infinity;
  const Corners face = reference_.tree().corners(fragment.original);
  if (fragment.is_whole() && takes_at_once(face)) return true;
  std::array<Point, 2 * most_corners> corners;
  for (std::size_t i = 0; i < fragment.count; ++i)
    corners[i] = {
        fragment.corners[i],
        fragment.is_whole() ? face[i] : point_at(face, Fragment::barycentric(fragment.corners[i]))};
  return assign(corners.data(), fragment.count, 0);
}

bool Assigner::assign(const Point* corners, std::size_t count, int depth) {
  const Point* far = nullptr;
  if (admits(last_) && tolerances_ != nullptr) {
    far = offer(corners, count, depth > 0);
    if (far == nullptr) return true;
  }
  Point center{};
  const double share = 1 / static_cast<double>(count);
  for (std::size_t i = 0; i < count; ++i) {
    center.at = {center.at[0] + share * corners[i].at[0], center.at[1] + share * corners[i].at[1]};
    center.position += share * (corners[i].position - corners[0].position);
  }
  center.position += corners[0].position;
  const std::optional<std::size_t> home = home_of(center, false);
  if (!home) return homeless_ = center.position, false;
  if (std::exchange(last_, *home) != *home || far == nullptr) {
    far = offer(corners, count, depth > 0);
    if (far == nullptr) return true;
  }
  if (depth == (homes_.tree != nullptr ? deepest_cut_in_a_mesh : deepest_cut) ||
      count >= most_corners)
    return false;

  const Homes::Face& face = homes_.faces[*home];
  const Vec3 beyond = face.frame.beyond(face.frame(far->position));
  const auto corner =
      static_cast<std::size_t>(std::max_element(beyond.begin(), beyond.end()) - beyond.begin());
  const std::optional<std::size_t> neighbour = across(*home, corner);
  const bool is_far_near_neighbour =
      neighbour && admits(*neighbour) &&
      gap_to(*neighbour, *far, homes_.faces[*neighbour].frame(far->position)).largest <=
          square(tolerance_);
  const std::optional<std::size_t> far_home =
      is_far_near_neighbour ? neighbour : home_of(*far, true);
  if (!far_home) return homeless_ = far->position, false;
  // This plane divides the face's share of space from its neighbour's.
  const Vec3 up =
      face.frame.normal() + (neighbour ? 0.999 * homes_.faces[*neighbour].frame.normal() : Vec3{});
  const Vec3& from = face.corners[next_corner(corner)];
  std::array<Polygon, 2> halves;
  if (!cut(corners, count, from,
           normalized(cross(face.corners[previous_corner(corner)] - from, up)),
           grazing * tolerance_, halves) &&
      !cut(corners, count, center.position, normalized(far->position - center.position), 0, halves))
    return false;
  last_ = *far_home;
  if (!assign(halves[1].corners.data(), halves[1].count, depth + 1)) return false;
  last_ = *home;
  return assign(halves[0].corners.data(), halves[0].count, depth + 1);
}

}  // namespace whittle::internal
