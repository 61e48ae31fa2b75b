// SPDX-License-Identifier: GPL-3.0-or-later
#include "io/obj/mtl.h"

#include "image/codecs.h"
#include "io/images.h"
#include "io/input_file.h"
#include "io/text_reader.h"
#include "io/writer_support.h"

namespace whittle::internal {
namespace {

std::optional<Texture_role> role_of(const std::string& keyword) {
  if (keyword == "map_kd") return Texture_role::base_color;
  if (keyword == "map_ke") return Texture_role::emissive;
  if (keyword == "norm" || keyword == "map_kn") return Texture_role::normal;
  const bool is_map = (keyword.rfind("map_", 0) == 0 && keyword != "map_aat") ||
                      keyword == "bump" || keyword == "disp" || keyword == "decal" ||
                      keyword == "refl";
  return is_map ? std::optional(Texture_role::other) : std::nullopt;
}

/// Reads the options before a map's file name.
void read_options(Text_reader& text, Texture& texture) {
  while (text.has_word() && text.remaining()[0] == '-') {
    const std::string option(text.word());
    texture.statement += " " + option;
    const bool vector = option == "-o" || option == "-s" || option == "-t";
    const std::size_t most = vector ? 3 : option == "-mm" ? 2 : 1;
    for (std::size_t i = 0; i < most; ++i) {
      const std::optional<double> number = parse_number(Text_reader(text).word());
      if (i > 0 && !number) break;
      const std::string_view value = text.word();
      texture.statement.append(" ").append(value);
      if (option == "-clamp" && value == "on") texture.wrap = {Wrap::clamp, Wrap::clamp};
      if (!number || !std::isfinite(*number)) continue;
      if (option == "-bm") texture.scale = *number;
      if (option == "-o") texture.mapping.shift[i] = *number;
      if (option == "-s") texture.mapping.axes[i][i] = *number;
    }
  }
}

/// Blender writes normal maps as bump maps. Theirs are blue, where heights are grey.
bool is_normal_map(const Image_file& image) {
  const std::optional<Bitmap> bitmap = image.bytes ? decode_image(*image.bytes) : std::nullopt;
  if (!bitmap) return false;
  std::size_t blue = 0;
  for (std::size_t i = 0; i < bitmap->bytes.size(); i += 4)
    blue += 2 * bitmap->bytes[i + 2] > bitmap->bytes[i] + bitmap->bytes[i + 1] + 32 ? 1 : 0;
  return 2 * blue > bitmap->width * bitmap->height;
}

/// Maya writes black for a colour that a texture replaces.
void whiten_if_replaced(Material& material) {
  auto& color = material.base_color;
  if (material.texture(Texture_role::base_color) != nullptr && color[0] + color[1] + color[2] == 0)
    color = {1, 1, 1, color[3]};
}

void read_statement(Text_reader& text, std::string_view word, const Source& source,
                    Scene_data& scene, Udim_sets& udims) {
  Material& material = scene.materials.back();
  const std::string keyword = lower_case(word);
  if (const auto role = role_of(keyword)) {
    Texture texture;
    texture.role = *role;
    texture.statement = word;
    read_options(text, texture);
    std::string_view reference = text.rest_of_line();
    if (reference.size() > 1 && reference.front() == '"' && reference.back() == '"')
      reference = reference.substr(1, reference.size() - 2);
    if (reference.empty()) return;
    if (Udim_sets::names_a_set(reference))
      return udims.add(static_cast<Index>(scene.materials.size() - 1), texture, source, reference);
    return add_mtl_texture(material, texture, source, reference, scene);
  }
  Text_reader values = text;
  material.statements.push_back(std::string(word).append(" ").append(text.rest_of_line()));
  const std::optional<double> first = parse_number(Text_reader(values).word());
  if (first && *first >= 0 && std::isfinite(*first)) {
    const auto states = [&](const char* other) {
      return std::any_of(material.statements.begin(), material.statements.end(),
                         [&](const std::string& s) { return lower_case(s).rfind(other, 0) == 0; });
    };
    if (keyword == "pm") material.metallic = std::min(*first, 1.0);
    if (keyword == "pr") material.roughness = std::min(*first, 1.0);
    // As Blender converts the two.
    if (keyword == "ns" && !states("pr "))
      material.roughness = 1 - std::sqrt(std::min(*first / 1000, 1.0));
  }
  if (keyword != "kd" && keyword != "d" && keyword != "tr" && !(keyword == "ke" && first)) return;
  std::vector<double> numbers;
  while (values.has_word()) {
    const std::string_view value = values.word();
    if (value == "spectral" || value == "xyz" || value == "-halo") return;
    numbers.push_back(std::clamp(values.to_number(value, "a number"), 0.0, 1.0));
  }
  if (numbers.empty()) return;
  numbers.resize(3, numbers[0]);
  if (keyword == "ke") std::copy(numbers.begin(), numbers.end(), material.emissive.begin());
  if (keyword == "kd") std::copy(numbers.begin(), numbers.end(), material.base_color.begin());
  // Exporters disagree on which way Tr runs, so one that would hide the material is not believed.
  if (keyword == "d" || (keyword == "tr" && numbers[0] < 1))
    material.base_color[3] = keyword == "d" ? numbers[0] : 1 - numbers[0];
}

/// The statements for a texture; none if MTL cannot hold it.
std::vector<std::string> statements_for(const Texture& texture, const Material& material) {
  if (!texture.statement.empty()) return {texture.statement};
  const Transform& m = texture.mapping;
  if (texture.set != 0 || m.axes[0][1] != 0 || m.axes[1][0] != 0) return {};
  std::vector<std::string> statements;
  if (texture.role == Texture_role::base_color) statements = {"map_Kd"};
  if (texture.role == Texture_role::base_color && (material.blends || material.has_see_through))
    statements.emplace_back("map_d");
  if (texture.role == Texture_role::normal)
    statements = {texture.scale == 1 ? "norm" : fmt::format("norm -bm {}", texture.scale)};
  if (texture.role == Texture_role::emissive) statements = {"map_Ke"};
  if (texture.role == Texture_role::metallic_roughness)
    statements = {"map_Pr -imfchan g", "map_Pm -imfchan b"};
  for (std::string& statement : statements) {
    if (!m.is_identity())
      statement +=
          fmt::format(" -o {} {} 0 -s {} {} 1", m.shift[0], m.shift[1], m.axes[0][0], m.axes[1][1]);
    if (texture.wrap == std::array{Wrap::clamp, Wrap::clamp}) statement += " -clamp on";
  }
  return statements;
}

}  // namespace

void add_mtl_texture(Material& material, Texture texture, const Source& library,
                     std::string_view reference, Scene_data& scene) {
  texture.image = load_image(library, reference, scene);
  const std::string keyword = lower_case(texture.statement.substr(0, texture.statement.find(' ')));
  if ((keyword == "map_bump" || keyword == "bump") &&
      is_normal_map(loaded(scene.images[texture.image])))
    texture.role = Texture_role::normal;
  material.textures.push_back(std::move(texture));
  whiten_if_replaced(material);
}

void read_mtl(const Source& source, Scene_data& scene, Udim_sets& udims) {
  std::string storage;
  std::string_view bytes;
  try {
    bytes = as_utf8(source.bytes, storage);
  } catch (const Input_error& error) {
    // It would otherwise be taken for an error in the OBJ file.
    throw Input_error(source.path.string() + ": " + error.what());
  }
  Text_reader text(bytes, source.path.string(), scene.warnings);
  scene.sources.push_back(source.path);
  bool in_material = false;
  while (text.next_line()) {
    const std::string_view word = text.word();
    if (lower_case(word) == "newmtl") {
      scene.materials.push_back({std::string(text.rest_of_line())});
      in_material = true;
    } else if (in_material) {
      read_statement(text, word, source, scene, udims);
    }
  }
  for (Material& material : scene.materials) whiten_if_replaced(material);
}

std::string write_mtl(const Sink& sink, const std::vector<std::string>& names) {
  Image_names image_names(sink.scene, sink.files);
  std::string text;
  std::size_t dropped = 0;
  for (std::size_t i = 0; i < names.size(); ++i) {
    const Material& material = sink.scene.materials[i];
    text += fmt::format("newmtl {}\n", names[i]);
    for (const std::string& statement : material.statements) text += one_line(statement) + "\n";
    const auto& c = material.base_color;
    if (material.statements.empty()) {
      const Vec3& e = material.emissive;
      text += fmt::format("Kd {} {} {}\nd {}\n", c[0], c[1], c[2], c[3]);
      if (e != Vec3{}) text += fmt::format("Ke {} {} {}\n", e[0], e[1], e[2]);
      if (material.metallic != 0 || material.roughness != 1)
        text += fmt::format("Pm {}\nPr {}\n", material.metallic, material.roughness);
    }
    for (const Texture& texture : material.textures) {
      const std::vector<std::string> statements = statements_for(texture, material);
      dropped += statements.empty() ? 1 : 0;
      for (const std::string& statement : statements)
        text += fmt::format("{} {}\n", statement, image_names(texture.image));
    }
    text += "\n";
  }
  if (dropped > 0)
    sink.drop(fmt::format("{} of the textures, for their kind or their mapping", dropped));
  return sink.files.add_companion(".mtl", text);
}

}  // namespace whittle::internal
