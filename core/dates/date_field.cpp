#include "core/dates/date_field.h"

#include <Eigen/Cholesky>

#include <numeric>

#include "core/base/checks.h"
#include "core/base/numeric.h"

namespace bsps {
namespace {

constexpr std::size_t most_slots = Timeline::most_nearby_rows;

}  // namespace

double DateField::trend_at(std::span<const float> own) const {
    return trend.empty() ? 0 : std::inner_product(own.begin(), own.end(), trend.begin() + 1, trend.front());
}

/// The log scale is normal with the mean −τ² and the sd τ. With the correlation ρ to a known one, the root of the
/// expected square has the log ρ log s + τ² ρ (1 − ρ).
double DateField::scale_on(const Timeline& timeline, double date) const {
    if (scales.empty()) return 1;
    if (const std::optional<std::size_t> period = timeline.period_at(date)) return scales[*period];
    const std::size_t row = timeline.nearest_row(date);
    const double kept = std::exp(-std::abs(date - timeline.date(row)) / scale_memory);
    return std::exp(kept * std::log(scales[timeline.period_of(row)]) + square(scale_spread) * kept * (1 - kept));
}

LocalField::LocalField(const Timeline& timeline, const DateField& field) : timeline_(timeline), field_(field) {}

void LocalField::recall_covariances() {
    const std::vector<std::uint32_t>& rows = nearby_.rows;
    require(rows.size() <= most_slots);
    const auto is_new = [&](std::uint32_t row) { return !slot_of_row_.contains(row); };
    if (known_.empty() || slot_of_row_.size() + std::ranges::count_if(rows, is_new) > most_slots) {
        slot_of_row_.clear();
        known_.assign(most_slots * most_slots, {missing, missing});
    }
    slots_.clear();
    for (const std::uint32_t row : rows)
        slots_.push_back(slot_of_row_.try_emplace(row, slot_of_row_.size()).first->second);
    for (std::size_t a = 0; a < rows.size(); ++a) {
        for (std::size_t b = 0; b <= a; ++b) {
            FieldCovariance::Value& entry = known_[slots_[a] * most_slots + slots_[b]];
            if (!std::isnan(entry.total)) continue;
            entry = field_.covariance.between(field_.point(timeline_, rows[a]), field_.point(timeline_, rows[b]));
            known_[slots_[b] * most_slots + slots_[a]] = entry;
        }
    }
}

/// With the kriging weights b, a part K of the covariance gives the error the variance K₀ − 2 b′k + b′K b.
FieldEstimate LocalField::at(const FieldPoint& point, bool with_own) {
    const FieldCovariance& covariance = field_.covariance;
    timeline_.find(point.place, point.date, with_own, nearby_);
    recall_covariances();
    const auto count = static_cast<Eigen::Index>(slots_.size());
    const FieldCovariance::Value own = covariance.between(point, point);
    const auto known = [&](Eigen::Index a, Eigen::Index b) { return known_[slots_[a] * most_slots + slots_[b]]; };
    Eigen::MatrixXd among(count, count);
    Eigen::VectorXd cross(count);
    Eigen::VectorXd persistent_cross(count);
    bool at_site = false;
    for (Eigen::Index a = 0; a < count; ++a) {
        const std::uint32_t row = nearby_.rows[a];
        const FieldPoint other = field_.point(timeline_, row);
        const FieldCovariance::Value value = covariance.between(point, other);
        cross[a] = value.total;
        persistent_cross[a] = value.persistent;
        at_site = at_site || timeline_.place(row) == point.place;
        for (Eigen::Index b = a; b < count; ++b) among(b, a) = known(a, b).total;
        const double semivariance = (own.total + among(a, a)) / 2 - value.total;
        among(a, a) += covariance.nugget_at(other) + field_.variances[row] + nearby_.fading[a] * semivariance;
    }
    const Eigen::LLT<Eigen::Ref<Eigen::MatrixXd>> factor(among);
    weights_.resize(count);
    auto weights = Eigen::VectorXd::Map(weights_.data(), count);
    weights = checked(factor, "the covariance of a date's rows").solve(cross);

    FieldEstimate result{.mean = field_.trend_at(point.covariates)};
    double persistent = own.persistent - 2 * weights.dot(persistent_cross);
    for (Eigen::Index a = 0; a < count; ++a) {
        result.mean += weights[a] * field_.values[nearby_.rows[a]];
        double sum = weights[a] * known(a, a).persistent / 2;
        for (Eigen::Index b = 0; b < a; ++b) sum += weights[b] * known(a, b).persistent;
        persistent += 2 * weights[a] * sum;
    }
    const double total = std::max(own.total - weights.dot(cross), 0.0);
    persistent = std::clamp(persistent, 0.0, total);
    result.of_site = at_site ? persistent : std::min(covariance[FieldCovariance::site_variance], persistent);
    result.lasting = persistent - result.of_site;
    result.of_date = total - persistent;
    return result;
}

}  // namespace bsps
