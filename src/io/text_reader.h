// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace whittle::internal {

/// `bytes` as UTF-8 without a byte-order mark. Text in UTF-16 is converted into `storage`.
std::string_view as_utf8(std::string_view bytes, std::string& storage);

/// Reads lines of words and numbers, whatever the line ends and the locale. Its errors name the
/// line.
class Text_reader {
 public:
  /// `text` starts after `lines_before` lines of the file.
  Text_reader(std::string_view text, std::string file, std::vector<std::string>& warnings,
              std::size_t lines_before = 0)
      : at_(text.data()),
        end_(text.data() + text.size()),
        file_(std::move(file)),
        warnings_(warnings),
        line_(lines_before + 1) {}

  /// Goes on with a later part of the file.
  void skip_to(std::string_view text, std::size_t lines_before) {
    at_ = text.data();
    end_ = text.data() + text.size();
    line_ = lines_before + 1;
    started_ = false;
  }

  /// Moves to the first word of the next line that has one, past comments. False at the end.
  bool next_line();
  /// Moves on to the next word, on this line or a later one. False at the end.
  bool next_word() { return has_word() || next_line(); }
  /// Whether this line has another word before its end or a comment.
  bool has_word();

  /// Empty at the end of the line.
  std::string_view word();
  /// Up to the end of the line, without the spaces around it. A # is part of it.
  std::string_view rest_of_line();

  /// The next word as a finite number; `what` says what was expected.
  double number(const char* what) { return to_number(word(), what); }
  double to_number(std::string_view text, const char* what);
  /// The same, but it may be NaN.
  double number_or_nan(const char* what);
  std::int64_t integer(const char* what) { return to_integer(word(), what); }
  std::int64_t to_integer(std::string_view text, const char* what) const;
  /// An integer that is not negative.
  std::size_t count(const char* what);

  std::size_t line() const { return line_; }
  std::string_view remaining() const { return {at_, static_cast<std::size_t>(end_ - at_)}; }
  [[noreturn]] void fail(const std::string& cause) const;
  void warn(const std::string& cause);

 private:
  [[noreturn]] void fail_to_read(std::string_view text, const char* what) const;
  void pass_line_end();

  const char* at_;
  const char* end_;
  std::string file_;
  std::vector<std::string>& warnings_;
  std::size_t line_;
  bool started_ = false;
  bool warned_of_exponent_ = false;
};

/// The whole of `text` as a number, if it is one.
std::optional<double> parse_number(std::string_view text);

}  // namespace whittle::internal
