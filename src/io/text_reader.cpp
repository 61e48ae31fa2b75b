// SPDX-License-Identifier: GPL-3.0-or-later
#include "io/text_reader.h"

#include <fast_float/fast_float.h>
#include <fmt/format.h>
#include <iconv.h>

#include <charconv>
#include <cmath>
#include <memory>
#include <utility>

#include "io/input_file.h"
#include "whittle/error.h"

namespace whittle::internal {
namespace {

bool is_line_end(char c) { return c == '\n' || c == '\r'; }
/// Control characters count as spaces, which covers the padding and the Ctrl-Z of old exporters.
bool is_word_byte(char c) { return static_cast<unsigned char>(c) > ' '; }

std::string_view without_plus(std::string_view text) {
  return text.size() > 1 && text[0] == '+' ? text.substr(1) : text;
}

}  // namespace

std::string_view as_utf8(std::string_view bytes, std::string& storage) {
  if (bytes.substr(0, 3) == "\xef\xbb\xbf") return bytes.substr(3);
  if (bytes.substr(0, 2) != "\xfe\xff" && bytes.substr(0, 2) != "\xff\xfe") return bytes;
  storage.resize(2 * bytes.size());
  // iconv takes the byte order from the mark.
  const std::unique_ptr<void, int (*)(iconv_t)> converter(iconv_open("UTF-8", "UTF-16"),
                                                          iconv_close);
  char* from = const_cast<char*>(bytes.data());
  char* to = storage.data();
  std::size_t unread = bytes.size();
  std::size_t room = storage.size();
  iconv(converter.get(), &from, &unread, &to, &room);
  if (unread > 0)
    throw Input_error(fmt::format("byte {}: this is not valid UTF-16", bytes.size() - unread));
  storage.resize(storage.size() - room);
  return storage;
}

std::optional<double> parse_number(std::string_view text) {
  text = without_plus(text);
  double value = 0;
  const auto result = fast_float::from_chars(text.data(), text.data() + text.size(), value);
  return result.ec == std::errc() && result.ptr == text.data() + text.size() ? std::optional(value)
                                                                             : std::nullopt;
}

void Text_reader::pass_line_end() {
  if (at_ == end_) return;
  if (*at_++ == '\r' && at_ != end_ && *at_ == '\n') ++at_;
  if (at_ != end_) ++line_;
}

bool Text_reader::has_word() {
  for (; at_ != end_ && !is_line_end(*at_);) {
    if (*at_ == '\\' && at_ + 1 != end_ && is_line_end(at_[1])) {
      ++at_;
      pass_line_end();
    } else if (*at_ == '\xc2' && at_ + 1 != end_ && at_[1] == '\xa0') {
      at_ += 2;  // A no-break space.
    } else if (is_word_byte(*at_)) {
      return *at_ != '#';
    } else {
      ++at_;
    }
  }
  return false;
}

bool Text_reader::next_line() {
  if (!std::exchange(started_, true) && has_word()) return true;
  while (at_ != end_) {
    while (at_ != end_ && !is_line_end(*at_)) ++at_;
    pass_line_end();
    if (has_word()) return true;
  }
  return false;
}

std::string_view Text_reader::word() {
  started_ = true;
  if (!has_word()) return {};
  const char* start = at_;
  while (at_ != end_ && is_word_byte(*at_) && *at_ != '#' &&
         !(*at_ == '\\' && at_ + 1 != end_ && is_line_end(at_[1])))
    ++at_;
  return {start, static_cast<std::size_t>(at_ - start)};
}

std::string_view Text_reader::rest_of_line() {
  has_word();
  const char* start = at_;
  while (at_ != end_ && !is_line_end(*at_)) ++at_;
  const char* last = at_;
  while (last != start && !is_word_byte(last[-1])) --last;
  return {start, static_cast<std::size_t>(last - start)};
}

double Text_reader::to_number(std::string_view text, const char* what) {
  std::optional<double> value = parse_number(text);
  if (const std::size_t e = value ? 0 : text.find_first_of("eE");
      !value && e != std::string_view::npos && e > 1 &&
      (text[e - 1] == '+' || text[e - 1] == '-')) {
    std::string mended(text);
    std::swap(mended[e - 1], mended[e]);
    value = parse_number(mended);
    if (value && !std::exchange(warned_of_exponent_, true))
      warn(fmt::format("read {} as {}, and others like it", in_quotes(text), mended));
  }
  if (!value) fail_to_read(text, what);
  if (!std::isfinite(*value)) fail(fmt::format("{} is not a finite number", in_quotes(text)));
  return *value;
}

double Text_reader::number_or_nan(const char* what) {
  const std::string_view text = word();
  const std::optional<double> value = parse_number(text);
  return value && !std::isinf(*value) ? *value : to_number(text, what);
}

std::int64_t Text_reader::to_integer(std::string_view text, const char* what) const {
  const std::string_view digits = without_plus(text);
  std::int64_t value = 0;
  const auto result = std::from_chars(digits.data(), digits.data() + digits.size(), value);
  if (result.ec == std::errc() && result.ptr == digits.data() + digits.size()) return value;
  // Some exporters print every number as a real one.
  const std::optional<double> real = parse_number(text);
  if (!real || !(std::abs(*real) < 1e15) || *real != std::floor(*real)) fail_to_read(text, what);
  return static_cast<std::int64_t>(*real);
}

std::size_t Text_reader::count(const char* what) {
  const std::int64_t value = integer(what);
  if (value < 0) fail(fmt::format("expected {}, found the negative number {}", what, value));
  return static_cast<std::size_t>(value);
}

void Text_reader::fail_to_read(std::string_view text, const char* what) const {
  if (text.empty())
    fail(fmt::format("expected {}, but the {} ends", what, at_ == end_ ? "file" : "line"));
  const bool comma = text.find(',') != std::string_view::npos;
  fail(fmt::format("expected {}, found {}{}", what, in_quotes(text),
                   comma ? "; if that is a decimal comma, save the file with decimal points" : ""));
}

void Text_reader::fail(const std::string& cause) const {
  throw Input_error(fmt::format("{}: line {}: {}", file_, line_, cause));
}

void Text_reader::warn(const std::string& cause) {
  warnings_.push_back(fmt::format("{}: line {}: {}", file_, line_, cause));
}

}  // namespace whittle::internal
