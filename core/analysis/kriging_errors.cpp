#include "core/analysis/kriging_errors.h"

#include <Eigen/Cholesky>

#include <algorithm>

#include "core/base/checks.h"

namespace bsps {

Eigen::ArrayXf joint_normals(Random& random) {
    Eigen::ArrayXf values(joint_draws);
    random.fill_normal({values.data(), joint_draws});
    return values;
}

Eigen::ArrayXXf kriging_errors(const KrigedField& field, double noise, std::span<const Point> places, Random& random) {
    constexpr std::size_t most_earlier = 10;
    const double jitter = 1e-7 * field.covariance(0);
    std::vector<std::uint32_t> found(std::min<std::size_t>(12, field.sites.size()));
    std::vector<double> squared(found.size());
    Eigen::ArrayXXf errors(joint_draws, places.size());
    for (std::size_t i = 0; i < places.size(); ++i) {
        const Point& here = places[i];
        std::vector<std::pair<double, std::size_t>> earlier(i);
        for (std::size_t k = 0; k < i; ++k) earlier[k] = {distance(here, places[k]), k};
        std::ranges::partial_sort(earlier, earlier.begin() + std::min(i, most_earlier));
        earlier.resize(std::min(i, most_earlier));
        std::vector<Point> known;
        known.reserve(earlier.size() + found.size());
        for (const auto& entry : earlier) known.push_back(places[entry.second]);
        if (field.index != nullptr) field.index->nearest(here, found, squared);
        for (const std::uint32_t site : found) known.push_back(field.sites[site]);
        Eigen::MatrixXd among(known.size(), known.size());
        Eigen::VectorXd cross(known.size());
        for (std::size_t a = 0; a < known.size(); ++a) {
            for (std::size_t b = 0; b <= a; ++b) among(a, b) = field.covariance(distance(known[a], known[b]));
            among(a, a) += jitter + (a < earlier.size() ? 0 : field.nugget);
            cross[a] = field.covariance(distance(known[a], here));
        }
        const Eigen::VectorXd weights = checked(among.llt(), "the covariance of an area's places").solve(cross);
        errors.col(i) = std::sqrt(std::fmax(field.covariance(0) - weights.dot(cross), jitter)) * joint_normals(random);
        for (std::size_t k = 0; k < earlier.size(); ++k) errors.col(i) += weights[k] * errors.col(earlier[k].second);
    }
    for (auto column : errors.colwise()) column /= std::sqrt(column.square().mean() + noise);
    return errors;
}

}  // namespace bsps
