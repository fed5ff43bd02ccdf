#pragma once

#include <cstdint>
#include <deque>
#include <limits>
#include <optional>
#include <vector>

#include "core/spatial/point_index.h"

namespace bsps {

/// Rows that a prediction is conditioned on, each with its noise from `fade`.
struct NearbyRows {
    std::vector<std::uint32_t> rows;
    std::vector<double> fading;
};

/// Dated rows, ready to be searched by place and date. Immutable, so threads may share it.
class Timeline {
public:
    /// A date with rows enough for a map of its own, or consecutive dates that have so many together.
    struct Period {
        std::size_t begin;
        std::size_t end;
    };

    /// No search gives more.
    static constexpr std::size_t most_nearby_rows = 160;

    /// The rows must be in the order of their dates. Those of one visit, which share a date and a place, must be
    /// together.
    Timeline(std::vector<Point> places, std::vector<double> dates);

    static std::vector<Period> periods_of(const std::vector<double>& dates);

    std::size_t rows() const { return dates_.size(); }
    const Point& place(std::size_t row) const { return places_[row]; }
    double date(std::size_t row) const { return dates_[row]; }
    const std::vector<Point>& sites() const { return sites_; }
    const std::vector<Period>& periods() const { return periods_; }
    std::size_t period_of(std::size_t row) const { return period_of_row_[row]; }
    /// The one whose first and last dates enclose this date.
    std::optional<std::size_t> period_at(double date) const;
    /// The row whose date is nearest.
    std::size_t nearest_row(double date) const;
    /// The median time from one period to the next.
    double typical_gap() const;

    /// Rows of the nearest visits of the date's period and of those before and after, a row of each near site that
    /// these lack, and the place's own rows that are nearest in time. Unless `with_own`, no row at the place itself is
    /// taken.
    void find(const Point& place, double date, bool with_own, NearbyRows& nearby) const;
    /// Rows around this one, as `find` would take them, and some that are about `lag` periods away.
    std::vector<std::uint32_t> patch_around(std::size_t row, std::size_t lag) const;

private:
    /// Which rows of a period's visits to take.
    struct Choice {
        std::size_t visits;
        bool with_own = true;
        std::size_t most_of_a_visit = std::numeric_limits<std::size_t>::max();
        std::size_t first_of_a_visit = 0;
    };

    void index_visits();
    std::span<const std::uint32_t> rows_of_visit(std::size_t visit) const;
    void add_nearest(std::size_t period, const Point& place, const Choice& choice, NearbyRows& nearby) const;
    void add_other_sites(const Point& place, double date, NearbyRows& nearby) const;
    void add_own_rows(const Point& place, double date, NearbyRows& nearby) const;
    /// Up to `count` rows of a site, from the nearest in time on.
    std::vector<std::uint32_t> nearest_in_time(std::size_t site, double date, std::size_t count) const;

    std::vector<Point> places_;
    std::vector<double> dates_;
    std::vector<Period> periods_;
    std::vector<std::uint32_t> period_of_row_;
    std::vector<Point> visit_places_;
    std::vector<std::uint32_t> visit_rows_;    ///< Visit after visit, and within each in a random order.
    std::vector<std::uint32_t> visit_starts_;  ///< In `visit_rows_`, and then its end.
    std::vector<std::uint32_t> first_visits_;  ///< Of each period, and then the number of visits.
    std::deque<PointIndex> period_indices_;    ///< Over each period's visits.
    std::vector<Point> sites_;
    PointIndex site_index_;
    std::vector<std::uint32_t> site_of_row_;
    std::vector<std::vector<std::uint32_t>> rows_of_site_;  ///< In the order of their dates.
};

}  // namespace bsps
