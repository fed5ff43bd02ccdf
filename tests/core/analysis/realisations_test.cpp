#include "core/analysis/realisations.h"

#include "core/analysis/kriging_errors.h"
#include "core/analysis/predict.h"
#include "core/io/raster/raster_reader.h"
#include "tests/support/known_errors.h"
#include "tests/support/simulated_site.h"

#include <Eigen/Cholesky>

namespace bsps::test {
namespace {

/// A column for each band, and a row for each of the site's cells.
Table at_site_cells(const std::string& path, const std::vector<Point>& cells) {
    std::vector<double> x;
    std::vector<double> y;
    for (const Point& cell : cells) {
        x.push_back(SimulatedSite::east + cell[0]);
        y.push_back(SimulatedSite::north + cell[1]);
    }
    return RasterSource(path).sample(x, y);
}

TEST(KrigingErrors, HaveTheCovarianceOfDenseKriging) {
    const SimulatedSite site(1);
    const std::vector<Point> cells = SimulatedSite::cells(20);
    const KrigedField field{[&](double gap) {
                                return site.correlation({}, {gap, 0, 0});
                            },
                            site.nugget, std::make_shared<IndexedSites>(site.samples)};
    const DrawingOrder order = DrawingOrder::of(cells);
    const KrigingErrors errors(field, order);
    const auto between = [&](const std::vector<Point>& first, const std::vector<Point>& second) {
        return Eigen::MatrixXd(Eigen::MatrixXd::NullaryExpr(
            first.size(), second.size(),
            [&](Eigen::Index i, Eigen::Index j) { return site.correlation(first[i], second[j]); }));
    };
    const std::vector<Point>& nodes = order.graph.sites;
    Eigen::MatrixXd among = between(site.samples, site.samples);
    among.diagonal().array() += site.nugget;
    const Eigen::MatrixXd cross = between(site.samples, nodes);
    const Eigen::MatrixXd exact = between(nodes, nodes) - cross.transpose() * among.llt().solve(cross);
    EXPECT_LT((errors.covariance().matrix().cast<double>() - exact).norm(), 0.15 * exact.norm());
    Random random(1);
    const Eigen::MatrixXf draws = errors.draw(8000, random).matrix();
    EXPECT_LT(((draws.transpose() * draws / 8000).cast<double>() - exact).norm(), 0.2 * exact.norm());
    for (std::size_t node = 0; node < nodes.size(); ++node)
        EXPECT_NEAR(errors.variance(node) / exact(node, node), 1.05, 0.1);
}

TEST(Realisations, HaveThePredictedMeanAndSdAndTheVariogramOfTheField) {
    const Scratch folder;
    const std::vector<Point> cells = SimulatedSite::cells(10);
    constexpr std::size_t count = 128;
    // By lag of 10, 20 and 40 m: the realisations' variogram over the true one, and the smooth map's.
    std::array<std::vector<double>, 3> of_realisations;
    std::vector<double> of_prediction;
    for (const std::uint64_t seed : {0, 4, 8, 12, 16, 20}) {
        const SimulatedSite site(seed);
        const auto run = site.fit();
        StagedFile maps(folder / "maps.tif", true);
        predict_realisations(*run, default_inputs(*run), {.cell = 10}, count, maps);
        maps.commit();
        StagedFile map(folder / "map.tif", true);
        predict_raster(*run, default_inputs(*run), {.cell = 10}, map);
        map.commit();
        const Table drawn = at_site_cells(folder / "maps.tif", cells);
        const Table predicted = at_site_cells(folder / "map.tif", cells);
        ASSERT_EQ(drawn.columns.size(), count);
        std::vector<double> squared_gaps;
        std::vector<double> ratios;
        for (std::size_t i = 0; i < cells.size(); ++i) {
            std::vector<double> values(count);
            std::ranges::transform(drawn.columns, values.begin(), [i](const Column& band) { return band.numbers[i]; });
            const double sd = predicted.columns[1].numbers[i];
            squared_gaps.push_back(count * square((mean(values) - predicted.columns[0].numbers[i]) / sd));
            ratios.push_back(variance(values) / square(sd));
        }
        EXPECT_NEAR(mean(squared_gaps), 1, 0.5) << seed;
        EXPECT_NEAR(mean(ratios), 1, 0.06) << seed;
        const auto variogram_ratio = [&](std::span<const Column> bands, std::size_t steps) {
            std::vector<double> halves;
            for (std::size_t i = 0; i + steps < cells.size(); ++i) {
                if (distance(cells[i], cells[i + steps]) != 10.0 * steps) continue;
                for (const Column& band : bands)
                    halves.push_back(square(band.numbers[i] - band.numbers[i + steps]) / 2);
            }
            return mean(halves) / (square(30) * (1 + site.nugget - site.correlation({}, {10.0 * steps, 0, 0})));
        };
        for (const std::size_t k : {0, 1, 2}) of_realisations.at(k).push_back(variogram_ratio(drawn.columns, 1U << k));
        of_prediction.push_back(variogram_ratio(std::span(predicted.columns).first(1), 1));
    }
    // 70 samples give a site's variogram to within about a quarter, and so six give the mean to a tenth. It is a fifth
    // too high on average, since the fit's variance also holds its doubt about the covariance; see docs/validation.md.
    for (const std::vector<double>& ratios : of_realisations) {
        std::cout << "Variogram over the true one: " << mean(ratios) << '\n';
        EXPECT_NEAR(mean(ratios), 1.2, 0.3);
    }
    EXPECT_LT(mean(of_prediction), 0.5);
}

TEST(Realisations, FollowEveryFamilyAndDates) {
    for (const Family family : Family::all()) {
        if (family->background) continue;
        for (const std::size_t stations : {0, 20}) {
            const KnownErrors design{.family = family, .rows = 240, .stations = stations};
            const auto run = design.fit();
            Cells rows{*run->data, run->results};
            for (std::size_t row = 20; row < rows.data.rows(); ++row) rows.data.roles[row] = Role::skipped;
            const Predictive& predictive = *run->predictor->predictive();
            std::vector<double> positions;
            for (std::size_t number = 0; number < 32; ++number) {
                const std::vector<double> values = realisation_of(*run, rows, number, {});
                for (const std::size_t row : rows.data.usable_rows()) {
                    const Prediction& own = run->results.predictions[row];
                    // The middle of a value's step in the distribution function has the mean one half.
                    const double middle = (predictive.below(own, values[row]) + predictive.cdf(own, values[row])) / 2;
                    positions.push_back(middle);
                    if (predictive.step() == 1) {
                        ASSERT_EQ(values[row], std::round(values[row]));
                    }
                }
            }
            EXPECT_NEAR(mean(positions), 0.5, 0.09) << name_of(family) << stations;
            EXPECT_GT(variance(positions), 0.03) << name_of(family) << stations;
        }
    }
}

TEST(Realisations, DependOnNeitherTheThreadsNorTheirNumber) {
    const Scratch folder;
    folder.write("site.csv", SimulatedSite(3).csv());
    folder.must("bsps fit site.csv --response lead --crs EPSG:32632 --auto --out site.gpkg");
    folder.must("bsps predict site.gpkg --cell 4 --realisations 40 --threads 1 --out one.tif");
    folder.must("bsps predict site.gpkg --cell 4 --realisations 40 --threads 5 --out five.tif");
    const auto sums = [&](const std::string& file) {
        return folder.must("gdalinfo -checksum " + file + " | grep Checksum");
    };
    EXPECT_EQ(sums("one.tif"), sums("five.tif"));
    EXPECT_THAT(folder.must("gdalinfo one.tif"), HasSubstr("realisation_40"));
    folder.must("bsps predict site.gpkg --cell 4 --realisations 2 --out two.tif");
    const auto second_at = [&](const std::string& file) {
        return std::stod(folder.must("gdallocationinfo -valonly -b 2 " + file + " 20 20"));
    };
    EXPECT_NEAR(second_at("two.tif") / second_at("one.tif"), 1, 0.01);
    EXPECT_THAT(folder.run("bsps predict site.gpkg --cell 4 --realisations 0 --out none.tif").err,
                HasSubstr("1 to 1,000"));
}

}  // namespace
}  // namespace bsps::test
