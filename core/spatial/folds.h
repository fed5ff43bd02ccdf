#pragma once

#include <span>
#include <vector>

#include "core/base/point.h"
#include "core/base/random.h"

namespace bsps {

/// A fold for each place, of nearly equal sizes. Shuffling the places shuffles the result with them.
std::vector<std::size_t> random_folds(std::span<const Point> places, std::size_t folds, Random& random);

/// The same, but rows at one place share a fold, unless that would leave fewer than two places to a fold.
std::vector<std::size_t> folds_by_place(std::span<const Point> places, std::size_t folds, Random& random);

/// By fold, then place: 1 where the place is in that fold, and else 0.
std::vector<std::vector<float>> whole_folds(const std::vector<std::size_t>& folds, std::size_t fold_count);

/// The map cut into compact blocks, each dealt to a fold. A place belongs to the block with the nearest centre.
struct Blocks {
    std::vector<Point> centres;
    std::vector<std::size_t> folds;
    /// How far into its neighbours a block fades, about as a share of the distance between centres. Zero for hard
    /// edges.
    double overlap = 0;

    /// Blocks are smaller where places are denser, and folds hold nearly equal numbers of places.
    static Blocks over(std::span<const Point> places, std::size_t blocks, std::size_t folds, Random& random);
    /// A missing place gets fold 0.
    std::vector<std::size_t> folds_of(std::span<const Point> places) const;
    /// By fold, then place: weights that sum to 1 and change smoothly over the map. Most are zero.
    std::vector<std::vector<float>> shares_of(std::span<const Point> places, std::size_t fold_count) const;
};

}  // namespace bsps
