#pragma once

#include "core/candidates/learner.h"

namespace bsps {

/// A sample's weights, with less on rows of large exposure or many trials, as far as the rows differ by more than
/// chance. A long count of one place says little more about the next than a short one does.
std::vector<double> tempered_weights(const Sample& sample);

}  // namespace bsps
