#pragma once

#include <fmt/core.h>

#include <cstddef>
#include <string>
#include <string_view>
#include <type_traits>

/// The one catalogue of all text that a user sees. Its keys are the English texts.
namespace bsps {

/// Takes the translations of an MO file, as gettext's msgfmt compiles it, for the whole process. An empty one means
/// English. Call it before any other thread starts.
void use_catalogue(std::string_view compiled);
/// Such as "en" or "ja".
const std::string& language_code();

/// The text itself if the catalogue lacks it.
std::string_view translated(std::string_view english);
/// The form that suits a count.
std::string_view translated(std::string_view one, std::string_view several, std::size_t count);

/// The program's own words come as literals and are translated. Strings may be the user's, and never are.
template <class T>
decltype(auto) as_said(const T& value) {
    if constexpr (std::is_convertible_v<const T&, const char*>)
        return translated(value);
    else
        return value;
}

/// Falls back on the English if the translation does not fit the values.
std::string format_translated(std::string_view english, std::string_view own, fmt::format_args values);

/// A sentence in the user's language. A translation may reorder the values, as {1} and {0}.
template <class... Args>
std::string say(std::string_view english, const Args&... values) {
    return [english](const auto&... said) {
        return format_translated(english, translated(english), fmt::make_format_args(said...));
    }(as_said(values)...);
}

}  // namespace bsps
