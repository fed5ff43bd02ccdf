#include "tests/support/simulated_site.h"

#include <fmt/format.h>

namespace bsps::test {

SimulatedSite::SimulatedSite(std::uint64_t seed) : seed_(seed), random_(seed), waves_(1000) {
    const auto between = [&](double low, double high) { return std::lerp(low, high, random_.uniform()); };
    nugget = between(0.02, 0.25);
    limit_score = between(0.2, 1);
    range_ = between(25, 70);
    log_sd_ = between(0.6, 1.1);
    // The spectrum of this field is Student's distribution with 3 degrees of freedom.
    for (auto& wave : waves_) {
        const double scale = std::sqrt(1.5 / random_.gamma(1.5)) / range_;
        wave = {scale * random_.normal(), scale * random_.normal(), between(0, 2 * std::numbers::pi), random_.normal()};
    }
    while (samples.size() < 70) {
        const Point place{std::round(between(0, 300) * 100) / 100, std::round(between(0, 200) * 100) / 100, 0};
        if (!contains(place)) continue;
        samples.push_back(place);
        scores.push_back(score_at(place));
    }
}

bool SimulatedSite::contains(const Point& place) {
    const bool is_in_building = std::abs(place[0] - 150) < 30 && std::abs(place[1] - 100) < 20;
    return std::abs(place[0] - 150) < 150 && std::abs(place[1] - 100) < 100 && !is_in_building;
}

std::vector<Point> SimulatedSite::cells(double size) {
    std::vector<Point> centres;
    for (int row = 0; row * size < 200; ++row) {
        for (int column = 0; column * size < 300; ++column)
            centres.push_back({(column + 0.5) * size, (row + 0.5) * size, 0});
    }
    std::erase_if(centres, [](const Point& centre) { return !contains(centre); });
    return centres;
}

double SimulatedSite::correlation(const Point& first, const Point& second) const {
    const double scaled = std::numbers::sqrt3 * distance(first, second) / range_;
    return (1 + scaled) * std::exp(-scaled);
}

double SimulatedSite::score_at(const Point& place) {
    double sum = 0;
    for (const auto& [u, v, phase, height] : waves_) sum += height * std::cos(u * place[0] + v * place[1] + phase);
    return sum * std::sqrt(2.0 / waves_.size()) + std::sqrt(nugget) * random_.normal();
}

double SimulatedSite::observe(const Point& place) {
    return from_score(score_at(place));
}

double SimulatedSite::from_score(double score) const {
    return seed_ % 4 < 2 ? 150 + 30 * score : std::exp(4.3 + log_sd_ * score);
}

std::string SimulatedSite::csv() const {
    const double detection = seed_ % 2 == 1 ? quantile(scores, 0.2) : -infinity;
    std::string text = "hole,x,y,lead\n";
    for (std::size_t k = 0; k < samples.size(); ++k)
        text += fmt::format("BH{},{:.2f},{:.2f},{}{:.2f}\n", k + 1, east + samples[k][0], north + samples[k][1],
                            scores[k] < detection ? "<" : "", from_score(std::max(scores[k], detection)));
    return text;
}

Settings SimulatedSite::settings() {
    return {.crs = "EPSG:32632",
            .response = "lead",
            .boundary =
                "POLYGON((500000 5000000,500300 5000000,500300 5000200,500000 5000200,500000 5000000),"
                "(500120 5000080,500180 5000080,500180 5000120,500120 5000120,500120 5000080))",
            .automatic = true,
            .units = "mg/kg"};
}

}  // namespace bsps::test
