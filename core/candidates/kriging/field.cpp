#include "core/candidates/kriging/field.h"

#include <Eigen/Cholesky>

#include <map>

#include "core/base/checks.h"
#include "core/base/error.h"
#include "core/base/parallel.h"
#include "core/candidates/kriging/anchors.h"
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

/// The first plan that predicts the hidden points all but as well as the best does.
FieldPlan first_as_good(const std::vector<FieldPlan>& plans, const FieldPoints& known, const FieldPoints& hidden,
                        const Job& job) {
    constexpr double worthwhile = 0.005;
    const double nugget = plans.front().covariance.nugget();
    std::vector<double> errors(plans.size());
    parallel_each(plans.size(), [&](std::size_t k) {
        job.check();
        const std::vector<double> guesses = Field(known, plans[k]).predict(hidden, false).mean;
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
    FieldPlan plan{estimate_covariance(points, kernel, job).covariance};
    const std::vector<Rows> groups = points.by_group();
    const auto largest = std::ranges::max_element(groups, {}, &Rows::size);
    const std::size_t largest_group = largest == groups.end() ? 0 : largest->size();
    plan.largest_group = largest_group;
    if (largest_group <= most_points_at_once) return plan;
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
}

Field::Field(const FieldPoints& points, FieldPlan plan)
    : plan_(std::move(plan)),
      trend_(estimate_trend(points, plan_.covariance)),
      points_(merged(less_trend(points, trend_), plan_.covariance.nugget())),
      observed_(points_.size()) {
    const CovarianceTable table(plan_.covariance);
    for (const Rows& members : points_.by_group()) {
        if (plan_.far && members.size() > most_points_at_once) points_.append(anchors_among(points_, members, table));
    }
    index();
}

void describe(Archive& archive, Field& field) {
    archive("plan", field.plan_)("trend", field.trend_)("points", field.points_)("observed", field.observed_);
    if (!archive.loading()) return;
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

double Field::krige(const CovarianceTable& table, const Neighbours& known, const FieldPoints& targets,
                    const Rows& wanted, bool adaptive, Forecasts& result) const {
    const double nugget = plan_.covariance.nugget();
    const std::size_t size = known.members.size();
    Eigen::MatrixXd covariance = table.among(points_, known.members);
    Eigen::MatrixXd columns(size, wanted.size() + 1);
    double count = 0;
    for (std::size_t k = 0; k < size; ++k) {
        columns(k, wanted.size()) = points_.values[known.members[k]];
        for (std::size_t t = 0; t < wanted.size(); ++t)
            columns(k, t) = table.between(points_, known.members[k], targets, wanted[t]);
        const double fading = known.fading.empty() ? 0 : known.fading[k];
        if (fading > 0) covariance(k, k) += fading * std::abs(covariance(k, k) - columns(k, 0));
        count += 1 / (1 + 2 * fading);
    }
    const Eigen::LLT<Eigen::Ref<Eigen::MatrixXd>> factor(covariance);
    checked(factor, "the kriging covariance");
    factor.matrixL().solveInPlace(columns);
    const auto values = columns.col(wanted.size());
    const double roughness =
        adaptive ? (plan_.prior_freedom + values.squaredNorm()) / (plan_.prior_freedom + count) : 1;
    double left = 0;
    for (std::size_t t = 0; t < wanted.size(); ++t) {
        const std::size_t target = wanted[t];
        left = std::max(table.between(targets, target, targets, target) - columns.col(t).squaredNorm(), 0.0);
        // A calm edge says little about the middle of a gap.
        const double told = known.fading.empty() || roughness > 1
                                ? 1
                                : std::max(1 - left / (plan_.covariance.short_variance() + nugget), 0.0);
        result.mean[target] = trend(targets, target) + columns.col(t).dot(values);
        result.variance[target] = std::lerp(1.0, roughness, told) * (nugget + left);
    }
    return nugget + left;
}

Forecasts Field::predict(const FieldPoints& targets, bool adaptive) const {
    const CovarianceTable table(plan_.covariance);
    Forecasts result{std::vector<double>(targets.size()), std::vector<double>(targets.size()), {}};
    std::map<std::size_t, Rows> together;
    for (std::size_t target = 0; target < targets.size(); ++target) {
        const double own = targets.groups[target];
        const std::size_t group = own < groups_.size() ? static_cast<std::size_t>(own) : groups_.size();
        if (group == groups_.size() || !groups_[group].own.index) {
            together[group].push_back(target);
            continue;
        }
        const Point& place = targets.places[target];
        Neighbours nearest = neighbours_of(groups_[group].own, place);
        const double near = krige(table, nearest, targets, {target}, adaptive, result);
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
        const double wide = krige(table, nearest, targets, {target}, false, result);
        krige(table, around, targets, {target}, false, result);
        result.variance[target] = variance * wide / near;
    }
    for (const auto& [group, wanted] : together)
        krige(table, {group < groups_.size() ? groups_[group].members : Rows(), {}}, targets, wanted, adaptive, result);
    return result;
}

std::vector<double> Field::spatial_part(FieldPoints targets) const {
    std::ranges::fill(targets.covariates, 0.0);
    std::vector<double> result = predict(targets, false).mean;
    for (double& value : result) value -= trend_.front();
    return result;
}

}  // namespace bsps
