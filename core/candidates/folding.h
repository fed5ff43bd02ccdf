#pragma once

#include <array>
#include <cstdint>

#include "core/base/names.h"

namespace bsps {

/// What a built-in model leaves out together when it predicts its training rows. See CrossFit.
enum class Folding : std::uint8_t { blocks, places, rows, matched };
template <>
struct Names<Folding> {
    static constexpr std::array list{"blocks", "places", "rows", "matched"};
};

}  // namespace bsps
