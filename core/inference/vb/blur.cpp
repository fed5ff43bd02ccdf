#include "core/inference/vb/blur.h"

#include <algorithm>

#include "core/base/numeric.h"
#include "core/base/parallel.h"

namespace bsps {

std::vector<float> link_sds(std::span<Density> densities, const std::vector<double>& hyper, std::size_t draws,
                            Random& random, const Job& job) {
    const Whitening& whitening = densities.front().whitening();
    const std::size_t rows = whitening.problem().rows();
    std::vector<Random> streams = Parts::streams(random);
    std::vector<std::vector<float>> squares(densities.size(), std::vector<float>(rows));
    parallel_each(densities.size(), [&](std::size_t side) {
        Density& density = densities[side];
        std::vector<float> links(rows);
        const Likelihood record = [&](const RowBlock& block, double, LikelihoodSums&) {
            std::copy_n(block.link, block.rows, &links[block.first]);
        };
        Position position{Floats(whitening.field_size()), hyper};
        Position scratch;
        density.visit_rows(record, position, scratch);
        const std::vector<float> centre = links;
        for (std::size_t draw = 0; draw < draws; ++draw) {
            job.check();
            density.draw_field(streams[side], position.field);
            density.visit_rows(record, position, scratch);
            for (std::size_t row = 0; row < rows; ++row) squares[side][row] += square(links[row] - centre[row]);
        }
    });
    std::vector<float> sds(rows);
    for (std::size_t row = 0; row < rows; ++row) {
        for (const std::vector<float>& own : squares) sds[row] += own[row];
        sds[row] = std::sqrt(sds[row] / static_cast<float>(draws * densities.size()));
    }
    return sds;
}

Likelihood blurred(const Likelihood& plain, std::span<const float> sds) {
    return [&plain, sds](const RowBlock& block, double tail, LikelihoodSums& sums) {
        alignas(64) std::array<float, Parts::row_block> shifted{};
        alignas(64) std::array<float, Parts::row_block> dispersions{};
        std::array<float, Parts::row_block> slopes{};
        for (const auto& [point, weight] : normal_rule) {
            for (std::size_t row = 0; row < block.rows; ++row)
                shifted[row] = block.link[row] + point * sds[block.first + row];
            LikelihoodSums own;
            std::copy_n(block.dispersion, block.rows, dispersions.begin());
            plain({block.first, block.rows, shifted.data(), dispersions.data()}, tail, own);
            sums.log_density += weight * own.log_density;
            for (std::size_t row = 0; row < block.rows; ++row) slopes[row] += weight * shifted[row];
        }
        std::copy_n(slopes.begin(), block.rows, block.link);
    };
}

}  // namespace bsps
