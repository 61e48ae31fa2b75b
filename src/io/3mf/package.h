// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <map>
#include <memory>

#include "io/3mf/xml.h"
#include "io/3mf/zip_archive.h"

namespace whittle::internal {

/// A zip file under the Open Packaging Conventions. Its paths start with a slash, and neither the
/// case of their letters nor their escapes matter.
class Package {
 public:
  using Bytes = std::shared_ptr<const std::string>;

  /// Throws `Input_error`.
  static Package unzipped(std::string_view bytes);
  /// The same files always give the same bytes. Throws `Output_error`.
  std::string zipped() const;

  /// The one spelling of a path, which may be relative to the file `from`.
  static std::string key_of(std::string_view path, const std::string& from = "/");

  /// Null if it is missing.
  Bytes find(std::string_view path) const;
  /// Throws `Input_error` if it is missing or is no XML.
  pugi::xml_document parsed(std::string_view path) const;
  void put(std::string_view path, Bytes bytes);
  void put(std::string_view path, const pugi::xml_document& document);
  void erase(std::string_view path) { files_.erase(key_of(path)); }

  /// The key of the first file that `source` has such a relationship to. The package itself is "/".
  std::optional<std::string> related(const std::string& source, std::string_view type) const;
  void relate(const std::string& source, const std::string& target, const std::string& type);
  /// Readers that are strict refuse a relationship to a file that is missing.
  void drop_dangling_relationships();
  /// Names the content type of the files with an extension, unless it has one.
  void declare(const std::string& extension, const std::string& content_type);

 private:
  /// The file, or else a new one with this root.
  pugi::xml_document parsed_or_new(const std::string& path, const char* root,
                                   const char* space) const;
  /// Where the relationships of `source` are.
  std::string relationships_of(const std::string& source) const;

  std::map<std::string, Zip_entry> files_;
};

}  // namespace whittle::internal
