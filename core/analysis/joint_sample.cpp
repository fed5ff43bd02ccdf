#include "core/analysis/joint_sample.h"

#include <map>

#include "core/analysis/dated_draws.h"

namespace bsps {
namespace {

/// The normal distribution function to within 0.0002 (Page, 1977), in a form that takes vector instructions.
Eigen::ArrayXf rough_normal_cdf(const Eigen::ArrayXf& z) {
    return 0.5F + 0.5F * (0.7978846F * (z + 0.044715F * z.cube())).tanh();
}

}  // namespace

double score_to_exceed(double chance_of_exceeding) {
    return -normal_quantile(std::clamp(chance_of_exceeding, 1e-12, 1 - 1e-12));
}

JointSample::JointSample(const ErrorModel& model, std::vector<PredictedPlace> members, std::size_t total)
    : run_(model.run()),
      members_(std::move(members)),
      thinning_(static_cast<double>(members_.size()) / total),
      random_(run_.settings.engine.seed, Stream::prediction, 1),
      shared_(joint_draws, members_.size()),
      normals_(joint_normals(random_)) {
    std::map<Point, double> company;
    double weights = 0;
    for (const PredictedPlace& member : members_) {
        ++company[member.place];
        weights += member.weight;
    }
    const Kriger& kriger = run_.predictor->kriger();
    LocalPosterior local(kriger);
    Eigen::ArrayXf drawn;
    std::vector<Point> places;
    for (std::size_t i = 0; i < members_.size(); ++i) {
        PredictedPlace& member = members_[i];
        member.weight /= weights;
        places.push_back(member.place);
        parts_.push_back(model.parts(member, local, drawn));
        // The posterior's draws repeat if there are too few.
        shared_.col(i) = drawn.replicate(joint_draws / drawn.size() + 1, 1).topRows(joint_draws);
        design_effects_.push_back(
            kriger.noise().design_effect(company[member.place], member.prediction, local, member.forecasts));
    }
    const SharedErrors of_fields(model, places, parts_, {});
    shared_ += of_fields.draw(joint_draws, random_);
    for (std::size_t i = 0; i < members_.size(); ++i) independent_.push_back(of_fields.independent_variance(i));
}

IntervalEstimate JointSample::mean(double centre) {
    const Predictive& predictive = *run_.predictor->predictive();
    if (members_.size() == 1 && thinning_ == 1) {
        const auto [lower, upper] = predictive.interval(members_.front().prediction, run_.settings.level);
        return {centre, lower, upper};
    }
    Eigen::ArrayXd sums = Eigen::ArrayXd::Zero(joint_draws);
    double of_counting = 0;
    for (std::size_t i = 0; i < members_.size(); ++i) {
        const PredictedPlace& member = members_[i];
        const auto own_sd = static_cast<float>(std::sqrt(independent_[i] * design_effects_[i] * thinning_));
        const Eigen::ArrayXf errors = shared_.col(i) + own_sd * joint_normals(random_);
        sums +=
            member.weight * (errors.cast<double>() + member.prediction.location).unaryExpr(predictive.link().inverse);
        if (!run_.data->family->additive)
            of_counting += thinning_ * square(member.weight) * counting_variance(run_, member.prediction);
    }
    DrawnSum sum{sums.cast<float>(), centre, of_counting};
    sum.finish(run_, normals_, 1);
    const auto [lower, upper] = sum.interval(run_.settings.level);
    return {centre, lower, upper};
}

/// Given the shared errors, each member exceeds the limit with some chance, independently of the others.
IntervalEstimate JointSample::share_above(double limit, double centre) const {
    const Predictive& predictive = *run_.predictor->predictive();
    Eigen::ArrayXf shares = Eigen::ArrayXf::Zero(joint_draws);
    Eigen::ArrayXf variances = Eigen::ArrayXf::Zero(joint_draws);
    double expected = 0;
    for (std::size_t i = 0; i < members_.size(); ++i) {
        const PredictedPlace& member = members_[i];
        const double chance = 1 - predictive.cdf(member.prediction, limit);
        expected += member.weight * chance;
        const double total = std::fmax(parts_[i].total(), 1e-30);
        const auto needed = static_cast<float>(score_to_exceed(chance) * std::sqrt(total));
        const auto own_sd =
            static_cast<float>(std::sqrt(std::fmax(independent_[i] + parts_[i].of_counting, 1e-6 * total)));
        const Eigen::ArrayXf chances = rough_normal_cdf((shared_.col(i) - needed) / own_sd);
        shares += static_cast<float>(member.weight) * chances;
        variances +=
            static_cast<float>(thinning_ * design_effects_[i] * square(member.weight)) * chances * (1 - chances);
    }
    centre = std::isnan(centre) ? expected : centre;
    // The lesser of the share and the rest is scaled to its known mean, so that it stays positive.
    const bool is_minority = centre <= 0.5;
    Eigen::ArrayXf lesser = is_minority ? shares : Eigen::ArrayXf(1 - shares);
    if (lesser.mean() > 0) lesser *= static_cast<float>(std::min(centre, 1 - centre)) / lesser.mean();
    shares = (is_minority ? lesser : Eigen::ArrayXf(1 - lesser)) + variances.max(0).sqrt() * normals_;
    const auto bound = [&](double side) {
        return std::clamp(quantile({shares.begin(), shares.end()}, (1 + side * run_.settings.level) / 2), 0.0, 1.0);
    };
    return {centre, std::min(bound(-1), centre), std::max(bound(1), centre)};
}

}  // namespace bsps
