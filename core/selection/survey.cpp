#include "core/selection/survey.h"

#include <set>

#include "core/base/text.h"
#include "core/spatial/point_index.h"

namespace bsps {

Survey Survey::of(const Dataset& data) {
    constexpr std::size_t wide_rank = 40;
    constexpr double tight = 0.1;
    const std::vector<std::size_t> rows = data.rows_with(Role::train);
    std::vector<Point> sites = select(data.places, rows);
    std::ranges::sort(sites);
    sites.erase(std::unique(sites.begin(), sites.end()), sites.end());
    Survey result{.rows = rows.size(), .sites = sites.size(), .evidence = rows.size()};
    if (data.family->classes) {
        const std::size_t ones = std::ranges::count(select(data.observed, rows), 1.0);
        result.evidence = 2 * std::min(ones, rows.size() - ones);
    }
    if (sites.size() <= wide_rank) return result;
    // Among evenly scattered places, the distance to the k-th nearest grows as the root of k.
    const PointIndex index(sites);
    result.clustered = quantile(neighbour_distances(sites, index, 1), 0.5) * std::sqrt(wide_rank) <
                       tight * quantile(neighbour_distances(sites, index, wide_rank), 0.5);
    return result;
}

bool labels_rows(const Column& column, const Dataset& data) {
    const std::vector<std::string> words = words_of(column.name);
    if (!words.empty() && among(words.back(), "id fid objectid gid fold")) return true;
    const std::vector<std::size_t> rows = data.rows_with(Role::train);
    if (column.is_numeric()) {
        const auto counts_rows = [&](std::size_t row) {
            return column.numbers[row] - column.numbers[rows.front()] == static_cast<double>(row - rows.front());
        };
        return std::ranges::all_of(rows, counts_rows);
    }
    std::set<std::string_view> texts;
    std::set<std::pair<Point, std::string_view>> pairs;
    for (const std::size_t row : rows) {
        texts.insert(column.text(row));
        pairs.emplace(data.places[row], column.text(row));
    }
    return pairs.size() < 2 * texts.size();
}

}  // namespace bsps
