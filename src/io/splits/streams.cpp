// SPDX-License-Identifier: GPL-3.0-or-later
#include "io/splits/streams.h"

#include <zstd.h>

#include <algorithm>
#include <memory>

namespace whittle::internal {
namespace {

/// Bounds what a small file can make us allocate.
constexpr std::size_t largest_stream = std::size_t{1} << 27U;

unsigned bit_length(std::uint64_t value) {
  return value == 0 ? 0 : 64 - static_cast<unsigned>(__builtin_clzll(value));
}

std::string compressed(const std::string& data, int level, int shortest_match) {
  const std::unique_ptr<ZSTD_CCtx, decltype(&ZSTD_freeCCtx)> context(ZSTD_createCCtx(),
                                                                     ZSTD_freeCCtx);
  ZSTD_CCtx_setParameter(context.get(), ZSTD_c_compressionLevel, level);
  ZSTD_CCtx_setParameter(context.get(), ZSTD_c_minMatch, shortest_match);
  std::string frame(ZSTD_compressBound(data.size()), '\0');
  const std::size_t size =
      ZSTD_compress2(context.get(), frame.data(), frame.size(), data.data(), data.size());
  if (ZSTD_isError(size) != 0)
    throw Output_error(std::string("compression failed: ") + ZSTD_getErrorName(size));
  frame.resize(size);
  return frame;
}

}  // namespace

void put_word(std::string& bytes, std::size_t word) {
  if (word > 0xffffffffU) throw Output_error("a chunk of a .wpm file holds at most 4 GiB");
  for (unsigned shift = 0; shift < 32; shift += 8) bytes += static_cast<char>(word >> shift);
}

std::size_t take_word(std::string_view& bytes) {
  require(bytes.size() >= 4, "a length is missing");
  std::size_t word = 0;
  for (unsigned i = 0; i < 4; ++i)
    word |= std::size_t{static_cast<unsigned char>(bytes[i])} << (8 * i);
  bytes.remove_prefix(4);
  return word;
}

Streams::Streams(std::string_view packed) : reading_(true) {
  for (std::string& data : data_) {
    const std::size_t size = take_word(packed);
    require(size <= packed.size(), "a stream runs past its chunk");
    if (size == 0) continue;
    const unsigned long long length = ZSTD_getFrameContentSize(packed.data(), size);
    require(length <= std::max(largest_stream, 4 * size), "a stream is too long");
    data.resize(length);
    require(ZSTD_decompress(data.data(), data.size(), packed.data(), size) == length,
            "a stream cannot be unpacked");
    packed.remove_prefix(size);
  }
}

std::string Streams::pack() {
  bits(7, 0);
  std::string packed;
  for (const std::string& data : data_) {
    // Most streams have no true repeats, and a search that finds only long ones leaves them to the
    // entropy coder.
    const std::string frame = data.empty()
                                  ? ""
                                  : std::min(compressed(data, 19, 3), compressed(data, 1, 7),
                                             [](const std::string& a, const std::string& b) {
                                               return a.size() < b.size();
                                             });
    put_word(packed, frame.size());
    packed += frame;
  }
  return packed;
}

std::uint8_t Streams::byte(Stream stream, std::uint8_t value) {
  const auto i = static_cast<std::size_t>(stream);
  if (!reading_) data_[i] += static_cast<char>(value);
  require(at_[i] < data_[i].size(), "a stream ends early");
  return static_cast<std::uint8_t>(data_[i][at_[i]++]);
}

std::uint64_t Streams::bits(unsigned count, std::uint64_t value) {
  std::uint64_t result = 0;
  for (unsigned i = 0; i < count; ++i) {
    if (reading_ && partial_bits_ == 0) partial_ = byte(Stream::bits, 0);
    if (!reading_) partial_ |= static_cast<unsigned>(value >> i & 1U) << partial_bits_;
    result |= std::uint64_t{partial_ >> partial_bits_ & 1U} << i;
    partial_bits_ = (partial_bits_ + 1) % 8;
    if (reading_ || partial_bits_ > 0) continue;
    byte(Stream::bits, static_cast<std::uint8_t>(partial_));
    partial_ = 0;
  }
  return result;
}

std::uint64_t Streams::number(Stream stream, std::uint64_t value) {
  // The symbol holds the three leading bits, and how many follow them.
  const unsigned low = std::max(bit_length(value), 3U) - 3;
  const unsigned symbol =
      byte(stream, static_cast<std::uint8_t>(std::uint64_t{4} * low + (value >> low)));
  require(symbol < 252, "a number is too long");
  const unsigned trailing = std::max(symbol / 4, 1U) - 1;
  return std::uint64_t{symbol - 4 * trailing} << trailing | bits(trailing, value);
}

std::int64_t Streams::signed_number(Stream stream, std::int64_t value) {
  const std::uint64_t folded = number(stream, value < 0 ? ~(static_cast<std::uint64_t>(value) << 1U)
                                                        : static_cast<std::uint64_t>(value) << 1U);
  return static_cast<std::int64_t>((folded & 1U) != 0 ? ~(folded >> 1U) : folded >> 1U);
}

std::size_t Streams::below(std::size_t limit, std::size_t value) {
  require(limit > 0, "an index has nothing to refer to");
  // The top bit is left out where it could only be zero.
  const unsigned low = bit_length(limit) - 1;
  const std::size_t result = bits(low, value);
  return result + (std::size_t{1} << low) < limit ? result | bits(1, value >> low) << low : result;
}

}  // namespace whittle::internal
