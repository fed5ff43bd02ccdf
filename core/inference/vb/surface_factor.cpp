#include "core/inference/vb/surface_factor.h"

#include "core/base/checks.h"
#include "core/base/parallel.h"

namespace bsps {

KnotPrecisions::KnotPrecisions(const Nngp& process, bool full_covariance, const Job& job)
    : full(full_covariance),
      roots(process.grid.knots.size()),
      dense(full ? roots.size() : 0),
      diagonals(roots.size()),
      log_determinants(Eigen::VectorXd::Zero(roots.size())) {
    const SiteGraph& graph = process.graph;
    parallel_each(roots.size(), [&](std::size_t k) {
        job.check();
        const Conditionals& table = process.table(1, k);
        std::vector<Eigen::Triplet<double>> entries;
        for (std::size_t i = 0; i < process.size(); ++i) {
            const double scale = 1 / std::sqrt(static_cast<double>(table.variance[i]));
            log_determinants[k] -= 2 * std::log(scale);
            entries.emplace_back(i, i, scale);
            for (std::size_t e = graph.first_edge[i]; e < graph.first_edge[i + 1]; ++e)
                entries.emplace_back(i, graph.neighbour[e], -scale * table.weight[e]);
        }
        roots[k].resize(process.size(), process.size());
        roots[k].setFromTriplets(entries.begin(), entries.end());
        diagonals[k] = Eigen::VectorXd::Zero(process.size());
        for (const auto& entry : entries) diagonals[k][entry.col()] += entry.value() * entry.value();
        if (!full) return;
        const Eigen::MatrixXd root = roots[k];
        dense[k] = root.transpose() * root;
    });
}

void SurfaceFactor::update_by_site(const KnotPrecisions& knots, const Eigen::VectorXd& mixture,
                                   const Eigen::VectorXd& precision, const Eigen::VectorXd& linear) {
    Eigen::VectorXd diagonal = precision;
    for (std::size_t k = 0; k < knots.roots.size(); ++k) diagonal += mixture[k] * knots.diagonals[k];
    variance_ = diagonal.cwiseInverse();
    entropy_ = variance_.array().log().sum() / 2;
    const auto times_precision = [&](const Eigen::VectorXd& x) {
        Eigen::VectorXd result = precision.cwiseProduct(x);
        for (std::size_t k = 0; k < knots.roots.size(); ++k) {
            if (mixture[k] > 1e-14 * mixture.sum())
                result += mixture[k] * (knots.roots[k].transpose() * (knots.roots[k] * x));
        }
        return result;
    };
    // Conjugate gradients from the last mean. Every step raises the bound, so a few are enough in each iteration.
    Eigen::VectorXd residual = linear - times_precision(mean_);
    Eigen::VectorXd direction = variance_.cwiseProduct(residual);
    double size = residual.dot(direction);
    for (int step = 0; step < 10 && size > 1e-12; ++step) {
        const Eigen::VectorXd image = times_precision(direction);
        const double length = size / direction.dot(image);
        mean_ += length * direction;
        residual -= length * image;
        const double previous = std::exchange(size, residual.dot(variance_.cwiseProduct(residual)));
        direction = variance_.cwiseProduct(residual) + size / previous * direction;
    }
    for (std::size_t k = 0; k < knots.roots.size(); ++k) roughness_[k] = knots.diagonals[k].dot(variance_);
}

void SurfaceFactor::update(const KnotPrecisions& knots, const Eigen::VectorXd& mixture,
                           const Eigen::VectorXd& precision, const Eigen::VectorXd& linear) {
    roughness_.resize(knots.roots.size());
    if (knots.full) {
        Eigen::MatrixXd total = precision.asDiagonal();
        for (std::size_t k = 0; k < knots.dense.size(); ++k) total += mixture[k] * knots.dense[k];
        const Eigen::LLT<Eigen::MatrixXd> factor(total);
        checked(factor, "the covariance of all sites");
        root_ = factor.matrixU().solve(Eigen::MatrixXd::Identity(total.rows(), total.cols()));
        const Eigen::MatrixXd covariance = root_.triangularView<Eigen::Upper>() * root_.transpose();
        mean_ = covariance * linear;
        variance_ = covariance.diagonal();
        entropy_ = root_.diagonal().array().log().sum();
        for (std::size_t k = 0; k < knots.dense.size(); ++k)
            roughness_[k] = knots.dense[k].cwiseProduct(covariance).sum();
    } else {
        update_by_site(knots, mixture, precision, linear);
    }
    for (std::size_t k = 0; k < knots.roots.size(); ++k) roughness_[k] += (knots.roots[k] * mean_).squaredNorm();
}

Eigen::VectorXd SurfaceFactor::draw(Random& random) const {
    Eigen::VectorXd noise(mean_.size());
    for (double& entry : noise) entry = random.normal();
    if (root_.size() > 0) return mean_ + root_ * noise;
    return mean_ + variance_.cwiseSqrt().cwiseProduct(noise);
}

}  // namespace bsps
