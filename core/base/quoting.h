#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace bsps {

/// In the small languages of candidates and formulas, a name in double quotes is taken as it is, with "" for a quote.
/// A quote counts only about a whole name, so that 12" pipe needs none.

/// The first `mark` from `from` on that is not inside a quoted name; the text's size if there is none.
std::size_t find_unquoted(std::string_view text, char mark, std::size_t from = 0);
/// As `split`, at such marks. The parts keep their quotes.
std::vector<std::string> split_unquoted(std::string_view text, char mark);
/// The name that a part stands for.
std::string unquoted(std::string_view part);
/// The part that stands for a name: in quotes if it holds a quote or any of `marks`, or would be lost to trimming.
std::string quoted_name(const std::string& name, std::string_view marks);

}  // namespace bsps
