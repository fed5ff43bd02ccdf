#include <cstdlib>

#include "core/base/parallel.h"
#include "core/base/text.h"
#include "tests/support/random_design.h"

namespace bsps::test {
namespace {

struct DesignOutcome {
    std::string description;
    double ranges_away = 0;  ///< Of the prediction that is farthest from the training responses.
    double error_ratio = 0;  ///< The typical error at new rows, over that of the candidate that does best there.
    double coverage = 1;
    bool converged = true;
};

DesignOutcome try_design(std::uint64_t seed) {
    const RandomDesign design(seed);
    const auto run = fit(design.table, design.settings);
    const auto [least, most] = std::ranges::minmax(select(run->data->observed, run->data->rows_with(Role::train)));
    const auto [lowest, highest] = std::ranges::minmax(select(run->results.predicted, run->data->usable_rows()));
    const Family family = run->data->family;
    const ScoreTable& scores = run->evaluation.value().table;
    double best = infinity;
    for (const ScoreLine& line : scores) {
        if (line.kind == Entrant::candidate) best = std::min(best, line.scores[family->squared_error]);
    }
    return {design.description, std::max(highest - most, least - lowest) / (most - least),
            std::sqrt(scores[0].scores[family->squared_error] / best),
            family->classes ? 1 : scores[0].scores[Metric::coverage], run->convergence.value().converged()};
}

// BSPS_DESIGNS in the environment asks for another number of designs.
TEST(RandomDesigns, NoneIsWildAndFewAreBehindTheirBestCandidateOrTooSure) {
    const char* asked = std::getenv("BSPS_DESIGNS");  // NOLINT(concurrency-mt-unsafe): no other thread sets it
    std::vector<DesignOutcome> outcomes(asked != nullptr ? std::stoul(asked) : 100);
    parallel_each(outcomes.size(), [&](std::size_t k) { outcomes[k] = try_design(k + 1); });
    std::vector<std::string> behind;
    std::vector<std::string> too_sure;
    std::vector<std::string> unconverged;
    double farthest = 0;
    for (const DesignOutcome& outcome : outcomes) {
        EXPECT_LT(outcome.ranges_away, 5) << outcome.description;
        farthest = std::max(farthest, outcome.ranges_away);
        if (!(outcome.error_ratio < 1.3)) behind.push_back(outcome.description);
        if (!(outcome.coverage >= 0.8)) too_sure.push_back(outcome.description);
        if (!outcome.converged) unconverged.push_back(outcome.description);
    }
    EXPECT_LE(behind.size(), 0.03 * outcomes.size()) << join(behind, "\n");
    EXPECT_LE(too_sure.size(), 0.02 * outcomes.size()) << join(too_sure, "\n");
    EXPECT_LE(unconverged.size(), 0.02 * outcomes.size()) << join(unconverged, "\n");
    RecordProperty("farthest", readable(farthest));
    RecordProperty("behind", join(behind, "; "));
    RecordProperty("too_sure", join(too_sure, "; "));
    RecordProperty("unconverged", join(unconverged, "; "));
}

}  // namespace
}  // namespace bsps::test
