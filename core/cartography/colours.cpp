#include "core/cartography/colours.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace bsps {

Colour mix(Colour from, Colour to, double share) {
    Colour result = 0xFF000000U;
    for (const unsigned shift : {0U, 8U, 16U}) {
        const double first = (from >> shift) & 0xFFU;
        const double second = (to >> shift) & 0xFFU;
        result |= static_cast<Colour>(std::lrint(first + share * (second - first))) << shift;
    }
    return result;
}

Colour Ramp::at(double position) const {
    const double scaled = std::clamp(position, 0.0, 1.0) * (stops.size() - 1);
    const std::size_t lower = std::min(static_cast<std::size_t>(scaled), stops.size() - 2);
    return mix(stops[lower], stops[lower + 1], scaled - lower);
}

const std::vector<Ramp>& ramps() {
    // Magma lacks its ends, which are the colours of the two themes' pages.
    // Viridis and magma are by van der Walt and Smith (CC0); the others are Cynthia Brewer's ColorBrewer schemes.
    static const std::vector<Ramp> all{
        {"Viridis", false, {0x440154, 0x472D7B, 0x3B528B, 0x2C728E, 0x21918C, 0x28AE80, 0x5EC962, 0xADDC30, 0xFDE725}},
        {"Magma",
         false,
         {0xFDDEA0, 0xFEBF84, 0xFE9F6D, 0xFA7F5E, 0xF1605D, 0xDE4968, 0xC43C75, 0xA8327D, 0x8C2981, 0x721F81,
          0x57157E}},
        {"Blues", false, {0xDEEBF7, 0xC6DBEF, 0x9ECAE1, 0x6BAED6, 0x4292C6, 0x2171B5, 0x08519C, 0x08306B}},
        {"Red to blue",
         true,
         {0x67001F, 0xB2182B, 0xD6604D, 0xF4A582, 0xFDDBC7, 0xF7F7F7, 0xD1E5F0, 0x92C5DE, 0x4393C3, 0x2166AC,
          0x053061}},
        {"Orange to purple",
         true,
         {0x7F3B08, 0xB35806, 0xE08214, 0xFDB863, 0xFEE0B6, 0xF7F7F7, 0xD8DAEB, 0xB2ABD2, 0x8073AC, 0x542788,
          0x2D004B}},
        {"Brown to green",
         true,
         {0x543005, 0x8C510A, 0xBF812D, 0xDFC27D, 0xF6E8C3, 0xF5F5F5, 0xC7EAE5, 0x80CDC1, 0x35978F, 0x01665E,
          0x003C30}},
        {"Yellow to blue", false, {0xFFFFD9, 0xEDF8B1, 0xC7E9B4, 0x7FCDBB, 0x41B6C4, 0x1D91C0, 0x225EA8, 0x253494}},
        {"Yellow to red",
         false,
         {0xFFFFCC, 0xFFEDA0, 0xFED976, 0xFEB24C, 0xFD8D3C, 0xFC4E2A, 0xE31A1C, 0xBD0026, 0x800026}},
    };
    return all;
}

const Ramp& ramp_named(const std::string& name) {
    const auto found = std::ranges::find(ramps(), name, &Ramp::name);
    return found != ramps().end() ? *found : ramps().front();
}

Colour candidate_colour(std::size_t candidate) {
    static constexpr std::array<Colour, 12> colours{0xE69F00, 0x009E73, 0x0072B2, 0xCC79A7, 0xD55E00, 0x56B4E9,
                                                    0xC9B800, 0x7B5EA7, 0x882255, 0x44AA99, 0x999933, 0x8C6D46};
    const std::size_t round = candidate / colours.size();
    return mix(colours.at(candidate % colours.size()), round == 1 ? 0x000000 : 0xFFFFFF, round == 0 ? 0 : 0.4);
}

}  // namespace bsps
