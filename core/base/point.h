#pragma once

#include <array>
#include <cmath>

namespace bsps {

/// A place in the space where distances are measured: geocentric metres with a CRS, else the plane z = 0.
using Point = std::array<double, 3>;

inline double squared_distance(const Point& a, const Point& b) {
    const double x = a[0] - b[0];
    const double y = a[1] - b[1];
    const double z = a[2] - b[2];
    return x * x + y * y + z * z;
}

inline double distance(const Point& a, const Point& b) {
    return std::sqrt(squared_distance(a, b));
}

}  // namespace bsps
