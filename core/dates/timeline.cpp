#include "core/dates/timeline.h"

#include <algorithm>

#include "core/base/checks.h"
#include "core/base/numeric.h"
#include "core/base/random.h"
#include "core/dates/date_pooling.h"
#include "core/spatial/fading.h"

namespace bsps {
namespace {

constexpr std::size_t of_own_period = 36;
/// From each period beside the date's own. They also take up what that one lacks.
constexpr std::size_t of_adjacent_period = 5;
constexpr std::size_t other_sites = 20;
constexpr std::size_t own_rows = 8;
constexpr std::size_t patch_of_own_period = 28;
constexpr std::size_t patch_of_other_period = 9;
/// Two are enough to tell the nugget from the rest.
constexpr std::size_t patch_of_a_visit = 2;

constexpr std::size_t rounds_for(std::size_t visits) {
    return 1 + visits / 4;
}

constexpr std::size_t visits_in_round(std::size_t visits, std::size_t round) {
    return round == 0 ? visits : visits / (2 * round);
}

constexpr std::size_t most_rows_of(std::size_t visits) {
    std::size_t rows = 0;
    for (std::size_t round = 0; round < rounds_for(visits); ++round) rows += visits_in_round(visits, round);
    return rows;
}

// The periods give the most when the date's own is full, or else when it lacks rows and its neighbours make up for
// them.
constexpr std::size_t most_of_periods =
    std::max(most_rows_of(of_own_period) + 2 * most_rows_of(of_adjacent_period),
             2 * most_rows_of(of_adjacent_period + of_own_period / 3) + of_own_period);
static_assert(most_of_periods + other_sites + of_own_period <= Timeline::most_nearby_rows);

}  // namespace

std::vector<Timeline::Period> Timeline::periods_of(const std::vector<double>& dates) {
    std::vector<Period> periods;
    for (std::size_t begin = 0, end = 0; begin < dates.size(); begin = end) {
        end = std::ranges::upper_bound(dates, dates[begin]) - dates.begin();
        const bool joins = !periods.empty() && periods.back().end - periods.back().begin < fewest_in_period &&
                           end - begin < fewest_in_period;
        if (joins) {
            periods.back().end = end;
        } else {
            periods.push_back({begin, end});
        }
    }
    return periods;
}

Timeline::Timeline(std::vector<Point> places, std::vector<double> dates)
    : places_(std::move(places)),
      dates_(std::move(dates)),
      periods_(periods_of(dates_)),
      sites_(distinct_places(places_)),
      site_index_(sites_),
      rows_of_site_(sites_.size()) {
    require(!dates_.empty() && std::ranges::is_sorted(dates_));
    for (std::size_t period = 0; period < periods_.size(); ++period)
        period_of_row_.resize(periods_[period].end, period);
    index_visits();
    for (const Point& place : places_) site_of_row_.push_back(std::ranges::lower_bound(sites_, place) - sites_.begin());
    for (const std::uint32_t row : visit_rows_) rows_of_site_[site_of_row_[row]].push_back(row);
}

/// A visit's rows may come sorted by their responses, so its first few would be no fair sample of it.
void Timeline::index_visits() {
    Random random(1, Stream::approximation, 1);
    for (std::size_t begin = 0, end = 0; begin < rows(); begin = end) {
        while (end < rows() && dates_[end] == dates_[begin] && places_[end] == places_[begin]) ++end;
        if (begin == periods_[period_of(begin)].begin) first_visits_.push_back(visit_places_.size());
        visit_places_.push_back(places_[begin]);
        visit_starts_.push_back(begin);
        for (const std::size_t offset : random.permutation(end - begin)) visit_rows_.push_back(begin + offset);
    }
    visit_starts_.push_back(rows());
    first_visits_.push_back(visit_places_.size());
    for (std::size_t period = 0; period < periods_.size(); ++period) {
        const std::size_t visits = first_visits_[period + 1] - first_visits_[period];
        period_indices_.emplace_back(std::span(visit_places_).subspan(first_visits_[period], visits));
    }
}

std::span<const std::uint32_t> Timeline::rows_of_visit(std::size_t visit) const {
    return std::span(visit_rows_).subspan(visit_starts_[visit], visit_starts_[visit + 1] - visit_starts_[visit]);
}

std::optional<std::size_t> Timeline::period_at(double date) const {
    const auto found =
        std::ranges::lower_bound(periods_, date, {}, [&](const Period& period) { return dates_[period.end - 1]; });
    if (found == periods_.end() || dates_[found->begin] > date) return std::nullopt;
    return found - periods_.begin();
}

std::size_t Timeline::nearest_row(double date) const {
    const std::size_t after = std::ranges::lower_bound(dates_, date) - dates_.begin();
    const bool goes_back = after == rows() || (after > 0 && date - dates_[after - 1] < dates_[after] - date);
    return goes_back ? after - 1 : after;
}

double Timeline::typical_gap() const {
    std::vector<double> gaps;
    for (std::size_t k = 1; k < periods_.size(); ++k)
        gaps.push_back(dates_[periods_[k].begin] - dates_[periods_[k - 1].begin]);
    return gaps.empty() ? dates_.back() - dates_.front() : quantile(gaps, 0.5);
}

/// Each of the n nearest visits gives a row, and in the k-th further round the nearest n / 2k give one more. So a few
/// visits with many rows cannot crowd out the rest. Each round fades towards its own edge, which leaves no seams.
void Timeline::add_nearest(std::size_t period, const Point& place, const Choice& choice, NearbyRows& nearby) const {
    const std::size_t first_visit = first_visits_[period];
    const std::size_t skipped = choice.with_own ? 0 : period_indices_[period].at(place).size();
    const std::size_t available = first_visits_[period + 1] - first_visit - skipped;
    if (available == 0) return;
    std::vector<std::uint32_t> found(skipped + std::min(choice.visits, available));
    std::vector<double> squared(found.size());
    period_indices_[period].nearest(place, found, squared);

    const bool has_repeats = skipped + available < periods_[period].end - periods_[period].begin;
    const std::size_t rounds = has_repeats ? std::min(choice.most_of_a_visit, rounds_for(choice.visits)) : 1;
    for (std::size_t round = 0; round < rounds; ++round) {
        const std::size_t count = std::min(visits_in_round(choice.visits, round), available);
        // The round's fading is worked out in place, and closes up over the visits that have no more rows.
        nearby.fading.resize(nearby.rows.size() + count);
        const std::span<double> fading = std::span(nearby.fading).last(count);
        if (count < available) fade(std::span(squared).subspan(skipped, count), fading);
        for (std::size_t k = 0; k < count; ++k) {
            const std::span<const std::uint32_t> own = rows_of_visit(first_visit + found[skipped + k]);
            if (round >= own.size()) continue;
            nearby.fading[nearby.rows.size()] = fading[k];
            nearby.rows.push_back(own[(choice.first_of_a_visit + round) % own.size()]);
        }
        nearby.fading.resize(nearby.rows.size());
    }
}

std::vector<std::uint32_t> Timeline::nearest_in_time(std::size_t site, double date, std::size_t count) const {
    const std::vector<std::uint32_t>& own = rows_of_site_[site];
    auto after = std::ranges::lower_bound(own, date, {}, [&](std::uint32_t row) { return dates_[row]; });
    auto before = after;
    std::vector<std::uint32_t> nearest;
    while (nearest.size() < std::min(count, own.size())) {
        const bool goes_back =
            after == own.end() || (before != own.begin() && date - dates_[*(before - 1)] < dates_[*after] - date);
        nearest.push_back(goes_back ? *--before : *after++);
    }
    return nearest;
}

void Timeline::add_other_sites(const Point& place, double date, NearbyRows& nearby) const {
    std::vector<std::uint32_t> found(std::min(other_sites, sites_.size()));
    std::vector<double> squared(found.size());
    site_index_.nearest(place, found, squared);
    std::vector<double> fading(found.size());
    if (found.size() < sites_.size()) fade(squared, fading);
    for (std::size_t k = 0; k < found.size(); ++k) {
        const auto is_there = [&](std::uint32_t row) { return site_of_row_[row] == found[k]; };
        if (squared[k] == 0 || std::ranges::any_of(nearby.rows, is_there)) continue;
        nearby.rows.push_back(nearest_in_time(found[k], date, 1).front());
        nearby.fading.push_back(fading[k]);
    }
}

void Timeline::add_own_rows(const Point& place, double date, NearbyRows& nearby) const {
    const auto site = std::ranges::lower_bound(sites_, place);
    if (site == sites_.end() || *site != place) return;
    const std::size_t own = site - sites_.begin();
    const auto of_date =
        std::ranges::equal_range(rows_of_site_[own], date, {}, [&](std::uint32_t row) { return dates_[row]; });
    for (const std::uint32_t row : nearest_in_time(own, date, std::clamp(of_date.size(), own_rows, of_own_period))) {
        if (std::ranges::count(nearby.rows, row) == 0) nearby.rows.push_back(row);
    }
    nearby.fading.resize(nearby.rows.size());
}

void Timeline::find(const Point& place, double date, bool with_own, NearbyRows& nearby) const {
    nearby.rows.clear();
    nearby.fading.clear();
    if (const std::optional<std::size_t> own = period_at(date))
        add_nearest(*own, place, {of_own_period, with_own}, nearby);
    const std::size_t lacking = of_own_period - std::min(nearby.rows.size(), of_own_period);
    const Choice of_each{of_adjacent_period + lacking / 3, with_own};
    const auto earlier =
        std::ranges::partition_point(periods_, [&](const Period& p) { return dates_[p.end - 1] < date; });
    const auto later = std::ranges::partition_point(periods_, [&](const Period& p) { return dates_[p.begin] <= date; });
    if (earlier != periods_.begin()) add_nearest(earlier - periods_.begin() - 1, place, of_each, nearby);
    if (later != periods_.end()) add_nearest(later - periods_.begin(), place, of_each, nearby);
    add_other_sites(place, date, nearby);
    if (with_own) add_own_rows(place, date, nearby);
}

std::vector<std::uint32_t> Timeline::patch_around(std::size_t row, std::size_t lag) const {
    const std::size_t own = period_of(row);
    NearbyRows nearby;
    add_nearest(own, places_[row], {patch_of_own_period, true, patch_of_a_visit, row}, nearby);
    std::vector<std::size_t> taken{own};
    for (const std::size_t step : {std::size_t{1}, lag}) {
        const std::size_t other = own + step < periods_.size() ? own + step : own - std::min(step, own);
        if (std::ranges::count(taken, other) > 0) continue;
        taken.push_back(other);
        add_nearest(other, places_[row], {patch_of_other_period, true, 1, row}, nearby);
    }
    add_other_sites(places_[row], dates_[row], nearby);
    return nearby.rows;
}

}  // namespace bsps
