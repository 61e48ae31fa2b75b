// SPDX-License-Identifier: GPL-3.0-or-later
#include "io/wpm/wpm_header.h"

#include <nlohmann/json.hpp>

#include "io/images.h"
#include "mesh/validate.h"

namespace whittle::internal {
namespace {

using Json = nlohmann::json;

/// Moves values to or from a JSON array, so that one list of fields serves both ways. Text goes as
/// bytes, since a user's need not be UTF-8.
class Fields {
 public:
  explicit Fields(Json& array, bool reading) : array_(array), reading_(reading) {}

  template <class... Values>
  void operator()(Values&... values) {
    (field(values), ...);
  }

  /// For what a writer may leave off the end.
  bool has_more() const { return !reading_ || at_ < array_.size(); }

  template <class T>
  void choice(T& value, T last) {
    auto number = static_cast<unsigned>(value);
    field(number);
    require(number <= static_cast<unsigned>(last), "a code is unknown");
    value = static_cast<T>(number);
  }

  template <class T, class Describe>
  void list(std::vector<T>& items, const Describe& describe) {
    Json& all = next(Json::array());
    require(all.is_array(), "a list is missing");
    if (reading_) items.assign(all.size(), {});
    for (std::size_t i = 0; i < items.size(); ++i) {
      if (!reading_) all.push_back(Json::array());
      Fields inner(all[i], reading_);
      describe(inner, items[i]);
    }
  }

 private:
  Json& next(Json value) {
    if (!reading_) array_.push_back(std::move(value));
    return array_.at(at_++);
  }
  template <class T>
  void field(T& value) {
    const Json& stored = next(value);
    require(!std::is_integral_v<T> || !stored.is_number_float(), "a whole number is missing");
    value = stored.get<T>();
  }
  void field(std::string& text) {
    const auto& bytes = next(Json::binary({text.begin(), text.end()})).get_binary();
    text.assign(bytes.begin(), bytes.end());
  }
  template <class T>
  void field(std::optional<T>& value) {
    bool present = value.has_value();
    T inner = value.value_or(T{});
    (*this)(present, inner);
    value = present ? std::optional(inner) : std::nullopt;
  }

