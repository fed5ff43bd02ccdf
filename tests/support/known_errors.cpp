#include "tests/support/known_errors.h"

#include <fmt/format.h>

namespace bsps::test {
namespace {

double response_at(Family family, double link, Random& random) {
    if (family == families::gaussian()) return link + 0.2 * random.normal();
    if (family == families::amount()) return std::max(link + 0.2 * random.normal(), 0.0);
    if (family == families::count()) return random.poisson(std::exp(link));
    double successes = 0;
    for (int trial = 0; trial < (family->trials ? 10 : 1); ++trial)
        successes += random.uniform() < logistic(link) ? 1 : 0;
    return successes;
}

}  // namespace

std::string KnownErrors::csv() const {
    Random random(seed);
    std::vector<std::array<double, 3>> sites(stations > 0 ? stations : rows);
    for (auto& site : sites) site = {random.uniform(), random.uniform(), std::round(2000 * random.uniform())};
    const double level = family == families::amount() ? 3 : (family == families::count() ? 1 : 0);
    std::string text = "id,x,y,height,ground,dice,trials,date,split,response,a,b";
    for (std::size_t row = 0; row < rows; ++row) {
        const auto [x, y, height] = sites[row % sites.size()];
        const std::size_t months = row / sites.size();
        const Row own{x, height, random.uniform() < 0.4, static_cast<int>(months % 12 + 1)};
        const double link = level + std::sin(5 * x) * std::cos(4 * y) + 1.2 * random.normal();
        const auto [of_a, of_b] = sds(own);
        const double dice = random.normal();
        const double a = link + of_a * random.normal();
        const double b = link + of_b * random.normal();
        text += fmt::format("\nP{},{},{},{},{},{:.3f},10,{}-{:02}-15,{},{},{},{}", row % sites.size(), x, y, height,
                            own.in_town ? "town" : "country", dice, 2001 + months / 12, own.month,
                            row % 4 == 3 ? "test" : "train", response_at(family, link, random), a, b);
    }
    return text;
}

Settings KnownErrors::settings(const std::string& weights_by, Method method) const {
    Settings settings{.id = "id", .response = "response", .family = family, .weights_by = weights_by};
    if (family->trials) settings.trials = "trials";
    if (stations > 0) settings.time = "date";
    for (const char* name : {"a", "b"})
        settings.candidates.push_back(
            {.name = name, .mean = name, .scale = Scale::link, .fitted = Provenance::out_of_fold});
    settings.test_column = "split";
    settings.test_value = "test";
    settings.engine.method = method;
    return settings;
}

std::shared_ptr<const Run> KnownErrors::fit(const std::string& weights_by, Method method) const {
    return bsps::fit(table_of(csv()), settings(weights_by, method));
}

KnownErrors::Sds favouring_a(const std::function<bool(const KnownErrors::Row&)>& holds) {
    return [holds](const KnownErrors::Row& row) { return holds(row) ? std::pair(0.3, 1.5) : std::pair(1.5, 0.3); };
}

}  // namespace bsps::test
