// SPDX-License-Identifier: GPL-3.0-or-later
#include "io/3mf/zip_archive.h"

#include <fmt/format.h>
#include <zip.h>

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

}  // namespace

std::vector<Zip_entry> unzip(std::string_view bytes) {
  const Zip_source source = source_over(bytes);
  const Zip zip = opened<Input_error>(source, ZIP_RDONLY);
  std::vector<Zip_entry> entries;
  std::size_t room = always_unpacked + most_unpacking * bytes.size();
  for (zip_int64_t i = 0; i < zip_get_num_entries(zip.get(), 0); ++i) {
    zip_stat_t entry;
    if (zip_stat_index(zip.get(), i, 0, &entry) != 0) throw Input_error(zip_strerror(zip.get()));
    if (entry.size > room)
      throw Input_error(fmt::format("{} would unpack to over {} times the size of the package",
                                    in_quotes(entry.name), most_unpacking));
    room -= entry.size;
    if (const std::string_view name = entry.name; !name.empty() && name.back() != '/')
      entries.push_back(
          {entry.name, std::make_shared<const std::string>(unpacked(zip.get(), entry))});
  }
  return entries;
}

std::string zip_together(const std::vector<Zip_entry>& entries) {
  const Zip_source sink = source_over({});
  Zip zip = opened<Output_error>(sink, ZIP_TRUNCATE);
  for (const Zip_entry& file : entries) {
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

}  // namespace whittle::internal
