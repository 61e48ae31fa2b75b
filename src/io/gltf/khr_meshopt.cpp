// SPDX-License-Identifier: GPL-3.0-or-later
#include "io/gltf/khr_meshopt.h"

#include <algorithm>
#include <array>
#include <cassert>
#include <cmath>
#include <cstdint>

namespace whittle::internal {
namespace {

constexpr const char* khr_meshopt_extension = "KHR_meshopt_compression";

constexpr std::size_t group_size = 16;
constexpr std::size_t most_block_rows = 256;
constexpr std::size_t most_block_bytes = 8192;
constexpr std::size_t least_tail = 24;

std::uint32_t little_endian(const char* bytes, std::size_t size) {
  std::uint32_t value = 0;
  for (std::size_t i = size; i-- > 0;) value = value << 8U | static_cast<unsigned char>(bytes[i]);
  return value;
}

void put_little_endian(char* bytes, std::size_t size, std::uint32_t value) {
  for (std::size_t i = 0; i < size; ++i) bytes[i] = static_cast<char>(value >> (8 * i));
}

/// Reads the differences between rows, one column of bytes at a time.
class Difference_reader {
 public:
  explicit Difference_reader(std::string_view blocks) : rest_(blocks) {}

  bool is_damaged() const { return is_damaged_; }
  bool is_at_end() const { return rest_.empty(); }

  /// Past the end it gives zeros.
  std::string_view take(std::size_t size) {
    static const std::array<char, most_block_rows> zeros{};
    assert(size <= zeros.size());
    is_damaged_ = is_damaged_ || size > rest_.size();
    if (is_damaged_) return {zeros.data(), size};
    const std::string_view taken = rest_.substr(0, size);
    rest_.remove_prefix(size);
    return taken;
  }

  static unsigned two_bits(std::string_view packed, std::size_t i) {
    return little_endian(&packed[i / 4], 1) >> (2 * (i % 4)) & 3U;
  }

  std::array<char, most_block_rows> column(unsigned control, std::size_t rows) {
    std::array<char, most_block_rows> values{};
    if (control == 3) take(rows).copy(values.data(), rows);
    if (control >= 2) return values;
    const std::size_t groups = (rows + group_size - 1) / group_size;
    const std::string_view widths = take((groups + 3) / 4);
    for (std::size_t g = 0; g < groups; ++g)
      read_group(std::array{0U, 1U, 2U, 4U, 8U}[control + two_bits(widths, g)],
                 &values[g * group_size]);
    return values;
  }

 private:
  void read_group(unsigned bits, char* values) {
    if (bits == 0) return;
    const std::string_view packed = take(group_size * bits / 8);
    const unsigned all_ones = (1U << bits) - 1;
    for (std::size_t i = 0; i < group_size; ++i) {
      // Single bits start at the low end of a byte, and wider values at the high end.
      const std::size_t shift = bits == 1 ? i % 8 : 8 - bits - i * bits % 8;
      const unsigned value = little_endian(&packed[i * bits / 8], 1) >> shift & all_ones;
      values[i] = bits < 8 && value == all_ones ? take(1)[0] : static_cast<char>(value);
    }
  }

