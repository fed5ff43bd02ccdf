#pragma once

#include <memory>
#include <vector>

#include "core/base/archive.h"
#include "core/base/job.h"
#include "core/base/numeric.h"
#include "core/candidates/formula.h"
#include "core/inference/problem.h"

namespace bsps {

struct Variable {
    std::vector<double> values;  ///< A category is its number from 0. Missing and unseen ones are missing.
    std::size_t levels = 0;      ///< Zero for a numeric variable.
    bool smooth = false;
};

/// Covariates and places, for training rows and all others alike. It never holds a response.
struct Frame {
    std::vector<Variable> variables;
    std::vector<double> group;
    std::vector<Point> places;
    std::vector<double> east;  ///< The places on a plane.
    std::vector<double> north;
    bool location = false;  ///< Whether the model takes the place as a covariate.
    bool smooth_location = false;
};

using Rows = std::vector<std::size_t>;

/// The rows that one fit learns from. The three vectors are as long as `rows`.
struct Sample {
    const Frame* frame = nullptr;
    Family family = Family::gaussian;
    Rows rows;
    std::vector<double> response;
    std::vector<double> offset;
    std::vector<double> weight;
    std::uint64_t seed = 1;

    std::size_t size() const { return rows.size(); }
    /// By position in this sample.
    Sample subset(const Rows& chosen) const;
    /// The same rows under Dirichlet weights: one replicate of Rubin's (1981) Bayesian bootstrap.
    Sample reweighted(std::size_t replicate) const;
};

/// What a learner settles once, on all training rows, before it is fitted many times.
struct LearnerTuning {
    std::size_t neighbours = 0;
    std::size_t depth = 0;
    std::size_t rounds = 0;
    double leaf_weight = 1;
    double feature_share = 1;
};

/// A fitted model. Once fitted it is immutable, and threads may share it.
class Learner {
public:
    Learner() = default;
    virtual ~Learner() = default;
    Learner(const Learner&) = delete;
    Learner& operator=(const Learner&) = delete;

    virtual LearnerTuning tune(const Sample& /*sample*/, const Job& /*job*/) const { return {}; }
    virtual void fit(const Sample& sample, const LearnerTuning& tuning, const Job& job) = 0;
    /// On the link scale, without the offset. For a continuous response the variance is predictive, noise included.
    virtual Forecasts predict(const Frame& frame, const Rows& rows) const = 0;
    virtual void describe(Archive& archive) = 0;
    /// False if `predict` leaves the variance at zero.
    virtual bool has_variance() const { return true; }
    virtual double bic() const { return missing; }
};

std::unique_ptr<Learner> make_learner(LearnerKind kind);

/// A row's deviance at a link value that includes its offset.
double deviance(Family family, double response, double link);

}  // namespace bsps
