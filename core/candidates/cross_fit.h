#pragma once

#include <memory>
#include <vector>

#include "core/candidates/learner.h"
#include "core/spatial/folds.h"

namespace bsps {

/// A learner of any kind, as a value that can be stored.
struct Fit {
    LearnerKind kind;
    std::shared_ptr<Learner> learner;  ///< Null where a group has no fit of its own.
};

/// One fit for each group that is large enough, and a pooled one for all others.
struct GroupedFit {
    Fit pooled;
    std::vector<Fit> groups;

    static GroupedFit of(LearnerKind kind, const Sample& sample, const LearnerTuning& tuning, const Job& job);
    Forecasts predict(const Frame& frame, const Rows& rows, const Job& job) const;
};

/// Made-up rows to predict out of fold, each by the fits that did not see the row of the sample that it stands for.
struct Variants {
    Frame frame;
    Rows originals;             ///< Positions in the sample.
    std::vector<double> means;  ///< The result.
};

/// A built-in candidate that is honest at its own training rows: each is predicted by a fit that did not see it.
///
/// A learner that follows the map closely would still pass a row's neighbours' responses on to the synthesis, which
/// would count them twice. Such a learner is cross-fitted by spatial blocks that fade into each other. Every place, new
/// ones too, gets a blend of the fits that left out the blocks which reach it, so the map has no seams. Other learners
/// use random folds of whole places, and a fit of all training rows for new ones. So do all learners if the sample
/// asks for folds of places or of rows: each is then at its best, and the synthesis has little left to count twice.
/// Matched folds are whichever of the three lie as far from the other rows as the sample's map does.
struct CrossFit {
    Blocks blocks;                      ///< Empty with random folds.
    std::vector<GroupedFit> fits;       ///< One a fold, or the one fit of all rows.
    std::vector<GroupedFit> resamples;  ///< Bayesian bootstrap fits, if asked for.
    double added_variance = 0;          ///< For a learner that has none of its own.
    double lowest = 0;                  ///< Bounds on the mean, against wild extrapolation.
    double highest = 0;
    double bic = missing;
    Decisions decisions;

    static std::size_t fold_count_for(const Sample& sample);
    /// The numbers that deal the folds.
    static Random random_for(const Sample& sample) { return Random(sample.seed, Stream::learner); }
    /// Also gives the out-of-fold forecasts of the sample's rows.
    static CrossFit of(LearnerKind kind, Sample sample, std::size_t bootstrap, Forecasts& out_of_fold, const Job& job,
                       Variants* variants = nullptr);
    Forecasts predict(const Frame& frame, const Rows& rows, const Job& job) const;

private:
    void finish(const Frame& frame, const Rows& rows, Forecasts& forecasts, const Job& job) const;
};

void describe(Archive& archive, Fit& fit);
void describe(Archive& archive, GroupedFit& fit);
void describe(Archive& archive, CrossFit& fit);

}  // namespace bsps
