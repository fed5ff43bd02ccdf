#pragma once

#include <algorithm>
#include <cstddef>
#include <iterator>
#include <optional>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

namespace bsps {

/// Specialise with `static constexpr std::array list`: the enumerators' names, in order. Names are the spellings of
/// the command line, the JSON and the project file, so they never change.
template <class Enum>
struct Names;

/// One of a list of objects that each state their own traits, as a value to copy, compare and store by name.
/// `Traits` has a `name`, and a static `all()` whose first entry is the default.
template <class Traits>
class OneOf {
public:
    OneOf() : OneOf(all().front()) {}
    explicit OneOf(const Traits& traits) : traits_(&traits) {}
    static std::vector<OneOf> all() { return Traits::all(); }
    const Traits* operator->() const { return traits_; }
    bool operator==(const OneOf&) const = default;

private:
    const Traits* traits_;
};

template <class T>
concept Named = requires {
    Names<T>::list;
}
|| requires {
    T::all();
};

template <Named T>
std::string name_of(T value) {
    if constexpr (std::is_enum_v<T>)
        return Names<T>::list.at(static_cast<std::size_t>(value));
    else
        return value->name;
}

template <Named T>
std::vector<std::string> names_of() {
    std::vector<std::string> names;
    if constexpr (std::is_enum_v<T>)
        names.assign(Names<T>::list.begin(), Names<T>::list.end());
    else
        std::ranges::transform(T::all(), std::back_inserter(names), name_of<T>);
    return names;
}

template <Named T>
std::optional<T> named(std::string_view name) {
    const std::vector<std::string> names = names_of<T>();
    const std::size_t index = std::ranges::find(names, name) - names.begin();
    if (index == names.size()) return std::nullopt;
    if constexpr (std::is_enum_v<T>)
        return static_cast<T>(index);
    else
        return T::all()[index];
}

}  // namespace bsps
