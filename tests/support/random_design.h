#pragma once

#include "tests/support/support.h"

namespace bsps::test {

/// A small survey in which everything is drawn at random: its size and layout, the family and the noise, censoring, and
/// candidates that may be biased, damped, useless or now and then wild. Rows with split = test are new ones.
struct RandomDesign {
    std::shared_ptr<const Table> table;
    Settings settings;
    std::string description;

    explicit RandomDesign(std::uint64_t seed);
};

}  // namespace bsps::test
