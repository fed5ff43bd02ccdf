#include "core/analysis/amounts.h"

#include <numeric>

#include "core/base/parallel.h"
#include "core/base/text.h"
#include "core/io/reader.h"
#include "tests/support/known_errors.h"
#include "tests/support/simulated_site.h"

namespace bsps::test {
namespace {

/// It runs 16 sites, or as many as BSPS_SITES says.
TEST(SimulatedSites, TheIntervalsOfTheAreaAndTheTotalHoldTheTruth) {
    const char* asked = std::getenv("BSPS_SITES");  // NOLINT(concurrency-mt-unsafe)
    const std::size_t sites = asked != nullptr ? std::stoul(asked) : 16;
    std::array<std::vector<double>, 2> inside{std::vector<double>(sites), std::vector<double>(sites)};
    std::array<std::vector<double>, 2> squared_misses = inside;
    parallel_each(sites, [&](std::size_t k) {
        SimulatedSite site(k);
        const double limit = site.from_score(site.limit_score);
        const auto run = site.fit();
        const AreaMeans means = find_area_means(
            *run, {.over = Over::cells, .cell = 5, .whole = true, .threshold = limit, .amounts = {.total = true}});
        const AreaMeans::Area& area = means.areas.front();
        std::array<double, 2> truths{};
        for (const Point& cell : SimulatedSite::cells(5)) {
            const double value = site.observe(cell);
            truths[0] += value > limit ? 25 : 0;
            truths[1] += 25 * value;
        }
        const std::array found{area.shares_above.front().times(area.size), total_over(*run, means, area)};
        for (const std::size_t j : {0, 1}) {
            inside.at(j)[k] = found.at(j).lower <= truths.at(j) && truths.at(j) <= found.at(j).upper ? 1 : 0;
            const double sd = (found.at(j).upper - found.at(j).lower) / (2 * 1.96);
            squared_misses.at(j)[k] = square((found.at(j).value - truths.at(j)) / sd);
        }
    });
    for (const std::size_t j : {0, 1}) {
        const double spread = std::sqrt(mean(squared_misses.at(j)));
        std::cout << (j == 0 ? "Area" : "Total") << ": coverage " << mean(inside.at(j)) << ", misses in sds " << spread
                  << '\n';
        // Three standard errors of the root mean square of so many normal values, and a tenth.
        EXPECT_NEAR(spread, 1, 0.1 + 3 / std::sqrt(2.0 * sites));
        if (sites < 200) continue;
        EXPECT_NEAR(mean(inside.at(j)), 0.94, 0.04);
    }
}

TEST(Amounts, AreThoseOfTheRasterAndFollowFromDepthAndDensity) {
    const Scratch folder;
    folder.write("site.csv", SimulatedSite(2).csv());
    folder.must("bsps fit site.csv --response lead --units mg/kg --crs EPSG:32632 --auto --out site.gpkg --boundary '" +
                SimulatedSite::settings().boundary + "'");
    const std::string said =
        folder.must("bsps areas site.gpkg --threshold 100 --total --depth 2 --density 1.5 --cell 10 --out all.csv");
    EXPECT_THAT(said, HasSubstr("Lead is over 100 mg/kg on about"));
    folder.must("bsps predict site.gpkg --threshold 100 --cell 10 --out lead.tif");
    const auto mean_of_band = [&](const std::string& name) {
        return std::stod(folder.must("gdalinfo -stats lead.tif | sed -n '/Description = " + name +
                                     "$/,$p' | grep -m1 STATISTICS_MEAN | cut -d= -f2"));
    };
    const Table table = read_table(folder / "all.csv");
    const auto cell = [&](const std::string& name) { return table.column(name).numbers.front(); };
    // On its central meridian, a metre of UTM is 1 / 0.9996 metres of ground.
    const double ground = SimulatedSite::square_metres / square(0.9996);
    EXPECT_NEAR(cell("square_metres"), ground, 0.1);
    EXPECT_NEAR(cell("share_above"), mean_of_band("exceedance"), 1e-5);
    EXPECT_NEAR(cell("area_above_upper"), ground * cell("share_above_upper"), 0.1);
    EXPECT_NEAR(cell("tonnes_above"), 3 * cell("area_above"), 0.01);
    EXPECT_NEAR(cell("total"), mean_of_band("predicted") * ground * 3 * 1e-6, 1e-3);
    EXPECT_LT(cell("total_lower"), cell("total"));
    EXPECT_THAT(folder.run("bsps areas site.gpkg --over rows --depth 2 --density 1 --out rows.csv").err,
                HasSubstr("needs the area of cells"));
}

TEST(Amounts, AreasInDegreesAreTrueAndWeightTheMean) {
    Random random(1);
    std::string csv = "lon,lat,present";
    for (int row = 0; row < 300; ++row) {
        const double latitude = 80 * random.uniform();
        csv += fmt::format("\n{},{},{:d}", 40 * random.uniform(), latitude, latitude > 40);
    }
    Settings settings{.response = "present", .boundary = "POLYGON((0 0,40 0,40 80,0 80,0 0))"};
    settings.candidates = {{.name = "near", .model = "idw"}};
    settings.engine.method = Method::vb;
    const auto run = fit(table_of(csv), settings);
    const AreaMeans means = find_area_means(*run, plan_for_whole(*run, {.how_much = Amounts()}).value());
    // The area of WGS 84 from the equator to a latitude (Snyder, 1987, equation 3-12), over 40° of longitude.
    const auto zone = [](double degrees) {
        constexpr double e = 0.0818191908426;
        const double s = std::sin(degrees * std::numbers::pi / 180);
        return std::numbers::pi * square(6'356'752.314) * (s / (1 - square(e * s)) + std::atanh(e * s) / e) / 9;
    };
    EXPECT_NEAR(means.areas.front().size / zone(80), 1, 1e-4);
    EXPECT_TRUE(has_occupied_area(*run, means));
    // Half of the cells are occupied, but only 35% of the ground.
    EXPECT_NEAR(means.areas.front().predicted, 1 - zone(40) / zone(80), 0.04);
}

TEST(Amounts, OverRowsAndDatesAreSumsOfThePredictions) {
    const KnownErrors design{.rows = 480, .stations = 20};
    const auto daily = with_column(*table_of(design.csv()), "date",
                                   [](std::size_t row) { return fmt::format("2001-01-{:02}", 1 + row / 20); });
    const auto run = fit(daily, design.settings());
    const auto sum_in = [&](const When& when) {
        const std::vector<double> own = select(run->results.predicted, DateRange::of(*run, when).rows(*run));
        return std::accumulate(own.begin(), own.end(), 0.0);
    };
    const Amounts doubled{.total = true, .factor = -2};
    for (const When& when : {When{"2001-01-03"}, When{"2001-01-01..2001-01-06", Summing::sum}}) {
        const AreaMeans means = find_area_means(*run, {.when = when, .whole = true, .amounts = doubled});
        const IntervalEstimate total = total_over(*run, means, means.areas.front());
        EXPECT_NEAR(total.value, -2 * sum_in(when), 1e-6);
        EXPECT_LT(total.lower, total.value);
        EXPECT_GT(total.upper, total.value);
    }
    const AreaMeans by_day = find_area_means(*run, {.when = {"2001-01-01..2001-01-06"}, .whole = true, .threshold = 0});
    ASSERT_EQ(by_day.areas.front().shares_above.size(), 6);
    for (const IntervalEstimate& share : by_day.areas.front().shares_above) EXPECT_LT(share.lower, share.upper);
    EXPECT_THAT(refusal([&] { find_area_means(*run, {.whole = true, .threshold = 0}); }),
                HasSubstr("one date at a time"));
}

}  // namespace
}  // namespace bsps::test
