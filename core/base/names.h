#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace bsps {

/// Specialise with `static constexpr std::array list`: the enumerators' names, in order. These are the spellings of
/// the command line, the JSON and the project file, so they never change.
template <class Enum>
struct Names;

template <class Enum>
concept NamedEnum = requires {
    Names<Enum>::list;
};

template <NamedEnum Enum>
std::string name_of(Enum value) {
    return Names<Enum>::list.at(static_cast<std::size_t>(value));
}

template <NamedEnum Enum>
std::vector<std::string> names_of() {
    return {Names<Enum>::list.begin(), Names<Enum>::list.end()};
}

template <NamedEnum Enum>
std::optional<Enum> named(std::string_view name) {
    for (std::size_t i = 0; i < Names<Enum>::list.size(); ++i) {
        if (name == Names<Enum>::list.at(i)) return static_cast<Enum>(i);
    }
    return std::nullopt;
}

}  // namespace bsps
