#include "core/model/polya_gamma.h"

#include "core/base/numeric.h"

namespace bsps {
namespace {

using std::numbers::pi;
/// Where the series changes form. This value gives the highest acceptance rate.
constexpr double split = 0.64;

double series_term(int index, double x) {
    const double k = index + 0.5;
    if (x > split) return pi * k * std::exp(-square(k * pi) * x / 2);
    return pi * k * std::exp(1.5 * std::log(2 / (pi * x)) - 2 * k * k / x);
}

/// An inverse Gaussian with mean 1 / z and shape 1, cut off above at `split`.
double draw_left_piece(double z, Random& random) {
    if (z * split < 1) {
        while (true) {
            const double first = random.exponential();
            if (first * first > 2 * random.exponential() / split) continue;
            const double x = split / square(1 + split * first);
            if (random.uniform() < std::exp(-z * z * x / 2)) return x;
        }
    }
    while (true) {
        const double half = square(random.normal()) / (2 * z);
        double x = 1 / (z * (1 + half + std::sqrt(half * (half + 2))));
        if (random.uniform() * (1 + z * x) > 1) x = 1 / (z * z * x);
        if (x < split) return x;
    }
}

}  // namespace

double draw_polya_gamma(double tilt, Random& random) {
    if (!std::isfinite(tilt)) return missing;
    const double z = std::abs(tilt) / 2;
    const double rate = pi * pi / 8 + z * z / 2;
    const double root = std::sqrt(split);
    // Beyond 30 the right piece's share is far below the resolution of a uniform draw, and the terms would overflow.
    double right_share = 0;
    if (z < 30) {
        const double right = pi / (2 * rate) * std::exp(-rate * split);
        const double left =
            2 * (std::exp(-z) * normal_cdf((split * z - 1) / root) + std::exp(z) * normal_cdf(-(split * z + 1) / root));
        right_share = right / (left + right);
    }
    while (true) {
        const double x =
            random.uniform() < right_share ? split + random.exponential() / rate : draw_left_piece(z, random);
        double sum = series_term(0, x);
        const double height = random.uniform() * sum;
        for (int index = 1;; index += 2) {
            sum -= series_term(index, x);
            if (height <= sum) return x / 4;
            sum += series_term(index + 1, x);
            if (height > sum) break;
        }
    }
}

}  // namespace bsps
