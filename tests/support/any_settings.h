#pragma once

#include <rapidcheck.h>

#include "core/settings/options.h"
#include "tests/support/support.h"

namespace bsps::test {

/// Draws settings for RapidCheck, over files and columns whose names hold every mark that a command or formula uses.
class AnySettings {
public:
    AnySettings();

    /// It has the columns id, x, y and response beside those.
    const std::shared_ptr<const Table>& table() const { return table_; }
    CandidateSpec attached() const;
    CandidateSpec model() const;
    /// Any that the options accept.
    Request request() const;

private:
    Scratch folder_;
    std::shared_ptr<const Table> table_;
    std::string other_table_;
    std::string raster_;
};

}  // namespace bsps::test
