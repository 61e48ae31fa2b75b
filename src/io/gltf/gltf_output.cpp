// SPDX-License-Identifier: GPL-3.0-or-later
#include "io/gltf/gltf_output.h"

#include "io/gltf/gltf_names.h"
#include "io/images.h"
#include "io/scalar_types.h"

namespace whittle::internal {
namespace {

constexpr int vertex_buffer = 34962;
constexpr int index_buffer = 34963;

void pad(std::string& bytes, char filler) { bytes.resize((bytes.size() + 3) / 4 * 4, filler); }

}  // namespace

Gltf_output::Gltf_output(const Gltf_document& document) : json_(document.json) {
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
    const std::size_t view = add_view(
        kept->second.bytes,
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

std::size_t Gltf_output::add_accessor(const std::vector<double>& values, std::size_t width,
                                      Scalar_type type, bool normalized, Use use) {
  const std::size_t size = width * size_of(type);
  const std::size_t stride = use == Use::indices ? size : (size + 3) / 4 * 4;
  Json view{{"target", use == Use::indices ? index_buffer : vertex_buffer}};
  if (stride != size) view["byteStride"] = stride;
  Json accessor{{"bufferView", add_view(pack_rows(values, width, type, stride), view)},
                {"componentType", component_code_of(type)},
                {"count", values.size() / width},
                {"type", width == 1    ? "SCALAR"
                         : width == 9  ? "MAT3"
                         : width == 16 ? "MAT4"
                                       : fmt::format("VEC{}", width)}};
  if (normalized) accessor["normalized"] = true;
  for (std::size_t j = 0; use == Use::bounded_attribute && j < width; ++j) {
    double low = infinity;
    double high = -infinity;
    for (std::size_t i = j; i < values.size(); i += width) {
      low = std::min(low, values[i]);
      high = std::max(high, values[i]);
    }
    const Vec3 bounds = rounded_to_float({low, high, 0});
    accessor["min"].push_back(bounds[0]);
    accessor["max"].push_back(bounds[1]);
  }
  return place("accessors", free_accessors_, std::move(accessor));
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
