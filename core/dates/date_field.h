#pragma once

#include <unordered_map>
#include <vector>

#include "core/dates/field_covariance.h"
#include "core/dates/timeline.h"

namespace bsps {

/// A Gaussian field over places and dates, with all that it knows of the rows of a Timeline.
struct DateField {
    FieldCovariance covariance;
    std::vector<double> trend;      ///< A constant, then a slope for each covariate. Empty for none.
    double dispersion = 0;          ///< Of the family, given the field.
    double outlying_variance = 0;   ///< That the heavy tails of a measurement add to its nugget, on average.
    std::vector<float> covariates;  ///< Standardised, row after row.
    /// Each row counts as a normal reading of the field and its nugget, with this value and error variance.
    std::vector<float> values;
    std::vector<float> variances;
    /// How uneven the map of each period is, as a factor of its sd. Their squares average 1. Empty if all are 1.
    std::vector<float> scales;
    double scale_spread = 0;  ///< The sd of their logs.
    double scale_memory = 0;  ///< Over which the correlation of their logs falls to 1 / e.

    std::size_t width() const { return trend.empty() ? 0 : trend.size() - 1; }
    double trend_at(std::span<const float> own) const;
    FieldPoint point(const Timeline& timeline, std::size_t row) const {
        return {timeline.place(row), timeline.date(row), std::span(covariates).subspan(row * width(), width()),
                scales.empty() ? 1 : scales[timeline.period_of(row)]};
    }
    /// That of the date's period. Away from the periods it returns from the nearest one's to 1.
    double scale_on(const Timeline& timeline, double date) const;
};

/// A field's mean at one point, and the variance of its error in three independent parts.
struct FieldEstimate {
    double mean = 0;
    double lasting = 0;  ///< The same on all dates, and alike at near places.
    double of_date = 0;  ///< Alike at near places, and on near dates.
    double of_site = 0;  ///< The place's own.
};

/// Kriges a field at one point at a time. Use one per thread. It is quickest if each point is near the last.
class LocalField {
public:
    /// Both must outlive this.
    LocalField(const Timeline& timeline, const DateField& field);

    /// With the trend. Unless `with_own`, the rows at the point's own place are left out.
    FieldEstimate at(const FieldPoint& point, bool with_own);
    /// The rows that the last point was kriged from, and their weights.
    const std::vector<std::uint32_t>& rows() const { return nearby_.rows; }
    const std::vector<double>& weights() const { return weights_; }

private:
    /// Gives each near row a slot in `known_`, and works out the covariances that the last points did not need.
    void recall_covariances();

    const Timeline& timeline_;
    const DateField& field_;
    NearbyRows nearby_;
    std::vector<double> weights_;
    std::unordered_map<std::uint32_t, std::size_t> slot_of_row_;
    std::vector<std::size_t> slots_;
    std::vector<FieldCovariance::Value> known_;  ///< By pair of slots. Missing until it is needed.
};

}  // namespace bsps
