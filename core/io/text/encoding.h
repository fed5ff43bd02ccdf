#pragma once

#include <string>
#include <string_view>

namespace bsps {

/// The encoding of some bytes, by their byte-order mark or their patterns, as iconv names it.
std::string detect_encoding(std::string_view bytes);

/// Converts to UTF-8 and drops a byte-order mark. Throws InputError, naming `file` and the line, at the first bytes
/// that are not valid in the encoding.
std::string to_utf8(std::string bytes, const std::string& encoding, std::string_view file);

}  // namespace bsps
