#pragma once

#include <string>
#include <vector>

#include "core/base/numeric.h"

namespace bsps {

class Archive;

/// A choice that rested on the data. docs/explanation/decisions.md lists the rules, with what each statistic measures.
struct Decision {
    std::string rule;  ///< Scripts match on this and on `outcome`.
    double statistic = missing;
    double threshold = missing;  ///< What the statistic was compared with.
    std::string outcome;
    std::string reason;  ///< In whole sentences. One without names or numbers is kept in English, to be translated.

    /// The rule, the outcome and the numbers.
    std::string outcome_text() const;
    /// In the user's language.
    std::string reason_text() const;
    /// Both, for a log.
    std::string text() const { return outcome_text() + ". " + reason_text(); }
};
using Decisions = std::vector<Decision>;

void describe(Archive& archive, Decision& decision);

}  // namespace bsps
