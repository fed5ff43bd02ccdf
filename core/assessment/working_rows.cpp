#include "core/assessment/working_rows.h"

#include <algorithm>

namespace bsps {

double finite_link(const Link& link, double predicted) {
    constexpr double farthest = 40;
    const double exact = link.apply(predicted);
    return std::isinf(exact) ? std::copysign(farthest, exact) : exact;
}

WorkingRows WorkingRows::of(const Dataset& data, const std::vector<double>& links) {
    const std::vector<std::size_t> training = data.rows_with(Role::train);
    const Observations known{.weight =
                                 data.family->row_weights(select(data.observed, training), data.trials_at(training))};
    const std::vector<double> zeros(data.rows());
    WorkingRows rows{zeros, zeros, zeros};
    double pearson = 0;
    for (std::size_t k = 0; k < training.size(); ++k) {
        const std::size_t row = training[k];
        const Working terms = data.family->working(data.modelled(row), links[row] + data.log_exposure[row]);
        rows.residual[row] = terms.pull / terms.weight;
        rows.response[row] = links[row] + rows.residual[row];
        rows.weight[row] = known.weight_of(k) * terms.weight;
        pearson += rows.weight[row] * square(rows.residual[row]) / training.size();
    }
    if (!data.family->overdispersed || !(pearson > 0)) return rows;
    for (double& weight : rows.weight) weight /= pearson;
    return rows;
}

WorkingRows WorkingRows::of(const Dataset& data, const Results& results) {
    std::vector<double> links(data.rows());
    for (const std::size_t row : data.rows_with(Role::train))
        links[row] = finite_link(data.link(), results.predicted[row]) - data.log_exposure[row];
    return of(data, links);
}

}  // namespace bsps
