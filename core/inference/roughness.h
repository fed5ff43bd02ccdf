#pragma once

#include <span>

#include "core/inference/problem.h"

namespace bsps {

/// Whether a pilot fit takes for noise what is really the surface, as at the edges of forest stands or the peaks of a
/// skewed field. Local noise and heavy tails then smooth away what would have predicted the neighbours.
///
/// Sites are left out in turn and their `values`, by row the response less the weighted candidates, are kriged from
/// their nearest others: with the pilot's own `noise` by row and its tails, and with normal noise that has no local
/// part. It says yes if the first is clearly the worse.
bool takes_roughness_for_noise(const Problem& problem, const Hyper& pilot, std::span<const double> values,
                               std::span<const double> noise, const Job& job);

}  // namespace bsps
