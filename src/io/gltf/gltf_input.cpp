// SPDX-License-Identifier: GPL-3.0-or-later
#include "io/gltf/gltf_input.h"

#include <boost/beast/core/detail/base64.hpp>

#include "io/gltf/gltf_meshopt.h"
#include "io/gltf/gltf_names.h"
#include "io/gltf/khr_meshopt.h"
#include "io/images.h"
#include "io/input_file.h"
#include "io/scalar_types.h"
#include "io/text_reader.h"

namespace whittle::internal {
namespace {

namespace fs = std::filesystem;

constexpr int deepest_nesting = 128;

struct Chunks {
  std::string_view json;
  std::string_view binary;
};

Chunks split_container(std::string_view bytes) {
  if (bytes.substr(0, 4) != "glTF") return {bytes, {}};
  const auto word = [&](std::size_t at) {
    if (at + 4 > bytes.size())
      throw Input_error(fmt::format("byte {}: the file ends within a header", bytes.size()));
    return static_cast<std::size_t>(load_scalar(bytes.data() + at, Scalar_type::uint32));
  };
  if (word(4) != 2)
    throw Input_error(
        fmt::format("byte 4: this is glTF {}, and only glTF 2 is supported", word(4)));
  if (word(8) > bytes.size())
    throw Input_error(fmt::format("byte 8: the header counts {} bytes, but the file ends after {}",
                                  word(8), bytes.size()));
  Chunks chunks;
  for (std::size_t at = 12; at + 8 <= word(8); at += 8 + word(at)) {
    if (word(at) > bytes.size() - at - 8)
      throw Input_error(
          fmt::format("byte {}: a chunk of {} bytes runs past the end of the file", at, word(at)));
    const std::string_view type = bytes.substr(at + 4, 3);
    if (type == "JSO" || type == "BIN")
      (type == "BIN" ? chunks.binary : chunks.json) = bytes.substr(at + 8, word(at));
  }
  return chunks;
}

Json parse_json(std::string_view bytes) {
  std::string storage;
  const std::string_view text = as_utf8(bytes, storage);
  // Its own callback for this takes time that grows with the square of a list's length.
  Json json = Json::parse(text);
  for (std::vector<std::pair<const Json*, int>> pending{{&json, 0}}; !pending.empty();) {
    const auto [value, depth] = pending.back();
    pending.pop_back();
    if (depth > deepest_nesting)
      throw Input_error(fmt::format("the JSON is nested more than {} deep", deepest_nesting));
    for (const Json& item : *value) {
      if (item.is_structured()) pending.emplace_back(&item, depth + 1);
    }
  }
  const Json& version = member(member(json, "asset"), "version");
  if (!version.is_string() || version.get<std::string>().rfind('2', 0) != 0)
    throw Input_error("asset.version: only glTF 2 is supported");
  for (const char* key :
       {"accessors", "animations", "buffers", "bufferViews", "images", "materials", "meshes",
        "nodes", "samplers", "scenes", "skins", "textures"}) {
    const Json& list = member(json, key);
    if (!list.is_array() ||
        !std::all_of(list.begin(), list.end(), [](const Json& item) { return item.is_object(); }))
      throw Input_error(fmt::format("{}: expected an array of objects", key));
  }
  rename_khr_meshopt(json);
  return json;
}

/// Buffers are copied into the output, so a file may name only its own: a .bin in or below its
/// folder.
fs::path buffer_file(const fs::path& referrer, const std::string& reference,
                     const std::string& place) {
  const fs::path folder = fs::weakly_canonical(fs::absolute(referrer).parent_path());
  const auto found = find_referenced_file(folder, reference);
  if (!found)
    throw Input_error(fmt::format("{}: the file {} was not found", place, in_quotes(reference)));
  fs::path path = fs::weakly_canonical(*found);
  const std::string suffix = lower_case(path.extension().string());
  if (*path.lexically_relative(folder).begin() == ".." ||
      (suffix != ".bin" && suffix != ".glbin" && suffix != ".glbuf")) {
    throw Input_error(fmt::format(
        "{}: {} is refused: a buffer must be a .bin file in or below the model's folder", place,
        in_quotes(reference)));
  }
  return path;
}

}  // namespace

std::size_t checked_index(const Json& value, std::size_t count, const std::string& what) {
  if (value.is_number() && value.get<double>() >= 0 &&
      value.get<double>() < static_cast<double>(count))
    return value.get<std::size_t>();
  throw Input_error(
      fmt::format("{}: {} is out of range, with {} of them", what,
                  value.is_number() ? "index " + value.dump() : "the index is missing or", count));
}

std::optional<std::string> decode_data_uri(const std::string& uri) {
  if (uri.rfind("data:", 0) != 0) return std::nullopt;
  namespace base64 = boost::beast::detail::base64;
  const std::string_view text = std::string_view(uri).substr(uri.find(',') + 1);
  // Its bound is for text that is padded.
  std::string bytes(base64::decoded_size(text.size() + 3), '\0');
  bytes.resize(base64::decode(bytes.data(), text.data(), text.size()).first);
  return bytes;
}

std::vector<double> Accessor_values::take_real() {
  if (normalized && is_integer(type)) {
    for (double& x : values) x = std::max(x / largest_value(type), -1.0);
  }
  return std::move(values);
}

Gltf_input::Gltf_input(const Source& source) {
  const Chunks chunks = split_container(source.bytes);
  json_ = parse_json(chunks.json);
  load_buffers(source, chunks.binary);
  std::size_t bytes = source.bytes.size();
  for (const Buffer& buffer : buffers_) bytes += buffer.bytes.size();
  allowance_ = (std::size_t{1} << 24U) + 64 * bytes;
  decode_views();
  model_.emplace(json_);
}

// Each becomes a plain view of a buffer of its own.
void Gltf_input::decode_views() {
  const std::size_t stored = buffers_.size();
  for (std::size_t i = 0; i < member(json_, "bufferViews").size(); ++i) {
    Json& view = json_["bufferViews"][i];
    const Json settings = extension(view, meshopt_extension);
    if (!settings.is_object()) continue;
    const std::string place = fmt::format("bufferViews[{}]", i);
    std::string bytes = decode_meshopt(
        settings, buffers_[checked_index(member(settings, "buffer"), stored, place)].bytes,
        4 * allowance_, place);
    spend(bytes.size() / 4, place);
    view["extensions"].erase(meshopt_extension);
    if (view["extensions"].empty()) view.erase("extensions");
    view.update({{"buffer", buffers_.size()}, {"byteOffset", 0}, {"byteLength", bytes.size()}});
    add_buffer(std::move(bytes));
  }
}

void Gltf_input::load_buffers(const Source& source, std::string_view binary_chunk) {
  for (const Json& buffer : member(json_, "buffers")) {
    const std::string place = fmt::format("buffers[{}]", buffers_.size());
    if (!buffer.contains("uri") ||
        member(extension(buffer, meshopt_extension), "fallback") == true) {
      buffers_.push_back(buffers_.empty() ? Buffer{binary_chunk, source.mapping, source.path}
                                          : Buffer{});
      continue;
    }
    const auto uri = buffer["uri"].get<std::string>();
    if (std::optional<std::string> bytes = decode_data_uri(uri)) {
      add_buffer(std::move(*bytes));
      continue;
    }
    const fs::path& path =
        files_.emplace_back(buffer_file(source.path, percent_decoded(uri), place));
    if (source.mapping == nullptr) {
      add_buffer(read_file(path));
    } else {
      const Mapped_file& file = mapped_.emplace_back(path);
      buffers_.push_back({file.bytes(), &file, path});
    }
  }
}

std::optional<std::pair<fs::path, Byte_range>> Gltf_input::place_of_view(std::size_t index) const {
  const std::string_view bytes = view(index);
  const Buffer& buffer = buffers_[model().views[index].buffer];
  if (buffer.mapping == nullptr || bytes.empty()) return std::nullopt;
  return std::pair(
      buffer.path,
      Byte_range{static_cast<std::uint64_t>(bytes.data() - buffer.mapping->bytes().data()),
                 bytes.size()});
}

void Gltf_input::release() const {
  for (const Mapped_file& file : mapped_) file.release();
  if (!buffers_.empty() && buffers_[0].mapping != nullptr) buffers_[0].mapping->release();
}

void Gltf_input::spend(std::size_t numbers, const std::string& place) {
  if (numbers > allowance_)
    throw Input_error(place + ": it unpacks to far more numbers than a file of this size can hold");
  allowance_ -= numbers;
}

std::string_view Gltf_input::view(std::size_t index) const {
  const Gltf_model::View& view =
      model().views[checked_index(index, model().views.size(), "bufferViews")];
  const std::string_view buffer =
      buffers_[checked_index(view.buffer, buffers_.size(),
                             fmt::format("bufferViews[{}].buffer", index))]
          .bytes;
  if (view.offset > buffer.size() || view.length > buffer.size() - view.offset) {
    throw Input_error(
        fmt::format("bufferViews[{}]: it runs past the end of its buffer, which has {} bytes",
                    index, buffer.size()));
  }
  return buffer.substr(view.offset, view.length);
}

Accessor_values Gltf_input::accessor_header(std::size_t index) const {
  const Gltf_model::Accessor& accessor =
      model().accessors[checked_index(index, model().accessors.size(), "accessors")];
  const std::optional<Scalar_type> type = component_type_of(accessor.component);
  static const std::map<std::string, std::size_t> widths{
      {"SCALAR", 1}, {"VEC2", 2}, {"VEC3", 3}, {"VEC4", 4}, {"MAT2", 4}, {"MAT3", 9}, {"MAT4", 16}};
  const bool padded_columns =
      (accessor.type == "MAT2" || accessor.type == "MAT3") && type && size_of(*type) < 4;
  if (!type || widths.count(accessor.type) == 0 || padded_columns)
    throw Input_error(fmt::format("accessors[{}]: its type is not supported", index));
  return {{}, widths.at(accessor.type), *type, accessor.normalized};
}

void Gltf_input::read_rows(const Gltf_model::Place& start, std::size_t rows, Accessor_values& into,
                           const std::string& place, const std::vector<Index>* chosen) const {
  const std::string_view bytes = view(start.view);
  const std::size_t offset = start.offset;
  const std::size_t size = size_of(into.type);
  const std::size_t stride = std::max(model().views[start.view].stride, size * into.width);
  if (rows == 0) return;
  if (offset > bytes.size() || size * into.width > bytes.size() - offset ||
      rows - 1 > (bytes.size() - offset - size * into.width) / stride) {
    throw Input_error(fmt::format("{}: {} elements run past the end of a view of {} bytes", place,
                                  rows, bytes.size()));
  }
  if (chosen != nullptr && !chosen->empty())
    checked_index(chosen->back(), rows, place + ", element");
  into.values.resize((chosen != nullptr ? chosen->size() : rows) * into.width);
  for (std::size_t i = 0; i < into.rows(); ++i) {
    const std::size_t row = chosen != nullptr ? (*chosen)[i] : i;
    for (std::size_t j = 0; j < into.width; ++j) {
      double& value = into.values[i * into.width + j];
      value = load_scalar(bytes.data() + offset + row * stride + j * size, into.type);
      if (into.nan_is_zero && std::isnan(value)) value = 0;
      if (!std::isfinite(value))
        throw Input_error(fmt::format("{}: element {} is not a finite number", place, row));
    }
  }
}

Accessor_values Gltf_input::accessor(std::size_t index, bool nan_is_zero,
                                     const std::vector<Index>* rows) {
  Accessor_values result = accessor_header(index);
  result.nan_is_zero = nan_is_zero;
  const Gltf_model::Accessor& accessor = model().accessors[index];
  const std::string place = fmt::format("accessors[{}]", index);
  if (accessor.place) read_rows(*accessor.place, accessor.count, result, place, rows);
  if (rows != nullptr) {
    assert(accessor.place && !accessor.sparse);
    result.values.resize(rows->size() * result.width);
    spend(result.values.size(), place);
    release();
    return result;
  }
  spend(std::min(accessor.count, allowance_ + 1) * result.width, place);
  result.values.resize(accessor.count * result.width);
  if (!accessor.sparse) return result;

  const auto& sparse = *accessor.sparse;
  Accessor_values changed{
      {}, 1, component_type_of(sparse.index_component).value_or(Scalar_type::uint32)};
  Accessor_values changes = accessor_header(index);
  read_rows(sparse.indices, sparse.count, changed, place);
  read_rows(sparse.values, sparse.count, changes, place);
  spend(changes.values.size(), place);
  for (std::size_t i = 0; i < changed.rows(); ++i) {
    std::copy_n(&changes.values[i * result.width], result.width,
                &result.values[checked_index(changed.values[i], accessor.count, place + ".sparse") *
                               result.width]);
  }
  return result;
}

}  // namespace whittle::internal
