#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace bsps {

/// 0xAARRGGBB.
using Colour = std::uint32_t;

/// A colour ramp that is close to perceptually uniform, and safe for the common kinds of colour blindness.
struct Ramp {
    std::string name;
    bool diverging;
    std::vector<Colour> stops;

    /// `position` runs from 0 to 1, and is clamped.
    Colour at(double position) const;
};

const std::vector<Ramp>& ramps();
/// The first ramp if there is none of that name.
const Ramp& ramp_named(const std::string& name);

/// A candidate's colour, the same in every map and chart. The first seven are those of Okabe and Ito.
Colour candidate_colour(std::size_t candidate);

Colour mix(Colour from, Colour to, double share);

}  // namespace bsps
