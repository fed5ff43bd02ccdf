#pragma once

#include <memory>
#include <vector>

#include "core/base/archive.h"
#include "core/base/decision.h"
#include "core/base/job.h"
#include "core/base/numeric.h"
#include "core/candidates/folding.h"
#include "core/model/kernel_kind.h"
#include "core/model/observations.h"

namespace bsps {

using Rows = std::vector<std::size_t>;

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
    std::vector<double> up;  ///< How far the Earth's curve takes each place from that plane. Empty for not at all.

    /// The place on axes that run east, north and up.
    Point upright(std::size_t row) const { return {east[row], north[row], up.empty() ? 0 : up[row]}; }
    /// The places of these rows, as yet with no variables or group.
    Frame places_of(const Rows& rows) const {
        return {{},
                {},
                select(places, rows),
                select(east, rows),
                select(north, rows),
                location,
                smooth_location,
                select(up, rows)};
    }
};

/// The rows that one fit learns from. The three vectors are as long as `rows`.
struct Sample {
    const Frame* frame = nullptr;
    Family family;
    Rows rows;
    std::vector<double> response;
    std::vector<double> offset;
    std::vector<double> weight;
    std::uint64_t seed = 1;
    std::optional<Kernel> kernel;  ///< If empty, a learner takes its usual one, or chooses.
    Folding folding = Folding::blocks;
    bool logged = false;                 ///< The response is the logarithm of what was observed.
    std::vector<double> error_variance;  ///< Of each row's own measurement. It may be empty.
    std::vector<Point> map;              ///< The places that matched folds are matched to.

    std::size_t size() const { return rows.size(); }
    /// By position in this sample.
    Sample subset(const Rows& chosen) const;
    /// The same rows under Dirichlet weights: one replicate of Rubin's (1981) Bayesian bootstrap.
    Sample reweighted(std::size_t replicate) const;
    /// Each row's fold. The rows of a place stay together, unless `folding` says rows.
    std::vector<std::size_t> folds(std::size_t count, Random& random) const;
    /// Bounds on a candidate's mean, a little beyond what was observed in the response's own units.
    std::pair<double, double> plausible_links() const;
    double null_link() const { return family->null_link(response, offset, weight); }
};

class Learner;

/// What a learner settles once, on all training rows, before it is fitted many times.
struct LearnerTuning {
    std::size_t neighbours = 0;
    std::size_t depth = 0;
    std::size_t rounds = 0;
    double leaf_weight = 1;
    double feature_share = 1;
    double power = 2;
    std::shared_ptr<const Learner> pilot;  ///< One of the same kind, which holds whatever else was settled.
    Decisions decisions;
    std::optional<Kernel> kernel;  ///< If the learner has one.
};

/// A fitted model. Once fitted it is immutable, and threads may share it.
class Learner {
public:
    Learner() = default;
    virtual ~Learner() = default;
    Learner(const Learner&) = delete;
    Learner& operator=(const Learner&) = delete;

    virtual LearnerTuning tune(const Sample& /*sample*/, const Job& /*job*/) const { return {}; }
    /// With usual values in place of any search that takes several fits.
    virtual LearnerTuning tune_roughly(const Sample& sample, const Job& job) const { return tune(sample, job); }
    virtual void fit(const Sample& sample, const LearnerTuning& tuning, const Job& job) = 0;
    /// On the link scale, without the offset. For a continuous response the variance is predictive, noise included.
    virtual Forecasts predict(const Frame& frame, const Rows& rows) const = 0;
    virtual void describe(Archive& archive) = 0;

    virtual double bic() const { return missing; }
};

/// A learner within another, so that it is stored under a key of its own.
struct LearnerPart {
    Learner& learner;
    friend void describe(Archive& archive, LearnerPart& part) { part.learner.describe(archive); }
};

/// A kind of built-in candidate. To add one, write its Learner and its traits in a new file, and list it below.
struct LearnerTraits {
    const char* name;
    const char* label;
    std::unique_ptr<Learner> (*make)();
    bool has_variance = true;  ///< False if `predict` leaves it at zero.
    /// It follows the map closely whatever its covariates are, and so needs none.
    bool local = false;
    /// It cuts the rows by their covariates, so it needs some, and follows the map closely if the place is one.
    bool partitions = false;
    /// It makes one fit for all groups, and takes a row's neighbours from its own group.
    bool shares_groups = false;
    /// A group gets a fit of its own from `rows_per_coefficient` rows for each, and `spare_rows` more.
    std::size_t rows_per_coefficient = 6;
    std::size_t spare_rows = 30;
    std::size_t prediction_block = 2048;  ///< Rows that one thread predicts between checks for a stop.

    bool follows_map(bool with_location) const { return local || (partitions && with_location); }

    static std::vector<OneOf<LearnerTraits>> all();
};

using LearnerKind = OneOf<LearnerTraits>;

namespace learners {
LearnerKind linear();
LearnerKind quadratic();
LearnerKind gam();
LearnerKind gwr();
LearnerKind spatial();
LearnerKind boosted();
LearnerKind forest();
LearnerKind kriging();
LearnerKind idw();
LearnerKind neighbours();
LearnerKind spatial_forest();
LearnerKind mixture();
}  // namespace learners

inline std::vector<LearnerKind> LearnerTraits::all() {
    using namespace learners;
    return {linear(), quadratic(), gam(), gwr(),        spatial(),        boosted(),
            forest(), kriging(),   idw(), neighbours(), spatial_forest(), mixture()};
}

/// For a kind's `make`.
template <class Model, auto... arguments>
std::unique_ptr<Learner> make_learner() {
    return std::make_unique<Model>(arguments...);
}

}  // namespace bsps
