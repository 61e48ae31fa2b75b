// SPDX-License-Identifier: GPL-3.0-or-later
#include "io/wpm/wpm.h"

#include <boost/crc.hpp>

#include "geometry/triangle.h"
#include "io/input_file.h"
#include "io/scalar_types.h"
#include "io/wpm/wpm_header.h"
#include "mesh/attribute_table.h"
#include "mesh/validate.h"
#include "whittle/progressive.h"

namespace whittle::internal {
namespace {

constexpr std::string_view signature = "\x89WPM\r\n\x1a\n";
constexpr std::size_t version = 1;

std::size_t checksum(std::string_view bytes) {
  boost::crc_32_type crc;
  crc.process_bytes(bytes.data(), bytes.size());
  return crc.checksum();
}

void write_chunk(Output_file& file, const std::string& payload) {
  std::string head;
  put_word(head, payload.size());
  put_word(head, checksum(payload));
  put_word(head, checksum(head));
  file.write(head);
  file.write(payload);
}

void require_checksum([[maybe_unused]] bool holds) {
#ifndef FUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION
  require(holds, "a checksum is wrong");
#endif
}

/// Takes a chunk off the front; nothing if the file ends within it.
std::optional<std::string_view> take_chunk(std::string_view& bytes) {
  if (bytes.size() < 12) return std::nullopt;
  std::string_view rest = bytes;
  const std::size_t size = take_word(rest);
  const std::size_t sum = take_word(rest);
  // The length has a checksum of its own, or damage to it would pass for a file that was cut short.
  require_checksum(take_word(rest) == checksum(bytes.substr(0, 8)));
  if (size > rest.size()) return std::nullopt;
  require_checksum(sum == checksum(rest.substr(0, size)));
  bytes = rest.substr(size);
  return rest.substr(0, size);
}

Lattice lattice_for(const Attribute& attribute, std::optional<std::size_t> bits) {
  if (attribute.kind == Attribute_kind::label || attribute.kind == Attribute_kind::joints)
    return {};
  if (attribute.kind == Attribute_kind::color && is_integer(attribute.type))
    return {0, largest_value(attribute.type), !bits};
  const auto [low, high] = std::minmax_element(attribute.values.begin(), attribute.values.end());
  const int magnitude = attribute.values.empty() || !(*high > *low)
                            ? 0
                            : std::clamp(std::ilogb(*high - *low), -500, 500);
  const bool direction =
      attribute.kind == Attribute_kind::normal || attribute.kind == Attribute_kind::tangent;
  return {0, std::ldexp(1.0, static_cast<int>(bits.value_or(16)) - (direction ? 5 : 1) - magnitude),
          !bits};
}

Wpm_header header_for(const Split_sequence& sequence, std::optional<std::size_t> bits) {
  Wpm_header header;
  header.splits = sequence.splits();
  header.headers.frame = sequence.frame;
  Indexed_mesh& frame = header.headers.frame.parts[0].mesh;
  Box box;
  for (const Vec3& p : sequence.nodes) box.add(p);
  const double size = std::max(box.longest_side(), 1e-100);
  for (std::size_t d = 0; d < 3; ++d)
    header.coding.position[d] =
        bits ? Lattice{box.low[d], (std::ldexp(1.0, static_cast<int>(*bits)) - 1) / size, false}
             : lossless_lattice(size);
  for (const Attribute& attribute : sequence.attributes) {
    header.headers.attributes.push_back(header_of(attribute));
    header.coding.attributes.push_back(lattice_for(attribute, bits));
  }
  for (Attribute& attribute : frame.face_attributes) {
    header.coding.attributes.push_back(lattice_for(attribute, bits));
    attribute.values.clear();
  }
  header.coding.has_groups = !frame.face_groups.empty();
  header.coding.ordered = !bits && !sequence.input_face.empty();
  frame.face_groups.clear();
  return header;
}

Split_sequence read_chunks(std::string_view& bytes, const std::string& name) {
  if (bytes.substr(0, signature.size()) != signature || bytes.size() < signature.size() + 4)
    throw Input_error("it is not a .wpm file");
  bytes.remove_prefix(signature.size());
  if (const std::size_t found = take_word(bytes); found != version)
    throw Input_error(
        fmt::format("it has version {}, and this program reads version {}", found, version));
  const std::optional<std::string_view> first = take_chunk(bytes);
  const std::optional<std::string_view> base = first ? take_chunk(bytes) : std::nullopt;
  if (!base) throw Input_error("the file ends before its base mesh does");
  Wpm_header header = decode_header(*first);
  Split_codec codec(std::move(header.headers), header.coding, nullptr);
  Streams base_streams(*base);
  codec.code_base(base_streams);
  Split_sequence& result = codec.result();
  const Indexed_mesh& frame = result.frame.parts[0].mesh;
  for (const auto& line : frame.lines)
    require(std::max(line[0], line[1]) < result.node_of_wedge.size(), "a line is out of range");
  for (const Index point : frame.points)
    require(point < result.node_of_wedge.size(), "a point is out of range");
  while (result.splits() < header.splits) {
    const std::optional<std::string_view> chunk = take_chunk(bytes);
    if (!chunk) {
      result.frame.warnings.push_back(fmt::format(
          "{}: the file is cut short after {} of {} splits, and opens with at most {} faces", name,
          result.splits(), header.splits, result.faces.size()));
      bytes = {};
      break;
    }
    Streams streams(*chunk);
    for (std::size_t count = streams.number(Stream::count, 0); count > 0; --count)
      codec.code_split(streams);
  }
  require(bytes.empty() && result.splits() <= header.splits,
          "there is more than its header counts");
  validate_positions(result.nodes);
  return std::move(result);
}

}  // namespace

Split_sequence read_wpm(const Source& source) {
  std::string_view bytes = source.bytes;
  try {
    return read_chunks(bytes, source.path.string());
  } catch (const Error& error) {
    throw Input_error(fmt::format("{}: near byte {}: {}", source.path.string(),
                                  source.bytes.size() - bytes.size(), error.what()));
  }
}

void write_wpm(const Split_sequence& sequence, std::optional<std::size_t> position_bits,
               Output_file& file) {
  Wpm_header header = header_for(sequence, position_bits);

  std::string start(signature);
  put_word(start, version);
  file.write(start);
  write_chunk(file, encode_header(header));
  Split_codec codec(std::move(header.headers), header.coding, &sequence);
  Streams base;
  codec.code_base(base);
  write_chunk(file, base.pack());
  // Each chunk adds a half, so a reader of any prefix is never far behind it.
  for (std::size_t done = 0; done < sequence.splits();) {
    Streams streams;
    const std::size_t count = streams.number(
        Stream::count,
        std::min(sequence.splits() - done, std::clamp<std::size_t>(done / 2, 100, 200000)));
    for (std::size_t i = 0; i < count; ++i, ++done) codec.code_split(streams);
    write_chunk(file, streams.pack());
  }
}

}  // namespace whittle::internal

namespace whittle {

using namespace internal;

Progressive_mesh read_progressive(const std::filesystem::path& path) {
  const std::string bytes = read_file(path);
  return progressive_mesh_of(std::make_shared<const Split_sequence>(read_wpm({path, bytes})));
}

}  // namespace whittle
