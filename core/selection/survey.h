#pragma once

#include "core/data/dataset.h"
#include "core/io/table.h"

namespace bsps {

/// How many training rows there are, and how they lie on the map.
struct Survey {
    std::size_t rows = 0;
    std::size_t sites = 0;
    /// The rows or, for two classes, twice those of the rarer.
    std::size_t evidence = 0;
    /// A typical place has a few others far nearer than their density round about would have them.
    bool clustered = false;

    static Survey of(const Dataset& data);
};

/// Whether a column only numbers the training rows or names their places, and so is no covariate.
bool labels_rows(const Column& column, const Dataset& data);

}  // namespace bsps