  Json& array_;
  bool reading_;
  std::size_t at_ = 0;
};

void describe(Fields& io, Wpm_header& header) {
  const auto text = [](Fields& f, std::string& s) { f(s); };
  const auto lattice = [](Fields& f, Lattice& l) {
    f(l.origin, l.scale, l.exact);
    require(std::abs(l.origin) <= max_magnitude && l.scale > 1e-200 && l.scale < 1e200,
            "a lattice is out of range");
  };
  const auto attribute = [](Fields& f, Attribute& a) {
    f(a.name, a.width, a.weight);
    f.choice(a.kind, Attribute_kind::label);
    f.choice(a.type, Scalar_type::float64);
  };
  Scene_data& frame = header.headers.frame;
  Part& part = frame.parts[0];
  io(header.splits, header.coding.has_groups, header.coding.ordered);
  for (Lattice& l : header.coding.position) lattice(io, l);
  io.list(header.coding.attributes, lattice);
  io.choice(part.mesh.position_type, Scalar_type::float64);
  io.list(header.headers.attributes, attribute);
  io.list(part.mesh.face_attributes, attribute);
  io.list(part.mesh.lines, [](Fields& f, std::array<Index, 2>& line) { f(line[0], line[1]); });
  io.list(part.mesh.points, [](Fields& f, Index& point) { f(point); });
  io.list(frame.images, [](Fields& f, Image_file& image) {
    std::string bytes = image.bytes ? *image.bytes : "";
    f(image.name, bytes);
    image.bytes = image_extension(bytes).empty()
                      ? nullptr
                      : std::make_shared<const std::string>(std::move(bytes));
  });
  io.list(frame.materials, [&](Fields& f, Material& material) {
    f(material.name, material.base_color);
    f.list(material.statements, text);
    f.list(material.textures, [&](Fields& t, Texture& texture) {
      t(texture.image, texture.set, texture.mapping.axes, texture.mapping.shift, texture.statement);
      t.choice(texture.role, Texture_role::other);
      for (Wrap& wrap : texture.wrap) t.choice(wrap, Wrap::mirror);
      require(texture.image < frame.images.size() && texture.set < 256 &&
                  texture.statement.find_first_of("\r\n") == std::string::npos,
              "a texture is not valid");
      if (t.has_more()) t(texture.scale);
      require(std::isfinite(texture.scale), "a texture's scale is not finite");
    });
    if (f.has_more()) f(material.metallic, material.roughness, material.emissive);
    require(std::isfinite(material.metallic + material.roughness + length(material.emissive)),
            "a material's factor is not finite");
  });
  io.list(part.groups, [&](Fields& f, Face_group& group) {
    f(group.object, group.name, group.material);
    f.list(group.absent, text);
    require(!group.material || *group.material < frame.materials.size(),
            "a material is out of range");
    if (f.has_more()) f(group.smoothing);
  });
  if (io.has_more()) io.choice(frame.color_space, Color_space::linear);
  if (io.has_more()) io(frame.meters_per_unit, frame.is_z_up);
  if (io.has_more()) {
    io(frame.has_frame_of_format);
    std::vector<std::pair<Credit, std::string>> credits(frame.credits.begin(), frame.credits.end());
    io.list(credits, [](Fields& f, std::pair<Credit, std::string>& credit) {
      f.choice(credit.first, Credit::license);
      f(credit.second);
    });
    frame.credits = {credits.begin(), credits.end()};
    io.list(frame.comments, [](Fields& f, std::string& comment) {
      f(comment);
      require(comment.find_first_of("\r\n") == std::string::npos, "a comment is not one line");
    });
  }
  require(frame.meters_per_unit || !frame.has_frame_of_format, "the unit is missing");
  const double unit = frame.meters_per_unit.value_or(1);
  require(unit > 0 && unit < infinity, "the unit is not a length");
}

/// Stops at nesting that no header has, which the parser would follow until the stack ran out.
class Nesting_check {
 public:
  bool start_array(std::size_t size) { return ++depth_ < 16 && size < 0xffffffffU; }
  bool end_array() { return --depth_ >= 0; }

  static bool null() { return true; }
  static bool boolean(bool /*value*/) { return true; }
  static bool number_integer(Json::number_integer_t /*value*/) { return true; }
  static bool number_unsigned(Json::number_unsigned_t /*value*/) { return true; }
  static bool number_float(double /*value*/, const std::string& /*text*/) { return true; }
  static bool string(const std::string& /*value*/) { return true; }
  static bool binary(const Json::binary_t& /*value*/) { return true; }

  static bool start_object(std::size_t /*size*/) { return false; }
  static bool key(const std::string& /*name*/) { return false; }
  static bool end_object() { return false; }
  static bool parse_error(std::size_t /*at*/, const std::string& /*token*/,
                          const Json::exception& /*error*/) {
    return false;
  }

 private:
  int depth_ = 0;
};

}  // namespace

std::string encode_header(const Wpm_header& header) {
  Json array = Json::array();
  Fields fields(array, false);
  Wpm_header copy = header;
  describe(fields, copy);
  std::string bytes;
  Json::to_msgpack(array, bytes);
  return bytes;
}

Wpm_header decode_header(std::string_view bytes) {
  Wpm_header header;
  try {
    Nesting_check check;
    require(Json::sax_parse(bytes, &check, Json::input_format_t::msgpack),
            "the header is not valid");
    Json array = Json::from_msgpack(bytes);
    Fields fields(array, true);
    describe(fields, header);
  } catch (const Json::exception&) {
    require(false, "the header is not valid");
  }
  const Part& part = header.headers.frame.parts[0];
  require(header.coding.attributes.size() ==
                  header.headers.attributes.size() + part.mesh.face_attributes.size() &&
              !part.groups.empty(),
          "the header's lists disagree");
  validate_attributes(header.headers.attributes, 0);
  validate_attributes(part.mesh.face_attributes, 0);
  return header;
}

}  // namespace whittle::internal
