#include "core/candidates/learner.h"

#include <Eigen/Cholesky>

#include "core/base/error.h"
#include "core/base/parallel.h"
#include "core/candidates/design.h"

namespace bsps {
namespace {

/// The weighted least-squares problem at one set of coefficients. Links are taken about the null model's.
struct NormalEquations {
    Eigen::MatrixXd gram;
    Eigen::VectorXd moment;
    double squares = 0;
    double deviance = 0;
};

NormalEquations accumulate(const Design& design, const Sample& sample, double base,
                           const Eigen::VectorXd& coefficients) {
    const std::size_t size = design.columns();
    constexpr std::size_t parts = 2;
    std::array<NormalEquations, parts> sums;
    parallel_each(parts, [&](std::size_t part) {
        NormalEquations& sum = sums[part] = {Eigen::MatrixXd::Zero(size, size), Eigen::VectorXd::Zero(size)};
        SparseRow row;
        for (std::size_t i = part; i < sample.size(); i += parts) {
            design.fill(*sample.frame, sample.rows[i], row);
            double link = 0;
            for (std::size_t a = 0; a < row.index.size(); ++a) link += row.value[a] * coefficients[row.index[a]];
            const Working local = sample.family->working(sample.response[i], base + link + sample.offset[i]);
            const double weight = sample.weight[i] * local.weight;
            const double target = link + local.pull / local.weight;
            for (std::size_t a = 0; a < row.index.size(); ++a) {
                const double scaled = weight * row.value[a];
                double* column = sum.gram.col(row.index[a]).data();
                for (std::size_t b = 0; b <= a; ++b) column[row.index[b]] += scaled * row.value[b];
                sum.moment[row.index[a]] += scaled * target;
            }
            sum.squares += weight * target * target;
            sum.deviance +=
                sample.weight[i] * sample.family->deviance(sample.response[i], base + link + sample.offset[i]);
        }
    });
    const Eigen::MatrixXd upper = sums[0].gram + sums[1].gram;
    return {upper.selfadjointView<Eigen::Upper>(), sums[0].moment + sums[1].moment, sums[0].squares + sums[1].squares,
            sums[0].deviance + sums[1].deviance};
}

/// Solves penalised least squares, and moves the smoothing parameters towards their optimum.
class Smoother {
public:
    Smoother(const Design& design, const Sample& sample)
        : penalties_(design.penalties()),
          rows_(sample.size()),
          overdispersed_(sample.family->overdispersed),
          // For a binary or count response this is a normal prior of sd 10 on each standardised coefficient.
          ridge_(sample.family->additive ? 1e-6 + 1e-9 * sample.size() : 0.01) {}

    void solve(const NormalEquations& equations) {
        Eigen::MatrixXd total = equations.gram;
        total.diagonal().array() += ridge_;
        for (std::size_t k = 0; k < penalties_.size(); ++k) {
            const Penalty& penalty = penalties_[k];
            auto block =
                total.block(penalty.first_column, penalty.first_column, penalty.matrix.rows(), penalty.matrix.rows());
            if (strengths_.size() == k) units_.push_back(block.trace() / penalty.matrix.trace());
            if (strengths_.size() == k) strengths_.push_back(0.1 * units_[k]);
            block += strengths_[k] * penalty.matrix;
        }
        const Eigen::LLT<Eigen::MatrixXd> factor(total);
        covariance = factor.solve(Eigen::MatrixXd::Identity(total.rows(), total.cols()));
        coefficients = factor.solve(equations.moment);
        if (factor.info() != Eigen::Success || !coefficients.allFinite())
            refuse("A regression could not be solved. Check its covariates for extreme values.");
        freedom = covariance.cwiseProduct(equations.gram).sum();
        residual_squares =
            std::max(equations.squares - coefficients.dot(2 * equations.moment - equations.gram * coefficients),
                     1e-12 * equations.squares + 1e-300);
        dispersion = overdispersed_ ? residual_squares / std::max(rows_ - freedom, 1.0) : 1;
    }

    /// Returns the largest gain, in log-likelihood units, that the update was expected to bring.
    double update_strengths() {
        double largest = 0;
        for (std::size_t k = 0; k < penalties_.size(); ++k) {
            const Penalty& penalty = penalties_[k];
            const Eigen::Index size = penalty.matrix.rows();
            const Eigen::VectorXd own = coefficients.segment(penalty.first_column, size);
            const double wiggle = std::max(strengths_[k] * own.dot(penalty.matrix * own) / dispersion, 1e-12);
            const double allowed = std::max(
                penalty.rank - strengths_[k] * covariance.block(penalty.first_column, penalty.first_column, size, size)
                                                   .cwiseProduct(penalty.matrix)
                                                   .sum(),
                1e-12);
            const double next =
                std::clamp(strengths_[k] * std::clamp(allowed / wiggle, 1e-2, 1e2), 1e-6 * units_[k], 1e7 * units_[k]);
            largest = std::max(largest, std::abs((allowed - wiggle) * std::log(next / strengths_[k])));
            strengths_[k] = next;
        }
        return largest;
    }

