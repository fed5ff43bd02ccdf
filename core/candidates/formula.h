#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <vector>

#include "core/base/names.h"

namespace bsps {

enum class LearnerKind : std::uint8_t { linear, quadratic, gam, gwr, spatial, boosted, forest };
template <>
struct Names<LearnerKind> {
    static constexpr std::array list{"linear", "quadratic", "gam", "gwr", "spatial", "boosted", "forest"};
};

struct Term {
    std::string column;
    bool logged = false;
    bool smooth = false;
    bool factor = false;  ///< Numbers that name categories.
};

/// A built-in model, written KIND[/GROUP]:TERM,TERM,... A term is COLUMN, log(COLUMN), s(COLUMN), factor(COLUMN), @xy
/// for the location, or @x or @y for one of its axes.
struct Formula {
    LearnerKind kind = LearnerKind::linear;
    std::string group;
    std::vector<Term> terms;
    bool location = false;
    bool smooth_location = false;  ///< s(@xy) in a linear model.

    /// Throws UsageError if it is malformed.
    static Formula parse(const std::string& text);
    std::string text() const;
    /// The table's columns that it reads, the group included.
    std::vector<std::string> columns() const;
};

}  // namespace bsps
