#include "core/analysis/joint_mean.h"

#include <Eigen/Cholesky>

#include <map>

#include "core/base/checks.h"

namespace bsps {
namespace {

constexpr Eigen::Index draw_count = 1024;
using Members = std::vector<JointMean::Member>;

Eigen::ArrayXf normals(Random& random) {
    Eigen::ArrayXf values(draw_count);
    random.fill_normal({values.data(), draw_count});
    return values;
}

/// Draws of what kriging a field from the sites gets wrong, with a column for each member. Each is drawn given the
/// nearest sites and earlier members, and is then scaled to its share of that error plus `noise`.
Eigen::ArrayXXf kriging_errors(const FieldShape& shape, double noise, const std::vector<Point>& sites,
                               const PointIndex& index, const Members& members, Random& random) {
    constexpr std::size_t most_earlier = 10;
    const double jitter = 1e-7 * shape.at(0);
    std::vector<std::uint32_t> found(std::min<std::size_t>(12, sites.size()));
    std::vector<double> squared(found.size());
    Eigen::ArrayXXf errors(draw_count, members.size());
    for (std::size_t i = 0; i < members.size(); ++i) {
        const Point& here = members[i].place;
        std::vector<std::pair<double, std::size_t>> earlier(i);
        for (std::size_t k = 0; k < i; ++k) earlier[k] = {distance(here, members[k].place), k};
        std::ranges::partial_sort(earlier, earlier.begin() + std::min(i, most_earlier));
        earlier.resize(std::min(i, most_earlier));
        std::vector<Point> known;
        known.reserve(earlier.size() + found.size());
        for (const auto& entry : earlier) known.push_back(members[entry.second].place);
        index.nearest(here, found, squared);
        for (const std::uint32_t site : found) known.push_back(sites[site]);
        Eigen::MatrixXd among(known.size(), known.size());
        Eigen::VectorXd cross(known.size());
        for (std::size_t a = 0; a < known.size(); ++a) {
            for (std::size_t b = 0; b <= a; ++b) among(a, b) = shape.at(distance(known[a], known[b]));
            among(a, a) += jitter + (a < earlier.size() ? 0 : shape.nugget);
            cross[a] = shape.at(distance(known[a], here));
        }
        const Eigen::VectorXd weights = checked(among.llt(), "the covariance of an area's places").solve(cross);
        errors.col(i) = std::sqrt(std::fmax(shape.at(0) - weights.dot(cross), jitter)) * normals(random);
        for (std::size_t k = 0; k < earlier.size(); ++k) errors.col(i) += weights[k] * errors.col(earlier[k].second);
    }
    for (auto column : errors.colwise()) column /= std::sqrt(column.square().mean() + noise);
    return errors;
}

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
    return kept.replicate(draw_count / kept.size() + 1, 1).topRows(draw_count);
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

std::pair<double, double> JointMean::interval(Members members, std::size_t total, double centre) const {
    const Predictive& predictive = *run_.predictor->predictive();
    if (total == 1) return predictive.interval(members.front().prediction, run_.settings.level);
    Random random(run_.settings.engine.seed, Stream::prediction, 1);
    std::ranges::sort(members, {},
                      [](const Member& member) { return std::pair(member.place, member.prediction.location); });
    members = select(members, random.permutation(members.size()));
    std::map<Point, double> company;
    for (const Member& member : members) ++company[member.place];
    const Posterior& posterior = *run_.posterior;
    const Eigen::ArrayXXf between_sites = kriging_errors(surfaces_, 0, posterior.sites, index_, members, random);
    const Eigen::ArrayXXf shared =
        errors_ ? kriging_errors(*errors_, errors_->nugget, posterior.sites, index_, members, random)
                : Eigen::ArrayXXf::Zero(draw_count, members.size());

    // What is independent averages out over all the places, and not only over the members.
    const double thinning = static_cast<double>(members.size()) / total;
    LocalPosterior local(run_.predictor->kriger());
    Eigen::ArrayXd sums = Eigen::ArrayXd::Zero(draw_count);
    double counting_variance = 0;
    for (std::size_t i = 0; i < members.size(); ++i) {
        const Prediction& own = members[i].prediction;
        local.move_to(members[i].place);
        Eigen::ArrayXf links = drawn_deviations(local, posterior, members[i].forecasts);
        const double drawn = links.square().mean();
        if (drawn > own.normal_variance) links *= std::sqrt(own.normal_variance / drawn);  // as where a link is bent
        links += std::sqrt(std::max(own.normal_variance - drawn, 0.0)) * between_sites.col(i);
        const double repeats =
            run_.predictor->kriger().noise().design_effect(company[members[i].place], own, local, members[i].forecasts);
        const double independent = std::max(1.0 - shared.col(i).square().mean(), 0.0) * repeats * thinning;
        links += std::sqrt(own.noise_variance) * (shared.col(i) + std::sqrt(independent) * normals(random));
        sums += (links.cast<double>() + own.location).unaryExpr(predictive.link().inverse);
        if (!run_.data->family->additive)
            counting_variance +=
                thinning * std::fmax(square(predictive.sd(own)) - square(predictive.Predictive::sd(own)), 0);
    }
    sums += std::sqrt(counting_variance) * normals(random).cast<double>();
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
