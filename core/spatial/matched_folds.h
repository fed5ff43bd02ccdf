#pragma once

#include <span>
#include <vector>

#include "core/spatial/folds.h"

namespace bsps {

/// Folds whose rows lie about as far from the other folds as the map's places lie from all rows. A test on them then
/// speaks for the map (kNNDM; Linnenbrink et al., 2024).
struct MatchedFolds {
    Blocks blocks;                  ///< Empty if random folds of whole places match best.
    double map_distance = 0;        ///< The mean distance from a place of the map to the nearest row.
    double mismatch = 0;            ///< Wasserstein's distance between the two distributions of distances.
    double mismatch_at_random = 0;  ///< The same for random folds.

    /// Tries random folds, and blocks of many sizes that fade into each other by `overlap`.
    static MatchedFolds of(std::span<const Point> places, std::span<const Point> map, std::size_t folds, Random& random,
                           double overlap = 0);
};

/// The shares of the map's places that lie at a row's place, and of the rows that lie at another's.
struct SharedPlaces {
    double of_map = 0;
    double of_rows = 0;

    static SharedPlaces of(std::vector<Point> places, std::span<const Point> map);
    /// Whether folds of single rows, which part the rows of a place, match the map better than folds of whole places.
    bool favour_rows() const { return 2 * of_map > of_rows && of_rows > 0; }
};

/// A fold for each place: that of its block, or else one at random.
std::vector<std::size_t> matched_folds(std::span<const Point> places, std::span<const Point> map, std::size_t folds,
                                       Random& random);

}  // namespace bsps
