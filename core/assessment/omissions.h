#pragma once

#include "core/assessment/trial.h"
#include "core/assessment/working_rows.h"

namespace bsps {

/// What each candidate adds: the share by which the synthesis's loss on the judged rows would grow without it.
///
/// No model is fitted again. The other candidates take over what a regression can give them of its part, and the
/// intercept what kriging can find of the rest. docs/explanation/accuracy.md states it in full.
struct Omissions {
    /// A candidate could be dropped if the loss would surely grow by less than this share.
    static constexpr double tolerated = 0.02;

    /// Two candidates that each add little only because the other is there.
    struct Pair {
        std::size_t first = 0;
        std::size_t second = 0;
        Estimate both;  ///< Without either.
    };

    std::vector<Estimate> each;   ///< Empty if there are too few rows to tell.
    std::vector<Pair> stand_ins;  ///< The costliest first.

    /// `trial` is that of the predictor's `results` for `data`.
    static Omissions of(const Dataset& data, const Predictor& predictor, const Results& results,
                        const WorkingRows& working, const Trial& trial, const Job& job);

    bool could_drop(std::size_t candidate) const;
    bool is_needed(std::size_t candidate) const;
};

}  // namespace bsps
