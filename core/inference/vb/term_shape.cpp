#include "core/inference/vb/term_shape.h"

#include <Eigen/Eigenvalues>

#include "core/base/checks.h"
#include "core/base/parallel.h"

namespace bsps {
namespace {

constexpr const char* term_information = "the information about the weights' covariates";
/// A direction of the coefficients gets a shear if the rest of the field could take over this share of its precision.
constexpr double least_confounding = 0.25;
/// Each shear costs two sweeps of the field in every gradient. There may be the fewest here, or as many as fill these
/// floats.
constexpr std::size_t fewest_shears = 8;
constexpr std::size_t floats_in_shears = 250'000;
constexpr std::size_t most_solver_steps = 6;

/// Products of the Hessian of minus the log density, in the coefficients x and the rest u of the field.
class TermCurvature {
public:
    struct Vector {
        Floats rest;
        Eigen::VectorXd terms;
    };

    TermCurvature(std::array<Density, 2>& densities, const Hyper& reference)
        : densities_(densities),
          effects_(densities[0].whitening().terms()),
          origin_{Floats(densities[0].whitening().field_size()),
                  positions_of(densities[0].whitening().problem().model.priors, reference)} {
        densities[0].evaluate(origin_, gradient_, false);
    }

    /// `length` times the direction should be about one sd. Either part of it may be empty.
    Vector times(const Vector& direction, double length, std::size_t side) const {
        Position position = origin_;
        kernels::add_scaled(direction.rest.size(), length, direction.rest.data(), position.field.data());
        for (Eigen::Index i = 0; i < direction.terms.size(); ++i)
            position.field[effects_.offset() + i] = length * direction.terms[i];
        Position moved;
        densities_[side].evaluate(position, moved, false);
        Vector product{std::move(moved.field), Eigen::VectorXd(effects_.size())};
        for (std::size_t i = 0; i < product.rest.size(); ++i)
            product.rest[i] = (gradient_.field[i] - product.rest[i]) * static_cast<float>(1 / length);
        for (Eigen::Index i = 0; i < product.terms.size(); ++i)
            product.terms[i] = std::exchange(product.rest[effects_.offset() + i], 0);
        return product;
    }

private:
    std::array<Density, 2>& densities_;
    const TermEffects& effects_;
    Position origin_;
    Position gradient_;
};

double inner_product(const Floats& first, const Floats& second) {
    return kernels::dot(first.size(), first.data(), second.data());
}

void on_both_sides(std::size_t count, const Job& job, const std::function<void(std::size_t, std::size_t)>& work) {
    parallel_each(2, [&](std::size_t side) {
        for (std::size_t i = side; i < count; i += 2) {
            job.check();
            work(i, side);
        }
    });
}

/// The inverse root of a precision, which the prior keeps at 1 or more whatever the differences say.
Eigen::MatrixXd root_of_covariance(const Eigen::MatrixXd& precision) {
    const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver((precision + precision.transpose()) / 2);
    checked(solver, term_information);
    const Eigen::VectorXd sds = solver.eigenvalues().cwiseMax(1.0).cwiseSqrt().cwiseInverse();
    return solver.eigenvectors() * sds.asDiagonal() * solver.eigenvectors().transpose();
}

/// The move of the rest of the field that best makes up for a move of the coefficients, by conjugate gradients.
/// That move has a precision of 1 with the rest held, and gives the rest the gradient `residual`. Also returns the
/// precision that is left.
std::pair<Floats, double> compensation(const TermCurvature& curvature, Floats residual, std::size_t side) {
    constexpr double tolerance = 0.05;
    Floats move(residual.size());
    Floats search = residual;
    double precision = 1;
    double squares = inner_product(residual, residual);
    for (std::size_t step = 0; step < most_solver_steps && squares > tolerance * std::max(precision, 1e-3); ++step) {
        const Floats bent = curvature.times({search, {}}, 1 / std::sqrt(inner_product(search, search)), side).rest;
        const double length = squares / inner_product(search, bent);
        if (!(length > 0 && std::isfinite(length))) break;
        kernels::add_scaled(move.size(), length, search.data(), move.data());
        kernels::add_scaled(move.size(), -length, bent.data(), residual.data());
        precision -= length * squares;
        const double before = std::exchange(squares, inner_product(residual, residual));
        const Floats last = std::exchange(search, residual);
        kernels::add_scaled(move.size(), squares / before, last.data(), search.data());
    }
    return {std::move(move), precision};
}

std::vector<double> entries_of(const Eigen::MatrixXd& matrix) {
    return {matrix.data(), matrix.data() + matrix.size()};
}

/// `root` is that of the coefficients' covariance with the rest held, and `coupling` has the Hessian's columns between
/// each of them and the rest. The rest is nearly standard normal, so a direction d of unit precision loses about
/// |coupling d|² of it once the rest may move too.
TermEffects::Shape with_shears(const TermCurvature& curvature, const Eigen::MatrixXd& root,
                               const std::vector<Floats>& coupling, const Job& job) {
    const Eigen::Index size = root.rows();
    Eigen::MatrixXd overlaps(size, size);
    on_both_sides(size, job, [&](std::size_t i, std::size_t) {
        for (std::size_t k = 0; k <= i; ++k) overlaps(i, k) = overlaps(k, i) = inner_product(coupling[i], coupling[k]);
    });
    const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver(root * overlaps * root);
    checked(solver, term_information);
    const Eigen::MatrixXd directions = root * solver.eigenvectors().rowwise().reverse();
    const std::size_t count = std::min<std::size_t>((solver.eigenvalues().array() > least_confounding).count(),
                                                    std::max(fewest_shears, floats_in_shears / coupling[0].size()));
    if (count == 0) return {.root = entries_of(root)};

    std::vector<Floats> shears(count);
    std::vector<TermCurvature::Vector> products(count);
    on_both_sides(count, job, [&](std::size_t r, std::size_t side) {
        Floats pull(coupling[0].size());
        for (Eigen::Index i = 0; i < size; ++i)
            kernels::add_scaled(pull.size(), -directions(i, r), coupling[i].data(), pull.data());
        double precision = 0;
        std::tie(shears[r], precision) = compensation(curvature, std::move(pull), side);
        const double length = 1 / std::sqrt(std::max({precision, directions.col(r).squaredNorm(), 1e-3}));
        products[r] = curvature.times({shears[r], directions.col(r)}, length, side);
    });
    // Along the directions, the precision is the identity but for the rows and columns of those with a shear.
    Eigen::MatrixXd precision = Eigen::MatrixXd::Identity(size, size);
    for (std::size_t r = 0; r < count; ++r) {
        precision.col(r) = directions.transpose() * products[r].terms;
        for (std::size_t other = 0; other < count; ++other)
            precision(other, r) += inner_product(shears[other], products[r].rest);
    }
    precision.topRightCorner(count, size - count) = precision.bottomLeftCorner(size - count, count).transpose();
    const Eigen::MatrixXd along = directions.inverse();
    return {entries_of(root_of_covariance(along.transpose() * precision * along)), std::move(shears),
            entries_of(along.topRows(count))};
}

}  // namespace

TermEffects::Shape measure_term_shape(std::array<Density, 2>& densities, const Hyper& reference, const Job& job) {
    const Whitening& whitening = densities[0].whitening();
    const TermCurvature curvature(densities, reference);
    const std::vector<double> sds = whitening.terms().conditional_sds(whitening.information());
    const auto size = static_cast<Eigen::Index>(sds.size());
    // Without shears the chains only mix more slowly, and their diagnostics say so.
    const bool keeps_coupling = sds.size() * whitening.field_size() <= 2 * values_to_hold;
    Eigen::MatrixXd precision(size, size);
    std::vector<Floats> coupling(size);
    on_both_sides(size, job, [&](std::size_t i, std::size_t side) {
        TermCurvature::Vector product = curvature.times({{}, Eigen::VectorXd::Unit(size, i)}, sds[i], side);
        precision.col(i) = product.terms;
        if (keeps_coupling) coupling[i] = std::move(product.rest);
    });
    const Eigen::MatrixXd root = root_of_covariance(precision);
    return keeps_coupling ? with_shears(curvature, root, coupling, job) : TermEffects::Shape{.root = entries_of(root)};
}

}  // namespace bsps
