#pragma once

#include <string>
#include <vector>

#include "core/base/decision.h"
#include "core/base/error.h"
#include "core/geo/crs.h"
#include "core/model/bounded.h"
#include "core/model/observations.h"

namespace bsps {

enum class Role : std::uint8_t { train, test, fresh, skipped };
template <>
struct Names<Role> {
    static constexpr std::array list{"train", "test", "new", "skipped"};
};

/// A table checked and reduced to what the model needs. It has one entry for every input row, usable or not.
struct Dataset {
    Crs crs;
    std::vector<double> x;
    std::vector<double> y;
    std::vector<Point> places;

    Family family;
    bool log_response = false;
    std::vector<double> observed;    ///< In the user's units. That of a censored row is a stand-in.
    std::vector<Censored> censored;  ///< By row, in the user's units, or empty if all were measured.
    std::vector<double> log_exposure;
    std::vector<double> trials;  ///< Empty unless the response is their share. Zero where they are not known.

    std::vector<std::string> names;
    std::vector<Forecasts> candidates;  ///< On the link scale.

    std::vector<Role> roles;
    std::vector<std::uint16_t> reason_of_row;  ///< For a skipped row, an index into `reasons`.
    std::vector<std::string> reasons;
    Notices warnings;
    std::vector<std::size_t> outlying_rows;  ///< Training rows that were left out of the fit, and became new ones.
    Decisions decisions;                     ///< On outlying rows, and on which candidates have seen their rows.
    bool has_in_sample_candidate = false;    ///< As declared, or as the training rows plainly show.
    std::optional<ResponseBounds> bounds;
    std::vector<double> error_sd;  ///< Of each row's own measurement, in the user's units. Empty if none is known.
    std::vector<std::uint8_t> unlike_training;  ///< By row, whether its covariates are. Empty if that is not judged.
    std::vector<Point> area_cells;              ///< A sample of the study area, if it has a boundary. Not stored.
    std::vector<double> dates;  ///< Days since 1970, or plain numbers such as years. Empty if the rows have none.
    std::vector<std::vector<double>> date_covariates;  ///< By term, then row.
    /// By candidate, then row: the sd of a value that was filled in, and else zero. Empty for one that lacked none.
    std::vector<std::vector<float>> filled_sd;
    WeightCovariates weight_covariates;

    /// Rows at these coordinates, all new, with no response and no candidates.
    static Dataset at(Crs crs, std::vector<double> x, std::vector<double> y, std::vector<Point> places);

    std::size_t rows() const { return x.size(); }
    const Link& link() const { return log_response ? log_link() : family->link; }
    bool was_filled(std::size_t candidate, std::size_t row) const {
        return candidate < filled_sd.size() && !filled_sd[candidate].empty() && filled_sd[candidate][row] > 0;
    }
    std::vector<std::size_t> rows_with(Role role) const;
    std::vector<std::size_t> usable_rows() const;
    /// A row keeps the first reason that it is given.
    void skip(std::size_t row, const std::string& reason);
    std::string note(std::size_t row) const;
    /// The response as it was given, which for a censored row is its limit.
    double given(std::size_t row) const {
        return censored.empty() || censored[row].side == 0 ? observed[row] : censored[row].limit;
    }
    /// Gives each censored row the value to be expected beyond its limit, going by the training rows alone.
    void fill_stand_ins();
    /// The response as the model sees it.
    double modelled(std::size_t row) const { return log_response ? std::log(observed[row]) : observed[row]; }
    /// A candidate's guess on that scale.
    double guess(std::size_t candidate, std::size_t row) const {
        return family->link.inverse(candidates[candidate].mean[row] + log_exposure[row]);
    }
    /// Empty if there are none.
    std::vector<double> trials_at(const std::vector<std::size_t>& chosen) const {
        return trials.empty() ? trials : select(trials, chosen);
    }
    /// Why a row's response cannot be fitted, as FamilyModel::fault says it. Null if it can. A share of trials always
    /// can.
    const char* fault(std::size_t row) const;
    /// The variance of a row's own measurement on the model's scale, if the response there is `modelled_value`.
    double error_variance(std::size_t row, double modelled_value) const;
    /// A distribution of the response, kept within any bounds.
    std::shared_ptr<const Predictive> within_bounds(std::shared_ptr<const Predictive> predictive) const {
        return bounds ? bounded(std::move(predictive), *bounds) : predictive;
    }
    /// A response at one of its bounds counts as censored there.
    Observations observations(const std::vector<std::size_t>& chosen) const;
};

}  // namespace bsps
