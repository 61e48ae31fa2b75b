// SPDX-License-Identifier: GPL-3.0-or-later
#include "io/3mf/package.h"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <set>
#include <sstream>

#include "io/images.h"
#include "io/input_file.h"
#include "support/optional_formats.h"
#include "whittle/error.h"

namespace whittle::internal {
namespace {

constexpr const char* content_types_path = "/[Content_Types].xml";

std::string with_slashes(std::string_view path) {
  std::string text(path);
  std::replace(text.begin(), text.end(), '\\', '/');
  return text;
}

}  // namespace

Package Package::unzipped([[maybe_unused]] std::string_view bytes) {
  if constexpr (is_built_in(Optional_format::three_mf)) {
    Package package;
    for (const auto& [name, file] : unzip(bytes)) package.put(name, file);
    return package;
  }
  throw Input_error(absence_of(Optional_format::three_mf));
}

std::string Package::zipped() const {
  std::vector<Zip_entry> entries;
  entries.reserve(files_.size());
  for (const auto& [key, file] : files_) entries.push_back(file);
  if constexpr (is_built_in(Optional_format::three_mf)) return zip_together(entries);
  throw Output_error(absence_of(Optional_format::three_mf));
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
  files_.try_emplace(key_of(path), Zip_entry{name, nullptr}).first->second.bytes = std::move(bytes);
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
