#include "core/base/decision.h"

#include "core/base/archive.h"
#include "core/base/text.h"

namespace bsps {

std::string Decision::outcome_text() const {
    if (std::isnan(statistic)) return fmt::format("{}: {}", rule, outcome);
    return say("{}: {} ({} against a threshold of {})", rule, outcome, readable(statistic, 4), readable(threshold, 4));
}

std::string Decision::reason_text() const {
    return std::string(translated(reason));
}

void describe(Archive& archive, Decision& decision) {
    archive("rule", decision.rule)("statistic", decision.statistic)("threshold", decision.threshold);
    archive("outcome", decision.outcome)("reason", decision.reason);
}

}  // namespace bsps
