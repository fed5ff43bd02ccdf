#include "core/analysis/joint_mean.h"

#include <map>

#include "core/analysis/kriging_errors.h"

namespace bsps {
namespace {

/// Kriging's covariance, if some model follows the map and was cross-fitted by blocks, or else if one was not.
std::optional<FieldShape> shape_of_errors(const Run& run, bool by_blocks, const Job& job) {
    for (const auto& model : run.models) {
        Formula formula = Formula::parse(model->formula);
        if (!formula.follows_map() || model->fit.blocks.centres.empty() == by_blocks || run.data->family->classes)
            continue;
        BuiltModel copy;
        Frame frame;
        Notices ignored;
        formula.kind = learners::kriging();
        return likeliest_shape(
            copy.set_up(formula, {*run.table, run.recipe.covariates}, *run.data, run.settings, frame, ignored), job);
    }
    return std::nullopt;
}

/// What the posterior's own draws of the surfaces do to a member's link. They repeat if there are too few.
Eigen::ArrayXf drawn_deviations(const LocalPosterior& local, const Posterior& posterior, const RowForecasts& row) {
    Eigen::ArrayXf kept = Eigen::ArrayXf::Zero(posterior.hyper.size());
    local.add_link_deviations(row, 0, kept.data());
    return kept.replicate(joint_draws / kept.size() + 1, 1).topRows(joint_draws);
}

}  // namespace

JointMean::JointMean(const Run& run, const Job& job)
    : run_(run),
      index_(run.posterior->sites),
      surfaces_{run.posterior->model.kernel, {1, 0}, {run.predictor->kriger().mean_hyper().range(0), 1}},
      errors_(shape_of_errors(run, false, job)) {
    // Blocks leave the interpolating to the intercept, whose range is then a block's. Errors far from the data agree
    // for much farther.
    surfaces_ = shape_of_errors(run, true, job).value_or(surfaces_);
}

std::pair<double, double> JointMean::interval(std::vector<Member> members, std::size_t total, double centre) const {
    const Predictive& predictive = *run_.predictor->predictive();
    if (total == 1) return predictive.interval(members.front().prediction, run_.settings.level);
    Random random(run_.settings.engine.seed, Stream::prediction, 1);
    std::ranges::sort(members, {},
                      [](const Member& member) { return std::pair(member.place, member.prediction.location); });
    members = select(members, random.permutation(members.size()));
    std::map<Point, double> company;
    for (const Member& member : members) ++company[member.place];
    const Posterior& posterior = *run_.posterior;
    std::vector<Point> places(members.size());
    std::ranges::transform(members, places.begin(), &Member::place);
    const auto errors_of = [&](const FieldShape& shape, double noise) {
        const KrigedField field{[&](double gap) { return shape.at(gap); }, shape.nugget, posterior.sites, &index_};
        return kriging_errors(field, noise, places, random);
    };
    const Eigen::ArrayXXf between_sites = errors_of(surfaces_, 0);
    const Eigen::ArrayXXf shared =
        errors_ ? errors_of(*errors_, errors_->nugget) : Eigen::ArrayXXf::Zero(joint_draws, members.size());

    // What is independent averages out over all the places, and not only over the members.
    const double thinning = static_cast<double>(members.size()) / total;
    LocalPosterior local(run_.predictor->kriger());
    Eigen::ArrayXd sums = Eigen::ArrayXd::Zero(joint_draws);
    double counting_variance = 0;
    for (std::size_t i = 0; i < members.size(); ++i) {
        const Prediction& own = members[i].prediction;
        local.move_to(members[i].place, members[i].weight_covariates);
        Eigen::ArrayXf links = drawn_deviations(local, posterior, members[i].forecasts);
        const double drawn = links.square().mean();
        if (drawn > own.normal_variance) links *= std::sqrt(own.normal_variance / drawn);  // as where a link is bent
        links += std::sqrt(std::max(own.normal_variance - drawn, 0.0)) * between_sites.col(i);
        const double repeats =
            run_.predictor->kriger().noise().design_effect(company[members[i].place], own, local, members[i].forecasts);
        const double independent = std::max(1.0 - shared.col(i).square().mean(), 0.0) * repeats * thinning;
        links += std::sqrt(own.noise_variance) * (shared.col(i) + std::sqrt(independent) * joint_normals(random));
        sums += (links.cast<double>() + own.location).unaryExpr(predictive.link().inverse);
        if (!run_.data->family->additive)
            counting_variance +=
                thinning * std::fmax(square(predictive.sd(own)) - square(predictive.Predictive::sd(own)), 0);
    }
    sums += std::sqrt(counting_variance) * joint_normals(random).cast<double>();
    sums = (sums - sums.mean()) / members.size() + centre;
    const bool positive = !run_.data->family->loggable || run_.data->log_response;
    const auto bound = [&](double side) {
        return std::clamp(quantile({sums.begin(), sums.end()}, (1 + side * run_.settings.level) / 2),
                          positive ? 0 : -infinity, predictive.link().probability ? 1 : infinity);
    };
    const auto [low, high] = run_.data->bounds.value_or(ResponseBounds{-infinity, infinity});
    return {std::clamp(bound(-1), low, high), std::clamp(bound(1), low, high)};
}

}  // namespace bsps
