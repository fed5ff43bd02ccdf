#include "core/dates/date_pooling.h"

#include <map>

namespace bsps {

std::optional<Decision> pooling_decision(const Timeline& timeline) {
    std::map<double, double> rows_on_date;
    for (std::size_t row = 0; row < timeline.rows(); ++row) ++rows_on_date[timeline.date(row)];
    if (rows_on_date.size() == timeline.periods().size()) return std::nullopt;
    double fewest_rows = timeline.rows();
    for (const auto& [date, rows] : rows_on_date) fewest_rows = std::min(fewest_rows, rows);
    return Decision{"pooled_dates", fewest_rows, fewest_in_period, "pooled",
                    "Consecutive dates with few readings share one estimate of how uneven their maps are. Each reading "
                    "keeps its own date."};
}

}  // namespace bsps
