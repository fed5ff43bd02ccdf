#include "core/assessment/neighbour_kriging.h"

#include <Eigen/Cholesky>

#include <algorithm>
#include <unordered_map>

#include "core/base/checks.h"
#include "core/base/parallel.h"
#include "core/model/kernel.h"
#include "core/spatial/point_index.h"

namespace bsps {
namespace {

/// The variances of the field and of a site's own shift, over that of an average row's noise.
std::vector<std::pair<double, double>> variance_ratios(bool has_site_effects) {
    std::vector<std::pair<double, double>> ratios;
    for (const double of_site : has_site_effects ? std::vector{0.0, 0.1, 0.6} : std::vector{0.0}) {
        for (const double of_field : {0.0, 0.04, 0.15, 0.5, 2.0, 8.0, 40.0}) ratios.emplace_back(of_field, of_site);
    }
    return ratios;
}

}  // namespace

/// The training rows by place or, within dates, by date and place.
struct NeighbourKriging::Sites {
    std::vector<double> dates;  ///< In order. All are zero unless the sites are within dates.
    std::vector<Point> places;
    std::vector<Rows> rows;
    std::vector<double> weights;

    Sites(const Dataset& data, const std::vector<double>& of_rows, bool within_dates) {
        const auto key = [&](std::size_t row) {
            return std::pair(within_dates ? data.dates[row] : 0, data.places[row]);
        };
        Rows training = data.rows_with(Role::train);
        std::ranges::stable_sort(training, {}, key);
        for (const std::size_t row : training) {
            if (rows.empty() || key(row) != key(rows.back().front())) {
                dates.push_back(key(row).first);
                places.push_back(data.places[row]);
                rows.emplace_back();
                weights.push_back(0);
            }
            rows.back().push_back(row);
            weights.back() += of_rows[row];
        }
    }
};

NeighbourKriging::NeighbourKriging(const Dataset& data, const std::vector<double>& weights, const Rows& targets,
                                   const Layout& layout, const Job& job)
    : members_(targets), neighbours_(targets.size()) {
    const Sites sites(data, weights, layout.within_dates);
    Rows counts(targets.size());
    find_neighbours(data, sites, layout, counts);
    const Rows training = data.rows_with(Role::train);
    const double noise = 1 / mean(select(weights, training));
    const std::vector<std::pair<double, double>> ratios = variance_ratios(sites.rows.size() < 0.9 * training.size());
    coefficients_.assign(ratios.size(), std::vector<Coefficients>(targets.size()));
    // The rows of a date share its level too.
    const double level = layout.within_dates ? 1 : 0;
    parallel_blocks(targets.size(), 128, [&](std::size_t begin, std::size_t end) {
        job.check();
        using Small = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, 0, neighbours, neighbours>;
        using Short = Eigen::Matrix<double, Eigen::Dynamic, 1, 0, neighbours>;
        for (std::size_t t = begin; t < end; ++t) {
            const std::size_t count = counts[t];
            if (count == 0) continue;
            const Rows near(neighbours_[t].begin(), neighbours_[t].begin() + count);
            const std::vector<Point> places = select(sites.places, near);
            const Point& place = data.places[targets[t]];
            const Small between = dense_correlation(places, layout.range, layout.kernel).array() + level;
            const Short towards = correlations(place, places, layout.range, layout.kernel).array() + level;
            const bool at_site = places.front() == place;
            Short precisions = Eigen::VectorXd::Map(select(sites.weights, near).data(), count);
            if (at_site) precisions[0] -= weights[targets[t]];
            precisions = precisions.cwiseMax(1e-9 / noise);
            for (std::size_t r = 0; r < ratios.size(); ++r) {
                const auto [of_field, of_site] = ratios[r];
                Small covariance = of_field * between;
                covariance.diagonal().array() += of_site + (noise * precisions.array()).inverse();
                Short known = of_field * towards;
                if (at_site) known[0] += of_site;
                const Short solved = checked(covariance.llt(), "the kriging of residuals").solve(known);
                Coefficients& own = coefficients_[r][t];
                for (std::size_t k = 0; k < count; ++k) own.at(k) = solved[k] / precisions[k];
                own.back() = at_site ? -own.front() * weights[targets[t]] : 0;
            }
        }
    });
    number_members(sites, weights, counts);
}

void NeighbourKriging::find_neighbours(const Dataset& data, const Sites& sites, const Layout& layout, Rows& counts) {
    const auto date_of = [&](std::size_t t) { return layout.within_dates ? data.dates[members_[t]] : 0; };
    Rows order = indices(members_.size());
    std::ranges::sort(order, {}, date_of);
    for (auto next = order.begin(); next != order.end();) {
        const auto same_date = std::ranges::equal_range(sites.dates, date_of(*next));
        const std::size_t first = same_date.begin() - sites.dates.begin();
        const auto last = std::ranges::upper_bound(order, date_of(*next), {}, date_of);
        const std::span<const std::size_t> own(std::exchange(next, last), last);
        if (same_date.empty()) continue;
        const PointIndex index(std::span(sites.places).subspan(first, same_date.size()));
        for (const std::size_t t : own) {
            std::array<std::uint32_t, neighbours + 1> found{};
            std::array<double, neighbours + 1> squared{};
            const std::size_t row = members_[t];
            const std::size_t count = index.nearest(data.places[row], found, squared);
            const bool sees_own = layout.with_own_site && sites.rows[first + found.front()] != Rows{row};
            for (std::size_t k = squared.front() == 0 && !sees_own ? 1 : 0; k < count && counts[t] < neighbours; ++k)
                neighbours_[t].at(counts[t]++) = first + found.at(k);
        }
    }
}

/// Only the sites that are someone's neighbours are kept, and they are numbered afresh.
void NeighbourKriging::number_members(const Sites& sites, const std::vector<double>& weights, const Rows& counts) {
    std::unordered_map<std::size_t, std::uint32_t> member_of_row;
    for (std::uint32_t t = 0; t < members_.size(); ++t) member_of_row.emplace(members_[t], t);
    std::unordered_map<std::uint32_t, std::uint32_t> numbers;
    site_members_.emplace_back();  // for the neighbours that a target lacks
    for (std::size_t t = 0; t < neighbours_.size(); ++t) {
        for (std::uint32_t& site : std::span(neighbours_[t]).first(counts[t])) {
            const auto [number, is_new] = numbers.try_emplace(site, site_members_.size());
            if (is_new) site_members_.emplace_back();
            for (const std::size_t row : is_new ? std::span(sites.rows[site]) : std::span<const std::size_t>()) {
                const auto [member, is_first] = member_of_row.try_emplace(row, members_.size());
                if (is_first) members_.push_back(row);
                site_members_.back().emplace_back(member->second, weights[row]);
            }
            site = number->second;
        }
    }
}

Eigen::MatrixXd NeighbourKriging::site_sums(const Eigen::MatrixXd& values) const {
    Eigen::MatrixXd sums = Eigen::MatrixXd::Zero(values.rows(), site_members_.size());
    for (std::size_t site = 0; site < site_members_.size(); ++site) {
        for (const auto& [member, weight] : site_members_[site]) sums.col(site) += weight * values.col(member);
    }
    return sums;
}

Eigen::MatrixXd NeighbourKriging::errors(const Eigen::MatrixXd& values, const Eigen::MatrixXd& sums, std::size_t ratio,
                                         std::size_t count) const {
    Eigen::MatrixXd result(values.rows(), count);
    for (std::size_t t = 0; t < count; ++t) {
        const Coefficients& own = coefficients_[ratio][t];
        for (Eigen::Index i = 0; i < values.rows(); ++i) {
            double error = (1 - own.back()) * values(i, t);
            for (std::size_t k = 0; k < neighbours; ++k) error -= own[k] * sums(i, neighbours_[t][k]);
            result(i, t) = error;
        }
    }
    return result;
}

}  // namespace bsps
