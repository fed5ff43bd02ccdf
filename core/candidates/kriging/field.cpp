#include "core/candidates/kriging/field.h"

#include <map>

#include "core/base/checks.h"
#include "core/base/error.h"
#include "core/base/parallel.h"
#include "core/candidates/kriging/anchors.h"
#include "core/candidates/kriging/cholesky.h"
#include "core/candidates/kriging/estimate.h"

namespace bsps {
namespace {

constexpr std::size_t thinning = 6;

/// In a large group the points at one place become one, or they would be each other's only neighbours.
FieldPoints merged(FieldPoints points, double nugget) {
    Rows kept;
    for (const Rows& members : points.by_group()) {
        for (std::size_t first = 0, end = 1; first < members.size(); first = end++) {
            const std::size_t point = kept.emplace_back(members[first]);
            while (members.size() > most_points_at_once && end < members.size() &&
                   points.places[members[end]] == points.places[point])
                ++end;
            double precision = 0;
            double total = 0;
            for (const std::size_t each : std::span(members).subspan(first, end - first)) {
                precision += 1 / (nugget + points.noise[each]);
                total += points.values[each] / (nugget + points.noise[each]);
            }
            points.values[point] = total / precision;
            points.noise[point] = 1 / precision - nugget;
        }
    }
    return points.subset(kept);
}

/// Points to leave out of a large group: discs about some points, whose radii are the distances from places on the map
/// to the data.
Rows holes_in(const FieldPoints& points, const Rows& members) {
    const std::vector<Point> places = select(points.places, members);
    const PointIndex index(places);
    Random random(0, Stream::folds);
    std::vector<std::pair<std::uint32_t, double>> inside;
    Rows holes;
    for (int hole = 0; hole < 2000 && holes.size() < members.size() / 5; ++hole) {
        const Point& from = places[random.below(places.size())];
        const Point& to = places[random.below(places.size())];
        const double share = random.uniform();
        const Point between{std::lerp(from[0], to[0], share), std::lerp(from[1], to[1], share),
                            std::lerp(from[2], to[2], share)};
        index.within(places[random.below(places.size())], square(index.closest(between).second) + 1e-300, inside);
        if (inside.size() > members.size() / 50) continue;
        for (const auto& entry : inside) holes.push_back(members[entry.first]);
    }
    std::ranges::sort(holes);
    holes.erase(std::unique(holes.begin(), holes.end()), holes.end());
    return holes;
}

/// The factor on the variance that suits so many whitened values, under the plan's prior.
double roughness_of(const Eigen::VectorXd& whitened, double count, const FieldPlan& plan) {
    return (plan.prior_freedom + whitened.squaredNorm()) / (plan.prior_freedom + count);
}

/// The first plan that predicts the hidden points all but as well as the best does.
FieldPlan first_as_good(const std::vector<FieldPlan>& plans, const FieldPoints& known, const FieldPoints& hidden,
                        const Job& job) {
    constexpr double worthwhile = 0.005;
    const double nugget = plans.front().covariance.nugget();
    std::vector<double> errors(plans.size());
    parallel_each(plans.size(), [&](std::size_t k) {
        job.check();
        const std::vector<double> guesses = Field(known, plans[k]).means(hidden);
        for (std::size_t i = 0; i < guesses.size(); ++i)
            errors[k] += square(guesses[i] - hidden.values[i]) / (nugget + hidden.noise[i]);
    });
    const double enough = std::ranges::min(errors) * (1 + worthwhile);
    const std::size_t first =
        std::ranges::find_if(errors, [&](double error) { return error <= enough; }) - errors.begin();
    return plans[std::min(first, plans.size() - 1)];
}

}  // namespace

FieldPlan FieldPlan::of(const FieldPoints& points, std::optional<Kernel> kernel, const Job& job) {
    const CovarianceFit fit = estimate_covariance(points, kernel, job, true);
    FieldPlan plan{.covariance = fit.covariance, .draws = fit.draws};
    const std::vector<Rows> groups = points.by_group();
    const auto largest = std::ranges::max_element(groups, {}, &Rows::size);
    const std::size_t largest_group = largest == groups.end() ? 0 : largest->size();
    plan.largest_group = largest_group;
    if (largest_group <= (groups.size() == 1 ? most_points_for_mean : most_points_at_once)) return plan;
    const Rows holes = holes_in(points, *largest);
    Rows kept = *largest;
    std::erase_if(kept, [&](std::size_t point) { return std::ranges::binary_search(holes, point); });
    const FieldPoints known = points.subset(kept);
    const FieldPoints hidden = points.subset(select(holes, spread_indices(holes.size(), 4000)));
    Covariance shape = plan.covariance;
    // The likelihood heeds the nearest neighbours most, and a field that is smooth between them may be rough across a
    // gap.
    if (!kernel && shape.kernel != Kernel::exponential) {
        const Covariance rough = estimate_covariance(points, Kernel::exponential, job).covariance;
        shape = first_as_good({{rough, 30, true}, {shape, 30, true}}, known, hidden, job).covariance;
    }
    plan = first_as_good({{shape, 20, false}, {shape, 40, false}, {shape, 40, true}}, known, hidden, job);
    plan.largest_group = largest_group;
    return plan;
}

void describe(Archive& archive, FieldPlan& plan) {
    archive("covariance", plan.covariance)("neighbours", plan.neighbours)("far", plan.far)("belief",
                                                                                           plan.prior_freedom);
    archive("draws", plan.draws);
    const auto differs = [&](const Covariance& draw) {
        return draw.slopes() != plan.covariance.slopes() || draw.columns != plan.covariance.columns ||
               draw.parts() != plan.covariance.parts();
    };
    if (std::ranges::any_of(plan.draws, differs)) refuse("a model's covariance is incomplete");
}

Field::Field(const FieldPoints& points, FieldPlan plan)
    : plan_(std::move(plan)),
      trend_(estimate_trend(points, plan_.covariance)),
      points_(plan_.covariance.slopes() > 0 ? less_trend(points, trend_)
                                            : merged(less_trend(points, trend_), plan_.covariance.nugget())),
      observed_(points_.size()) {
    const CovarianceTable table(plan_.covariance);
    const bool few = !plan_.far && std::max(observed_, plan_.largest_group) <= most_points_for_mean;
    if (few && observed_ > most_points_at_once && points_.by_group().size() == 1) {
        const Cholesky factor(table.among(points_, indices(observed_)));
        const Eigen::VectorXd weights =
            checked(factor, "the kriging covariance").solve(Eigen::VectorXd::Map(points_.values.data(), observed_));
        dual_weights_.assign(weights.begin(), weights.end());
    }
    for (const Rows& members : points_.by_group()) {
        if (plan_.far && members.size() > most_points_at_once) points_.append(anchors_among(points_, members, table));
    }
    index();
}

void describe(Archive& archive, Field& field) {
    archive("plan", field.plan_)("trend", field.trend_)("points", field.points_)("observed", field.observed_);
    archive("dual_weights", field.dual_weights_);
    if (!archive.loading()) return;
    const auto is_beyond = [&](std::uint32_t column) { return column >= field.points_.width; };
    if (field.dual_weights_.size() > field.points_.size() ||
        std::ranges::any_of(field.plan_.covariance.columns, is_beyond))
        refuse("a model's field is incomplete");
    if (field.trend_.size() != field.points_.width + 1 || field.plan_.covariance.slopes() > field.points_.width ||
        field.plan_.neighbours < 2)
        refuse("a model's field is incomplete");
    field.index();
}

Field::Level Field::level_of(Rows members) const {
    Level level{.places = select(points_.places, members)};
    level.members = std::move(members);
    level.index = std::make_unique<PointIndex>(level.places);
    return level;
}

void Field::index() {
    for (Rows& all : points_.by_group()) {
        Group& group = groups_.emplace_back(Group{.members = all});
        const std::size_t anchors = std::erase_if(group.members, [&](std::size_t point) { return point >= observed_; });
        if (group.members.size() <= most_points_at_once) continue;
        group.own = level_of(group.members);
        if (anchors == 0) continue;
        group.anchored = level_of(std::move(all));
        Random random(0, Stream::folds);
        Rows few = select(group.members, random.permutation(group.members.size()));
        few.resize(std::min(few.size(), std::max(few.size() / thinning, plan_.neighbours)));
        group.thinned = level_of(std::move(few));
    }
}

double Field::trend(const FieldPoints& targets, std::size_t target) const {
    return trend_at(targets, target, trend_);
}

Field::Neighbours Field::neighbours_of(const Level& level, const Point& place) const {
    Neighbours result;
    std::vector<std::uint32_t> found(plan_.neighbours);
    std::vector<double> squared(found.size());
    level.index->nearest(place, found, squared);
    const double nearest = std::sqrt(squared.front());
    const double span = std::sqrt(squared.back()) - nearest;
    for (std::size_t k = 0; k < found.size(); ++k) {
        const double along = span > 0 ? (std::sqrt(squared[k]) - nearest) / span : 0;
        result.members.push_back(level.members[found[k]]);
        result.fading.push_back(square(0.2 * square(square(along)) / (1 + 1e-4 - along)));
    }
    return result;
}

double Field::krige_near(MovingNeighbourhood& moving, const Neighbours& known, const FieldPoints& targets,
                         std::size_t target, bool adaptive, Forecasts& result) const {
    moving.move_to(known.members);
    const CovarianceTable& table = moving.table();
    const ScaledPoints& near = moving.scaled();
    const ScaledPoints here = table.scaled(targets, {target});
    Eigen::MatrixXd covariance = moving.covariance();
    Eigen::VectorXd cross(near.columns.rows());
    table.between(near, here, 0, cross.data());
    Eigen::VectorXd values(near.size);
    double count = 0;
    for (std::size_t k = 0; k < near.size; ++k) {
        values[k] = points_.values[known.members[k]];
        covariance(k, k) += known.fading[k] * std::abs(covariance(k, k) - cross[k]);
        count += 1 / (1 + 2 * known.fading[k]);
    }
    const Cholesky factor(covariance);
    values = checked(factor, "the kriging covariance").whiten(values);
    cross = factor.whiten(cross);
    const double roughness = adaptive ? roughness_of(values, count, plan_) : 1;
    const double left = std::max(table.variance(here, 0) - cross.squaredNorm(), 0.0);
    // A calm edge says little about the middle of a gap.
    const double told =
        roughness > 1 ? 1 : std::max(1 - left / (plan_.covariance.short_variance() + table.nugget()), 0.0);
    result.mean[target] = trend(targets, target) + cross.dot(values);
    result.variance[target] = std::lerp(1.0, roughness, told) * (table.nugget() + left);
    return table.nugget() + left;
}

Forecasts Field::krige_group(const Covariance& covariance, const Rows& members, const FieldPoints& targets,
                             const Rows& wanted, bool adaptive) const {
    const CovarianceTable table(covariance);
    const ScaledPoints known = table.scaled(points_, members);
    const ScaledPoints there = table.scaled(targets, wanted);
    const Cholesky factor(table.among(known, select(points_.noise, members)));
    const std::vector<double> observed = select(points_.values, members);
    const Eigen::VectorXd values =
        checked(factor, "the kriging covariance").whiten(Eigen::VectorXd::Map(observed.data(), known.size));
    Eigen::MatrixXd cross(there.columns.rows(), known.size);
    for (std::size_t k = 0; k < known.size; ++k) table.between(there, known, k, &cross(0, k));
    cross = factor.whiten_rows(cross);
    Eigen::ArrayXd explained = Eigen::ArrayXd::Zero(cross.rows());
    for (const auto& column : cross.colwise()) explained += column.array().square();
    const Eigen::VectorXd means = cross * values;
    const double roughness = adaptive ? roughness_of(values, known.size, plan_) : 1;
    Forecasts result;
    for (std::size_t t = 0; t < wanted.size(); ++t) {
        result.mean.push_back(trend(targets, wanted[t]) + means[t]);
        result.variance.push_back(roughness *
                                  (table.nugget() + std::max(table.variance(there, t) - explained[t], 0.0)));
    }
    return result;
}

/// A few draws have a scatter of their own, and the mode has a bias. So the mean lies halfway between theirs.
Forecasts Field::predict(const FieldPoints& targets, bool adaptive) const {
    if (!dual_weights_.empty()) {
        // The neighbours' values still hold what the covariates do, which would pass for roughness.
        const bool by_roughness = adaptive && plan_.covariance.slopes() == 0;
        Forecasts result = krige_all(plan_.covariance.without_covariates(), targets, by_roughness);
        result.mean = means(targets);
        return result;
    }
    Forecasts result = krige_all(plan_.covariance, targets, adaptive);
    if (plan_.draws.empty()) return result;
    std::vector<Forecasts> drawn;
    drawn.reserve(plan_.draws.size());
    for (const Covariance& draw : plan_.draws) drawn.push_back(krige_all(draw, targets, adaptive));
    for (std::size_t t = 0; t < targets.size(); ++t) {
        double shift = 0;
        for (const Forecasts& own : drawn) shift += (own.mean[t] - result.mean[t]) / drawn.size();
        result.mean[t] += shift / 2;
        result.variance[t] = 0;
        for (const Forecasts& own : drawn)
            result.variance[t] += (own.variance[t] + square(own.mean[t] - result.mean[t])) / drawn.size();
    }
    return result;
}

std::vector<double> Field::means(const FieldPoints& targets) const {
    if (dual_weights_.empty()) return krige_all(plan_.covariance, targets, false).mean;
    std::vector<double> result(targets.size());
    const CovarianceTable table(plan_.covariance);
    const ScaledPoints known = table.scaled(points_, indices(dual_weights_.size()));
    const ScaledPoints there = table.scaled(targets, indices(targets.size()));
    const auto weights = Eigen::VectorXd::Map(dual_weights_.data(), known.size);
    Eigen::VectorXd cross(known.columns.rows());
    for (std::size_t target = 0; target < targets.size(); ++target) {
        result[target] = trend(targets, target);
        if (targets.groups[target] != points_.groups.front()) continue;
        table.between(known, there, target, cross.data());
        result[target] += weights.dot(cross.head(known.size));
    }
    return result;
}

Forecasts Field::krige_all(const Covariance& covariance, const FieldPoints& targets, bool adaptive) const {
    const CovarianceTable table(covariance);
    Forecasts result{std::vector<double>(targets.size()), std::vector<double>(targets.size()), {}};
    std::map<std::size_t, Rows> together;
    MovingNeighbourhood of_nearest(table, points_);
    MovingNeighbourhood of_wider(table, points_);
    MovingNeighbourhood of_anchored(table, points_);
    for (std::size_t target = 0; target < targets.size(); ++target) {
        const double own = targets.groups[target];
        const std::size_t group = own < groups_.size() ? static_cast<std::size_t>(own) : groups_.size();
        if (group == groups_.size() || !groups_[group].own.index) {
            together[group].push_back(target);
            continue;
        }
        const Point& place = targets.places[target];
        Neighbours nearest = neighbours_of(groups_[group].own, place);
        const double near = krige_near(of_nearest, nearest, targets, target, adaptive, result);
        if (!groups_[group].anchored.index) continue;
        const Neighbours around = neighbours_of(groups_[group].anchored, place);
        if (std::ranges::max(around.members) < observed_) continue;
        // Anchors are no evidence, so they only move the mean. Real points from farther around lower the variance.
        const double variance = result.variance[target];
        const Neighbours farther = neighbours_of(groups_[group].thinned, place);
        for (std::size_t k = 0; k < farther.members.size(); ++k) {
            if (std::ranges::count(nearest.members, farther.members[k]) > 0) continue;
            nearest.members.push_back(farther.members[k]);
            nearest.fading.push_back(farther.fading[k]);
        }
        const double wide = krige_near(of_wider, nearest, targets, target, false, result);
        krige_near(of_anchored, around, targets, target, false, result);
        result.variance[target] = variance * wide / near;
    }
    for (const auto& [group, wanted] : together) {
        const Rows members = group < groups_.size() ? groups_[group].members : Rows();
        const Forecasts own = krige_group(covariance, members, targets, wanted, adaptive);
        for (std::size_t t = 0; t < wanted.size(); ++t) {
            result.mean[wanted[t]] = own.mean[t];
            result.variance[wanted[t]] = own.variance[t];
        }
    }
    return result;
}

std::vector<double> Field::spatial_part(FieldPoints targets) const {
    std::ranges::fill(targets.covariates, 0.0);
    std::vector<double> result = means(targets);
    for (double& value : result) value -= trend_.front();
    return result;
}

}  // namespace bsps
