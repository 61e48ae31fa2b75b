// SPDX-License-Identifier: GPL-3.0-or-later
#include "io/gltf/gltf_meshopt.h"

#include <fmt/format.h>
#include <meshoptimizer.h>

#include "io/gltf/khr_meshopt.h"
#include "whittle/error.h"

namespace whittle::internal {

std::string decode_meshopt(const Json& settings, std::string_view buffer, std::size_t most_bytes,
                           const std::string& place) {
  const auto offset = settings.value("byteOffset", std::size_t{0});
  const auto size = settings.at("byteLength").get<std::size_t>();
  const auto stride = settings.at("byteStride").get<std::size_t>();
  const auto count = settings.at("count").get<std::size_t>();
  const auto mode = settings.at("mode").get<std::string>();
  const std::string filter = settings.value("filter", "NONE");
  const auto require = [&](bool holds, const char* cause) {
    if (!holds) throw Input_error(fmt::format("{}: the meshopt data {}", place, cause));
  };
  require(offset <= buffer.size() && size <= buffer.size() - offset,
          "runs past the end of its buffer");
  const bool rows = mode == "ATTRIBUTES";
  require(rows ? stride > 0 && stride % 4 == 0 && stride <= 256
               : (mode == "INDICES" || (mode == "TRIANGLES" && count % 3 == 0)) &&
                     (stride == 2 || stride == 4),
          "has a mode, a stride or a count that is not valid");
  require(filter == "NONE" ||
              (rows && (filter == "EXPONENTIAL" ||
                        ((filter == "OCTAHEDRAL" || filter == "COLOR") && stride <= 8) ||
                        (filter == "QUATERNION" && stride == 8))),
          "has a filter that is not valid");
  // Version 1 packs at most 1024 bytes into one.
  const std::string_view stream = buffer.substr(offset, size);
  const bool is_version_1 = rows && is_meshopt_version_1(stream);
  require(count > 0 && count <= (is_version_1 ? 1024 : 64) * size / stride,
          "is too short for its count");
  require(count * stride <= most_bytes,
          "unpacks to far more numbers than a file of this size can hold");

  std::string bytes(count * stride, '\0');
  auto decode = meshopt_decodeVertexBuffer;
  if (mode == "INDICES") decode = meshopt_decodeIndexSequence;
  if (mode == "TRIANGLES") decode = meshopt_decodeIndexBuffer;
  require(is_version_1 ? decode_meshopt_version_1(stream, stride, bytes)
                       : decode(bytes.data(), count, stride,
                                reinterpret_cast<const unsigned char*>(stream.data()), size) == 0,
          "is damaged");
  if (filter == "COLOR") undo_color_filter(bytes, stride);
  if (filter == "OCTAHEDRAL") meshopt_decodeFilterOct(bytes.data(), count, stride);
  if (filter == "QUATERNION") meshopt_decodeFilterQuat(bytes.data(), count, stride);
  if (filter == "EXPONENTIAL") meshopt_decodeFilterExp(bytes.data(), count, stride);
  return bytes;
}

std::string encode_meshopt_rows(std::string_view rows, std::size_t stride) {
  assert(stride % 4 == 0 && rows.size() % stride == 0);
  // These are the versions that the extension allows.
  [[maybe_unused]] static const bool is_set = (meshopt_encodeVertexVersion(0), true);
  std::string bytes(meshopt_encodeVertexBufferBound(rows.size() / stride, stride), '\0');
  bytes.resize(meshopt_encodeVertexBuffer(reinterpret_cast<unsigned char*>(bytes.data()),
                                          bytes.size(), rows.data(), rows.size() / stride, stride));
  return bytes;
}

std::string encode_meshopt_triangles(const std::vector<double>& indices) {
  [[maybe_unused]] static const bool is_set = (meshopt_encodeIndexVersion(1), true);
  const std::vector<unsigned> numbers(indices.begin(), indices.end());
  std::string bytes(
      meshopt_encodeIndexBufferBound(
          numbers.size(), std::size_t{1} + *std::max_element(numbers.begin(), numbers.end())),
      '\0');
  bytes.resize(meshopt_encodeIndexBuffer(reinterpret_cast<unsigned char*>(bytes.data()),
                                         bytes.size(), numbers.data(), numbers.size()));
  return bytes;
}

}  // namespace whittle::internal
