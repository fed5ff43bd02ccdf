#pragma once

#include <array>
#include <cmath>
#include <cstdint>
#include <numbers>

#include "core/base/names.h"

namespace bsps {

/// Matérn correlations of smoothness 1/2, 3/2 and 5/2.
enum class Kernel : std::uint8_t { exponential, matern32, matern52 };
template <>
struct Names<Kernel> {
    static constexpr std::array list{"exponential", "matern32", "matern52"};
};

/// With s = stretch * distance / range, the correlation is (1 + linear * s + quadratic * s²) exp(-s).
struct KernelTerms {
    double stretch = 1;
    double linear = 0;
    double quadratic = 0;

    static KernelTerms of(Kernel kernel) {
        if (kernel == Kernel::matern52) return {std::sqrt(5.0), 1, 1.0 / 3};
        return kernel == Kernel::matern32 ? KernelTerms{std::numbers::sqrt3, 1, 0} : KernelTerms{};
    }
    double at(double ranges) const {
        const double s = stretch * ranges;
        return (1 + s * (linear + s * quadratic)) * std::exp(-s);
    }
};

}  // namespace bsps
