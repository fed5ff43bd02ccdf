#include <tuple>

#include "core/candidates/learner.h"

#include <Eigen/Cholesky>

#include "core/base/checks.h"
#include "core/base/parallel.h"
#include "core/candidates/design.h"
#include "core/spatial/point_index.h"

namespace bsps {
namespace {

constexpr std::size_t most_neighbours = 1500;
constexpr std::size_t tuning_rows = 400;

/// Geographically weighted regression (Brunsdon, Fotheringham and Charlton, 1998) with a bisquare kernel that reaches
/// to the k-th nearest row. Tuning chooses k by leave-one-out deviance.
class Gwr final : public Learner {
public:
    LearnerTuning tune(const Sample& sample, const Job& job) const override {
        Gwr trial;
        trial.fit(sample, {}, job);
        const std::size_t largest = std::min(sample.size(), most_neighbours);
        std::vector<std::size_t> choices{largest};
        while (choices.back() * 2 / 3 >= 3 * trial.design_.columns() + 10) choices.push_back(choices.back() * 2 / 3);
        std::vector<double> losses(choices.size());
        parallel_each(choices.size(), [&](std::size_t c) {
            for (const std::size_t i : spread_indices(sample.size(), tuning_rows)) {
                job.check();
                const double link = trial.local_fit(trial.places_[i], trial.covariates().col(i), choices[c], i).first;
                losses[c] += sample.family->deviance(sample.response[i], link + sample.offset[i]);
            }
        });
        return {.neighbours = choices[std::ranges::min_element(losses) - losses.begin()]};
    }

    void fit(const Sample& sample, const LearnerTuning& tuning, const Job& /*job*/) override {
        design_ = Design(sample, Basis::linear);
        const Eigen::MatrixXd matrix = design_.dense(*sample.frame, sample.rows);
        covariates_.assign(matrix.data(), matrix.data() + matrix.size());
        places_ = select(sample.frame->places, sample.rows);
        family_ = sample.family;
        response_ = sample.response;
        offset_ = sample.offset;
        weight_ = sample.weight;
        base_ = sample.null_link();
        neighbours_ = tuning.neighbours;
        index_ = std::make_unique<PointIndex>(places_);
    }

    Forecasts predict(const Frame& frame, const Rows& rows) const override {
        const Eigen::MatrixXd matrix = design_.dense(frame, rows);
        Forecasts result{std::vector<double>(rows.size()), std::vector<double>(rows.size()), {}};
        for (std::size_t i = 0; i < rows.size(); ++i) {
            std::tie(result.mean[i], result.variance[i]) =
                local_fit(frame.places[rows[i]], matrix.col(i), neighbours_, places_.size());
        }
        return result;
    }

    void describe(Archive& archive) override {
        archive("design", design_)("covariates", covariates_)("places", places_)("family", family_)("response",
                                                                                                    response_);
        archive("offset", offset_)("weight", weight_)("base", base_)("neighbours", neighbours_);
        if (archive.loading()) index_ = std::make_unique<PointIndex>(places_);
    }

private:
    Eigen::Map<const Eigen::MatrixXd> covariates() const {
        return {covariates_.data(), static_cast<Eigen::Index>(design_.columns()),
                static_cast<Eigen::Index>(places_.size())};
    }

    /// The mean and variance at one place, with row `left_out` given no weight.
    std::pair<double, double> local_fit(const Point& place, const Eigen::VectorXd& target, std::size_t neighbours,
                                        std::size_t left_out) const {
        const std::size_t count = std::min(neighbours, places_.size());
        std::vector<std::uint32_t> found(count);
        std::vector<double> squared(count);
        index_->nearest(place, found, squared);
        Eigen::MatrixXd local(target.size(), count);
        Eigen::VectorXd kernel(count);
        for (std::size_t k = 0; k < count; ++k) {
            local.col(k) = covariates().col(found[k]);
            // The farthest rows keep a trace of weight, in case all are equally far.
            kernel[k] = found[k] == left_out
                            ? 0
                            : weight_[found[k]] * square(1 - squared[k] / (squared.back() * (1 + 1e-3) + 1e-300));
        }
        kernel /= std::max(kernel.maxCoeff(), 1e-300);
        const bool continuous = family_->additive;
        const double ridge = continuous ? 1e-4 : 0.2;
        Eigen::VectorXd coefficients = Eigen::VectorXd::Zero(target.size());
        Eigen::VectorXd weights(count);
        Eigen::VectorXd pulls(count);
        Eigen::LLT<Eigen::MatrixXd> factor;
        for (int step = 0; step < (continuous ? 1 : 12); ++step) {
            const Eigen::VectorXd links = local.transpose() * coefficients;
            for (std::size_t k = 0; k < count; ++k) {
                const Working row = family_->working(response_[found[k]], base_ + links[k] + offset_[found[k]]);
                weights[k] = kernel[k] * row.weight;
                pulls[k] = kernel[k] * row.pull;
            }
            Eigen::MatrixXd gram = local * weights.asDiagonal() * local.transpose();
            gram.diagonal().array() += ridge;
            checked(factor.compute(gram), "a model's regression");
            const Eigen::VectorXd move = factor.solve(local * pulls - ridge * coefficients);
            const double size = (local.transpose() * move).cwiseAbs().maxCoeff();
            coefficients += continuous ? move : move * std::min(1.0, 3 / size);
            if (size < 0.01) break;
        }
        const Eigen::VectorXd influence = local.transpose() * factor.solve(target);
        const double spread = influence.cwiseAbs2().dot(kernel.cwiseProduct(weights));
        if (!continuous) return {base_ + target.dot(coefficients), spread};
        const Eigen::VectorXd fitted = local.transpose() * coefficients;
        double squares = 0;
        for (std::size_t k = 0; k < count; ++k)
            squares += kernel[k] * square(response_[found[k]] - offset_[found[k]] - base_ - fitted[k]);
        const double freedom = kernel.sum() - target.size() * kernel.squaredNorm() / kernel.sum();
        return {base_ + target.dot(coefficients), squares / std::max(freedom, 0.2 * kernel.sum()) * (1 + spread)};
    }

    Design design_;
    std::vector<double> covariates_;
    std::vector<Point> places_;
    Family family_;
    std::vector<double> response_;
    std::vector<double> offset_;
    std::vector<double> weight_;
    double base_ = 0;
    std::size_t neighbours_ = 0;
    std::unique_ptr<PointIndex> index_;
};

}  // namespace

LearnerKind learners::gwr() {
    static const LearnerTraits traits{.name = "gwr",
                                      .label = "Geographically weighted regression",
                                      .make = make_learner<Gwr>,
                                      .local = true,
                                      .prediction_block = 128};
    return LearnerKind(traits);
}

}  // namespace bsps
