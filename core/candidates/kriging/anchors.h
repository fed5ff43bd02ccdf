#pragma once

#include "core/candidates/kriging/covariance.h"

namespace bsps {

/// Made-up points in the gaps of one group, each with the field's mean there given all the group's points.
///
/// The nearest points to a place in a gap lie on one stretch of its edge, and kriging from them ignores the rest of it.
/// Anchors surround the place instead. They thin out with the distance from the data.
FieldPoints anchors_among(const FieldPoints& points, const Rows& members, const CovarianceTable& table);

}  // namespace bsps
