#pragma once

#include "core/candidates/design.h"
#include "core/candidates/kriging/field.h"

namespace bsps {

/// The places of some rows, with a design's columns as their covariates.
FieldPoints points_of(const Design& design, const Frame& frame, const Rows& rows);

/// A sample as values on the link scale. A measurement is its own value. Any other row becomes the value and noise of a
/// normal approximation to its likelihood, about a link that a field has smoothed: Breslow and Clayton's (1993)
/// penalised quasi-likelihood. With no plan, the link is the row's own, drawn towards the overall one.
FieldPoints linearised(const Design& design, const Sample& sample, const FieldPlan* plan, const Job& job);

/// The plan of a field for a sample, under its kernel.
FieldPlan plan_field(const Design& design, const Sample& sample, const Job& job);

}  // namespace bsps