  std::string_view rest_;
  bool is_damaged_ = false;
};

/// Turns four bytes of differences into values. `mode` has been checked.
void add_previous(char* channel, const char* previous, unsigned mode) {
  const std::size_t size = std::size_t{1} << (mode & 3U);
  for (std::size_t at = 0; at < 4; at += size) {
    const std::uint32_t code = little_endian(channel + at, size);
    const std::uint32_t before = little_endian(previous + at, size);
    const unsigned turn = mode >> 4U;
    put_little_endian(channel + at, size,
                      size == 4 ? before ^ (code >> turn | code << ((32 - turn) % 32))
                                : before + ((code & 1U) != 0 ? ~(code >> 1U) : code >> 1U));
  }
}

}  // namespace

void rename_khr_meshopt(Json& json) {
  for (const char* key : {"extensionsUsed", "extensionsRequired"}) {
    if (!json.contains(key) || !json[key].is_array()) continue;
    Json& names = json[key];
    const auto newer = std::find(names.begin(), names.end(), khr_meshopt_extension);
    if (newer == names.end()) continue;
    names.erase(newer);
    if (std::count(names.begin(), names.end(), meshopt_extension) == 0)
      names.push_back(meshopt_extension);
  }
  for (const char* key : {"buffers", "bufferViews"}) {
    for (std::size_t i = 0; i < member(json, key).size(); ++i) {
      Json settings = extension(json[key][i], khr_meshopt_extension);
      if (!settings.is_object()) continue;
      json[key][i]["extensions"].erase(khr_meshopt_extension);
      json[key][i]["extensions"][meshopt_extension] = std::move(settings);
    }
  }
}

bool is_meshopt_version_1(std::string_view stream) { return stream.substr(0, 1) == "\xa1"; }

bool decode_meshopt_version_1(std::string_view stream, std::size_t stride, std::string& rows) {
  assert(stride > 0 && stride % 4 == 0 && stride <= most_block_rows && rows.size() % stride == 0);
  const std::size_t channels = stride / 4;
  const std::size_t tail = std::max(stride + channels, least_tail);
  if (stream.size() < 1 + tail) return false;
  const std::string_view modes = stream.substr(stream.size() - channels);
  if (std::any_of(modes.begin(), modes.end(),
                  [](unsigned char mode) { return mode > 1 && (mode & 15U) != 2; }))
    return false;

  Difference_reader reader(stream.substr(1, stream.size() - 1 - tail));
  const std::size_t count = rows.size() / stride;
  const std::size_t block =
      std::min(most_block_bytes / stride / group_size * group_size, most_block_rows);
  for (std::size_t first = 0; first < count && !reader.is_damaged(); first += block) {
    const std::size_t size = std::min(block, count - first);
    const std::string_view controls = reader.take(channels);
    for (std::size_t j = 0; j < stride; ++j) {
      const auto values = reader.column(Difference_reader::two_bits(controls, j), size);
      for (std::size_t i = 0; i < size; ++i) rows[(first + i) * stride + j] = values[i];
    }
  }
  if (reader.is_damaged() || !reader.is_at_end()) return false;

  const char* previous = modes.data() - stride;
  for (std::size_t row = 0; row < rows.size(); row += stride) {
    for (std::size_t c = 0; c < channels; ++c)
      add_previous(&rows[row + 4 * c], previous + 4 * c, little_endian(&modes[c], 1));
    previous = &rows[row];
  }
  return true;
}

void undo_color_filter(std::string& rows, std::size_t stride) {
  assert(stride == 4 || stride == 8);
  const std::size_t size = stride / 4;
  const double full = size == 1 ? 255 : 65535;
  for (std::size_t row = 0; row < rows.size(); row += stride) {
    const auto stored = [&](std::size_t k) { return little_endian(&rows[row + k * size], size); };
    const auto with_sign = [&](double x) { return x > full / 2 ? x - full - 1 : x; };
    // The highest bit that is set in the alpha tells how many bits the channels have.
    std::uint32_t one = 1;
    while (one < stored(3)) one = 2 * one + 1;
    const std::uint32_t alpha = stored(3) & one >> 1U;
    const double luma = stored(0);
    const double orange = with_sign(stored(1));
    const double green = with_sign(stored(2));
    const std::array color{luma + orange - green, luma + green, luma - orange - green,
                           static_cast<double>(2 * alpha + alpha % 2)};
    for (std::size_t k = 0; k < 4; ++k)
      put_little_endian(
          &rows[row + k * size], size,
          static_cast<std::uint32_t>(std::lround(full * std::clamp(color[k] / one, 0.0, 1.0))));
  }
}

}  // namespace whittle::internal
