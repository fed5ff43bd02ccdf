#include "core/candidates/kriging/linearised.h"

namespace bsps {
namespace {

constexpr std::size_t components = 3;
constexpr int rounds = 4;

/// The paper's MGP: each row comes from one of three spatial regressions, with the same chances everywhere. They share
/// a covariance, and are fitted by expectation and maximisation, starting from the thirds of one regression's
/// residuals.
class Mixture final : public Learner {
public:
    LearnerTuning tune(const Sample& sample, const Job& job) const override {
        const auto pilot = std::make_shared<Mixture>();
        pilot->design_ = Design(sample, Basis::linear);
        pilot->plan_ = plan_field(pilot->design_, sample, job);
        return {.pilot = pilot};
    }

    void fit(const Sample& sample, const LearnerTuning& tuning, const Job& job) override {
        const auto& pilot = dynamic_cast<const Mixture&>(*tuning.pilot);
        design_ = pilot.design_;
        const FieldPoints points = linearised(design_, sample, &pilot.plan_, job);
        const double nugget = pilot.plan_.covariance.nugget();
        Eigen::ArrayXXd belonging = first_belonging(points, Field(points, pilot.plan_));
        fields_.resize(components);
        for (int round = 0; round < rounds; ++round) {
            job.check();
            belonging.colwise() /= belonging.rowwise().sum().eval();
            shares_.clear();
            for (std::size_t c = 0; c < components; ++c) {
                FieldPoints own = points;
                for (std::size_t i = 0; i < own.size(); ++i)
                    own.noise[i] = (nugget + own.noise[i]) / belonging(i, c) - nugget;
                fields_[c] = Field(own, pilot.plan_);
                shares_.push_back(belonging.col(c).mean());
                if (round + 1 == rounds) continue;
                const std::vector<double> fitted = fields_[c].means(points);
                for (std::size_t i = 0; i < own.size(); ++i) {
                    const double sd = std::sqrt(nugget + points.noise[i]);
                    belonging(i, c) = shares_[c] * normal_density((points.values[i] - fitted[i]) / sd) + 1e-6;
                }
            }
        }
    }

    Forecasts predict(const Frame& frame, const Rows& rows) const override {
        const FieldPoints targets = points_of(design_, frame, rows);
        Forecasts result{std::vector<double>(rows.size()), std::vector<double>(rows.size()), {}};
        std::vector<Forecasts> parts;
        for (std::size_t c = 0; c < fields_.size(); ++c) {
            parts.push_back(fields_[c].predict(targets, false));
            for (std::size_t i = 0; i < rows.size(); ++i) result.mean[i] += shares_.at(c) * parts[c].mean[i];
        }
        for (std::size_t c = 0; c < fields_.size(); ++c) {
            for (std::size_t i = 0; i < rows.size(); ++i)
                result.variance[i] += shares_[c] * (parts[c].variance[i] + square(parts[c].mean[i] - result.mean[i]));
        }
        return result;
    }

    void describe(Archive& archive) override { archive("design", design_)("fields", fields_)("shares", shares_); }

private:
    static Eigen::ArrayXXd first_belonging(const FieldPoints& points, const Field& field) {
        std::vector<double> residuals = points.values;
        for (std::size_t i = 0; i < points.size(); ++i) residuals[i] -= field.trend(points, i);
        Rows order = indices(points.size());
        std::ranges::stable_sort(order, {}, [&](std::size_t i) { return residuals[i]; });
        Eigen::ArrayXXd belonging = Eigen::ArrayXXd::Ones(points.size(), components);
        for (std::size_t k = 0; k < order.size(); ++k) belonging(order[k], k * components / order.size()) = 4;
        return belonging;
    }

    Design design_;
    FieldPlan plan_;  ///< Of a pilot.
    std::vector<Field> fields_;
    std::vector<double> shares_;
};

}  // namespace

LearnerKind learners::mixture() {
    static const LearnerTraits traits{.name = "mixture",
                                      .label = "Mixture of spatial regressions",
                                      .make = make_learner<Mixture>,
                                      .local = true,
                                      .shares_groups = true,
                                      .prediction_block = 256};
    return LearnerKind(traits);
}

}  // namespace bsps
