#pragma once

#include <span>
#include <vector>

#include "core/base/numeric.h"

namespace bsps {

/// Tells codes for "no value", such as -99, 9999, 255 or 1e20, from true values. A number is one if it is shaped like a
/// code and lies far from the others. Columns and raster bands are both judged here, at a fit and at prediction.
class Placeholders {
public:
    /// Notes where the values lie that are not shaped like codes.
    void learn(std::span<const double> values);
    /// The same for values that are known to be true, whatever their shape.
    void trust(std::span<const double> values);
    /// Whether any of these lies outside all that has been noted.
    bool leaves_doubt(std::span<const double> values) const;

    /// Makes the placeholders among `values` missing, and returns them, once each. Those in `spared` stay.
    /// A code that fills an area of a raster is `repeated`, even if only one point falls on it.
    std::vector<double> drop(std::span<double> values, bool repeated, std::span<const double> spared = {}) const;

private:
    bool is_far(double code, bool repeated) const;

    double low_ = infinity;
    double high_ = -infinity;
};

}  // namespace bsps
