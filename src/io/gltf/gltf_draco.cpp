// SPDX-License-Identifier: GPL-3.0-or-later
#include "io/gltf/gltf_draco.h"

#include <draco/attributes/attribute_quantization_transform.h>
#include <draco/compression/decode.h>
#include <draco/compression/expert_encode.h>
#include <fmt/format.h>

#include "io/scalar_types.h"
#include "whittle/error.h"

namespace whittle::internal {
namespace {

constexpr int draco_direction_bits = 10;

int add_stream(const Gltf_stream& stream, draco::Mesh& mesh) {
  using Role = draco::GeometryAttribute;
  constexpr std::array types{draco::DT_INT8,  draco::DT_UINT8,  draco::DT_INT16,  draco::DT_UINT16,
                             draco::DT_INT32, draco::DT_UINT32, draco::DT_FLOAT32};
  const std::size_t size = stream.width * size_of(stream.type);
  const bool is_float = stream.type == Scalar_type::float32;
  Role form;
  form.Init(stream.is("POSITION")             ? Role::POSITION
            : stream.is("NORMAL") && is_float ? Role::NORMAL
            : stream.is("TEXCOORD")           ? Role::TEX_COORD
                                              : Role::GENERIC,
            nullptr, static_cast<std::int8_t>(stream.width),
            types.at(static_cast<std::size_t>(stream.type)), stream.normalized,
            static_cast<std::int64_t>(size), 0);
  const int id = mesh.AddAttribute(form, true, static_cast<std::uint32_t>(stream.rows()));
  const std::string bytes = pack_rows(stream.values, stream.width, stream.type, size);
  mesh.attribute(id)->buffer()->Write(0, bytes.data(), bytes.size());
  return id;
}

/// Draco gets the very grid that the values lie on, so that it rounds nothing again.
void set_grid(const Gltf_stream& stream, int exponent, int id, draco::ExpertEncoder& encoder) {
  std::vector<float> origin(stream.width, std::numeric_limits<float>::max());
  for (std::size_t i = 0; i < stream.values.size(); ++i)
    origin[i % stream.width] =
        std::min(origin[i % stream.width], static_cast<float>(stream.values[i]));
  double steps = 1;
  for (std::size_t i = 0; i < stream.values.size(); ++i)
    steps = std::max(steps, std::ldexp(stream.values[i] - origin[i % stream.width], -exponent));
  const int bits = std::ilogb(steps) + 1;
  // Its own call for this keeps the numbers as text with six decimals.
  draco::Options options;
  options.SetInt("quantization_bits", bits);
  std::string numbers;
  for (const float x : origin) numbers += fmt::format("{:.9g} ", x);
  options.SetString("quantization_origin", numbers);
  options.SetString("quantization_range",
                    fmt::format("{:.17g}", std::ldexp(std::ldexp(1.0, bits) - 1, exponent)));
  encoder.options().SetAttributeOptions(id, options);
}

class Decoded_mesh final : public Draco_mesh {
 public:
  explicit Decoded_mesh(std::unique_ptr<draco::Mesh> mesh) : mesh_(std::move(mesh)) {}

  std::size_t vertices() const override { return mesh_->num_points(); }

  std::vector<Index> corners() const override {
    std::vector<Index> result;
    for (draco::FaceIndex f(0); f < mesh_->num_faces(); ++f) {
      for (const draco::PointIndex& v : mesh_->face(f)) result.push_back(v.value());
    }
    return result;
  }

  std::optional<std::vector<double>> values(std::uint32_t id, std::size_t width,
                                            Scalar_type type) const override {
    const draco::PointAttribute* attribute = mesh_->GetAttributeByUniqueId(id);
    if (attribute == nullptr || attribute->num_components() != width ||
        static_cast<std::size_t>(draco::DataTypeLength(attribute->data_type())) != size_of(type))
      return std::nullopt;
    std::vector<double> result;
    for (draco::PointIndex i(0); i < mesh_->num_points(); ++i) {
      const auto* bytes = reinterpret_cast<const char*>(attribute->GetAddressOfMappedIndex(i));
      for (std::size_t j = 0; j < width; ++j)
        result.push_back(load_scalar(bytes + j * size_of(type), type));
    }
    return result;
  }

 private:
  std::unique_ptr<draco::Mesh> mesh_;
};

}  // namespace

std::unique_ptr<Draco_mesh> decode_draco(std::string_view bytes, const std::string& place) {
  draco::DecoderBuffer buffer;
  buffer.Init(bytes.data(), bytes.size());
  auto decoded = draco::Decoder().DecodeMeshFromBuffer(&buffer);
  if (!decoded.ok())
    throw Input_error(
        fmt::format("{}: the Draco data is damaged: {}", place, decoded.status().error_msg()));
  return std::make_unique<Decoded_mesh>(std::move(decoded).value());
}

std::optional<double> draco_grid_step(std::string_view bytes) {
  draco::DecoderBuffer buffer;
  buffer.Init(bytes.data(), bytes.size());
  draco::Decoder decoder;
  decoder.SetSkipAttributeTransform(draco::GeometryAttribute::POSITION);
  const auto mesh = decoder.DecodeMeshFromBuffer(&buffer);
  const draco::PointAttribute* positions =
      mesh.ok() ? mesh.value()->GetNamedAttribute(draco::GeometryAttribute::POSITION) : nullptr;
  draco::AttributeQuantizationTransform grid;
  if (positions == nullptr || !grid.InitFromAttribute(*positions)) return std::nullopt;
  const double step = grid.range() / (std::ldexp(1.0, grid.quantization_bits()) - 1);
  return step > 1e-30 && step < 1e30 ? std::optional(step) : std::nullopt;
}

std::optional<Draco_primitive> encode_draco(const Gltf_stream& indices,
                                            const std::vector<const Gltf_stream*>& streams,
                                            bool in_order) {
  draco::Mesh mesh;
  mesh.set_num_points(static_cast<std::uint32_t>(streams[0]->rows()));
  const auto point = [&](std::size_t i) {
    return draco::PointIndex(static_cast<std::uint32_t>(indices.values[i]));
  };
  for (std::size_t i = 0; i < indices.values.size(); i += 3)
    mesh.AddFace({point(i), point(i + 1), point(i + 2)});
  for (const Gltf_stream* stream : streams) add_stream(*stream, mesh);

  draco::ExpertEncoder encoder(mesh);
  Draco_primitive result{};
  for (int id = 0; id < mesh.num_attributes(); ++id) {
    const Gltf_stream& stream = *streams[static_cast<std::size_t>(id)];
    result.ids.push_back(mesh.attribute(id)->unique_id());
    if (stream.exponent) set_grid(stream, *stream.exponent, id, encoder);
    if (stream.type == Scalar_type::float32 && (stream.is("NORMAL") || stream.is("TANGENT")))
      encoder.SetAttributeQuantization(id, draco_direction_bits);
  }
  encoder.SetEncodingMethod(in_order ? draco::MESH_SEQUENTIAL_ENCODING
                                     : draco::MESH_EDGEBREAKER_ENCODING);
  encoder.SetTrackEncodedProperties(true);
  // The default of Draco's own program.
  encoder.SetSpeedOptions(3, 3);
  draco::EncoderBuffer buffer;
  if (!encoder.EncodeToBuffer(&buffer).ok() ||
      3 * encoder.num_encoded_faces() != indices.values.size())
    return std::nullopt;
  result.bytes.assign(buffer.data(), buffer.size());
  result.vertices = encoder.num_encoded_points();

  return result;
}

}  // namespace whittle::internal
