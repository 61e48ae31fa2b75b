// SPDX-License-Identifier: GPL-3.0-or-later
#include "io/gltf/gltf_output.h"

#include <meshoptimizer.h>

#include "io/gltf/gltf_meshopt.h"
#include "io/gltf/gltf_names.h"
#include "io/images.h"
#include "io/scalar_types.h"

namespace whittle::internal {
namespace {

constexpr int vertex_buffer = 34962;
constexpr int index_buffer = 34963;

void pad(std::string& bytes, char filler) { bytes.resize((bytes.size() + 3) / 4 * 4, filler); }

}  // namespace

Gltf_output::Gltf_output(const Gltf_document& document, bool meshopt)
    : json_(document.json), meshopt_(meshopt) {
  for (std::size_t i = 0; i < member(json_, "bufferViews").size(); ++i) {
    if (const auto kept = document.views.find(i); kept != document.views.end()) {
      json_["bufferViews"][i] = stored(kept->second, json_["bufferViews"][i]);
    } else {
      free_views_.insert(i);
    }
  }
  for (std::size_t i = 0; i < member(json_, "accessors").size(); ++i) {
    const auto kept = document.accessors.find(i);
    if (kept == document.accessors.end()) {
      free_accessors_.insert(i);
      continue;
    }
    const std::optional<std::size_t>& stride = kept->second.stride;
    const std::size_t view = add_rows(
        kept->second.bytes, json_["accessors"][i].value("count", std::size_t{0}),
        stride ? Json{{"byteStride", *stride}, {"target", vertex_buffer}} : Json::object());
    Json& accessor = json_["accessors"][i];
    accessor.erase("byteOffset");
    accessor.erase("sparse");
    accessor["bufferView"] = view;
  }
}

Json Gltf_output::stored(std::string_view bytes, Json view) {
  // Eight bytes suit the widest numbers that an extension may keep in a view.
  buffer_.resize((buffer_.size() + 7) / 8 * 8);
  view.update({{"buffer", 0}, {"byteOffset", buffer_.size()}, {"byteLength", bytes.size()}});
  buffer_ += bytes;
  return view;
}

std::size_t Gltf_output::place(const char* list, std::set<std::size_t>& free, Json object) {
  const std::size_t index =
      free.empty() ? member(json_, list).size() : free.extract(free.begin()).value();
  json_[list][index] = std::move(object);
  return index;
}

std::size_t Gltf_output::add_view(std::string_view bytes, const Json& settings) {
  return place("bufferViews", free_views_, stored(bytes, settings));
}

std::size_t Gltf_output::add_packed_view(std::string_view packed, std::size_t count,
                                         std::size_t stride, Json codec, Json view) {
  codec.update({{"count", count}, {"byteStride", stride}});
  view["extensions"][meshopt_extension] = stored(packed, codec);
  view.update({{"buffer", 1}, {"byteOffset", fallback_size_}, {"byteLength", count * stride}});
  fallback_size_ += (count * stride + 3) / 4 * 4;
  require_extension(json_, meshopt_extension);
  return place("bufferViews", free_views_, view);
}

std::size_t Gltf_output::add_rows(const std::string& rows, std::size_t count, const Json& view,
                                  const char* filter) {
  const std::size_t stride = count > 0 ? rows.size() / count : 0;
  if (!meshopt_ || stride == 0 || stride % 4 != 0) return add_view(rows, view);
  const std::string packed = encode_meshopt_rows(rows, stride);
  // The extension's own JSON takes about this many bytes.
  constexpr std::size_t overhead = 100;
  if (filter == nullptr && packed.size() + overhead > rows.size()) return add_view(rows, view);
  Json codec{{"mode", "ATTRIBUTES"}};
  if (filter != nullptr) codec["filter"] = filter;
  return add_packed_view(packed, count, stride, codec, view);
}

std::size_t Gltf_output::add_stream_view(const Gltf_stream& stream, bool are_triangles) {
  const std::size_t size = stream.width * size_of(stream.type);
  if (stream.semantic.empty()) {
    const Json view{{"target", index_buffer}};
    if (!meshopt_ || !are_triangles)
      return add_view(pack_rows(stream.values, 1, stream.type, size), view);
    return add_packed_view(encode_meshopt_triangles(stream.values), stream.rows(), size,
                           {{"mode", "TRIANGLES"}}, view);
  }
  const std::size_t stride = (size + 3) / 4 * 4;
  Json view{{"target", vertex_buffer}};
  if (stride != size) view["byteStride"] = stride;
  if (meshopt_ && stream.exponent) {
    std::vector<double> words;
    words.reserve(stream.values.size());
    for (const double x : stream.values)
      words.push_back(
          static_cast<std::uint32_t>(*stream.exponent) << 24U |
          (static_cast<std::uint32_t>(std::lround(std::ldexp(x, -*stream.exponent))) & 0xffffffU));
    return add_rows(pack_rows(words, stream.width, Scalar_type::uint32, stride), stream.rows(),
                    view, "EXPONENTIAL");
  }
  if (meshopt_ && !stream.target && stream.type == Scalar_type::int8 &&
      (stream.is("NORMAL") || stream.is("TANGENT"))) {
    std::vector<float> directions(4 * stream.rows());
    for (std::size_t i = 0; i < stream.values.size(); ++i)
      directions[i / stream.width * 4 + i % stream.width] =
          static_cast<float>(stream.values[i] / 127);
    std::string rows(4 * stream.rows(), '\0');
    meshopt_encodeFilterOct(rows.data(), stream.rows(), 4, 8, directions.data());
    return add_rows(rows, stream.rows(), view, "OCTAHEDRAL");
  }
  return add_rows(pack_rows(stream.values, stream.width, stream.type, stride), stream.rows(), view);
}

std::size_t Gltf_output::add_accessor_without_view(const Gltf_stream& stream, std::size_t count) {
  const std::size_t width = stream.width;
  Json accessor{{"componentType", component_code_of(stream.type)},
                {"count", count},
                {"type", width == 1    ? "SCALAR"
                         : width == 9  ? "MAT3"
                         : width == 16 ? "MAT4"
                                       : fmt::format("VEC{}", width)}};
  if (stream.normalized) accessor["normalized"] = true;
  if (is_integer(stream.type) &&
      (stream.is("POSITION") || stream.is("NORMAL") || stream.is("TANGENT")))
    require_extension(json_, quantization_extension);
  for (std::size_t j = 0; stream.semantic == "POSITION" && j < width; ++j) {
    double low = infinity;
    double high = -infinity;
    for (std::size_t i = j; i < stream.values.size(); i += width) {
      low = std::min(low, stream.values[i]);
      high = std::max(high, stream.values[i]);
    }
    const Vec3 bounds = rounded_to_float({low, high, 0});
    accessor["min"].push_back(bounds[0]);
    accessor["max"].push_back(bounds[1]);
  }
  return place("accessors", free_accessors_, std::move(accessor));
}

std::optional<std::size_t> Gltf_output::add_if_sparse(const Gltf_stream& stream) {
  // The JSON of the second view takes about this many bytes.
  constexpr std::size_t overhead = 150;
  std::vector<double> rows;
  std::vector<double> values;
  for (std::size_t row = 0; row < stream.rows(); ++row) {
    const double* own = &stream.values[row * stream.width];
    if (std::all_of(own, own + stream.width, [](double x) { return x == 0; })) continue;
    rows.push_back(static_cast<double>(row));
    values.insert(values.end(), own, own + stream.width);
  }
  const Scalar_type type = stream.rows() < 65535 ? Scalar_type::uint16 : Scalar_type::uint32;
  const std::size_t size = stream.width * size_of(stream.type);
  if (!rows.empty() && rows.size() * (size + size_of(type)) + overhead > stream.rows() * size)
    return std::nullopt;
  // Without a view, an accessor is all zeros.
  const std::size_t accessor = add_accessor_without_view(stream, stream.rows());
  if (rows.empty()) return accessor;
  const std::size_t of_rows = add_view(pack_rows(rows, 1, type, size_of(type)));
  const std::size_t of_values = add_view(pack_rows(values, stream.width, stream.type, size));
  json_["accessors"][accessor]["sparse"] = {
      {"count", rows.size()},
      {"indices", {{"bufferView", of_rows}, {"componentType", component_code_of(type)}}},
      {"values", {{"bufferView", of_values}}}};
  return accessor;
}

std::size_t Gltf_output::add_accessor(const Gltf_stream& stream, bool are_triangles) {
  if (stream.target && !meshopt_ && stream.type == Scalar_type::float32) {
    if (const std::optional<std::size_t> sparse = add_if_sparse(stream)) return *sparse;
  }
  const std::size_t view = add_stream_view(stream, are_triangles);
  const std::size_t accessor = add_accessor_without_view(stream, stream.rows());
  json_["accessors"][accessor]["bufferView"] = view;
  return accessor;
}

void Gltf_output::close_gaps(const char* list, const std::set<std::size_t>& free,
                             const Json& filler) {
  for (auto index = free.rbegin(); index != free.rend(); ++index) {
    if (*index + 1 == json_[list].size()) {
      json_[list].erase(*index);
    } else {
      json_[list][*index] = filler;
    }
  }
}

void Gltf_output::write(const Sink& sink, bool binary) {
  close_gaps(
      "accessors", free_accessors_,
      {{"componentType", component_code_of(Scalar_type::uint8)}, {"count", 1}, {"type", "SCALAR"}});
  close_gaps("bufferViews", free_views_, {{"buffer", 0}, {"byteLength", 1}});
  Json buffer{{"byteLength", buffer_.size()}};
  if (!binary) buffer["uri"] = percent_encoded(sink.files.add_companion(".bin", buffer_));
  json_["buffers"] = Json::array({buffer});
  if (fallback_size_ > 0)
    json_["buffers"].push_back({{"byteLength", fallback_size_},
                                {"extensions", {{meshopt_extension, {{"fallback", true}}}}}});
  // The format forbids empty lists.
  for (auto item = json_.begin(); item != json_.end();)
    item = item->is_array() && item->empty() && item.key() != "extras" ? json_.erase(item)
                                                                       : std::next(item);
  std::string text = json_.dump(binary ? -1 : 1, ' ', false, Json::error_handler_t::replace);
  Output_file& file = sink.files.main();
  if (!binary) {
    file.write(text + "\n");
    return;
  }
  pad(text, ' ');
  pad(buffer_, '\0');
  const std::size_t size = 28 + text.size() + buffer_.size();
  if (size > std::numeric_limits<std::uint32_t>::max())
    throw Output_error(fmt::format(
        "{}: cannot be written: a GLB holds at most 4 GiB; write a .gltf", file.path().string()));
  file.write("glTF");
  for (const std::size_t word : {std::size_t{2}, size, text.size()})
    file.put(static_cast<std::uint32_t>(word));
  file.write("JSON" + text);
  file.put(static_cast<std::uint32_t>(buffer_.size()));
  file.write({"BIN\0", 4});
  file.write(buffer_);
}

}  // namespace whittle::internal
