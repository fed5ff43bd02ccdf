#pragma once

#include <array>
#include <cstdint>
#include <functional>

#include "core/base/aligned.h"
#include "core/base/names.h"

namespace bsps {

/// Returns a function's value and fills its gradient. Vectors are padded to `widest_vector`.
using Objective = std::function<double(const Floats& point, Floats& gradient)>;

struct Ascent {
    enum class Status : std::uint8_t {
        converged,          ///< A step gained less than the tolerance.
        out_of_iterations,  ///< It was still rising.
        stalled,            ///< No step along the last direction rose, as happens at the limits of rounding.
        not_finite          ///< The function is not defined at the start.
    };
    Status status = Status::out_of_iterations;
    std::vector<double> values;  ///< At the start and after each step. They never fall.
};
template <>
struct Names<Ascent::Status> {
    static constexpr std::array list{"converged", "out_of_iterations", "stalled", "not_finite"};
};

/// Climbs by L-BFGS from `point`, which should be scaled so that the Hessian is near minus the identity.
[[nodiscard]] Ascent ascend(const Objective& objective, Floats& point, std::size_t iterations, double tolerance);

}  // namespace bsps
