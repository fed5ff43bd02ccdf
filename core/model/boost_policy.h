#pragma once

#include <boost/math/policies/policy.hpp>

namespace bsps {

/// Keeps Boost.Math from working in long double, which is several times as slow.
using DoublePrecision = boost::math::policies::policy<boost::math::policies::promote_double<false>>;

}  // namespace bsps
