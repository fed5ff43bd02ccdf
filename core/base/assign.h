#pragma once

#include <utility>

namespace bsps {

/// Sets `target` to `value`, and says whether that changed it.
template <class T, class U>
bool assign_if_changed(T& target, U&& value) {
    if (target == value) return false;
    target = std::forward<U>(value);
    return true;
}

}  // namespace bsps
