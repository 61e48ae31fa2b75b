// SPDX-License-Identifier: GPL-3.0-or-later
#include "io/obj/mtl.h"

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
      if (option == "-o") texture.mapping.shift[i] = *number;
      if (option == "-s") texture.mapping.axes[i][i] = *number;
    }
  }
}

void read_statement(Text_reader& text, std::string_view word, const Source& source,
                    Scene_data& scene) {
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
    texture.image = load_image(source.path, reference, scene);
    material.textures.push_back(std::move(texture));
    return;
  }
  Text_reader values = text;
  material.statements.push_back(std::string(word).append(" ").append(text.rest_of_line()));
  if (keyword != "kd" && keyword != "d" && keyword != "tr") return;
  std::vector<double> numbers;
  while (values.has_word()) {
    const std::string_view value = values.word();
    if (value == "spectral" || value == "xyz" || value == "-halo") return;
    numbers.push_back(std::clamp(values.to_number(value, "a number"), 0.0, 1.0));
  }
  if (numbers.empty()) return;
  numbers.resize(3, numbers[0]);
  if (keyword == "kd") std::copy(numbers.begin(), numbers.end(), material.base_color.begin());
  // Exporters disagree on which way Tr runs, so one that would hide the material is not believed.
  if (keyword == "d" || (keyword == "tr" && numbers[0] < 1))
    material.base_color[3] = keyword == "d" ? numbers[0] : 1 - numbers[0];
}

/// The statement for a texture that came from another format; empty if MTL has none.
std::string statement_for(const Texture& texture) {
  if (!texture.statement.empty()) return texture.statement;
  const Transform& m = texture.mapping;
  if (texture.set != 0 || m.axes[0][1] != 0 || m.axes[1][0] != 0) return {};
  std::string statement = texture.role == Texture_role::base_color ? "map_Kd"
                          : texture.role == Texture_role::normal   ? "norm"
                          : texture.role == Texture_role::emissive ? "map_Ke"
                                                                   : "";
  if (!statement.empty() && !m.is_identity())
    statement +=
        fmt::format(" -o {} {} 0 -s {} {} 1", m.shift[0], m.shift[1], m.axes[0][0], m.axes[1][1]);
  return statement;
}

}  // namespace

void read_mtl(const Source& source, Scene_data& scene) {
  std::string storage;
  Text_reader text(as_utf8(source.bytes, storage), source.path.string(), scene.warnings);
  scene.sources.push_back(source.path);
  bool in_material = false;
  while (text.next_line()) {
    const std::string_view word = text.word();
    if (lower_case(word) == "newmtl") {
      scene.materials.push_back({std::string(text.rest_of_line())});
      in_material = true;
    } else if (in_material) {
      read_statement(text, word, source, scene);
    }
  }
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
    if (material.statements.empty())
      text += fmt::format("Kd {} {} {}\nd {}\n", c[0], c[1], c[2], c[3]);
    for (const Texture& texture : material.textures) {
      const std::string statement = statement_for(texture);
      if (statement.empty()) {
        ++dropped;
      } else {
        text += fmt::format("{} {}\n", statement, image_names(texture.image));
      }
    }
    text += "\n";
  }
  if (dropped > 0)
    sink.drop(fmt::format("{} of the textures, for their kind or their mapping", dropped));
  return sink.files.add_companion(".mtl", text);
}

}  // namespace whittle::internal
