#include "core/candidates/kriging/linearised.h"

namespace bsps {
namespace {

constexpr std::size_t forest_count = 3;

/// A random forest for the covariates plus a Gaussian process for what it leaves, as in Saha, Basu and Datta (2021).
/// Their trees split by generalised least squares. Here ordinary trees are grown on the values less the spatial part of
/// a linear fit, to the same end. The process is then fitted to residuals from trees that have not seen them.
class SpatialForest final : public Learner {
public:
    LearnerTuning tune(const Sample& sample, const Job& job) const override {
        const auto pilot = std::make_shared<SpatialForest>();
        pilot->design_ = Design(sample, Basis::linear);
        pilot->linear_plan_ = plan_field(pilot->design_, sample, job);
        LearnerTuning tuning{.depth = 12, .leaf_weight = 5, .feature_share = 0.5};
        pilot->residual_plan_ =
            FieldPlan::of(pilot->grow(sample, *pilot, tuning, job), pilot->linear_plan_.covariance.kernel, job);
        tuning.pilot = pilot;
        return tuning;
    }

    void fit(const Sample& sample, const LearnerTuning& tuning, const Job& job) override {
        const auto& pilot = dynamic_cast<const SpatialForest&>(*tuning.pilot);
        field_ = Field(grow(sample, pilot, tuning, job), pilot.residual_plan_);
    }

    Forecasts predict(const Frame& frame, const Rows& rows) const override {
        Forecasts result = field_.predict(FieldPoints::at(frame, rows), false);
        for (const std::unique_ptr<Learner>& forest : forests_) {
            const std::vector<double> means = forest->predict(frame, rows).mean;
            for (std::size_t i = 0; i < rows.size(); ++i) result.mean[i] += means[i] / forests_.size();
        }
        return result;
    }

    void describe(Archive& archive) override {
        archive("field", field_);
        for (std::size_t f = 0; f < forest_count; ++f) {
            LearnerPart part{*forests_.at(f)};
            archive(("forest_" + std::to_string(f)).c_str(), part);
        }
    }

private:
    /// Grows each forest without a share of the rows, and returns what they leave of those rows.
    FieldPoints grow(const Sample& sample, const SpatialForest& pilot, const LearnerTuning& tuning, const Job& job) {
        FieldPoints points = linearised(pilot.design_, sample, &pilot.linear_plan_, job);
        const Field linear(points, pilot.linear_plan_);
        const std::vector<double> spatial = linear.spatial_part(points);
        Sample cleared = sample;
        cleared.family = families::gaussian();
        for (std::size_t i = 0; i < sample.size(); ++i) {
            cleared.response[i] = points.values[i] - spatial[i];
            cleared.offset[i] = 0;
            cleared.weight[i] = 1 / (pilot.linear_plan_.covariance.nugget() + points.noise[i]);
        }
        for (std::size_t f = 0; f < forest_count; ++f) {
            std::array<Rows, 2> parts;
            for (std::size_t i = 0; i < sample.size(); ++i) parts.at(i % forest_count == f ? 1 : 0).push_back(i);
            forests_.at(f)->fit(cleared.subset(parts[0]), tuning, job);
            const std::vector<double> means =
                forests_.at(f)->predict(*sample.frame, select(sample.rows, parts[1])).mean;
            for (std::size_t k = 0; k < means.size(); ++k) points.values[parts[1][k]] -= means[k];
        }
        points.width = 0;
        points.covariates.clear();
        return points;
    }

    Design design_;  ///< These three are a pilot's.
    FieldPlan linear_plan_;
    FieldPlan residual_plan_;
    std::array<std::unique_ptr<Learner>, forest_count> forests_{learners::forest()->make(), learners::forest()->make(),
                                                                learners::forest()->make()};
    Field field_;
};

}  // namespace

LearnerKind learners::spatial_forest() {
    static const LearnerTraits traits{.name = "spatial_forest",
                                      .label = "Spatial random forest",
                                      .make = make_learner<SpatialForest>,
                                      .local = true,
                                      .partitions = true,
                                      .shares_groups = true,
                                      .prediction_block = 512};
    return LearnerKind(traits);
}

}  // namespace bsps
