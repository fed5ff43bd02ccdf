#include "core/candidates/tempered.h"

namespace bsps {

std::vector<double> tempered_weights(const Sample& sample) {
    if (!sample.family->exposure && !sample.family->trials) return sample.weight;
    const double base = sample.null_link();
    std::vector<double> information;
    double excess = 0;
    for (std::size_t i = 0; i < sample.size(); ++i) {
        const Working row = sample.family->working(sample.response[i], base + sample.offset[i]);
        information.push_back(sample.weight[i] * row.weight);
        excess += square(sample.weight[i] * row.pull) / information.back() - 1;
    }
    // The variance between the rows' links, by the method of moments.
    const double mean_information = mean(information);
    const double between = std::max(excess / sample.size() / mean_information, 0.0);
    std::vector<double> weights = sample.weight;
    for (std::size_t i = 0; i < sample.size(); ++i)
        weights[i] *= (1 + between * mean_information) / (1 + between * information[i]);
    return weights;
}

}  // namespace bsps
