#include "core/candidates/kriging/linearised.h"

#include "core/candidates/kriging/estimate.h"
#include "core/candidates/kriging/likeliest.h"

namespace bsps {
namespace {

/// The link that suits one row best under a standard normal prior about `base`.
double own_link(const Sample& sample, std::size_t i, double base) {
    double link = base;
    for (int step = 0; step < 30; ++step) {
        const Working here = sample.family->working(sample.response[i], link + sample.offset[i]);
        const double move = (sample.weight[i] * here.pull + base - link) / (sample.weight[i] * here.weight + 1);
        link += std::clamp(move, -1.0, 1.0);
        if (std::abs(move) < 1e-3) break;
    }
    return link;
}

void set_value(const Sample& sample, std::size_t i, double link, FieldPoints& points) {
    const Working here = sample.family->working(sample.response[i], link + sample.offset[i]);
    points.values[i] = link + here.pull / here.weight;
    const double measured = sample.error_variance.empty() ? 0 : sample.error_variance[i];
    points.noise[i] = sample.family->additive ? measured : 1 / (sample.weight[i] * here.weight);
}

}  // namespace

FieldPoints points_of(const Design& design, const Frame& frame, const Rows& rows) {
    FieldPoints points = FieldPoints::at(frame, rows);
    points.width = design.columns() - 1;
    if (points.width == 0) return points;
    const Eigen::MatrixXd columns = design.dense(frame, rows).bottomRows(points.width);
    points.covariates.assign(columns.data(), columns.data() + columns.size());
    // One absurd covariate should not carry a straight line with it.
    constexpr double farthest = 6;
    for (double& value : points.covariates) value = std::clamp(value, -farthest, farthest);
    return points;
}

FieldPoints linearised(const Design& design, const Sample& sample, const FieldPlan* plan, const Job& job) {
    FieldPoints points = points_of(design, *sample.frame, sample.rows);
    points.values = points.noise = std::vector<double>(sample.size());
    const double base = sample.null_link();
    for (std::size_t i = 0; i < sample.size(); ++i)
        set_value(sample, i, sample.family->additive ? 0 : own_link(sample, i, base), points);
    for (int round = 0; round < 2 && plan != nullptr && !sample.family->additive; ++round) {
        job.check();
        const std::vector<double> smooth = Field(points, *plan).means(points);
        const double nugget = plan->covariance.nugget();
        for (std::size_t i = 0; i < sample.size(); ++i)
            set_value(sample, i,
                      std::clamp(std::lerp(smooth[i], points.values[i], nugget / (nugget + points.noise[i])), base - 8,
                                 base + 8),
                      points);
    }
    return points;
}

FieldPlan plan_field(const Design& design, const Sample& sample, const Job& job) {
    const FieldPoints first = linearised(design, sample, nullptr, job);
    if (sample.family->additive) return FieldPlan::of(first, sample.kernel, job);
    const FieldPlan rough{estimate_covariance(first, sample.kernel.value_or(Kernel::matern32), job).covariance};
    return FieldPlan::of(linearised(design, sample, &rough, job), sample.kernel, job);
}

FieldShape likeliest_shape(const Sample& sample, const Job& job) {
    const Covariance fitted =
        estimate_covariance(linearised(Design(sample, Basis::linear), sample, nullptr, job), sample.kernel, job)
            .covariance;
    const auto both = [&](std::size_t at) {
        return std::array{std::exp(fitted.parameters[at]), std::exp(fitted.parameters[Covariance::part_size + at])};
    };
    return {fitted.kernel, both(Covariance::variance_of), both(Covariance::range_of), fitted.nugget()};
}

}  // namespace bsps
