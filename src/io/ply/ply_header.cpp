// SPDX-License-Identifier: GPL-3.0-or-later
#include "io/ply/ply_header.h"

#include <fmt/format.h>

#include "io/input_file.h"
#include "io/scalar_types.h"
#include "io/text_reader.h"

namespace whittle::internal {
namespace {

/// In the order of `Scalar_type`.
constexpr std::array<std::array<const char*, 2>, 8> type_names{{{"char", "int8"},
                                                                {"uchar", "uint8"},
                                                                {"short", "int16"},
                                                                {"ushort", "uint16"},
                                                                {"int", "int32"},
                                                                {"uint", "uint32"},
                                                                {"float", "float32"},
                                                                {"double", "float64"}}};

Scalar_type type_named(std::string_view word, const Text_reader& text) {
  const std::string name = lower_case(word);
  for (std::size_t i = 0; i < type_names.size(); ++i) {
    if (name == type_names[i][0] || name == type_names[i][1]) return static_cast<Scalar_type>(i);
  }
  text.fail(fmt::format("{} is no PLY type", in_quotes(word)));
}

Ply_property read_property(Text_reader& text) {
  Ply_property property{};
  std::string_view word = text.word();
  if (lower_case(word) == "list") {
    property.count_type = type_named(text.word(), text);
    word = text.word();
  }
  property.type = type_named(word, text);
  property.name = text.word();
  if (property.name.empty()) text.fail("a property has no name");
  return property;
}

Ply_encoding read_encoding(Text_reader& text) {
  const std::string name = lower_case(text.word());
  if (name == "ascii") return Ply_encoding::text;
  if (name == "binary_little_endian") return Ply_encoding::little_endian;
  if (name == "binary_big_endian") return Ply_encoding::big_endian;
  text.fail(fmt::format("{} is no PLY format", in_quotes(name)));
}

void check_counts(const Ply_header& header, std::uint64_t room, const Text_reader& text) {
  const bool is_text = header.encoding == Ply_encoding::text;
  // The last line of a text file needs no line end.
  if (is_text) ++room;
  for (const Ply_element& element : header.elements) {
    std::uint64_t least = 0;
    for (const Ply_property& property : element.properties)
      least += is_text ? 2 : size_of(property.count_type.value_or(property.type));
    if (least == 0) continue;
    if (element.count > room / least) {
      text.fail(
          fmt::format("the header counts {} of {}, more than the remaining {} bytes can hold: the "
                      "file is cut short",
                      element.count, in_quotes(element.name), room));
    }
    room -= element.count * least;
  }
}

}  // namespace

const char* ply_type_name(Scalar_type type) {
  return type_names[static_cast<std::size_t>(type)][0];
}

Ply_header read_ply_header(std::string_view bytes, std::uint64_t file_size,
                           const std::string& file) {
  std::vector<std::string> no_warnings;
  Text_reader text(bytes, file, no_warnings);
  if (!text.next_line() || lower_case(text.word()) != "ply")
    text.fail("the file does not start with 'ply'");
  const bool crlf = text.remaining().substr(0, 2) == "\r\n";
  const bool bare_cr = !crlf && text.remaining().substr(0, 1) == "\r";
  Ply_header header;
  for (;;) {
    if (!text.next_line()) text.fail("the file ends before 'end_header'");
    const std::string keyword = lower_case(text.word());
    if (keyword == "end_header") break;
    if (keyword == "format") {
      header.encoding = read_encoding(text);
    } else if (keyword == "element") {
      const std::string name = lower_case(text.word());
      header.elements.push_back({name, text.count("a count"), {}});
    } else if (keyword == "property") {
      if (header.elements.empty()) text.fail("a property comes before any element");
      header.elements.back().properties.push_back(read_property(text));
    } else if (keyword == "comment" && lower_case(Text_reader(text).word()) == "texturefile") {
      text.word();
      header.textures.emplace_back(text.rest_of_line());
    } else if (keyword == "comment" || keyword == "obj_info") {
      header.comments.push_back(fmt::format("{} {}", keyword, text.rest_of_line()));
    }
  }
  // Binary data may start with the byte of a line end, so exactly one line end is passed.
  text.rest_of_line();
  const std::string_view rest = text.remaining();
  header.bytes = bytes.size() - rest.size() +
                 (rest.substr(0, 2) == "\r\n" && !bare_cr ? 2
                  : rest.empty()                          ? 0
                                                          : 1);
  header.lines = text.line();
  check_counts(header, file_size - header.bytes, text);
  return header;
}

}  // namespace whittle::internal
