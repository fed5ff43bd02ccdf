#pragma once

#include <Eigen/Core>

#include <functional>
#include <memory>

#include "core/base/random.h"
#include "core/spatial/point_index.h"
#include "core/spatial/site_graph.h"

namespace bsps {

/// How many joint draws make the interval of a mean over an area.
inline constexpr Eigen::Index joint_draws = 1024;

struct IndexedSites {
    explicit IndexedSites(std::vector<Point> sites) : places(std::move(sites)), index(places) {}

    std::vector<Point> places;
    PointIndex index;
};

/// A field's covariance by distance, and the places where it was read with noise.
struct KrigedField {
    std::function<double(double)> covariance;
    double nugget = 0;
    std::shared_ptr<const IndexedSites> sites;  ///< Null if there are none.
};

/// Places in the order in which they are drawn. Equal places share a node of the graph.
struct DrawingOrder {
    SiteGraph graph;
    std::vector<std::uint32_t> node_of_place;

    /// There must be at least one place.
    static DrawingOrder of(std::span<const Point> places, const Job& job = {});
    std::size_t nodes() const { return graph.sites.size(); }
};

/// What kriging a field from its sites gets wrong, jointly at many places. Each place's error is normal given the
/// nearest sites and the nearest earlier places (Vecchia, 1988), so time and memory grow in step with the places.
/// Immutable, so threads may share it. The order must outlive it.
class KrigingErrors {
public:
    KrigingErrors(const KrigedField& field, const DrawingOrder& order, const Job& job = {});

    /// The kriging variance at a node.
    double variance(std::size_t node) const { return variances_[node]; }
    /// With a column for each node.
    Eigen::ArrayXXf draw(Eigen::Index count, Random& random) const;
    /// Between all nodes, in the same process.
    Eigen::ArrayXXf covariance() const;

private:
    void condition(const KrigedField& field, std::size_t begin, std::size_t end);
    /// Multiplies from the right by the transposed Cholesky factor of the covariance.
    void correlate(Eigen::ArrayXXf& columns) const;

    const SiteGraph& graph_;
    std::vector<float> weights_;  ///< By edge of the graph.
    std::vector<float> sds_;      ///< Given the earlier places too.
    std::vector<double> variances_;
};

/// `joint_draws` of those errors, with a column for each place. Each has the mean square 1.
Eigen::ArrayXXf standardised_errors(const KrigedField& field, std::span<const Point> places, Random& random);

Eigen::ArrayXf joint_normals(Random& random);

}  // namespace bsps
