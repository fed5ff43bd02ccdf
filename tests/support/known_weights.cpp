#include "tests/support/known_weights.h"

#include "core/base/text.h"

namespace bsps::test {

std::shared_ptr<const Table> KnownWeights::table() const {
    Random random(seed);
    std::string csv = "id,x,y,response,split,a_mean,b_mean,trials";
    for (std::size_t row = 0; row < rows; ++row) {
        const double x = random.uniform();
        const double y = random.uniform();
        const double shared = random.normal();
        const double a = shared + random.normal();
        const double b = shared + random.normal();
        // Neither candidate knows the wave.
        const double signal = std::lerp(b, a, varying ? x : 0.5) + std::sin(7 * y);
        double response = signal + noise(signal, random);
        if (family == families::binary()) response = random.uniform() < logistic(signal) ? 1 : 0;
        if (family == families::count()) response = random.poisson(std::exp(signal));
        const std::size_t trials = 5 + row % 30;
        if (family == families::binomial()) {
            const double chance = logistic(response);
            response = 0;
            for (std::size_t trial = 0; trial < trials; ++trial) response += random.uniform() < chance ? 1 : 0;
        }
        // Each candidate is then a positive amount, and the response a sum of showers about their weighted mean.
        const bool amount = family == families::amount();
        if (amount) {
            const double showers = random.poisson(3 * std::lerp(std::exp(b / 2), std::exp(a / 2), varying ? x : 0.5));
            response = showers > 0 ? random.gamma(showers) / 3 : 0;
        }
        // Records are the fewer, and the log of their density over the background's is the signal, up to a constant.
        if (family == families::presence()) response = random.uniform() < logistic(signal - 1.5) ? 1 : 0;
        csv += fmt::format("\n{},{},{},{},{},{},{},{}", row, x, y, response, row % 3 == 0 ? "test" : "train",
                           amount ? std::exp(a / 2) : a, amount ? std::exp(b / 2) : b, trials);
    }
    return table_of(csv);
}

Settings KnownWeights::settings(Method method) const {
    Settings settings = halves_settings(method);
    settings.family = family;
    if (family->trials) settings.trials = "trials";
    return settings;
}

std::pair<double, double> KnownWeights::recovery(const Run& run) const {
    double squares = 0;
    double inside = 0;
    for (std::size_t row = 0; row < rows; ++row) {
        const double share = varying ? run.data->x[row] : 0.5;
        for (const std::size_t j : {1, 2}) {
            const double error = run.results.mean[j][row] - (j == 1 ? share : 1 - share);
            squares += square(error);
            inside += std::abs(error) < 1.96 * run.results.sd[j][row] ? 1 : 0;
        }
    }
    return {std::sqrt(squares / (2 * rows)), inside / (2 * rows)};
}

std::shared_ptr<const Table> with_numbers(const std::shared_ptr<const Table>& table, const std::string& name,
                                          const std::function<double(std::size_t)>& value) {
    return with_column(*table, name, [&](std::size_t row) { return exact_text(value(row)); });
}

}  // namespace bsps::test
