#include "core/assessment/own_errors.h"

#include <algorithm>
#include <tuple>

#include "core/assessment/evaluation.h"
#include "core/assessment/row_sample.h"
#include "core/assessment/verdicts.h"

namespace bsps {
namespace {

constexpr std::size_t fewest_compared_rows = 20;
constexpr std::size_t most_ranked_rows = 20'000;

/// The parts of the map and, if there are enough dates, the stretches of those.
std::vector<Districts> districts_of_rows(const Dataset& data, const Rows& rows) {
    constexpr std::size_t fewest_dates = 10;
    std::vector<Districts> all{Districts(select(data.places, rows))};
    if (data.dates.empty() || distinct_values(select(data.dates, rows)).size() < fewest_dates) return all;
    std::vector<Point> along_dates;
    for (const std::size_t row : rows) along_dates.push_back({data.dates[row], 0, 0});
    all.emplace_back(along_dates);
    return all;
}

}  // namespace

OwnErrors::OwnErrors(std::shared_ptr<const Dataset> data) : data_(std::move(data)) {
    held_out_ = data_->has_in_sample_candidate && data_->rows_with(Role::test).size() >= fewest_compared_rows;
    if (data_->has_in_sample_candidate && !held_out_) footing_ = Footing::flattered;
    const Rows all = rows_ = data_->rows_with(held_out_ ? Role::test : Role::train);
    for (std::size_t j = 0; j < data_->candidates.size(); ++j)
        std::erase_if(rows_, [&](std::size_t row) { return data_->was_filled(j, row); });
    if (rows_.size() < fewest_compared_rows) std::tie(rows_, footing_) = std::pair(all, Footing::too_few);
    if (!data_->family->background) return;
    const std::vector<double> weights = data_->family->row_weights(select(data_->observed, rows_), {});
    weights_.resize(data_->rows());
    // Rows of one class have no weight against the other, and then count alike.
    for (std::size_t k = 0; k < rows_.size(); ++k) weights_[rows_[k]] = weights[k] > 0 ? weights[k] : 1;
}

Rows OwnErrors::sample(std::size_t most) const {
    return sample_of(*data_, rows_, most);
}

std::vector<double> OwnErrors::at(std::size_t candidate, const Rows& chosen) const {
    const Forecasts& all = data_->candidates[candidate];
    std::vector<double> errors = forecaster_of({select(all.mean, chosen), select(all.variance, chosen), {}},
                                               select(data_->log_exposure, chosen), data_->family, data_->link())
                                     .points;
    for (std::size_t k = 0; k < chosen.size(); ++k) errors[k] -= data_->observed[chosen[k]];
    return errors;
}

std::vector<double> OwnErrors::weights_at(const Rows& chosen) const {
    return weights_.empty() ? std::vector(chosen.size(), 1.0) : select(weights_, chosen);
}

Ranking OwnErrors::rank(Rows chosen, double widening) const {
    std::erase_if(chosen, [&](std::size_t row) { return !std::ranges::binary_search(rows_, row); });
    Ranking ranking{chosen.size()};
    if (chosen.empty()) return ranking;
    chosen = sample_of(*data_, chosen, most_ranked_rows);
    const std::vector<double> weights = weights_at(chosen);
    std::vector<std::vector<double>> losses;
    for (std::size_t j = 0; j < data_->candidates.size(); ++j) {
        std::vector<double>& own = losses.emplace_back(at(j, chosen));
        for (std::size_t k = 0; k < own.size(); ++k) own[k] = weights[k] * square(own[k]);
        ranking.errors.push_back(std::sqrt(mean(own) / mean(weights)));
    }
    ranking.best = std::ranges::min_element(ranking.errors) - ranking.errors.begin();
    if (footing_ != Footing::fair || std::isinf(widening) || losses.size() < 2 || chosen.size() < fewest_compared_rows)
        return ranking;
    const std::vector<Districts> partitions = districts_of_rows(*data_, chosen);
    const auto is_beaten = [&](std::size_t j) {
        std::vector<double> gaps = losses[j];
        for (std::size_t k = 0; k < gaps.size(); ++k) gaps[k] -= losses[ranking.best][k];
        return j == ranking.best || std::ranges::all_of(partitions, [&](const Districts& districts) {
                   const Estimate gap = districts.mean_of(gaps);
                   return gap.value > widening * gap.margin;
               });
    };
    ranking.is_clear = std::ranges::all_of(indices(losses.size()), is_beaten);
    return ranking;
}

}  // namespace bsps
