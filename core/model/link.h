#pragma once

#include <array>
#include <cstdint>
#include <utility>

#include "core/base/names.h"

namespace bsps {

/// What a candidate's numbers are: in the response's units (for a binary response, probabilities), or logits or logs.
/// Relative rates, such as Maxent's raw output, are odds up to a factor.
enum class Scale : std::uint8_t { automatic, response, link, percent, permille, relative };
template <>
struct Names<Scale> {
    static constexpr std::array list{"auto", "response", "link", "percent", "permille", "relative"};
};

/// Rounding, kriging and resampling leave probabilities a little outside 0 to 1. Up to this much is clipped.
inline constexpr double probability_slack = 0.05;

/// The map between the response's units and the scale on which candidates are added up.
struct Link {
    const char* name;
    double (*inverse)(double link);
    /// Infinite at and beyond the ends of the response's range.
    double (*apply)(double value);
    /// E[inverse(X)^order] for X ~ N(mean, variance), of order 1 or 2.
    double (*moment)(double mean, double variance, int order);
    /// The mean and variance on the link scale of a forecast with these in the response's units. `full` is the number
    /// that stands for a probability of 1.
    std::pair<double, double> (*carry)(double mean, double variance, double full);
    /// Whether a candidate can state this value.
    bool (*allows)(double value);
    const char* fault = "";  ///< If it cannot. {0} is the cell, {1} the candidate, {2} the value, {3} its scale.
    bool probability = false;
    std::vector<std::pair<Scale, std::string>> scales;  ///< To choose from, with their labels. Empty if all are one.
    const char* response_caption = "{}";                ///< {} is the response's name.
    const char* caption = "{}";
};

const Link& identity_link();
const Link& log_link();
const Link& logit_link();

}  // namespace bsps
