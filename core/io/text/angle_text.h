#pragma once

#include <optional>
#include <string_view>

namespace bsps {

/// Degrees from text such as 42°03'14.5"N, 42d03m14.5sN, 42N03 14.5, 4203.24N or W 93.6. A bare number is not taken.
std::optional<double> read_angle(std::string_view text);

/// Two coordinates in one cell, in the order written.
struct PairText {
    double first = 0;
    double second = 0;
    /// Whether the first is the latitude, if hemispheres or the notation say so.
    std::optional<bool> north_first;
    bool angles = false;
};

/// From text such as "45.1, 15.0", "(45,1; 15,0)", R's c(500050, 5003950), geo:45.1,15.0 or 45°06'N 15°00'E.
std::optional<PairText> read_pair(std::string_view text);

}  // namespace bsps
