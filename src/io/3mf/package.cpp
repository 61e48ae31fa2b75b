// SPDX-License-Identifier: GPL-3.0-or-later
#include "io/3mf/package.h"

#include <fmt/format.h>
#include <zip.h>

#include <algorithm>
#include <filesystem>
#include <set>
#include <sstream>

#include "io/images.h"
#include "io/input_file.h"
#include "whittle/error.h"

namespace whittle::internal {
namespace {

/// A mesh unpacks to ten or twenty times its size. Far more is an attack on the memory.
constexpr std::size_t most_unpacking = 200;
constexpr std::size_t always_unpacked = std::size_t{64} << 20U;
/// zlib's own default: level 9 takes several times as long, for a hundredth of the bytes.
constexpr zip_uint32_t deflate_level = 6;
/// 1 January 1980, the first day that zip knows.
constexpr zip_uint16_t first_dos_day = 1U << 5U | 1U;

constexpr const char* content_types_path = "/[Content_Types].xml";

using Zip_source = std::unique_ptr<zip_source_t, void (*)(zip_source_t*)>;
using Zip = std::unique_ptr<zip_t, void (*)(zip_t*)>;

Zip_source source_over(std::string_view bytes) {
  Zip_source source(zip_source_buffer_create(bytes.data(), bytes.size(), 0, nullptr),
                    zip_source_free);
  if (!source) throw std::bad_alloc();
  return source;
}

template <class Failure>
Zip opened(const Zip_source& source, int flags) {
  zip_error_t error;
  zip_error_init(&error);
  Zip zip(zip_open_from_source(source.get(), flags, &error), zip_discard);
  const std::string cause = zip_error_strerror(&error);
  zip_error_fini(&error);
  if (!zip) throw Failure("the package cannot be opened: " + cause);
  // The archive has taken the caller's reference.
  zip_source_keep(source.get());
  return zip;
}

std::string unpacked(zip_t* zip, const zip_stat_t& entry) {
  const std::unique_ptr<zip_file_t, int (*)(zip_file_t*)> file(zip_fopen_index(zip, entry.index, 0),
                                                               zip_fclose);
  // Only a read past the end has the checksum tested.
  std::string bytes(entry.size + 1, '\0');
  if (!file ||
      zip_fread(file.get(), bytes.data(), bytes.size()) != static_cast<zip_int64_t>(entry.size) ||
      zip_fread(file.get(), &bytes.back(), 1) != 0)
    throw Input_error(fmt::format("{} cannot be unpacked: {}", in_quotes(entry.name),
                                  file ? "it is damaged" : zip_strerror(zip)));
  bytes.pop_back();
  return bytes;
}

std::string with_slashes(std::string_view path) {
  std::string text(path);
  std::replace(text.begin(), text.end(), '\\', '/');
  return text;
}

}  // namespace

Package Package::unzipped(std::string_view bytes) {
  const Zip_source source = source_over(bytes);
  const Zip zip = opened<Input_error>(source, ZIP_RDONLY);
  Package package;
  std::size_t room = always_unpacked + most_unpacking * bytes.size();
  for (zip_int64_t i = 0; i < zip_get_num_entries(zip.get(), 0); ++i) {
    zip_stat_t entry;
    if (zip_stat_index(zip.get(), i, 0, &entry) != 0) throw Input_error(zip_strerror(zip.get()));
    if (entry.size > room)
      throw Input_error(fmt::format("{} would unpack to over {} times the size of the package",
                                    in_quotes(entry.name), most_unpacking));
    room -= entry.size;
    if (const std::string_view name = entry.name; !name.empty() && name.back() != '/')
      package.put(name, std::make_shared<const std::string>(unpacked(zip.get(), entry)));
  }
  return package;
}

std::string Package::zipped() const {
  const Zip_source sink = source_over({});
  Zip zip = opened<Output_error>(sink, ZIP_TRUNCATE);
  for (const auto& [key, file] : files_) {
    Zip_source source = source_over(*file.bytes);
    const zip_int64_t index =
        zip_file_add(zip.get(), file.name.c_str(), source.get(), ZIP_FL_ENC_GUESS);
    if (index < 0) throw Output_error(zip_strerror(zip.get()));
    [[maybe_unused]] const auto* const taken = source.release();
    zip_set_file_compression(zip.get(), index, ZIP_CM_DEFLATE, deflate_level);
    zip_file_set_dostime(zip.get(), index, 0, first_dos_day, 0);
  }
  if (zip_close(zip.get()) != 0) throw Output_error(zip_strerror(zip.get()));
  [[maybe_unused]] const auto* const closed = zip.release();
  zip_stat_t whole;
  zip_stat_init(&whole);
  zip_source_stat(sink.get(), &whole);
  std::string bytes(whole.size, '\0');
  if (zip_source_open(sink.get()) != 0 || zip_source_read(sink.get(), bytes.data(), bytes.size()) !=
                                              static_cast<zip_int64_t>(whole.size))
    throw Output_error(zip_error_strerror(zip_source_error(sink.get())));
  return bytes;
}

std::string Package::key_of(std::string_view path, const std::string& from) {
  const std::string plain = percent_decoded(with_slashes(path));
  return lower_case(
      (std::filesystem::path(from).parent_path() / plain).lexically_normal().generic_string());
}

Package::Bytes Package::find(std::string_view path) const {
  const auto found = files_.find(key_of(path));
  return found == files_.end() ? nullptr : found->second.bytes;
}

pugi::xml_document Package::parsed(std::string_view path) const {
  const Bytes bytes = find(path);
  if (!bytes) throw Input_error(fmt::format("the package lacks {}", in_quotes(path)));
  pugi::xml_document document;
  const pugi::xml_parse_result result = document.load_buffer(bytes->data(), bytes->size());
  if (!result) {
    const std::string_view before = std::string_view(*bytes).substr(0, result.offset);
    throw Input_error(fmt::format("{}, line {}: this is not valid XML: {}", in_quotes(path),
                                  std::count(before.begin(), before.end(), '\n') + 1,
                                  result.description()));
  }
  return document;
}

void Package::put(std::string_view path, Bytes bytes) {
  // A name that climbs out of the package must not do so wherever ours is unpacked.
  const std::string name = (std::filesystem::path("/") / with_slashes(path))
                               .lexically_normal()
                               .relative_path()
                               .generic_string();
  files_.try_emplace(key_of(path), File{name, nullptr}).first->second.bytes = std::move(bytes);
}

void Package::put(std::string_view path, const pugi::xml_document& document) {
  std::ostringstream text;
  text << "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n";
  document.save(text, "", pugi::format_indent | pugi::format_no_declaration, pugi::encoding_utf8);
  put(path, std::make_shared<const std::string>(text.str()));
}

pugi::xml_document Package::parsed_or_new(const std::string& path, const char* root,
                                          const char* space) const {
  if (find(path)) return parsed(path);
  pugi::xml_document document;
  set_attribute(document.append_child(root), "xmlns",
                fmt::format("http://schemas.openxmlformats.org/package/2006/{}", space));
  return document;
}

std::string Package::relationships_of(const std::string& source) const {
  const auto file = files_.find(key_of(source));
  const std::filesystem::path path = file == files_.end() ? source : "/" + file->second.name;
  return (path.parent_path() / "_rels" / (path.filename().string() + ".rels")).generic_string();
}

std::optional<std::string> Package::related(const std::string& source,
                                            std::string_view type) const {
  if (!find(relationships_of(source))) return std::nullopt;
  const pugi::xml_document document = parsed(relationships_of(source));
  for (const pugi::xml_node relationship : document.document_element()) {
    if (relationship.attribute("Type").value() == type)
      return key_of(relationship.attribute("Target").value(), source);
  }
  return std::nullopt;
}

void Package::relate(const std::string& source, const std::string& target,
                     const std::string& type) {
  const pugi::xml_document document =
      parsed_or_new(relationships_of(source), "Relationships", "relationships");
  std::set<std::string> taken;
  for (const pugi::xml_node other : document.document_element())
    taken.insert(other.attribute("Id").value());
  std::size_t number = taken.size();
  while (taken.count(fmt::format("rel{}", number)) > 0) ++number;
  const pugi::xml_node relationship = document.document_element().append_child("Relationship");
  set_attribute(relationship, "Target", target);
  set_attribute(relationship, "Id", fmt::format("rel{}", number));
  set_attribute(relationship, "Type", type);
  put(relationships_of(source), document);
}

void Package::drop_dangling_relationships() {
  for (const auto& entry : files_) {
    const std::filesystem::path path = "/" + entry.second.name;
    if (path.filename() != ".rels" && path.extension() != ".rels") continue;
    const pugi::xml_document document = parsed(path.generic_string());
    bool changed = false;
    for (const pugi::xml_node own : children_named(document.document_element(), "Relationship")) {
      // Targets are relative to the folder that holds the folder _rels.
      if (own.attribute("TargetMode").value() != std::string_view("External") &&
          !find(key_of(own.attribute("Target").value(), path.parent_path().generic_string())))
        changed |= document.document_element().remove_child(own);
    }
    if (changed) put(path.generic_string(), document);
  }
}

void Package::declare(const std::string& extension, const std::string& content_type) {
  const pugi::xml_document document = parsed_or_new(content_types_path, "Types", "content-types");
  for (const pugi::xml_node other : document.document_element()) {
    if (lower_case(other.attribute("Extension").value()) == extension) return;
  }
  const pugi::xml_node entry = document.document_element().append_child("Default");
  set_attribute(entry, "Extension", extension);
  set_attribute(entry, "ContentType", content_type);
  put(content_types_path, document);
}

}  // namespace whittle::internal
