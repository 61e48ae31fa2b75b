// SPDX-License-Identifier: GPL-3.0-or-later
#include "measure/sampled_errors.h"

#include "measure/picture.h"
#include "whittle/error.h"

namespace whittle::internal {
namespace {

void add_one_way(const Sampled_surface& sampled, const Scene_surface& to, Measured measured,
                 Sampled_errors& total) {
  constexpr std::size_t chunk_size = 512;
  const Scene_surface& from = sampled.surface;
  const std::vector<Scene_point>& samples = sampled.samples;
  if (samples.empty() || to.instances().empty())
    throw Input_error("a mesh without any area cannot be compared");
  std::vector<Sampled_errors> chunks(samples.size() / chunk_size + 1);
  for_each_chunk(samples.size(), chunk_size, [&](std::size_t begin, std::size_t end) {
    Scene_point near;
    Sampled_errors sum;
    for (std::size_t i = begin; i < end; ++i) {
      const Scene_point& at = samples[i];
      const double squared_distance = to.move_to_closest(from.point(at), near);
      sum.distance.add(squared_distance);
      sum.largest = std::max(sum.largest, std::sqrt(squared_distance));
      if (measured == Measured::shape) continue;
      sum.color.add(squared_length(from.color(at) - to.color(near)));
      sum.normal.add(squared_length(from.normal(at) - to.normal(near)));
    }
    chunks[begin / chunk_size] = sum;
  });
  for (const Sampled_errors& chunk : chunks) {
    total.distance.add(chunk.distance);
    total.color.add(chunk.color);
    total.normal.add(chunk.normal);
    total.largest = std::max(total.largest, chunk.largest);
  }
}

}  // namespace

Sampled_errors sample_errors(const Sampled_surface& a, const Sampled_surface& b,
                             Measured measured) {
  Sampled_errors total;
  add_one_way(a, b.surface, measured, total);
  add_one_way(b, a.surface, measured, total);
  return total;
}

Squares image_errors(const Scene_surface& a, const Scene_surface& b) {
  constexpr std::size_t size = 256;
  Vec2 luminances{};
  Squares views;
  for (unsigned view = 0; view < 24; ++view) {
    Vec3 direction{};
    for (unsigned d = 0; d < 3; ++d)
      direction[d] = ((view >> d & 1U) != 0 ? -1 : 1) * (view / 8 == d ? 1 + std::sqrt(2.0) : 1);
    const Camera camera = Camera::looking_from(direction, {0, 1, 0}, a.box());
    std::array<Bitmap, 2> images{Bitmap(size, size), Bitmap(size, size)};
    draw(a, camera, lit(a, camera), size, {0, 0}, images[0]);
    draw(b, camera, lit(b, camera), size, {0, 0}, images[1]);
    double sum = 0;
    for (std::size_t i = 0; i < images[0].bytes.size(); i += 4) {
      // The luma of ITU-R BT.601.
      for (std::size_t k = 0; k < 2; ++k)
        luminances[k] = (0.299 * images[k].bytes[i] + 0.587 * images[k].bytes[i + 1] +
                         0.114 * images[k].bytes[i + 2]) /
                        255;
      sum += square(luminances[0] - luminances[1]);
    }
    views.add(sum / (size * size));
  }
  return views;
}

}  // namespace whittle::internal
