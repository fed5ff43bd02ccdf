#include "core/candidates/nearby.h"

#include "core/base/error.h"
#include "core/candidates/kriging/estimate.h"
#include "core/candidates/kriging/linearised.h"

namespace bsps {
namespace {

/// Calls `visit(row, weight)`. The rows at a place share its weight.
template <class Visit>
void each_row(const Nearby::Neighbours& near, const std::vector<double>& weights, const Visit& visit) {
    for (std::size_t k = 0; k < weights.size(); ++k) {
        const std::span<const std::size_t> rows = near.places[k].rows;
        if (weights[k] == 0) continue;
        const double share = weights[k] / (rows.size() - std::ranges::count(rows, near.left_out));
        for (const std::size_t row : rows) {
            if (row != near.left_out) visit(row, share);
        }
    }
}

}  // namespace

void Nearby::learn(const Sample& sample, const Job& job) {
    design_ = Design(sample, Basis::linear);
    FieldPoints points = linearised(design_, sample, nullptr, job);
    trend_ = local_trend(points);
    places_ = std::move(points.places);
    group_of_row_ = std::move(points.groups);
    family_ = sample.family;
    by_rows_ = sample.folding == Folding::rows;
    response_ = sample.response;
    weight_ = sample.weight;
    link_ = trend(*sample.frame, sample.rows);
    for (std::size_t i = 0; i < link_.size(); ++i) link_[i] += sample.offset[i];
    index();
}

void Nearby::describe(Archive& archive) {
    archive("design", design_)("trend", trend_)("family", family_)("places", places_)("groups", group_of_row_);
    archive("response", response_)("link", link_)("weight", weight_);
    if (!archive.loading()) return;
    for (const std::size_t size : {group_of_row_.size(), response_.size(), link_.size(), weight_.size()}) {
        if (size != places_.size()) refuse("a model's points are incomplete");
    }
    if (trend_.size() != design_.columns()) refuse("a model's trend is incomplete");
    index();
}

std::vector<double> Nearby::trend(const Frame& frame, const Rows& rows) const {
    const FieldPoints points = points_of(design_, frame, rows);
    std::vector<double> result(rows.size());
    for (std::size_t i = 0; i < rows.size(); ++i) result[i] = trend_at(points, i, trend_);
    return result;
}

void Nearby::index() {
    for (Rows& rows : FieldPoints{.places = places_, .groups = group_of_row_}.by_group()) {
        Group& group = groups_.emplace_back(Group{.rows = std::move(rows)});
        for (std::size_t k = 0; k < group.rows.size(); ++k) {
            if (k > 0 && places_[group.rows[k]] == group.places.back()) continue;
            group.places.push_back(places_[group.rows[k]]);
            group.first_row.push_back(k);
        }
        group.first_row.push_back(group.rows.size());
    }
    for (Group& group : groups_) {
        if (!group.places.empty()) group.index = std::make_unique<PointIndex>(group.places);
    }
}

Nearby::Neighbours Nearby::around(const Frame& frame, std::size_t row, std::size_t count, std::size_t own) const {
    Neighbours result{{}, own};
    const double number = frame.group.empty() ? 0 : frame.group[row];
    if (!(number < groups_.size()) || !groups_[static_cast<std::size_t>(number)].index) return result;
    const Group& group = groups_[static_cast<std::size_t>(number)];
    std::vector<std::uint32_t> found(std::min(count + 1, group.places.size()));
    std::vector<double> squared(found.size());
    group.index->nearest(frame.upright(row), found, squared);
    for (std::size_t k = 0; k < found.size() && result.places.size() < count; ++k) {
        const std::size_t first = group.first_row[found[k]];
        const auto rows = std::span(group.rows).subspan(first, group.first_row[found[k] + 1] - first);
        if (own == no_row || squared[k] > 0 || (by_rows_ && rows.size() > 1))
            result.places.push_back({rows, std::sqrt(squared[k])});
    }
    return result;
}

std::vector<double> Nearby::weights(const Neighbours& near, std::size_t count, double power) {
    std::vector<double> result(std::min(count, near.places.size()));
    if (result.empty()) return result;
    // With too few places none is about to give way to another, and none need fade.
    const double reach = near.places[result.size() - 1].distance * (result.size() < count ? 2 : 1 + 1e-6) + 1e-300;
    for (std::size_t k = 0; k < result.size(); ++k) {
        const double along = near.places[k].distance / reach;
        // A place's own rows are noisy too, so they do not get all the weight.
        result[k] = (1 - square(along)) / std::pow(square(along) + square(0.05), power / 2);
    }
    const double largest = result.front();
    for (double& weight : result) weight /= largest;
    return result;
}

double Nearby::shift(const Neighbours& near, const std::vector<double>& weights) const {
    const double ridge = family_->additive ? 1e-300 : 0.5;
    double result = 0;
    for (int step = 0; step < (family_->additive ? 1 : 12); ++step) {
        Working sum{ridge, -ridge * result};
        each_row(near, weights, [&](std::size_t row, double weight) {
            const Working own = family_->working(response_[row], link_[row] + result);
            sum.weight += weight * weight_[row] * own.weight;
            sum.pull += weight * weight_[row] * own.pull;
        });
        const double move = sum.pull / sum.weight;
        result += family_->additive ? move : std::clamp(move, -1.0, 1.0);
        if (std::abs(move) < 1e-4) break;
    }
    return result;
}

double Nearby::average(const Neighbours& near, const std::vector<double>& weights, const std::vector<double>& values) {
    double total = 0;
    double sum = 0;
    each_row(near, weights, [&](std::size_t row, double weight) {
        if (std::isnan(values[row])) return;
        total += weight;
        sum += weight * values[row];
    });
    return total > 0 ? sum / total : missing;
}

}  // namespace bsps
