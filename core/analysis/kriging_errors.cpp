#include "core/analysis/kriging_errors.h"

#include <Eigen/Cholesky>

#include <algorithm>

#include "core/base/checks.h"
#include "core/base/parallel.h"

namespace bsps {
namespace {

constexpr std::size_t earlier_neighbours = 10;
constexpr std::size_t site_neighbours = 12;

}  // namespace

Eigen::ArrayXf joint_normals(Random& random) {
    Eigen::ArrayXf values(joint_draws);
    random.fill_normal({values.data(), joint_draws});
    return values;
}

DrawingOrder DrawingOrder::of(std::span<const Point> places, const Job& job) {
    DrawingOrder order;
    if (std::ranges::count(places, places.front()) == std::ssize(places)) {
        order.graph = {.sites = {places.front()}, .first_edge = {0, 0}};
        order.node_of_place.resize(places.size());
    } else {
        order.graph = build_site_graph(places, earlier_neighbours, order.node_of_place, job);
    }
    return order;
}

KrigingErrors::KrigingErrors(const KrigedField& field, const DrawingOrder& order, const Job& job)
    : graph_(order.graph), weights_(graph_.neighbour.size()), sds_(order.nodes()), variances_(order.nodes()) {
    parallel_blocks(order.nodes(), 512, [&](std::size_t begin, std::size_t end) {
        job.check();
        condition(field, begin, end);
    });
}

/// With the sites first, the leading part of the one Cholesky factor also gives the variance from the sites alone.
void KrigingErrors::condition(const KrigedField& field, std::size_t begin, std::size_t end) {
    const double sill = field.covariance(0);
    const double jitter = 1e-7 * sill;
    std::vector<std::uint32_t> found(field.sites ? std::min(site_neighbours, field.sites->places.size()) : 0);
    std::vector<double> squared(found.size());
    std::vector<Point> known;
    Eigen::MatrixXd among;
    Eigen::VectorXd cross;
    Eigen::LLT<Eigen::MatrixXd> factor;
    for (std::size_t node = begin; node < end; ++node) {
        const Point& here = graph_.sites[node];
        known.clear();
        if (field.sites) field.sites->index.nearest(here, found, squared);
        for (const std::uint32_t site : found) known.push_back(field.sites->places[site]);
        for (const std::uint32_t earlier : graph_.neighbours_of(node)) known.push_back(graph_.sites[earlier]);
        among.resize(known.size(), known.size());
        cross.resize(known.size());
        for (std::size_t a = 0; a < known.size(); ++a) {
            for (std::size_t b = 0; b < a; ++b) among(a, b) = field.covariance(distance(known[a], known[b]));
            among(a, a) = sill + jitter + (a < found.size() ? field.nugget : 0);
            cross[a] = field.covariance(distance(known[a], here));
        }
        checked(factor.compute(among), "the covariance of an area's places");
        const Eigen::VectorXd whitened = factor.matrixL().solve(cross);
        const Eigen::VectorXd weights = factor.matrixU().solve(whitened);
        variances_[node] = std::fmax(sill - whitened.head(found.size()).squaredNorm(), jitter);
        sds_[node] = std::sqrt(std::fmax(sill - whitened.squaredNorm(), jitter));
        std::copy(weights.begin() + found.size(), weights.end(), weights_.begin() + graph_.first_edge[node]);
    }
}

void KrigingErrors::correlate(Eigen::ArrayXXf& columns) const {
    for (std::size_t node = 0; node < sds_.size(); ++node) {
        columns.col(node) *= sds_[node];
        for (std::size_t edge = graph_.first_edge[node]; edge < graph_.first_edge[node + 1]; ++edge)
            columns.col(node) += weights_[edge] * columns.col(graph_.neighbour[edge]);
    }
}

Eigen::ArrayXXf KrigingErrors::draw(Eigen::Index count, Random& random) const {
    Eigen::ArrayXXf errors(count, sds_.size());
    random.fill_normal({errors.data(), static_cast<std::size_t>(errors.size())});
    correlate(errors);
    return errors;
}

Eigen::ArrayXXf KrigingErrors::covariance() const {
    Eigen::ArrayXXf product = Eigen::MatrixXf::Identity(sds_.size(), sds_.size()).array();
    correlate(product);
    product.transposeInPlace();
    // Far entries would become subnormal, which is many times slower.
    const float negligible = 1e-9F * std::ranges::max(sds_);
    product = (product.abs() < negligible).select(0, product);
    correlate(product);
    return product;
}

Eigen::ArrayXXf standardised_errors(const KrigedField& field, std::span<const Point> places, Random& random) {
    const DrawingOrder order = DrawingOrder::of(places);
    Eigen::ArrayXXf errors = KrigingErrors(field, order).draw(joint_draws, random)(Eigen::all, order.node_of_place);
    for (auto column : errors.colwise()) column /= std::sqrt(column.square().mean());
    return errors;
}

}  // namespace bsps
