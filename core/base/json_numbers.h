#pragma once

#include <nlohmann/json.hpp>

#include <cstdint>

#include "core/base/error.h"

namespace bsps {

/// The library's own conversion would take -1, 0.5 or 1e300 for a count. This throws InputError instead.
inline std::uint64_t whole_number_in(const nlohmann::json& node) {
    if (!node.is_number_unsigned()) refuse_malformed();
    return node.get<std::uint64_t>();
}

}  // namespace bsps
