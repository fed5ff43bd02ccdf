#include "core/assessment/cutoff.h"

#include <algorithm>

namespace bsps {

double best_cutoff(std::span<const double> points, std::span<const double> observed) {
    std::vector<std::pair<double, bool>> sorted;
    for (std::size_t i = 0; i < points.size(); ++i) {
        if (!std::isnan(points[i])) sorted.emplace_back(points[i], observed[i] > 0);
    }
    std::ranges::sort(sorted);
    const std::int64_t ones = std::ranges::count_if(sorted, [](const auto& row) { return row.second; });
    const std::int64_t zeros = std::ssize(sorted) - ones;
    double cutoff = missing;
    // The TSS times ones * zeros, so that ties are exact.
    std::int64_t skill = 0;
    std::int64_t best = std::numeric_limits<std::int64_t>::min();
    for (std::size_t i = 1; i < sorted.size() && ones > 0 && zeros > 0; ++i) {
        skill += sorted[i - 1].second ? -zeros : ones;
        if (sorted[i].first == sorted[i - 1].first || skill <= best) continue;
        best = skill;
        cutoff = (sorted[i - 1].first + sorted[i].first) / 2;
    }
    return cutoff;
}

void score_cutoff(double cutoff, std::span<const double> points, std::span<const double> observed, Scores& scores) {
    if (std::isnan(cutoff)) return;
    std::array<std::vector<double>, 2> right;
    for (std::size_t i = 0; i < points.size(); ++i)
        right.at(observed[i] > 0 ? 1 : 0).push_back((points[i] >= cutoff) == (observed[i] > 0) ? 1 : 0);
    scores[Metric::cutoff] = cutoff;
    scores[Metric::sensitivity] = mean(right[1]);
    scores[Metric::specificity] = mean(right[0]);
    scores[Metric::tss] = scores[Metric::sensitivity] + scores[Metric::specificity] - 1;
}

}  // namespace bsps
