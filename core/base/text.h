#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "core/base/language.h"

/// Text helpers. None depends on the locale.
namespace bsps {

/// Drops spaces, tabs, line breaks and no-break spaces from both ends.
std::string_view trim(std::string_view text);
/// Lowers ASCII letters only.
std::string lower(std::string_view text);
/// Lower-case ASCII letters and digits, and all other scripts, so that spellings of a name compare equal.
std::string simplified(std::string_view text);
std::vector<std::string> split(std::string_view text, char separator);
std::string join(std::span<const std::string> parts, std::string_view separator);
void replace_all(std::string& text, std::string_view from, std::string_view to);
inline bool is_digit(char c) {
    return c >= '0' && c <= '9';
}
/// Whether `word` is one of a list that has a space between its words.
bool among(std::string_view word, std::string_view list);
/// The words of a name in lower case, split at punctuation and where a capital follows a small letter.
std::vector<std::string> words_of(std::string_view name);
/// Quoted names for a message: "a", "b" and 3 more.
std::string listing(std::span<const std::string> names, std::size_t most = 12);
/// At most this many bytes, without cutting a UTF-8 character.
std::string_view truncated(std::string_view text, std::size_t bytes);
/// `name`, or `name_2`, `name_3`, ... so as to differ from all in `taken` whatever the case, within `bytes`.
std::string distinct_name(std::string_view name, std::span<const std::string> taken, std::size_t bytes = 1000);

/// The shortest text that reads back as exactly this number; empty if it is missing.
std::string exact_text(double value);
/// For people: this many significant digits, thousands separated; a dash if missing.
std::string readable(double value, int digits = 3);
/// Enough of those that rounding moves no end of this range by a hundredth of its width, and at least 3.
int digits_for_range(double low, double high);
/// "1 row" or "2,930 rows", from "{} row" and "{} rows".
std::string counted(std::size_t count, std::string_view one, std::string_view several);
std::string percent(double share);

/// The round number (1, 2 or 5 times a power of ten) at or below a positive value.
double round_down(double value);

}  // namespace bsps
