#pragma once

#include <string>
#include <vector>

#include "core/candidates/learner.h"

namespace bsps {

struct Term {
    std::string column;
    bool logged = false;
    bool smooth = false;
    bool factor = false;  ///< Numbers that name categories.

    bool operator==(const Term&) const = default;
};

/// A built-in model, written KIND[/GROUP]:TERM,TERM,... A term is COLUMN, log(COLUMN), s(COLUMN), factor(COLUMN), @xy
/// for the location, or @x or @y for one of its axes. A name in double quotes is taken as it is.
struct Formula {
    LearnerKind kind;
    std::string group;
    std::vector<Term> terms;
    bool location = false;
    bool smooth_location = false;  ///< s(@xy) in a linear model.

    /// Throws UsageError if it is malformed.
    static Formula parse(const std::string& text);
    std::string text() const;
    bool lacks_covariates() const {
        return terms.empty() && !location && (kind->partitions || (!kind->local && group.empty()));
    }
    bool follows_map() const { return kind->follows_map(location); }
    /// The table's columns that it reads, the group included.
    std::vector<std::string> columns() const;
    bool operator==(const Formula&) const = default;
};

}  // namespace bsps