    Eigen::VectorXd coefficients;
    Eigen::MatrixXd covariance;
    double freedom = 0;
    double residual_squares = 0;
    double dispersion = 1;

private:
    std::vector<Penalty> penalties_;
    std::vector<double> strengths_;
    std::vector<double> units_;
    double rows_;
    bool overdispersed_;
    double ridge_;
};

/// A linear, quadratic or additive model with the family's canonical link. Smoothness is chosen by restricted maximum
/// likelihood, through the updates of Wood and Fasiolo (2017). A faint ridge settles collinearity and separation.
class Regression final : public Learner {
public:
    explicit Regression(Basis basis) : basis_(basis) {}

    void fit(const Sample& sample, const LearnerTuning& /*tuning*/, const Job& job) override {
        design_ = Design(sample, basis_);
        const bool continuous = sample.family->additive;
        const double base = sample.null_link();
        Smoother smoother(design_, sample);
        Eigen::VectorXd current = Eigen::VectorXd::Zero(design_.columns());
        NormalEquations equations = accumulate(design_, sample, base, current);
        for (int step = 0; step < 40; ++step) {
            smoother.solve(equations);
            for (int round = 0; round < (continuous ? 40 : 2) && smoother.update_strengths() > 0.005; ++round) {
                job.check();
                smoother.solve(equations);
            }
            if (continuous) break;
            job.check();
            const double before = equations.deviance;
            equations = accumulate(design_, sample, base, smoother.coefficients);
            // A step that overshoots is halved. The slack lets a smoother fit have a higher deviance.
            for (int halving = 0; halving < 20 && !(equations.deviance < 1.05 * before + 1); ++halving) {
                smoother.coefficients = (smoother.coefficients + current) / 2;
                equations = accumulate(design_, sample, base, smoother.coefficients);
            }
            current = smoother.coefficients;
            if (std::abs(before - equations.deviance) < 0.01 + 1e-5 * before) break;
        }
        coefficients_.assign(smoother.coefficients.begin(), smoother.coefficients.end());
        coefficients_[0] += base;
        const Eigen::MatrixXd covariance =
            smoother.covariance * (continuous ? smoother.dispersion : std::max(smoother.dispersion, 1.0));
        covariance_.assign(covariance.data(), covariance.data() + covariance.size());
        noise_ = continuous ? smoother.dispersion : 0;
        const double rows = sample.size();
        bic_ = (continuous ? rows * std::log(smoother.residual_squares / rows) : equations.deviance) +
               smoother.freedom * std::log(rows);
    }

    Forecasts predict(const Frame& frame, const Rows& rows) const override {
        Forecasts result{std::vector<double>(rows.size()), std::vector<double>(rows.size()), {}};
        SparseRow row;
        for (std::size_t i = 0; i < rows.size(); ++i) {
            design_.fill(frame, rows[i], row);
            double spread = 0;
            for (std::size_t a = 0; a < row.index.size(); ++a) {
                const double* column = &covariance_[row.index[a] * coefficients_.size()];
                double inner = row.value[a] * column[row.index[a]] / 2;
                for (std::size_t b = 0; b < a; ++b) inner += row.value[b] * column[row.index[b]];
                spread += 2 * row.value[a] * inner;
                result.mean[i] += row.value[a] * coefficients_[row.index[a]];
            }
            result.variance[i] = noise_ + std::max(spread, 0.0);
        }
        return result;
    }

    void describe(Archive& archive) override {
        archive("design", design_)("coefficients", coefficients_)("covariance", covariance_)("noise", noise_)("bic",
                                                                                                              bic_);
    }
    double bic() const override { return bic_; }

private:
    Basis basis_;
    Design design_;
    std::vector<double> coefficients_;
    std::vector<double> covariance_;
    double noise_ = 0;
    double bic_ = missing;
};

}  // namespace

LearnerKind learners::linear() {
    static const LearnerTraits traits{.name = "linear",
                                      .label = "Linear",
                                      .make = make_learner<Regression, Basis::linear>,
                                      .rows_per_coefficient = 3,
                                      .spare_rows = 5};
    return LearnerKind(traits);
}

LearnerKind learners::quadratic() {
    static const LearnerTraits traits{
        .name = "quadratic", .label = "Quadratic", .make = make_learner<Regression, Basis::quadratic>};
    return LearnerKind(traits);
}

LearnerKind learners::gam() {
    static const LearnerTraits traits{
        .name = "gam", .label = "Additive: smooth curves", .make = make_learner<Regression, Basis::splines>};
    return LearnerKind(traits);
}

}  // namespace bsps
