// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <string_view>

#include "whittle/error.h"

namespace whittle::internal {

/// The kinds of symbol in a .wpm chunk. Each is compressed by itself, so that it gets its own
/// statistics.
enum class Stream {
  count,
  mask,
  layout,
  apex,
  wedge,
  span,
  span_rise,
  offset,
  offset_rise,
  attribute,
  residual,
  vertex_order,
  face_order,
  group,
  bits,
  end
};

/// The numbers of one chunk. The same calls write them or read them back, so that the two cannot
/// drift apart.
class Streams {
 public:
  /// For writing.
  Streams() = default;
  /// For reading. Throws `Input_error` if `packed` is not what `pack` gives.
  explicit Streams(std::string_view packed);
  std::string pack();

  /// Each takes the value to write, which is ignored when reading, and returns the value.
  std::uint8_t byte(Stream stream, std::uint8_t value);
  /// Up to 64 bits that nothing predicts.
  std::uint64_t bits(unsigned count, std::uint64_t value);
  /// Its size goes into `stream`, and its low bits are raw.
  std::uint64_t number(Stream stream, std::uint64_t value);
  std::int64_t signed_number(Stream stream, std::int64_t value);
  /// A raw number that is below `limit`.
  std::size_t below(std::size_t limit, std::size_t value);

 private:
  static constexpr auto count = static_cast<std::size_t>(Stream::end);

  bool reading_ = false;
  std::array<std::string, count> data_;
  std::array<std::size_t, count> at_{};
  unsigned partial_ = 0;
  unsigned partial_bits_ = 0;
};

inline void require(bool holds, const char* what) {
  if (!holds) throw Input_error(std::string("it is damaged: ") + what);
}

void put_word(std::string& bytes, std::size_t word);
/// Takes four bytes off the front.
std::size_t take_word(std::string_view& bytes);

}  // namespace whittle::internal
