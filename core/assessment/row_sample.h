#pragma once

#include "core/candidates/learner.h"
#include "core/data/dataset.h"

namespace bsps {

/// The positions of about `most` of these rows, or of all if they are no more. They spread over the map and the dates,
/// whatever the order of the file.
Rows sample_positions(const Dataset& data, const Rows& rows, std::size_t most);

inline Rows sample_of(const Dataset& data, const Rows& rows, std::size_t most) {
    return select(rows, sample_positions(data, rows, most));
}

}  // namespace bsps
