// SPDX-License-Identifier: GPL-3.0-or-later
#include "visibility/voxel_surface.h"

#include <tsl/robin_map.h>

#include "support/hash.h"

namespace whittle::internal {
namespace {

/// The six tetrahedra along a cube's diagonal, by the bits of their corners, all of one hand.
constexpr std::array<std::array<unsigned, 4>, 6> cube_tetrahedra{
    {{0, 1, 3, 7}, {0, 3, 2, 7}, {0, 2, 6, 7}, {0, 6, 4, 7}, {0, 4, 5, 7}, {0, 5, 1, 7}}};

class Tetrahedra_march {
 public:
  explicit Tetrahedra_march(const Voxel_grid& grid) : grid_(grid), strides_(grid.strides()) {}

  Indexed_mesh run() {
    for (std::size_t base = 0; base + offset(7) < grid_.size(); ++base) {
      unsigned solid = 0;
      for (unsigned corner = 0; corner < 8; ++corner)
        solid |= grid_.is_solid(base + offset(corner)) ? 1U << corner : 0;
      if (solid == 0 || solid == 0xff) continue;
      for (const auto& corners : cube_tetrahedra) march(base, corners, solid);
    }
    return std::move(mesh_);
  }

 private:
  std::size_t offset(unsigned corner) const {
    return (corner & 1U) * strides_[0] + (corner >> 1U & 1U) * strides_[1] +
           (corner >> 2U) * strides_[2];
  }

  /// How far a cell lies from the surface, by the share of solid ones around it. It evens out the
  /// steps, and never changes a cell's side.
  double clearance(std::size_t cell) const {
    constexpr double least = 0.04;
    int solid = 0;
    for (std::size_t i = 0; i < 27; ++i) {
      const std::size_t other =
          cell + i % 3 * strides_[0] + i / 3 % 3 * strides_[1] + i / 9 * strides_[2] - offset(7);
      solid += other < grid_.size() && grid_.is_solid(other) ? 1 : 0;
    }
    return std::max(least, (grid_.is_solid(cell) ? 1 : -1) * (solid / 27.0 - 0.5));
  }

  Index vertex(std::size_t base, unsigned a, unsigned b) {
    const std::size_t from = base + offset(std::min(a, b));
    const auto [entry, is_new] =
        vertices_.try_emplace(8 * from + (a ^ b), static_cast<Index>(mesh_.positions.size()));
    if (is_new) {
      const std::size_t to = from + offset(a ^ b);
      const double near = clearance(from);
      const Vec3 start = grid_.center(grid_.cell(from));
      mesh_.positions.push_back(start + near / (near + clearance(to)) *
                                            (grid_.center(grid_.cell(to)) - start));
    }
    return entry->second;
  }

  void march(std::size_t base, std::array<unsigned, 4> c, unsigned solid) {
    // The solid corners go first. Each swap changes the hand.
    std::size_t inside = 0;
    bool mirrored = false;
    for (std::size_t i = 0; i < 4; ++i) {
      if ((solid >> c[i] & 1U) == 0) continue;
      mirrored ^= i != inside;
      std::swap(c[i], c[inside++]);
    }
    const auto at = [&](std::size_t i, std::size_t j) { return vertex(base, c[i], c[j]); };
    const auto add = [&](Triangle t) {
      if (mirrored) std::swap(t[1], t[2]);
      mesh_.triangles.push_back(t);
    };
    if (inside == 1) add({at(0, 1), at(0, 2), at(0, 3)});
    if (inside == 3) add({at(0, 3), at(1, 3), at(2, 3)});
    if (inside != 2) return;
    add({at(0, 2), at(0, 3), at(1, 3)});
    add({at(0, 2), at(1, 3), at(1, 2)});
  }

  const Voxel_grid& grid_;
  Voxel_grid::Cell strides_;
  tsl::robin_map<std::uint64_t, Index, Scramble> vertices_;
  Indexed_mesh mesh_;
};

}  // namespace

Indexed_mesh voxel_surface(const Voxel_grid& grid) { return Tetrahedra_march(grid).run(); }

}  // namespace whittle::internal
