#pragma once

#include "core/project/run.h"

namespace bsps {

/// One row's prediction as that of a typical row, plus parts that add up exactly on the link scale.
///
/// A typical row has the median or the commonest value of each covariate that the built-in models or the weights read,
/// at an average place. docs/explanation/accuracy.md defines the parts.
struct LinkParts {
    enum class Kind : std::uint8_t { covariate, model, neighbourhood, exposure, date, uncertainty };
    struct Part {
        std::string name;  ///< Of the covariate, of the candidate, or of the kind.
        Kind kind;
        double value;
    };

    double base = 0;  ///< The typical row's link.
    std::vector<Part> parts;

    /// The row must not be skipped.
    static LinkParts of(const Run& run, std::size_t row, const Job& job);
};
template <>
struct Names<LinkParts::Kind> {
    static constexpr std::array list{"covariate", "model", "neighbourhood", "exposure", "date", "uncertainty"};
};

}  // namespace bsps
