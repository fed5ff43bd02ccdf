#pragma once

#include <algorithm>

#include "core/candidates/learner.h"

namespace bsps {

/// One row of iteratively reweighted least squares: its weight, and that weight times its residual on the link scale.
struct Working {
    double weight;
    double pull;
};

/// At a link value that includes the offset.
inline Working working(Family family, double response, double link) {
    if (family == Family::gaussian) return {1, response - link};
    const double expected = family == Family::binary ? logistic(link) : std::exp(std::min(link, 40.0));
    return {std::max(family == Family::binary ? expected * (1 - expected) : expected, 1e-8), response - expected};
}

/// The constant on the link scale that fits a sample best. Finite even if the response is all zeros or all ones.
inline double null_link(const Sample& sample) {
    double total = 0;
    double base = 0;
    for (std::size_t i = 0; i < sample.size(); ++i) {
        total += sample.weight[i] * (sample.response[i] - (sample.family == Family::gaussian ? sample.offset[i] : 0));
        base += sample.weight[i] * (sample.family == Family::count ? std::exp(sample.offset[i]) : 1);
    }
    if (sample.family == Family::gaussian) return total / base;
    return sample.family == Family::binary ? logit((total + 0.5) / (base + 1)) : std::log((total + 0.5) / base);
}

}  // namespace bsps
