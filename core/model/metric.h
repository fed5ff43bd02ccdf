#pragma once

#include <array>
#include <cstdint>

#include "core/base/names.h"

namespace bsps {

enum class Metric : std::uint8_t {
    mse,
    mae,
    crps,
    coverage,
    interval_length,
    auc,
    brier,
    log_loss,
    boyce,
    cutoff,
    sensitivity,
    specificity,
    tss
};
template <>
struct Names<Metric> {
    static constexpr std::array list{"mse",      "mae",   "crps",   "coverage",    "interval_length", "auc", "brier",
                                     "log_loss", "boyce", "cutoff", "sensitivity", "specificity",     "tss"};
};

/// What two classes are scored by at a cutoff.
inline constexpr std::array cutoff_metrics{Metric::cutoff, Metric::sensitivity, Metric::specificity, Metric::tss};

/// 1 if more of a score is better, and -1 if less is.
inline double sense(Metric metric) {
    return metric == Metric::auc || metric == Metric::boyce || metric > Metric::cutoff ? 1 : -1;
}

}  // namespace bsps
